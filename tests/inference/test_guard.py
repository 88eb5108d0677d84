"""``robust=True``: its size under hard errors, its power, and the caution that points to it."""

import numpy as np
import pytest
from support import UNIT_ROOT_TESTS, VonNeumann, margin, rejection_rate, words

import unitroot_models as ur
from unitroot_models.power import Process

MOVING_AVERAGES = [Process(ma=theta) for theta in (-0.8, -0.55, -0.3, 0)]
VOLATILE = [Process(volatility=3), Process(volatility=1 / 3)]
OPTION = "robust=True"


@pytest.mark.parametrize("nobs", [100, 200])
@pytest.mark.parametrize("process", MOVING_AVERAGES + VOLATILE, ids=repr)
def test_size(process, nobs):
    size = rejection_rate(ur.DFGLS, process, nobs, 1000, trend="ct", robust=True)
    assert size < 0.05 + margin(0.05, 1000)


@pytest.mark.parametrize(
    ("nobs", "rho", "least"),
    [(100, 0.85, 0.42), (100, 0.5, 0.82), (100, 0, 0.45), (200, 0.85, 0.93), (200, 0, 0.93)],
)
def test_power(nobs, rho, least):
    power = rejection_rate(ur.DFGLS, Process(rho), nobs, trend="ct", robust=True)
    assert power > least - margin(least, 2000)


@pytest.mark.parametrize(
    ("test", "trend"),
    [
        *((test, "ct") for test in UNIT_ROOT_TESTS if test is not ur.VarianceRatio),
        (VonNeumann, "c"),
        (ur.KSS, "c"),
        (ur.ADF, ur.LinearTrend() + ur.TrendBreak(40) + ur.Seasonal(4)),
    ],
)
def test_any_test_and_terms(test, trend):
    hard, options = Process(ma=-0.8), {"trend": trend, "robust": True}
    most = 0.05 + margin(0.05, 600, 4000)
    assert rejection_rate(test, hard, 100, 600, **options) < most
    assert rejection_rate(test, hard, 100, 600, trend=trend) > most
    assert rejection_rate(test, Process(0.5), 100, 300, **options) > 0.3


def test_a_frame_gives_the_single_fits():
    y = np.vstack([p.simulate(90, 4) for p in (Process(0.7, volatility=4), Process(ma=-0.7))])
    fits = [ur.DFGLS(row, "ct").fit(robust=True) for row in y]
    many = ur.DFGLS.fit_many(y.T, trend="ct", robust=True)
    assert many.pvalue.tolist() == pytest.approx([fit.pvalue for fit in fits])
    for fit in fits:
        assert fit.pvalue >= fit.model.fit().pvalue
        assert fit.reject() == (fit.statistic < fit.critical_values["5%"])


def test_a_doubtful_rejection_is_cautioned():
    fits = [ur.DFGLS(y, "ct").fit() for y in Process(ma=-0.8).simulate(100, 400)]
    silent = [fit.reject() and OPTION not in " ".join(fit.cautions) for fit in fits]
    assert np.mean(silent) < 0.05 + margin(0.05, 400)
    doubted = next(fit for fit in fits if fit.reject() and not fit.model.fit(robust=True).reject())
    assert "negative moving average" in words(doubted)
    assert OPTION not in words(ur.DFGLS(Process(0.5).simulate(400), "ct").fit())


@pytest.mark.parametrize(
    "process", [*MOVING_AVERAGES, Process(0.5, volatility=3), *VOLATILE], ids=repr
)
def test_size_of_the_slope(process):
    size = rejection_rate(ur.RobustTrendSlope, process, 100, 600, robust=True)
    assert size < 0.06 + margin(0.06, 600)


def test_the_slope_keeps_its_power():
    default, robust = (
        rejection_rate(ur.RobustTrendSlope, Process(slope=0.25), 100, 600, robust=robust)
        for robust in (False, True)
    )
    assert robust > 0.9 * default > 0.45


def test_intervals_and_contrasts_follow_the_guard():
    model = ur.RobustTrendSlope(Process(ma=-0.8).simulate(100, rng=3))
    default, robust = model.fit(), model.fit(robust=True)
    lower, upper = robust.conf_int()
    assert upper - lower >= np.ptp(default.conf_int())
    assert robust.t_test(f"trend = {upper:.15f}").pvalue == pytest.approx(0.05, abs=1e-4)
