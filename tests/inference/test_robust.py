"""The robust p-value of every family: its size and power, and what summaries make of it."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hard_cases import (
    Airline,
    Bubble,
    Halted,
    Panel,
    RealDynamics,
    Related,
    on_pairs,
    pvalues,
    rates,
    size_limit,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ALL_TESTS, VonNeumann, margin, walks, words

import unitroot_models as ur
from unitroot_models import extend
from unitroot_models.power import Process

REAL = RealDynamics()
HEGY, OCSB, CANOVA = (partial(test, period=12) for test in (ur.HEGY, ur.OCSB, ur.CanovaHansen))
ENGLE_GRANGER = on_pairs(ur.EngleGranger)
stationary = partial(Process, initial="stationary")

# The test, the process, its length, the draws, and the rate that is promised at 5%.
PROMISES = [
    (ur.ImPesaranShin, Panel(REAL), 50, 600, 0.08),
    (ur.CIPS, Panel(RealDynamics(factor=1)), 50, 600, 0.10),
    (ur.LevinLinChu, Panel(Process(ma=-0.5)), 50, 450, 0.08),
    (ur.FisherPanel, Panel(Process(ma=-0.3)), 50, 450, 0.08),
    (ur.Hadri, Panel(stationary(0.5)), 50, 750, 0.10),
    (ur.KPSS, stationary(0.8), 100, 4500, 0.07),
    (ur.GSADF, Process(ar=0.8), 100, 450, 0.07),
    (ur.GSADF, Halted(15), 60, 450, 0.07),
    (ur.TrendBreakTest, Process(ma=-0.8), 100, 750, 0.08),
    (HEGY, Airline(-0.6), 144, 450, 0.08),
    (OCSB, Airline(-0.6), 144, 600, 0.08),
    (ENGLE_GRANGER, Panel(REAL, 2), 100, 7500, 0.07),
    (on_pairs(ur.PhillipsOuliaris), Panel(Process(ma=-0.5), 2), 100, 7500, 0.07),
    (ur.OLSTrendSlope, REAL, 100, 2250, 0.08),
]
# The test, the process, its length, the draws, a level, and the size at that level. A doubled size
# shows in few draws at a loose level, so the costly tests get one. A size that is not the level was
# measured on 300 or more other draws, since a conservative test could double and stay below it.
SIZES = [
    (ur.ImPesaranShin, Panel(REAL, 6), 50, 60, 0.4, 0.32),
    (ur.CIPS, Panel(RealDynamics(factor=1), 6), 50, 100, 0.4, 0.23),
    (ur.LevinLinChu, Panel(Process(ma=-0.5), 6), 50, 80, 0.3, 0.27),
    (ur.FisherPanel, Panel(Process(ma=-0.3), 6), 50, 60, 0.4, 0.33),
    (ur.Hadri, Panel(stationary(0.5), 6), 50, 90, 0.3, 0.26),
    (ur.KPSS, stationary(0.8), 100, 4000, 0.2, 0.07),
    (ur.GSADF, Process(ar=0.8), 60, 60, 0.25, 0.34),  # liberal
    (ur.GSADF, Halted(12), 50, 90, 0.25, 0.25),
    (ur.TrendBreakTest, Process(ma=-0.8), 100, 50, 0.2, 0.43),  # liberal, at the prior's edge
    (HEGY, Airline(-0.6), 144, 100, 0.25, 0.25),
    (OCSB, Airline(-0.6), 144, 100, 0.25, 0.25),
    (ENGLE_GRANGER, Panel(REAL, 2), 100, 3000, 0.05, 0.05),
    (on_pairs(ur.PhillipsOuliaris), Panel(Process(ma=-0.5), 2), 100, 3000, 0.05, 0.05),
    (ur.OLSTrendSlope, REAL, 100, 1500, 0.05, 0.057),
]
POWERS = [
    (ur.ImPesaranShin, Panel(Process(0.9)), 50, 30, 0.65),
    (ur.Hadri, Panel(Process()), 50, 15, 0.9),
    (ur.KPSS, Process(), 100, 150, 0.62),
    (ur.GSADF, Bubble(0.02), 100, 25, 0.7),
    (ur.TrendBreakTest, Process(slope_change=1), 100, 25, 0.8),
    (partial(ur.HEGY, period=4), Process(0), 200, 15, 0.8),
    (CANOVA, Process(period=12), 144, 15, 0.8),
    (ENGLE_GRANGER, Related(Process(0.7)), 100, 300, 0.85),
    (ur.OLSTrendSlope, Process(slope=0.6), 100, 50, 0.8),
]
EFFORT = pytest.mark.parametrize("effort", [1, pytest.param(15, marks=pytest.mark.slow)])


def check_size(test, process, nobs, count, level, size):
    default, robust = np.mean(np.less(pvalues(test, process, nobs, count), level), axis=1)
    assert robust < size_limit(size, count, table=4000) < default


@pytest.mark.parametrize(("test", "process", "nobs", "count", "level", "size"), SIZES)
def test_size(test, process, nobs, count, level, size):
    check_size(test, process, nobs, count, level, size)


@pytest.mark.slow
@pytest.mark.parametrize(("test", "process", "nobs", "count", "most"), PROMISES)
def test_the_promised_size(test, process, nobs, count, most):
    default, robust = rates(test, process, nobs, count)
    assert robust < most + margin(most, count) < default


@EFFORT
@pytest.mark.parametrize(("test", "process", "nobs", "count", "least"), POWERS)
def test_power(test, process, nobs, count, least, effort):
    robust = rates(test, process, nobs, count * effort, reps=99 if effort == 1 else None)[1]
    assert robust > least - margin(least, count * effort)


class Cusum(ur.UnitRootTest):
    null, tail = "stationary", "right"

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return np.abs(u.cumsum()).max() / u.std()


class Yearly(VonNeumann):
    null_process = extend.RandomWalk(period=4)

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return (u[..., 4:] - u[..., :-4]).var(axis=-1) / u.var(axis=-1)


class MeanRatio(extend.PanelTest):
    tail = "right"

    def evaluate_units(self, y, span):
        u = span.detrend(y)
        return {"statistic": np.diff(u).var(axis=1) / u.var(axis=1)}

    def combine(self, means):
        return {"ratio": means["statistic"]}


class DurbinWatson(extend.CointegrationTest):
    tail = "right"

    def evaluate(self, y):
        u, x = self.trend.detrend(y).transpose(1, 0, 2)
        u = u - (np.vecdot(u, x) / np.vecdot(x, x))[:, None] * x
        return extend.Evaluation(np.diff(u).var(axis=1) / u.var(axis=1))


class LeastSquares(extend.SlopeTest):
    def estimate(self, u, span):
        cov = u.var(axis=1)[:, None, None] * np.eye(span.size)
        return extend.TrendEstimates(np.zeros((len(u), span.size)), cov)


@pytest.mark.parametrize(
    ("test", "process", "count", "level", "size"),
    [
        (Cusum, stationary(0.7), 2000, 0.25, 0.06),
        (Yearly, Process(period=4, ma=(0, 0, 0, -0.6)), 70, 0.25, 0.31),
        (MeanRatio, Panel(Process(ma=-0.5), 6), 60, 0.4, 0.33),
        (on_pairs(DurbinWatson), Panel(Process(ma=-0.5), 2), 3000, 0.05, 0.05),
        (LeastSquares, Process(), 1000, 0.1, 0.065),
    ],
)
def test_a_subclass_of_each_base_class(test, process, count, level, size):
    check_size(test, process, 80, count, level, size)


def examples():
    y, x, *units = Process(0.8).simulate(60, 6, rng=2)
    yield from (test(y) for test in ALL_TESTS if test is not ur.LeybourneMcCabe)
    yield from (test(y) for test in (ur.KSS, ur.LeeStrazicich, ur.TrendBreakTest, ur.GSADF))
    yield from (test(y, period=4) for test in (ur.HEGY, ur.OCSB, ur.CanovaHansen))
    yield from (ur.LeybourneMcCabe(y, lags=0), ur.CanovaHansen(y, period=4, lag1=True))
    yield from (test(y, x) for test in (ur.EngleGranger, ur.GregoryHansen))
    yield from (test(np.transpose(units)) for test in (ur.LevinLinChu, ur.FisherPanel, ur.Hadri))


@pytest.mark.parametrize("model", list(examples()), ids=lambda model: type(model).__name__)
def test_the_attribute_is_the_robust_fit(model):
    default, robust = model.fit(), model.fit(robust=True)
    assert default.pvalue <= default.robust_pvalue == robust.pvalue == robust.robust_pvalue
    assert default.statistic == robust.statistic
    assert "robust" in robust.null_distribution.description
    assert default.finding == robust.finding
    sign = -1 if robust.null_distribution.tail == "left" else 1
    extreme = (
        abs(robust.statistic) if robust.null_distribution.tail == "two-sided" else robust.statistic
    )
    assert robust.reject(0.1) == (sign * extreme > sign * robust.critical_values["10%"])


@settings(max_examples=8)
@given(
    test=st.sampled_from([ur.KPSS, partial(ur.HEGY, period=4), ur.GSADF]),
    seed=st.integers(0, 100),
    scale=st.sampled_from([1e-150, -3.0, 1e150]),
)
def test_units_and_levels_change_nothing(test, seed, scale):
    y = walks(1, 48, seed)[0]
    moved = test(scale * (y + 1000)).fit(reps=99).robust_pvalue
    assert moved == pytest.approx(test(y).fit(reps=99).robust_pvalue, rel=1e-4)


def first_unsupported(test, process, nobs):
    for y in process.draw(nobs, np.random.default_rng(0), 30):
        results = test(y.T).fit()
        if results.reject() and results.robust_pvalue > 0.1:
            return results
    pytest.fail("no draw is a false finding")


@pytest.mark.parametrize(
    ("test", "process", "nobs", "cause"),
    [
        (ur.DFGLS, Process(ma=-0.8), 100, "negative moving average"),
        (ur.KPSS, stationary(0.85), 100, "stationary but persistent"),
        (ur.GSADF, Process(ar=0.7), 60, "positively autocorrelated"),
        (ur.GSADF, Halted(20), 60, "does not move"),
        (ur.GSADF, Process(volatility=5), 60, "volatility changes"),
        (HEGY, Airline(-0.6), 144, "airline model"),
        (ur.FisherPanel, Panel(Process(ma=-0.5), 8), 50, "negative moving average"),
        (ur.FisherPanel, Panel(RealDynamics(factor=3), 8), 50, "have in common"),
        (ENGLE_GRANGER, Panel(Process(ma=-0.5), 2), 100, "negative moving average"),
        (ur.OLSTrendSlope, Process(), 100, "random walk"),
    ],
)
def test_a_conditional_finding_names_its_rival(test, process, nobs, cause):
    results = first_unsupported(test, process, nobs)
    text = words(results)
    assert results.finding == "conditional"
    assert "the finding is conditional" in text
    assert cause in text.lower()
    assert f"{results.robust_pvalue:.4f}" in text or results.robust_pvalue > 0.99
    assert any(cause in caution for caution in results.cautions)
    assert not results.model.fit(robust=True).reject()


def test_a_sound_rejection_shows_both_and_keeps_its_verdict():
    results = ur.KPSS(Process(slope=0.5).simulate(500)).fit()
    assert results.robust_pvalue < 0.05
    assert "Robust p" in words(results)
    assert "stationarity is rejected" in words(results)
    assert not any("robust" in caution for caution in results.cautions)
    assert "Robust p" not in words(ur.KPSS(Process(0).simulate(100)).fit())


def test_the_verdict_and_the_caution_follow_the_level():
    fits = (ur.KPSS(y).fit() for y in stationary(0.8).simulate(100, 100))
    results = next(fit for fit in fits if 0.05 < fit.pvalue < 0.1 < fit.robust_pvalue)
    text = " ".join(str(results.summary(0.1)).split())
    assert "At the 10% level stationarity is rejected" in text
    assert "the finding is conditional" in text
    assert results.cautions == []


def test_draws_stop_once_the_pvalue_is_clearly_large():
    def description(y):
        return ur.VarianceRatio(y).fit(robust=True).null_distribution.description

    assert "199 draws" in description(Process().simulate(100))
    assert "999 draws" in description(Process(ar=0.5).simulate(500))


def test_a_null_process_of_ones_own(walk):
    class Twice(extend.NullProcess):
        def paths(self, shocks):
            return shocks.cumsum(axis=-1).cumsum(axis=-1)

    class Mine(VonNeumann):
        null_process = Twice()

    with pytest.raises(ur.UnitRootError, match="Implement fitted_null"):
        Mine(walk).fit(robust=True)
    assert "was not checked" in words(Mine(walk).fit(reps=999))

    def resampled(self, y):
        return extend.WildWalk(np.diff(y[0], 2, prepend=[y[0, 0]] * 2), periods=(1, 1))

    for method in ("fitted_null", "bootstrap_process"):
        assert type("Fitted", (Mine,), {method: resampled})(walk).fit(reps=999).robust_pvalue < 0.05


def test_absent_periods():
    index = pd.period_range("1990", periods=100, freq="Q")
    y = pd.Series(Airline(-0.6, 4).draw(100, np.random.default_rng(1), 1)[0], index)
    whole, holed = ur.HEGY(y).fit(), ur.HEGY(y.drop(index[[20, 57]])).fit()
    assert holed.pvalue < 0.05 < 0.1 < min(whole.robust_pvalue, holed.robust_pvalue)


def test_a_frame_gives_the_single_fits():
    y = stationary(0.8).simulate(70, 6)
    many = ur.KPSS.fit_many(y.T, robust=True)
    assert many.pvalue.tolist() == pytest.approx([ur.KPSS(row).fit().robust_pvalue for row in y])


def test_episodes_follow_the_inference():
    y = Process(ar=0.7).simulate(80, rng=1) + 40 * np.clip(np.arange(80) - 70, 0, None) ** 1.5
    default, robust = ur.GSADF(y).fit(), ur.GSADF(y).fit(robust=True)
    assert (robust.threshold() >= default.threshold()).all()
    assert robust.threshold().iloc[-1] > default.threshold().iloc[-1] + 1
    false = first_unsupported(ur.GSADF, Process(ar=0.8), 80)
    assert len(false.episodes()) > 0
    assert "conditional too" in words(false)
    assert false.model.fit(robust=True).episodes().empty


def test_power_follows_the_inference():
    model = ur.KPSS(Process(0).simulate(60))
    assert model.fit(robust=True, reps=99).power(0.8, reps=100) < model.fit().power(0.8) / 2


def test_returns_in_place_of_prices():
    def cautioned(y):
        return any(
            "looks like returns" in text for text in ur.VarianceRatio(y).fit("asymptotic").cautions
        )

    returns = Process(0, garch=(0.1, 0.8)).simulate(150, 5)
    assert all(map(cautioned, returns))
    assert not any(map(cautioned, [*returns.cumsum(axis=1), *Process(0.8).simulate(300, 3)]))
