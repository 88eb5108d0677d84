"""The Bayes factor and the slope's posterior: against plain formulas, and their size and power."""

from functools import partial

import numpy as np
import pytest
from hard_cases import (
    Airline,
    Panel,
    RealDynamics,
    Related,
    Tilted,
    on_pairs,
    pvalues,
    rates,
    size_limit,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.fft import dct
from scipy.signal import freqz
from scipy.special import logsumexp
from support import UNIT_ROOT_TESTS, VonNeumann, margin, walks

import unitroot_models as ur
from unitroot_models.inference.robust import bayes_factor
from unitroot_models.inference.robust.prior import WALKS, ArmaPrior, PriorPredictive
from unitroot_models.power import Process
from unitroot_models.trend import slope_posterior

NOISE, HARDEST, REAL = Process(0), Process(ma=-0.8), RealDynamics()


def plainly(y, prior, trend):
    """Each model's log prior and restricted likelihood, and the slope's t-ratio, one at a time."""
    nobs, rows = len(y), []
    z, x = (dct(each, norm="ortho")[1:] for each in (y, np.arange(nobs, dtype=float)))
    for j, probability in enumerate(prior.probabilities):
        model = prior.models.filter(j)
        w = np.abs(freqz(model.ar, model.ma, np.pi * np.arange(1, nobs) / nobs)[1]) ** 2
        rss = w @ z**2 - trend * (w @ (z * x)) ** 2 / (w @ x**2)
        log = np.log(w).sum() - trend * np.log(w @ x**2) - (nobs - 1 - trend) * np.log(rss)
        rows.append(
            [np.log(probability) + log / 2, w @ (z * x) / np.sqrt(w @ x**2 * rss / (nobs - 2))]
        )
    return np.transpose(rows)


@pytest.mark.parametrize("trend", [False, True])
def test_the_factor_is_a_ratio_of_averaged_likelihoods(trend):
    y, span = Process(0.8).simulate(40), ur.PolynomialTrend(int(trend)).spanned(40)
    stationary, unit_root = (
        logsumexp(plainly(y, prior, trend)[0])
        for prior in (ArmaPrior.against_unit_root(span), WALKS)
    )
    rounding = 2 * 3e-8 * len(y)  # of two sums of squares to single precision
    found = bayes_factor.log_bayes_factor(y[None], span)
    assert found == pytest.approx(stationary - unit_root, abs=rounding)


def test_the_slopes_posterior_is_the_mixture_of_every_model():
    y, span = Process(0.5, slope=0.06).simulate(60), ur.LinearTrend().spanned(60)
    share = slope_posterior.UNIT_ROOT_PROBABILITY
    stationary = plainly(y, ArmaPrior.against_unit_root(span, trending=False), True)
    unit_root = plainly(y, WALKS, True)
    logs = np.r_[stationary[0] + np.log(1 - share), unit_root[0] + np.log(share)]
    below = np.exp(logs - logsumexp(logs)) @ stats.t.sf(np.r_[stationary[1], unit_root[1]], 58)
    u, slope = span.detrend(y[None]), span.basis[1] @ y
    posterior = slope_posterior.posterior(u, span, np.zeros((1, 2)), share)
    assert posterior.error.tail(np.eye(2)[1])(np.array([slope])) == pytest.approx(below, rel=0.03)


def test_the_prior_draws_have_their_models_autocorrelations():
    for prior, times in (ArmaPrior((0.5,)), 0), (WALKS, 1):
        y = np.diff(PriorPredictive(prior).draw(30, np.random.default_rng(0), 40_000), times)
        impulse = np.eye(1, 400)[0]
        responses = [prior.models.filter(j).apply(impulse) for j in range(len(prior.probabilities))]
        responses = np.diff(responses, times, prepend=0) if times else np.array(responses)
        for lag in 0, 1:
            expected = prior.probabilities @ np.vecdot(
                responses[:, lag:], responses[:, : 400 - lag]
            )
            products = y[:, 0] * y[:, lag]
            assert products.mean() == pytest.approx(expected, abs=4 * stats.sem(products))


def test_the_size_is_exact_on_average_over_the_prior():
    for trend in "c", "ctt":  # from a table, and simulated
        y = PriorPredictive(WALKS).draw(60, np.random.default_rng(1), 4000)
        procedure, options = ur.ADF(y[0], trend).as_procedure(), ur.extend.FitOptions.check()
        found = bayes_factor.pvalues(procedure, y, procedure.evaluate(y), options)["t"]
        assert np.mean(found < 0.05) == pytest.approx(0.05, abs=margin(0.05, 4000, 4000))


@pytest.mark.parametrize(
    ("test", "process", "nobs", "count", "least"),
    [
        (ur.ADF, NOISE, 30, 2000, 0.55),
        (ur.ADF, NOISE, 50, 2000, 0.80),
        (ur.ADF, NOISE, 100, 1000, 0.97),
        (ur.ADF, Process(0.5), 50, 2000, 0.72),
        (ur.ADF, Process(0.8), 100, 2000, 0.78),
        (ur.UnionOfRejections, Tilted(NOISE, 0.5), 100, 300, 0.8),
        (on_pairs(ur.EngleGranger), Related(NOISE), 50, 2000, 0.72),
        (ur.RobustTrendSlope, Tilted(NOISE, 4 / 49), 50, 600, 0.75),
        (ur.RobustTrendSlope, Tilted(NOISE, 4 / 99), 100, 300, 0.93),
        (ur.KPSS, Process(), 100, 2000, 0.62),
        (lambda y: ur.HEGY(y, period=12), Airline(-1), 144, 80, 0.70),
    ],
)
def test_power(test, process, nobs, count, least):
    assert rates(test, process, nobs, count)[1] > least - margin(least, count)


# Here and below, a size that is not the level was measured on other draws.
@pytest.mark.parametrize(
    ("process", "sizes"),
    [
        (REAL, {30: 0.126, 50: 0.115, 100: 0.08}),
        (Process(volatility=3), {30: 0.038, 50: 0.03, 100: 0.04}),
        (Process(volatility=1 / 3), {30: 0.047, 50: 0.058, 100: 0.068}),
    ],
)
@pytest.mark.parametrize("nobs", [30, 50, 100])
def test_size(process, sizes, nobs):
    robust = pvalues(ur.ADF, process, nobs, 4000)[1]
    assert np.mean(robust < 0.05) < size_limit(0.07, 4000, table=4000)
    assert np.mean(robust < 0.1) < size_limit(sizes[nobs], 4000, table=4000)


@pytest.mark.parametrize(
    ("test", "trend"),
    [
        *((test, "ct") for test in UNIT_ROOT_TESTS if test is not ur.VarianceRatio),
        (ur.UnionOfRejections, "c"),
        (VonNeumann, "c"),
        (ur.KSS, "c"),
        (ur.ADF, ur.LinearTrend() + ur.TrendBreak(20) + ur.Seasonal(12)),
    ],
)
def test_strict_holds_in_the_worst_case_for_any_test_and_terms(test, trend):
    default, strict = rates(partial(test, trend=trend), HARDEST, 60, 2500, robust="strict")
    assert strict < size_limit(0.05, 2500, table=4000) < default


@pytest.mark.parametrize(
    ("test", "process", "nobs", "count", "size"),
    [
        (on_pairs(ur.EngleGranger), Panel(HARDEST, 2), 60, 2000, 0.044),
        (ur.OLSTrendSlope, HARDEST, 200, 1200, 0.061),
        (ur.MannKendall, HARDEST, 200, 2000, 0.051),
    ],
)
def test_strict_holds_in_the_other_families(test, process, nobs, count, size):
    default, strict = pvalues(test, process, nobs, count, robust="strict")
    assert np.mean(strict < 0.1) < size_limit(size, count, table=4000) < np.mean(default < 0.1)


@pytest.mark.slow
def test_strict_holds_for_seasons():
    test = partial(ur.HEGY, period=4)
    default, strict = rates(test, Airline(-0.8, 4), 80, 1000, robust="strict")
    assert strict < 0.05 + margin(0.05, 1000) < default


@pytest.mark.parametrize("robust", [True, "strict"])
def test_a_frame_gives_the_single_fits(robust):
    y = np.vstack([p.simulate(90, 4) for p in (Process(0.7, volatility=4), Process(ma=-0.7))])
    fits = [ur.DFGLS(row, "ct").fit(robust=robust) for row in y]
    many = ur.DFGLS.fit_many(y.T, trend="ct", robust=robust)
    assert many.pvalue.tolist() == pytest.approx([fit.pvalue for fit in fits])
    assert many.finding.tolist() == [fit.finding for fit in fits]
    for fit in fits:
        assert fit.pvalue >= fit.model.fit().robust_pvalue >= fit.model.fit().pvalue
        assert fit.reject() == (fit.statistic < fit.critical_values["5%"])


@given(seed=st.integers(0, 1000), size=st.floats(-1e6, 1e6))
def test_the_terms_change_nothing(seed, size):
    y = walks(1, 72, seed)
    span = (ur.LinearTrend() + ur.Seasonal(12) + ur.Impulse(30)).spanned(72)
    moved = y + size * span.design @ np.random.default_rng(seed).standard_normal(span.size)
    factors = [bayes_factor.log_bayes_factor(x, span) for x in (y, moved)]
    assert factors[0] == pytest.approx(factors[1], abs=1e-4)


@pytest.mark.parametrize(
    ("test", "size"),
    [(ur.RobustTrendSlope, 0.05), (ur.OLSTrendSlope, 0.05), (ur.MannKendall, 0.073)],
)
def test_size_of_a_slope_on_real_walks(test, size):
    assert rates(test, REAL, 50, 1500)[1] < size_limit(size, 1500)


@pytest.mark.parametrize("robust", [True, "strict"])
@pytest.mark.parametrize("trend", ["ct", ur.LinearTrend() + ur.Seasonal(12)])
def test_intervals_and_contrasts_follow_the_posterior(robust, trend):
    model = ur.RobustTrendSlope(HARDEST.simulate(100, rng=3), trend)
    default, wider = model.fit(), model.fit(robust=robust)
    lower, upper = wider.conf_int()
    assert upper - lower > np.ptp(default.conf_int())
    for end in lower, upper:
        assert wider.t_test(f"trend = {end:.15f}").pvalue == pytest.approx(0.05, abs=1e-4)
    assert np.isfinite(wider.coef_table().to_numpy()).all()


def test_a_misspelt_option():
    with pytest.raises(ur.UnitRootError, match="True, False or 'strict'"):
        ur.ADF(walks(1, 50)[0]).fit(robust="very")


def test_the_variance_ratio_of_a_frame_is_robust_when_asked():
    y = Process(volatility=6).simulate(40, 6)
    many = ur.VarianceRatio.fit_many(y.T, robust=True).pvalue
    assert many.tolist() == pytest.approx([ur.VarianceRatio(x).fit(robust=True).pvalue for x in y])
    assert (many > ur.VarianceRatio.fit_many(y.T).pvalue).any()


@pytest.mark.parametrize("name", ["interest", "gnpdefl"])
def test_changing_volatility_gives_no_stationary_series_a_unit_root(name):
    changes = ur.datasets.load_nelson_plosser()[name].diff()
    assert ur.ADF(changes).fit().finding == "confirmed"
    assert ur.analyze(changes).probabilities["stationary"] > 0.5
