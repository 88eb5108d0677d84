"""LocalWhittle against pyelw and the plain formulas; its intervals, words and entry points.

tests/data/long_memory.csv holds the output of pyelw 1.0.2 (Jason Blevins) on statsmodels' data.
"""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hard_cases import RealDynamics
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.fft import dct
from scipy.special import binom
from statsmodels.datasets import macrodata, nile
from support import margin, powers, words

import unitroot_models as ur
from unitroot_models.inference.robust.whittle import Arma, WhittleLikelihood
from unitroot_models.long_memory.objective import Objective
from unitroot_models.power import Process

MACRO = macrodata.load_pandas().data
NILE = nile.load_pandas().data.set_index("year")["volume"]
SERIES = {
    "macrodata infl[1:]": MACRO["infl"][1:],
    "macrodata log realgdp": np.log(MACRO["realgdp"]),
    "macrodata unemp": MACRO["unemp"],
    "nile": NILE,
}
REFERENCE = pd.read_csv(Path(__file__).parents[1] / "data" / "long_memory.csv")
WHITE = Process(0)


def integrated(d, nobs, count, noise=WHITE):
    """Series in columns."""
    return ur.fractional_difference(noise.draw(nobs, np.random.default_rng(3), count).T, -d)


def coverage(table, d):
    return ((table["lower"] <= d) & (d <= table["upper"])).mean()


def kinds(results):
    return [caution.kind for caution in results.cautions]


def plain_objective(u, m, d):
    nobs, weight = len(u), (1 + np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2
    lags = np.arange(nobs)
    z = np.convolve(u - (1 - weight) * u[0], binom(d, lags) * (-1.0) ** lags)[:nobs]
    periodogram = np.abs(np.fft.fft(z)[1 : m + 1]) ** 2 / (2 * np.pi * nobs)
    return np.log(periodogram.mean()) - 2 * d * np.log(2 * np.pi * lags[1 : m + 1] / nobs).mean()


@pytest.mark.parametrize(("case", "rows"), list(REFERENCE.groupby(["data", "settings"])))
def test_it_equals_pyelw(case, rows):
    degree, m = map(int, re.match(r"trend_order=(\d); m=(\d+)", case[1]).groups())
    model = ur.LocalWhittle(SERIES[case[0]], ["c", "ct"][degree], bandwidth=m)
    results = model.fit("asymptotic")
    objective = Objective(results.deviations()[None], m)
    points = {"objective_min": results.d} | {f"objective_at_{d}": d for d in (0.3, 0.6, 1.0)}
    found = dict(zip(points, objective(np.array([*points.values()]))[0], strict=True))
    found |= {"d": results.d, "se": results.bse}
    for name, value in zip(rows["name"], rows["value"], strict=True):
        assert found[name] == pytest.approx(value, abs=1e-7 if name == "d" else 1e-9)
    reach = 1.959964 / (2 * m**0.5)
    assert results.conf_int() == pytest.approx((results.d - reach, results.d + reach), abs=1e-6)
    assert results.hurst == results.d + 0.5


@pytest.mark.parametrize(("nobs", "m"), [(16, 4), (101, 50), (600, 24), (600, 299)])
@pytest.mark.parametrize("d", [-0.5, 2])
def test_the_objective_is_the_plain_one(nobs, m, d):
    y, points = integrated(d, nobs, 1)[:, 0], np.array([-0.99, -0.4, 0.1, 0.6, 0.7, 1.5, 2.2])
    expected = [plain_objective(y - y.mean(), m, point) for point in points]
    assert Objective((y - y.mean())[None], m)(points)[0] == pytest.approx(expected, abs=1e-7)


def test_the_minimum_is_global():
    y, grid = integrated(0.6, 60, 300), np.linspace(-1, 2.2, 1601)
    d = ur.LocalWhittle.fit_many(y, inference="asymptotic").to_frame()["d"].to_numpy()
    objective = Objective((y - y.mean(axis=0)).T, 7)
    excess = objective(d[:, None])[:, 0] - objective(grid).min(axis=1)
    # Of two minima that all but tie, a grid of step 0.02 may take either.
    assert np.mean(excess < 1e-12) > 0.98
    assert excess.max() < 2e-3


def test_the_integrated_likelihood_is_weighted_least_squares():
    y, basis, d = integrated(0.4, 80, 1)[:, 0], np.linalg.qr(powers(80, 1))[0].T, 0.37
    models = Arma.of(0, [0, 0.5], ma=[0.3, 0])
    found = WhittleLikelihood(models, basis).integrated(d).log_likelihoods(y[None])[0]
    lag = np.exp(-1j * np.pi * np.arange(1, 80) / 80)
    z, x = dct(y, norm="ortho")[1:], dct(basis[1], norm="ortho")[1:]
    for j, (ar, ma) in enumerate([(0, 0.3), (0.5, 0)]):
        w = np.abs((1 - lag) ** d * (1 - ar * lag) / (1 + ma * lag)) ** 2
        rss = w @ z**2 - (w @ (x * z)) ** 2 / (w @ x**2)
        expected = (np.log(w).sum() - np.log(w @ x**2) - 78 * np.log(rss)) / 2
        assert found[j] == pytest.approx(expected)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(-0.4, 1.8), st.floats(-100, 100), st.floats(-1e3, 1e3))
def test_units_and_terms_change_nothing(d, exponent, shift):
    y = integrated(d, 50, 1)[:, 0]
    moved = -(10**exponent) * (y + shift * (1 + np.arange(50)))
    one, other = (ur.LocalWhittle(x, "ct").fit("asymptotic", robust=True) for x in (y, moved))
    assert (other.d, *other.conf_int()) == pytest.approx((one.d, *one.conf_int()), abs=1e-6)


def test_it_keeps_the_contract_of_a_test():
    ur.testing.check_test(ur.LocalWhittle, trend="ct")


@pytest.mark.parametrize("d", [0, 0.4, 1])
def test_default_coverage(d):
    table = ur.LocalWhittle.fit_many(integrated(d, 100, 1500)).to_frame()
    assert coverage(table, d) == pytest.approx(0.95, abs=margin(0.05, 1500, 2500))


def test_the_robust_interval_allows_for_what_misleads_the_default():
    y = integrated(0.4, 100, 300, Process(0.8))
    default, robust = (ur.LocalWhittle.fit_many(y, robust=x).to_frame() for x in (False, True))
    assert coverage(default, 0.4) < 0.7
    assert coverage(robust, 0.4) > 0.85


def test_strict_holds_its_size_under_the_hardest_moving_average():
    y = Process(ma=-0.8).draw(100, np.random.default_rng(3), 400).T
    plain, strict = (ur.LocalWhittle.fit_many(y, value=1, robust=x) for x in (True, "strict"))
    assert strict.reject().mean() < 0.05 + margin(0.05, 400) < plain.reject().mean()


def test_power():
    found = ur.LocalWhittle.fit_many(integrated(1, 100, 200)).finding
    assert (found == "confirmed").mean() > 0.85


@pytest.mark.parametrize("robust", [False, True, "strict"])
@pytest.mark.parametrize("inference", ["finite", "asymptotic"])
def test_intervals_hold_the_value_just_when_it_is_not_rejected(inference, robust):
    y = np.hstack([integrated(d, 100, 40) for d in (0.1, 0.6, 1.1)])
    for value in 0, 0.6:
        many = ur.LocalWhittle.fit_many(y, value=value, inference=inference, robust=robust)
        table = many.to_frame()
        assert 0.1 < many.reject().mean() < 0.9
        assert (many.reject() == ((table["lower"] > value) | (table["upper"] < value))).all()
        assert ((table["lower"] <= table["d"]) & (table["d"] <= table["upper"])).all()
        for name in 0, 100:
            one, row = many[name], table.loc[name, ["d", "lower", "upper", "pvalue"]]
            assert (one.d, *one.conf_int(), one.pvalue) == pytest.approx(tuple(row), abs=1e-6)
            assert one.finding == many.finding[name]
            assert one.reject() == (abs(one.statistic) > one.critical_values["5%"])


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.3])
def test_the_bounds_have_the_level_as_their_pvalue(alpha):
    for bound in ur.LocalWhittle(NILE).fit().conf_int(alpha):
        assert ur.LocalWhittle(NILE, value=bound).fit().pvalue == pytest.approx(alpha)


def test_windows_grids_and_long_frames():
    y = integrated(0.7, 110, 4)
    expected = [ur.LocalWhittle(x[-100:], value=1).fit().pvalue for x in y.T]
    assert ur.LocalWhittle.rolling(y[:, 0], 100, 5, value=1).pvalue.iloc[-1] == pytest.approx(
        expected[0]
    )
    cube = xr.DataArray(y[-100:].reshape(100, 2, 2), dims=["time", "lat", "lon"])
    grid = ur.LocalWhittle.fit_many(cube, value=1).to_xarray()
    assert grid["pvalue"].to_numpy().ravel() == pytest.approx(expected)
    assert grid["d"].dims == ("lat", "lon")
    long = pd.DataFrame(y[-100:]).melt(var_name="id")
    assert [*ur.LocalWhittle.fit_many(long, by="id", value=1).pvalue] == pytest.approx(expected)
    named = ur.LocalWhittle.fit_many(long, by="id", value="value")
    assert named[0].model.value == 0


def test_the_summary_says_what_the_interval_allows():
    results = ur.LocalWhittle(MACRO["infl"][1:], value=1).fit()
    lower, upper = results.conf_int()
    assert 0 < lower < 0.5 < 1 < upper
    text = words(results)
    assert "d = 1 is not rejected" in text
    assert "allows stationary long memory (0 < d < 0.5), reversion without stationarity" in text
    assert "a unit root (d = 1)" in text
    assert "short memory (d = 0)" not in text


def test_a_conditional_finding_names_its_assumption():
    results = ur.LocalWhittle(MACRO["unemp"], value=1).fit()
    assert (results.finding, kinds(results)[0]) == ("conditional", "finding")
    assert "d is below 1" in words(results)
    assert "The robust one also allows a unit root" in words(results)


def test_the_nile_has_two_minima_and_a_shift():
    results = ur.LocalWhittle(NILE, bandwidth=19).fit("asymptotic")
    assert results.d == pytest.approx(0.6086, abs=1e-4)
    assert kinds(results) == ["level shift", "several minima"]
    assert "0.44 fits almost as well" in results.cautions[1]
    terms = ur.Constant() + ur.LevelShift(1899)
    remedied = ur.LocalWhittle(NILE, terms, bandwidth=19).fit("asymptotic")
    assert "Add LevelShift(1899) to the trend" in results.cautions[0]
    assert results.cautions[0].endswith(f"d is {remedied.d:.2f}.")
    assert not remedied.reject()


def test_the_other_remedies():
    def fit(y, trend="c"):
        return ur.LocalWhittle(y, trend).fit("asymptotic")

    noise = integrated(0, 400, 1)[:, 0]
    assert kinds(fit(noise)) == kinds(fit(noise.cumsum())) == []
    rising = noise + np.arange(400) / 20
    (caution,) = fit(rising).cautions
    assert "Pass trend='ct'" in caution
    assert caution.endswith(f"d is {fit(noise, 'ct').d:.2f}.")
    thrice = fit(ur.fractional_difference(noise, -3))
    assert (kinds(thrice)[-1], thrice.conf_int()[1]) == ("range of d", np.inf)
    assert fit(np.diff(thrice.model.endog)).d + 1 == pytest.approx(3, abs=0.3)
    assert kinds(fit(np.diff(noise))) == ["range of d"]


def test_the_plot_shows_the_estimates_and_the_interval():
    results = ur.LocalWhittle(NILE).fit()
    path, bar = results.plot().axes[0].lines[:2]
    for m, d in path.get_xydata()[::5]:
        assert d == pytest.approx(ur.LocalWhittle(NILE, bandwidth=int(m)).fit("asymptotic").d)
    assert tuple(bar.get_ydata()) == results.conf_int()
    plt.close("all")


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (NILE.iloc[:15], {}, "too short, with 15 observations"),
        (NILE.mask(NILE.index == 1900), {}, "1900 is missing"),
        (NILE, {"bandwidth": 50}, "from 4 to 49, not 50"),
        (NILE, {"bandwidth": 3}, "from 4 to 49, not 3"),
        (NILE, {"bandwidth": 0.65}, "bandwidth must be a whole number"),
        (NILE, {"value": 2.1}, "value must be from -0.5 to 2"),
        (NILE, {"value": np.nan}, "value must be a finite number"),
        (NILE, {"trend": "n"}, "Use trend='c'"),
    ],
)
def test_bad_input(y, options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.LocalWhittle(y, **options)


@pytest.mark.slow
@pytest.mark.parametrize("d", [0, 0.4, 1])
@pytest.mark.parametrize("nobs", [100, 500])
@pytest.mark.parametrize("noise", [Process(0.5), RealDynamics(0)])
def test_robust_coverage(noise, nobs, d):
    y = integrated(d, nobs, 1000, noise)
    default, robust = (ur.LocalWhittle.fit_many(y, robust=x).to_frame() for x in (False, True))
    assert coverage(robust, d) >= 0.85
    # It holds the default interval, and in a long sample adds little to that.
    assert ((robust["lower"] <= default["lower"]) & (default["upper"] <= robust["upper"])).all()
    narrow, wide = ((each["upper"] - each["lower"]).median() for each in (default, robust))
    assert nobs < 500 or wide <= 1.25 * narrow


@pytest.mark.slow
@pytest.mark.parametrize("d", [0, 0.6, 1.3])
@pytest.mark.parametrize(
    ("nobs", "trend", "bandwidth"),
    [(31, "ct", None), (2000, "ct", None), (1200, ur.Constant() + ur.LevelShift(400), 100)],
)
def test_coverage_when_another_length_stands_in(nobs, trend, bandwidth, d):
    many = ur.LocalWhittle.fit_many(integrated(d, nobs, 1000), trend=trend, bandwidth=bandwidth)
    assert coverage(many.to_frame(), d) > 0.95 - margin(0.05, 1000, 1000)


@pytest.mark.parametrize(
    ("sums", "of"), [(0, " (d + 1/2)"), (1, " of the changes"), (2, " of the second")]
)
def test_the_hurst_exponent_that_is_printed_lies_between_0_and_1(sums, of):
    y = ur.fractional_difference(np.random.default_rng(0).standard_normal(1000), -sums)
    results = ur.LocalWhittle(y).fit()
    assert results.facts()["Hurst exponent"].startswith(f"{results.d - sums + 0.5:.4f}{of}")


@pytest.mark.parametrize("inference", ["finite", "asymptotic"])
def test_the_robust_interval_holds_the_default_one(inference):
    y = ur.fractional_difference(np.random.default_rng(0).standard_normal((500, 20)), -0.4)
    default, robust = (
        ur.LocalWhittle.fit_many(y, inference=inference, robust=each).to_frame()
        for each in (False, True)
    )
    assert ((robust["lower"] <= default["lower"]) & (default["upper"] <= robust["upper"])).all()
