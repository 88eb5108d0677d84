"""The bootstrap, and the interval for the root."""

from functools import partial

import numpy as np
import pytest
from support import STATIONARITY_TESTS, UNIT_ROOT_TESTS, VonNeumann, margin, walks

import unitroot_models as ur
from unitroot_models.power import Process


@pytest.mark.parametrize("test", [*UNIT_ROOT_TESTS, VonNeumann])
def test_bootstrap_tells_a_walk_from_a_stationary_series(test):
    rates = [
        test.fit_many(Process(rho).simulate(100, 60).T, inference="bootstrap", reps=99)
        .reject()
        .mean()
        for rho in (1, 0.4)
    ]
    assert rates[0] < 0.05 + margin(0.05, 60)
    assert rates[1] > (0.5 if test is not ur.DufourKing else rates[0])


def test_bootstrap_survives_an_explosive_sieve():
    y = 1.05 ** np.arange(150) + walks(1, 150)[0]
    assert np.isfinite(list(ur.DFGLS(y).fit("bootstrap").critical_values.values())).all()


@pytest.mark.parametrize("test", [*STATIONARITY_TESTS, ur.RobustTrendSlope])
def test_bootstrap_is_refused_where_it_has_no_meaning(walk, test):
    with pytest.raises(ur.UnitRootError, match="inference='finite'"):
        test(walk).fit("bootstrap")


@pytest.mark.parametrize("process", [Process(ma=-0.8), Process(volatility=3)], ids=repr)
def test_bootstrap_holds_its_size_under_hard_errors(process):
    test = partial(ur.DFGLS, trend="ct", lags="maic")
    size = ur.power.study(test, process, 100, 400, inference="bootstrap")["size"].item()
    assert size < 0.10 + margin(0.10, 400)


@pytest.mark.parametrize("rho", [1, 0.8])
def test_root_interval_covers_and_its_centre_is_median_unbiased(rho):
    series = enumerate(Process(rho, ar=0.3).simulate(100, 250))
    intervals = [
        ur.ADF(y, "ct", 1).fit(reps=19).rho_conf_int(0.1, reps=99, rng=i) for i, y in series
    ]
    truth = 1 - (1 - rho) * 0.7
    covered = np.mean([lower <= truth <= upper for lower, upper in intervals])
    assert covered == pytest.approx(0.9, abs=margin(0.9, 250))
    below = np.mean([interval.median_unbiased < truth for interval in intervals])
    assert below == pytest.approx(0.5, abs=margin(0.5, 250))


def test_half_life(data):
    interval = ur.KPSS(data["unemploy"]).fit().rho_conf_int()
    assert interval.median_unbiased**interval.half_life == pytest.approx(0.5)
    assert interval.half_life_interval[0] < interval.half_life < interval.half_life_interval[1]
    assert ur.ADF(data["cpi"]).fit().rho_conf_int().half_life == np.inf
