"""SupF, Pettitt, SNHT and Buishand: peers' values, size and power, tables and bad input."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hard_cases import RealDynamics, rates
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from real_series import timed
from scipy import stats
from support import margin, ols, words

import unitroot_models as ur
from unitroot_models.power import Process

TESTS = [ur.Pettitt, ur.SNHT, ur.Buishand, ur.SupF]
# Computed with R's strucchange and trend, and with pyhomogeneity; each row names its version.
PEERS = pd.read_csv(Path(__file__).parents[1] / "data" / "change_points.csv")
NILE = timed("datasets", "Nile")
NOISE, X = np.random.default_rng(5).standard_normal((2, 100))
STEP = 1.0 * (np.arange(100) >= 50)
FEW = {"reps": 199}


def peer(data, source):
    rows = PEERS[PEERS["data"].str.startswith(data) & PEERS["peer"].str.contains(source)]
    return dict(zip(rows["name"], rows["value"], strict=True))


def evaluated(model):
    """Return the statistics and the rows before the break, without any simulation."""
    found = model.evaluate(np.asarray(model.endog)[None])
    (date,) = found.dates.values()
    return {name: x[0] for name, x in found.statistics.items()} | {"last": date[0]}


def same(expected):
    return pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("name", ["Nile", "nhtemp"])
def test_homogeneity_statistics_equal_the_peers(name):
    y, r = timed("datasets", name), peer(name, "R trend")
    q = peer(name, "pyhomogeneity")["Q"] * np.sqrt(1 - 1 / len(y))  # it divides by T
    assert evaluated(ur.Pettitt(y)) == same({"K": r["K"], "last": r["K_last"]})
    assert evaluated(ur.SNHT(y)) == same({"T0": r["snht"], "last": r["snht_last"]})
    buishand = {"range": r["range"], "Q": q, "U": r["U"], "last": r["S_last"]}
    assert evaluated(ur.Buishand(y)) == same(buishand)
    assert ur.Pettitt(y).fit("asymptotic").pvalue == same(r["K_p"])


def test_sup_f_equals_strucchange():
    assert evaluated(ur.SupF(NILE)) == same(peer("Nile", "strucchange"))
    y = np.log10(timed("datasets", "UKDriverDeaths"))
    lags = pd.DataFrame({"a": y.shift(1), "b": y.shift(12)})
    formula = ur.SupF.from_formula("y ~ y.shift(1) + y.shift(12)", {"y": y}, trim=0.1)
    for model in (ur.SupF(y, lags, trim=0.1), formula):
        assert evaluated(model) == same(peer("seatbelt", "strucchange"))


@pytest.mark.parametrize(("x", "published"), [(None, 8.58), (X, 11.47)])
def test_the_limit_has_bai_and_perrons_critical_value(x, published):
    pvalue = ur.SupF(NOISE, x).null_distribution("asymptotic", 4000).pvalue(published)
    assert pvalue == pytest.approx(0.05, abs=margin(0.05, 4000, 10_000))


@pytest.mark.slow
def test_the_published_snht_is_of_white_noise():
    y, k = np.random.default_rng(3).standard_normal((4000, 100)), np.arange(1, 100)
    sums = np.cumsum(stats.zscore(y, axis=1, ddof=1), axis=1)[:, :-1]
    critical = np.quantile((sums**2 / k + sums**2 / (100 - k)).max(axis=1), 0.95)
    pvalue = ur.SNHT(NILE).null_distribution("asymptotic", 4000).pvalue(critical)
    assert pvalue == pytest.approx(0.05, abs=margin(0.05, 4000, 4000))


def test_each_regime_is_a_regression_of_its_own():
    y = NOISE + 3 * STEP * X
    results = ur.SupF(y, X, "ct").fit(**FEW)
    k, design = results.break_date, np.column_stack([np.ones(100), np.arange(1, 101), X])
    (a, u, _), (b, v, _) = ols(y[:k], design[:k]), ols(y[k:], design[k:])
    split, whole = u @ u + v @ v, (ols(y, design)[1] ** 2).sum()
    assert results.statistic == same((whole - split) / (split / 94))
    assert results.params.to_numpy() == same(np.array([a, b]))
    assert results.shift == same((design[k:] @ (b - a)).mean())
    assert results.finding == "confirmed"
    assert f"Coefficient From 0 From {k}" in words(results)


def test_a_dummy_that_one_regime_lacks_has_no_coefficient_there():
    results = ur.SupF(NOISE + 3 * STEP, trend=ur.Constant() + ur.Impulse(80)).fit(**FEW)
    assert results.params.isna().to_numpy().tolist() == [[False, True], [False, False]]


@pytest.mark.parametrize("test", TESTS)
def test_the_nile(test):
    results = test(NILE).fit(**FEW)
    assert (results.break_date, results.finding, results.cautions) == (1899, "confirmed", [])
    centre = np.median if test is ur.Pettitt else np.mean
    assert results.shift == same(centre(NILE.loc[1899:]) - centre(NILE.loc[:1898]))
    assert "from 1899" in words(results)
    null = results.null_distribution
    assert null.pvalue(results.critical_values["5%"]) == pytest.approx(0.05, abs=1e-3)
    assert test(1e30 * NILE).fit(**FEW).shift == same(1e30 * results.shift)
    assert not test(timed("datasets", "lynx")).fit(**FEW).reject()


@pytest.mark.parametrize("test", [ur.Pettitt, pytest.param(ur.SupF, marks=pytest.mark.slow)])
def test_the_protocol(test):
    ur.testing.check_test(test, trend="c")


@given(st.integers(0, 1000), st.floats(0.01, 100), st.floats(-1e3, 1e3), st.sampled_from(TESTS))
def test_units_and_the_direction_of_time_change_nothing(seed, scale, level, test):
    y = np.random.default_rng(seed).standard_normal(40)
    forward, backward = evaluated(test(y)), evaluated(test(level - scale * y[::-1]))
    dates = forward.pop("last") + backward.pop("last")
    assert backward == same(forward)
    assert dates == 40 or test is ur.Pettitt  # whose peaks can tie


@given(st.lists(st.integers(0, 4), min_size=20, max_size=30).filter(lambda y: len(set(y)) > 3))
def test_pettitt_counts_the_signs_of_pairs_with_ties(values):
    y = np.array(values, dtype=float)
    signs = np.sign(y[:, None] - y)
    plain = max(abs(signs[:k, k:].sum()) for k in range(1, len(y)))
    assert ur.Pettitt(NOISE).evaluate(y[None]).statistics["K"] == plain


NULLS = [Process(0.5, initial="stationary"), Process(0.8, initial="stationary"), RealDynamics(0.5)]


@pytest.mark.parametrize(
    ("test", "count"),
    [
        (ur.Pettitt, 300),
        *(
            pytest.param(test, 5000, marks=pytest.mark.slow)
            for test in (*TESTS, partial(ur.SupF, x=Process(0.5).simulate(100, rng=1)))
        ),
    ],
)
def test_size_and_power(test, count):
    for process in NULLS:
        assert rates(test, process, 100, count)[0] < 0.08 + margin(0.08, count) / 2
    assert rates(test, RealDynamics(), 100, count)[1] < 0.1 + margin(0.1, count) / 2
    assert rates(test, Process(0, level_shift=1), 100, count)[0] > 0.9 - margin(0.9, count) / 2


def test_strict_holds_at_the_hardest_walk():
    assert rates(ur.Pettitt, Process(ma=-0.8), 100, 300, robust="strict")[1] < 0.05


def test_ties_do_not_widen_pettitts_null():
    events = 1.0 * (np.random.default_rng(2).random((100, 500)) < 0.15)
    # Without the correction the median is above 0.8.
    assert 0.35 < ur.Pettitt.fit_many(events).pvalue.median() < 0.65


def test_a_conditional_finding_names_its_assumption():
    y = timed("datasets", "nhtemp")
    published = ur.SNHT(y).fit("asymptotic", **FEW)
    assert published.finding == "conditional"
    assert "if the errors are independent" in words(published)
    text = words(ur.Pettitt(y).fit(**FEW))
    assert "if the noise is stationary. A random walk could also" in text


@pytest.mark.parametrize("test", [ur.Pettitt, pytest.param(ur.SupF, marks=pytest.mark.slow)])
def test_a_line_is_not_called_a_break(test):
    y = NOISE + np.arange(100) / 30
    results = test(y).fit()
    assert "trend" in [caution.kind for caution in results.cautions]
    assert "a steady trend fits better" in words(results)
    labels = results.plot("series").axes[0].get_legend_handles_labels()[1]
    assert "line, which fits better" in labels
    plt.close("all")
    assert not test(y, trend="ct").fit(**FEW).reject()
    beside = test(y + 4 * STEP, trend="ct").fit(**FEW)
    assert (beside.break_date, beside.reject(), beside.cautions) == (50, True, [])


@pytest.mark.parametrize(
    ("y", "advice"),
    [
        (np.append(NOISE[:99], 5), "only 1 of the observations"),
        (NOISE * (1 + 3 * STEP) + 6 * STEP, "size of the noise changes"),
    ],
)
def test_noise_that_misleads_the_snht(y, advice):
    assert advice in " ".join(ur.SNHT(y).fit().cautions)
    assert ur.Pettitt(y).fit().reject() == (y.mean() > 1)


def test_power_is_against_a_shift():
    with pytest.raises(ur.UnitRootError, match=r"ur\.power\.study"):
        ur.Pettitt(NILE).fit().power(0.5)
    table = ur.power.study(ur.Pettitt, Process(0, level_shift=1), nobs=100, reps=200)
    assert table["size"].item() < 0.05 + margin(0.05, 200) < 0.85 < table["power"].item()


MONTHS = pd.period_range("2000-01", periods=100, freq="M")
FRAME = pd.DataFrame(
    {"step": NOISE + 2 * STEP, "line": NOISE + np.arange(100) / 30, "flat": NOISE}, MONTHS
)
FRAME["late"] = FRAME["step"].mask(np.arange(100) < 10)
FRAME["hole"] = FRAME["step"].mask(np.arange(100) // 10 == 2)


@pytest.mark.parametrize(
    ("test", "settings", "options"),
    [
        (ur.Pettitt, {}, {"robust": True}),
        (ur.Buishand, {"statistic": "U"}, {"inference": "asymptotic"}),
        (ur.SupF, {"x": pd.Series(X, MONTHS)}, {}),
        pytest.param(ur.SupF, {"x": pd.Series(X, MONTHS).shift(3)}, {}, marks=pytest.mark.slow),
    ],
)
def test_rows_equal_single_fits(test, settings, options):
    settings, options = settings | {"missing": "drop"}, options | FEW
    many, lines = test.fit_many(FRAME, **settings, **options), 0
    for name, row in many.to_frame(finding=True).iterrows():
        one = test(FRAME[name], **settings).fit(**options)
        assert (row["break_date"], row["finding"]) == (one.break_date, one.finding)
        assert [row["pvalue"], row["shift"]] == same([one.pvalue, one.shift])
        lines += any("straight line fits" in caution for caution in one.cautions)
    assert (f"In {lines} of them a straight line fits better" in words(many)) == (lines > 0)
    assert str(many["step"].break_date) in words(many)


@pytest.mark.parametrize("x", [None, X])
def test_windows_equal_single_fits(x):
    y = FRAME["step"]
    row = ur.SupF.rolling(y, 60, 20, x=x, **FEW).to_frame().iloc[1]
    one = ur.SupF(y[20:80], None if x is None else x[20:80]).fit(**FEW)
    assert (row["break_date"], row["pvalue"]) == (one.break_date, same(one.pvalue))


def test_a_grid_has_dates_and_blanks():
    values = np.stack([NOISE + 9 * (np.arange(100) >= k) for k in (20, 40, 60, 80)], axis=1)
    values[:, 3] = np.nan
    years = pd.date_range("1900", periods=100, freq="YS")
    grid = xr.DataArray(values.reshape(100, 2, 2), {"time": years}, ("time", "lat", "lon"))
    dates = ur.SNHT.fit_many(grid).to_xarray()["break_date"]
    assert np.array_equal(dates.dt.year, [[1920, 1940], [1960, np.nan]], equal_nan=True)


def test_a_table_in_which_every_series_fails():
    with pytest.warns(ur.UnitRootWarning):
        many = ur.Pettitt.fit_many(np.ones((30, 2)))
    assert many.to_frame()["break_date"].isna().all()
    assert "2 could not be tested" in words(many)


@pytest.mark.slow
def test_a_subclass_with_its_own_statistic():
    class Kolmogorov(ur.Buishand):
        def compute_statistic(self, y):
            return np.abs(np.cumsum(y - y.mean())).max() / y.std()

    ours = ur.Buishand(NILE, statistic="Q").fit(reps=99)
    assert Kolmogorov(NILE).fit(reps=99).pvalue == same(ours.pvalue)


@pytest.mark.parametrize(
    ("provoke", "message"),
    [
        *((partial(test, NOISE[:5]), "too short") for test in TESTS),
        *((partial(test, np.ones(50)), "constant") for test in TESTS),
        (partial(ur.SNHT, FRAME["hole"]), "2001-09 is missing"),
        (partial(ur.Pettitt, NOISE, trend="n"), "needs a constant"),
        (partial(ur.Buishand, NOISE, statistic="V"), "statistic must be one of"),
        (partial(ur.SupF, NOISE[:9], X[:9]), "at least 10"),
        (partial(ur.SupF, NOISE, np.column_stack([X, 2 * X])), "'x2' is zero or collinear"),
        (partial(ur.SupF, NOISE, np.ones(100)), "'x1' is zero or collinear"),
        (partial(ur.SupF, 1 + 2 * X, X), "exactly a combination"),
        (partial(ur.SupF, NOISE, X[:90]), "100 rows"),
        (partial(ur.SupF, NOISE, trend="n"), "no coefficient to break"),
        *((partial(ur.SupF, NOISE, trim=trim), "trim must be") for trim in (0, 0.5, 15, "a")),
        (partial(ur.SupF.fit_many, FRAME, x=X, trim=15), "trim must be"),
    ],
)
def test_bad_input(provoke, message):
    with pytest.raises(ur.UnitRootError, match=message):
        provoke().fit()


def test_results_and_tables_can_be_compared():
    table = ur.compare([ur.Pettitt(NILE).fit(), ur.SNHT.fit_many(NILE.to_frame())])
    assert words(table).count("**") >= 2


@pytest.mark.parametrize("nobs", [60, 61])
def test_a_rank_test_reports_medians_and_compares_by_ranks(nobs):
    peaks = np.random.default_rng(0).lognormal(0, 0.3, nobs) * (1 + (np.arange(nobs) >= 30))
    peaks[3] = 80  # a flood
    results = ur.Pettitt(peaks).fit()
    before, after = map(np.median, np.split(peaks, [results.break_date]))
    assert peaks[30:].mean() < peaks[:30].mean()
    assert results.shift == pytest.approx(after - before)
    assert results.params["const"].tolist() == pytest.approx([before, after])
    assert results.reject()
    assert {caution.kind for caution in results.cautions} <= {"finding"}
    row = ur.Pettitt.fit_many(np.column_stack([peaks, peaks[::-1]])).to_frame().iloc[0]
    assert (row["shift"], row["line_fits_better"]) == (pytest.approx(results.shift), False)


def test_an_exact_break_in_a_regression_has_a_date():
    results = ur.SupF(X * (1 + STEP), X).fit("asymptotic")
    assert (results.break_date, results.reject()) == (50, True)
