"""Null distributions: published tables, size, consistency and reproducibility."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import STATIONARITY_TESTS, UNIT_ROOT_TESTS, VonNeumann, margin, rejection_rate, walks

import unitroot_models as ur
from unitroot_models import make_tables
from unitroot_models.power import Process, null_distribution

HEADLINE = [ur.ADF, ur.ADFCoefficient, ur.QDDetrendedADF, ur.DFGLS, ur.ERSPointOptimal]

LEVELS = [0.01, 0.025, 0.05, 0.10]


def assert_size(test, nobs, count=4000, **options):
    shocks = np.random.default_rng(nobs).standard_normal((count, nobs))
    y = shocks if test.null == "stationary" else shocks.cumsum(axis=1)
    size = test.fit_many(y.T, **options).reject().mean()
    assert size == pytest.approx(0.05, abs=margin(0.05, count, 20_000))


@pytest.mark.parametrize("nobs", [12, 25, 50, 77, 250])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("test", HEADLINE)
def test_size_of_the_headline_tests(test, trend, nobs):
    assert_size(test, nobs, 10_000, trend=trend)


@pytest.mark.parametrize("nobs", [50, 200])
@pytest.mark.parametrize("test", UNIT_ROOT_TESTS[5:] + STATIONARITY_TESTS + [VonNeumann])
def test_size_of_the_others(test, nobs):
    assert_size(test, nobs, trend="ct")


@pytest.mark.parametrize(
    "options",
    [
        {"lags": "aic"},
        {"lags": "maic"},
        {"lags": "t-stat"},
        {"c": -25},
        {"initial": "stationary"},
        {"trend": ur.LinearTrend() + ur.LevelShift(20) + ur.TrendBreak(20)},
        {"trend": ur.Seasonal(4)},
        {"trend": ur.Constant() + ur.Fourier(2)},
    ],
    ids=str,
)
def test_size_at_unusual_settings(options):
    assert_size(ur.DFGLS, 56, **options)


@pytest.mark.slow
@pytest.mark.parametrize("test", [ur.ADF, ur.SarganBhargava, ur.KPSS, ur.VarianceRatio])
def test_size_beyond_the_longest_simulated_length(test):
    assert_size(test, 6000, 10_000, trend=ur.LinearTrend() + ur.TrendBreak(1500))


@pytest.mark.parametrize(
    ("trend", "expected"),
    [
        ("n", [-2.565, -1.941, -1.617]),
        ("c", [-3.430, -2.861, -2.567]),
        ("ct", [-3.958, -3.410, -3.127]),
    ],
)
def test_dickey_fuller_quantiles_of_zivots_notes(trend, expected):
    null = null_distribution(ur.ADF, trend=trend)
    for level, value in zip([0.01, 0.05, 0.1], expected, strict=True):
        # Extrapolating from two lengths inflates the variance by at most (5/3)**2.
        assert null.cdf(value) == pytest.approx(
            level, abs=margin(level, make_tables.LIMIT_DRAWS * 0.36)
        )


@pytest.mark.parametrize(
    ("test", "trend", "nobs", "printed", "tolerance"),
    [
        (
            partial(ur.ERSPointOptimal, long_run_variance="iid"),
            "c",
            50,
            [1.87, 2.39, 2.97, 3.91],
            0.2,
        ),
        (
            partial(ur.ERSPointOptimal, long_run_variance="iid"),
            "c",
            200,
            [1.91, 2.47, 3.17, 4.33],
            0.2,
        ),
        (
            partial(ur.ERSPointOptimal, long_run_variance="iid"),
            "ct",
            100,
            [4.26, 4.90, 5.64, 6.79],
            0.2,
        ),
        (ur.ERSPointOptimal, "c", None, [1.99, 2.55, 3.26, 4.48], 0.2),
        (ur.ERSPointOptimal, "ct", None, [3.96, 4.78, 5.62, 6.89], 0.2),
        (ur.DFGLS, "ct", 50, [-3.77, -3.46, -3.19, -2.89], 0.07),
        (ur.DFGLS, "ct", 100, [-3.58, -3.29, -3.03, -2.74], 0.07),
        (ur.DFGLS, "ct", 200, [-3.46, -3.18, -2.93, -2.64], 0.07),
    ],
)
def test_elliott_rothenberg_stock_table_one(test, trend, nobs, printed, tolerance):
    null = null_distribution(test, nobs, trend=trend, lags=0)
    assert null.ppf(LEVELS) == pytest.approx(printed, abs=tolerance)


@pytest.mark.parametrize(
    ("c", "coefficient", "t"),
    [(-10, -17.00, -2.88), (-13.5, -17.60, -2.92), (-20, -18.43, -2.99), (-25, -19.03, -3.05)],
)
def test_xiao_phillips_table_seven(c, coefficient, t):
    null = partial(null_distribution, nobs=200, trend="ct", lags=0, c=c, reps=200_000)
    assert null(ur.QDDetrendedADF).ppf(0.05) == pytest.approx(coefficient, abs=0.7)
    assert null(ur.DFGLS).ppf(0.05) == pytest.approx(t, abs=0.05)


@pytest.mark.parametrize(
    ("test", "options", "value"),
    [
        (ur.SarganBhargava, {"nobs": 100}, 0.262),
        (ur.SarganBhargava, {"nobs": 100, "trend": "ct"}, 0.348),
        (ur.KPSS, {}, 0.463),
        (ur.LeybourneMcCabe, {"trend": "ct"}, 0.146),
        (ur.DFGLS, {"initial": "stationary"}, -2.74),
        (ur.DFGLS, {"initial": "stationary", "trend": "ct"}, -3.18),
    ],
)
def test_other_published_critical_values(test, options, value):
    pvalue = null_distribution(test, **options).pvalue(value)
    assert pvalue == pytest.approx(0.05, abs=margin(0.05, 20_000, 20_000))


def test_phi_critical_values_are_dickey_and_fullers(walk):
    printed = {"c": {"phi1": 4.71}, "ct": {"phi2": 4.88, "phi3": 6.49}}
    for trend, values in printed.items():
        phi = ur.ADF(walk[:100], trend, 0).fit().phi
        # The density there is about 0.04, so four standard errors come to 0.16.
        assert phi["5%"].to_dict() == pytest.approx(values, abs=0.16)


def test_limit_of_a_statistic_that_shrinks_with_the_length():
    model = VonNeumann(walks(1, 1500)[0])
    value = model.null_distribution("asymptotic").critical_value()
    assert model.null_distribution().pvalue(value) == pytest.approx(
        0.05, abs=margin(0.05, 20_000, 7200)
    )


def test_a_statistic_without_a_limit_is_refused(walk):
    class Drifting(VonNeumann):
        def compute_statistic(self, y):
            return super().compute_statistic(y) * y.shape[-1] + y.shape[-1]

    with pytest.raises(ur.UnitRootError, match="no limit"):
        Drifting(walk).fit("asymptotic", reps=500)


@given(
    st.floats(-40, 40), st.floats(1e-7, 0.999), st.sampled_from([ur.ADF, ur.KPSS, ur.VarianceRatio])
)
def test_pvalue_and_critical_value_agree(x, alpha, test):
    null = null_distribution(test, 60)
    critical, pvalue = null.critical_value(alpha), null.pvalue(x)
    beyond = {"left": x < critical, "right": x > critical, "two-sided": abs(x) > critical}
    assert 0 < pvalue <= 1
    assert beyond[null.tail] == (pvalue < alpha) or pvalue == pytest.approx(alpha)
    assert null.pvalue(critical) == pytest.approx(alpha, rel=1e-6)


def test_extreme_pvalues_are_not_clipped_and_print_as_bounds():
    short, long = (ur.ADF(Process(0).simulate(nobs)).fit() for nobs in (100, 400))
    assert 0 < long.pvalue < short.pvalue < 1e-4
    assert "<0.0001" in str(long.summary())
    assert "<0.0005" in str(ur.ADF(Process(0).simulate(400)).fit("bootstrap").summary())


@pytest.mark.parametrize("inference", ["finite", "asymptotic", "bootstrap"])
def test_seeds(walk, inference):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    fit = partial(ur.ADF(walk, "ctt").fit, inference, 500)
    assert fit().pvalue == fit().pvalue != fit(1).pvalue == fit(np.random.default_rng(1)).pvalue
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_simulation_memory_is_bounded(walk):
    tracemalloc.start()
    ur.DFGLS(walk, c=-8).fit(reps=100_000)  # the series alone would take 96 MB
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 24e6


def test_a_statistic_that_often_ties_gets_no_tiny_pvalue():
    class Rounded(ur.UnitRootTest):
        def evaluate(self, y):
            t = ur.extend.dickey_fuller(y, 0, self.trend).t
            return ur.extend.Evaluation(np.maximum(t, -2.0))

    # Over a quarter of random walks have a t-ratio below -2.
    assert Rounded(Process(0).simulate(100)).fit().pvalue > 0.2


@pytest.mark.parametrize("test", [ur.ADFCoefficient, ur.QDDetrendedADF, ur.ERSPointOptimal])
def test_power_at_thirty_observations(test):
    assert rejection_rate(test, Process(0), 30, 4000, trend="ct") > 0.7


def test_kpss_in_short_samples():
    noise = np.random.default_rng(0).standard_normal((25, 1000))
    assert not ur.KPSS.fit_many(noise, trend="ct").reject(adjust="holm").any()
    assert rejection_rate(ur.KPSS, Process(), 30, 20_000, trend="ct") > 0.4


def test_power_of_a_result_matches_direct_fits(walk):
    results = ur.DFGLS(walk).fit()
    direct = ur.DFGLS.fit_many(Process(0.92).simulate(len(walk), 4000, rng=5).T).reject().mean()
    assert results.power(0.92) == pytest.approx(direct, abs=margin(direct, 4000, 10_000))
    assert results.power([1.0])[0] == pytest.approx(0.05, abs=margin(0.05, 10_000, 100_000))
    assert results.power(0.92, initial="stationary") < direct
