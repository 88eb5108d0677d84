"""BaiPerron's numbers: those of mbreaks and strucchange, the published limits and slow formulas."""

from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hard_cases import RealDynamics, size_limit
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.datasets import macrodata
from support import margin, named_series

import unitroot_models as ur
from unitroot_models.change_points.multiple import limit
from unitroot_models.change_points.multiple.partition import date_error_quantile
from unitroot_models.inference.workers import Workers
from unitroot_models.power import Process

DATA = Path(__file__).parents[1] / "data"
# Computed with R's mbreaks and strucchange; each row names its version.
PEERS = pd.read_csv(DATA / "bai_perron_tests.csv")
RATE = pd.read_csv(DATA / "real_interest.csv")["rate"].to_numpy()
MACRO, DEATHS = macrodata.load_pandas().data[1:], np.log10(named_series("UKDriverDeaths"))
SETS = {
    "real_interest": (RATE, None),
    "Nile": (named_series("Nile"), None),
    "macrodata": (MACRO["tbilrate"].to_numpy(), MACRO["infl"].to_numpy()),
    "seatbelt": (DEATHS[12:], np.column_stack([DEATHS[11:-1], DEATHS[:-12]])),
}
COVARIANCES = ["hac", "hac-unwhitened", "regime", "plain"]
OPTIONS = ur.extend.FitOptions.check("asymptotic")


def as_the_peers_name_them(results, breaks):
    values = {f"m_{method}": count for method, count in results.counts.items()}
    for name, value in results.statistics.items():
        values[f"next{name[-2]}" if "|" in name else name.replace("(", "").rstrip(")")] = value
    values |= {f"sequential_last{j}": date for j, date in enumerate(results.sequential_dates, 1)}
    for m, row in results.partitions.iterrows():
        values[f"ssr{m}"] = row["ssr"]
        values |= {f"last{m}_{j}": date for j, date in enumerate(row["dates"], 1)}
    fit = results.partition(breaks)
    for kind, frame in {"coef": fit.params, "se": fit.bse}.items():
        values |= {f"{kind}_regime{j + 1}_{k}": x for (j, k), x in np.ndenumerate(frame)}
    for j, row in fit.intervals().iterrows():
        values |= {f"lower{j + 1}": row["lower"], f"upper{j + 1}": row["upper"]}
    return values


@pytest.mark.parametrize(("data", "text"), list(PEERS.groupby(["data", "settings"]).groups))
def test_every_value_of_the_peers(data, text):
    settings, (y, x) = dict(pair.split("=") for pair in text.split("; ")), SETS[data.split()[0]]
    covariance = settings.get("cov", "plain" if settings.get("het") == "0" else "regime")
    trim = round(int(settings["h"]) / len(y) * 20) / 20
    results = ur.BaiPerron(y, x, trim=trim, covariance=covariance.replace("_", "-")).fit()
    ours = as_the_peers_name_them(results, int(settings.get("m", 0)))
    for row in PEERS[(PEERS["data"] == data) & (PEERS["settings"] == text)].itertuples():
        # WDmax's weights are simulated critical values, theirs as well as ours.
        tolerance = 0.05 if row.name == "WDmax" else 1e-7
        assert ours[row.name] == pytest.approx(row.value, rel=tolerance), row.name


def test_the_real_interest_rate_of_bai_and_perron():
    quarters = pd.period_range("1961Q1", "1986Q3", freq="Q")
    results = ur.BaiPerron(pd.Series(RATE, quarters)).fit()
    assert round(results.statistics["supF(1)"], 2) == round(results.statistic, 2) == 57.91
    assert (results.count, results.counts) == (3, {"sequential": 3, "bic": 2, "lwz": 2})
    assert list(map(str, results.dates)) == ["1967Q1", "1972Q4", "1980Q4"]
    assert results.params["const"].round(2).tolist() == [1.82, 0.87, -1.80, 5.64]
    assert results.bse["const"].round(2).tolist() == [0.19, 0.15, 0.51, 0.60]
    assert results.finding == "confirmed"


def slow_covariance(x, u):
    """One regime's prewhitened HAC covariance, from the formulas as they are written."""
    v = x * u[:, None]
    var = np.linalg.lstsq(v[:-1], v[1:])[0].T
    w = v[1:] - v[:-1] @ var.T
    n, q = w.shape
    rho = (w[1:] * w[:-1]).sum(axis=0) / (w[:-1] ** 2).sum(axis=0)
    fourth = ((w[1:] - rho * w[:-1]) ** 2).mean(axis=0) ** 2
    alpha = np.sum(4 * rho**2 * fourth / (1 - rho) ** 8) / np.sum(fourth / (1 - rho) ** 4)
    lags = np.abs(np.subtract.outer(range(n), range(n))) + np.eye(n)
    z = 6 * np.pi / 5 * lags / (1.3221 * (alpha * n) ** 0.2)
    kernel = np.where(np.eye(n), 1, 3 * (np.sin(z) / z - np.cos(z)) / z**2)
    outer = np.linalg.inv(x.T @ x) @ np.linalg.inv(np.eye(q) - var)
    return len(x) * outer @ w.T @ kernel @ w @ outer.T / (n - q)


def test_a_trend_and_a_regressor_against_the_slow_formulas():
    y, z = np.random.default_rng(3).standard_normal((2, 60))
    x = np.column_stack([np.ones(60), np.arange(1, 61), 30 * z])
    results = ur.BaiPerron(y, 30 * z, "ct", trim=0.25).fit()

    def regimes(dates):
        return [(x[a:b], y[a:b]) for a, b in pairwise([0, *dates, 60])]

    allowed = (d for d in combinations(range(15, 46), 2) if d[1] - d[0] >= 15)
    best = min(allowed, key=lambda d: sum(np.linalg.lstsq(*each)[1] for each in regimes(d)))
    params = np.array([np.linalg.lstsq(*each)[0] for each in regimes(best)])
    blocks = [
        slow_covariance(a, b - a @ p) for (a, b), p in zip(regimes(best), params, strict=True)
    ]
    changes = np.diff(params, axis=0).ravel()
    middle = np.block([[blocks[0] + blocks[1], -blocks[1]], [-blocks[1], blocks[1] + blocks[2]]])
    wald, fit = changes @ np.linalg.solve(middle, changes), results.partition(2)
    assert fit.dates == list(best)
    assert results.statistics["supF(2)"] == pytest.approx(wald * (60 - 9) / 120, rel=1e-7)
    np.testing.assert_allclose(fit.params, params, rtol=1e-7)
    np.testing.assert_allclose(fit.bse, np.sqrt([np.diag(b) for b in blocks]), rtol=1e-7)
    resid = np.concatenate([b - a @ p for (a, b), p in zip(regimes(best), params, strict=True)])
    np.testing.assert_allclose(fit.resid, resid, atol=1e-9)


def test_the_plain_test_of_one_break_is_andrews():
    y, x = SETS["macrodata"]
    ours = ur.BaiPerron(y, x, max_breaks=1, covariance="plain").fit()
    assert ours.statistic == pytest.approx(ur.SupF(y, x).compute_statistic(y))
    assert list(ours.statistics) == ["UDmax", "WDmax", "supF(1)"]
    assert len(set(ours.pvalues.values())) == 1


def test_the_bandwidth_follows_the_units_of_the_regressors():
    y, x = SETS["macrodata"]
    found = [ur.BaiPerron(y, x / unit).fit().statistics["supF(2)"] for unit in (1, 100)]
    assert np.round(found, 1).tolist() == [15.1, 21.1]


@given(st.integers(0, 999), st.sampled_from(COVARIANCES), st.floats(-100, 100), st.floats(-99, 99))
def test_the_units_and_the_terms_of_the_series_do_not_matter(seed, covariance, power, level):
    y, x = np.random.default_rng(seed).standard_normal((2, 50))
    plain, moved = (
        ur.BaiPerron(series, x, covariance=covariance).fit()
        for series in (y, -(10**power) * (y + level * (1 + x)))
    )
    assert moved.statistics == pytest.approx(plain.statistics, rel=1e-6)
    assert moved.counts == plain.counts
    np.testing.assert_allclose(moved.partition(2).bse, 10**power * plain.partition(2).bse, 1e-6)
    assert moved.partition(2).intervals().equals(plain.partition(2).intervals())


def test_the_quantiles_of_a_dates_error():
    assert date_error_quantile(1, 0.025) == pytest.approx(11.03, abs=0.005)  # Bai (1997)
    assert date_error_quantile(1 / 40, 0.025) == 0
    r, c = 3, date_error_quantile(3, 0.05)
    share, normal = (1 + 2 * r) / (r * (1 + r)), stats.norm.cdf
    tail = (c / 2 - 2 + (1 + 2 * r) * share) * normal(-np.sqrt(c) / 2)
    tail -= np.sqrt(c / 2 / np.pi) * np.exp(-c / 8)
    tail -= share * np.exp(r * (1 + r) * c / 2) * normal(-(r + 0.5) * np.sqrt(c))
    assert tail == pytest.approx(0.05)
    assert c < date_error_quantile(np.inf, 0.05) < 20


# Bai and Perron's 5% points, as mbreaks 1.0.1 has them: each supF(m), and then any of UDmax, WDmax
# and each supF(l + 1 | l).
PUBLISHED = {
    (0.15, 1): [8.58, 7.22, 5.96, 4.99, 3.91, 8.88, 9.91, 10.13, 11.14, 11.83, 12.25],
    (0.15, 2): [11.47, 9.75, 8.36, 7.19, 5.85, 11.70, 12.81, 12.95, 14.03, 14.85, 15.29],
    (0.15, 5): [18.23, 15.62, 13.93, 12.38, 10.52],
    (0.15, 10): [27.03, 23.80, 21.62, 19.79, 17.44],
    (0.10, 1): [9.10, 7.92, 6.84, 6.03, 5.37],
    (0.10, 10): [27.64, 24.87, 23.11, 21.79, 20.58],
}


@pytest.mark.parametrize(("trim", "coefficients"), PUBLISHED)
def test_the_limits_are_the_published_ones(trim, coefficients):
    nulls, published = limit.limits(coefficients, trim, 5, OPTIONS), PUBLISHED[trim, coefficients]
    names = [*(f"supF({m})" for m in range(1, 6)), "UDmax", "WDmax"]
    names += [f"supF({m + 1}|{m})" for m in range(1, 5)]
    ours = [nulls[name].critical_value() for name in names[: len(published)]]
    assert ours == pytest.approx(published, rel=0.03)
    assert [nulls[name].pvalue(x) for name, x in zip(names, ours, strict=False)] == pytest.approx(
        [0.05] * len(ours)
    )


def test_every_usual_setting_has_a_table_in_the_right_order():
    values = np.full((5, 10, 9), np.nan)
    for i, (shortest, (most, _)) in enumerate(limit.TABLED.items()):
        for j in range(10):
            nulls = limit.limits(j + 1, shortest / 1000, most, OPTIONS)
            assert all("(table" in null.description for null in nulls.values())
            values[i, j, :most] = [nulls[f"supF({m + 1})"].critical_value() for m in range(most)]
            assert values[i, j, 0] <= nulls["UDmax"].critical_value() < nulls["WDmax"].ppf(0.95)
    # They fall with the trimming and with the breaks, and rise with the coefficients.
    for axis, sign in enumerate([-1, 1, -1]):
        assert np.nanmin(sign * np.diff(values, axis=axis)) > 0


def test_the_limits_programme_finds_the_best_of_all_partitions():
    shocks = np.random.default_rng(0).standard_normal((18, 3, 1))
    bridge = np.pad((shocks - shocks.mean(axis=0)).cumsum(axis=0), ((1, 0), (0, 0), (0, 0)))
    found = limit.largest_gains(bridge, [1, 3], 3, 4)
    for (m, j, _), gain in np.ndenumerate(found):
        edges = np.array([(0, *dates, 18) for dates in combinations(range(1, 18), m + 1)])
        edges = edges[np.diff(edges).min(axis=1) >= 3]
        squares = (np.diff(bridge[edges, : [1, 3][j], 0], axis=1) ** 2).sum(axis=2)
        assert gain == pytest.approx((squares / np.diff(edges)).sum(axis=1).max())


def test_the_generator_gives_the_shipped_table():
    """New draws pass its quantiles as often as they should."""
    count, draws = 2000, limit.TABLED[250][1]
    new = limit.draw_sup_f([2, 3], 250, 2, count, 1, Workers())[:, 1]
    nulls = limit.limits(3, 0.25, 2, OPTIONS)
    for name, values in {"supF(1)": new[:, 0], "supF(2)": new[:, 1], "UDmax": new.max(1)}.items():
        for level in 0.05, 0.5:
            share = np.mean(nulls[name].pvalue(values) < level)
            assert share == pytest.approx(level, abs=margin(level, count, draws))


def test_a_trimming_without_a_table_is_simulated():
    results = ur.BaiPerron(RATE, trim=0.3).fit()
    assert results.model.max_breaks == 2
    assert results.null_distribution.description == "asymptotic (simulated, 10,000 draws)"
    andrews = ur.SupF(RATE, trim=0.3).null_distribution("asymptotic")
    share = andrews.pvalue(results.to_frame().loc["supF(1)", "5%"])
    assert share == pytest.approx(0.05, abs=margin(0.05, 10_000, 20_000))


def confirmed(y):
    return np.mean(ur.BaiPerron.fit_many(y.T, robust=True).pvalue < 0.05)


def test_finite_inference_holds_its_size_where_the_limit_does_not():
    y = np.random.default_rng(1).standard_normal((40, 1000))
    finite = ur.BaiPerron.fit_many(y, inference="finite", reps=2000).reject().mean()
    assert finite == pytest.approx(0.05, abs=margin(0.05, 1000, 2000))
    assert ur.BaiPerron.fit_many(y).reject().mean() > 0.2


@pytest.mark.slow
def test_what_the_robust_pvalue_confirms():
    rng, count = np.random.default_rng(11), 2000
    persistent = Process(0.8, initial="stationary").draw(100, rng, count)
    assert confirmed(persistent) < size_limit(0.10, count)
    assert confirmed(RealDynamics().draw(100, rng, count)) < size_limit(0.12, count)
    shifted = rng.standard_normal((count, 100)) + (np.arange(100) >= 50)
    assert confirmed(shifted) > 0.75 - margin(0.75, count)
