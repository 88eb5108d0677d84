"""The bootstrap, and the interval for the root."""

import numpy as np
import pytest
from hard_cases import size_limit
from support import STATIONARITY_TESTS, UNIT_ROOT_TESTS, VonNeumann, margin, walks

import unitroot_models as ur
from unitroot_models.power import Process


@pytest.mark.parametrize("test", [*UNIT_ROOT_TESTS, VonNeumann])
def test_bootstrap_tells_a_walk_from_a_stationary_series(test):
    def rate(rho, count, level):
        y = Process(rho).simulate(100, count).T
        return test.fit_many(y, inference="bootstrap", reps=39).reject(level).mean()

    # At 25% a doubled size shows in few draws.
    assert rate(1, 90, 0.25) < size_limit(0.25, 90)
    assert rate(0.4, 60, 0.05) > (0.5 if test is not ur.DufourKing else 0.05 + margin(0.05, 60))


def test_bootstrap_survives_an_explosive_sieve():
    y = 1.05 ** np.arange(150) + walks(1, 150)[0]
    assert np.isfinite(list(ur.DFGLS(y).fit("bootstrap").critical_values.values())).all()


@pytest.mark.parametrize("test", [*STATIONARITY_TESTS, ur.RobustTrendSlope])
def test_bootstrap_is_refused_where_it_has_no_meaning(walk, test):
    with pytest.raises(ur.UnitRootError, match="inference='finite'"):
        test(walk).fit("bootstrap")


# The first size was measured on 600 other draws. The sieve misses some of that moving average.
@pytest.mark.parametrize(
    ("process", "size"), [(Process(ma=-0.8), 0.185), (Process(volatility=3), 0.1)], ids=repr
)
def test_bootstrap_holds_its_size_under_hard_errors(process, size):
    y = process.simulate(100, 400).T
    fits = ur.DFGLS.fit_many(
        y, trend="ct", lags="maic", inference="bootstrap", reps=39, progress=False
    )
    assert fits.reject(0.1).mean() < size_limit(size, 400)


@pytest.mark.parametrize("rho", [1, pytest.param(0.8, marks=pytest.mark.slow)])
def test_root_interval_covers_and_its_centre_is_median_unbiased(rho):
    series = enumerate(Process(rho, ar=0.3).simulate(100, 250))
    intervals = [
        ur.ADF(y, "ct", 1).fit(reps=19).rho_conf_int(0.2, reps=99, rng=i) for i, y in series
    ]
    truth = 1 - (1 - rho) * 0.7
    covered = np.mean([lower <= truth <= upper for lower, upper in intervals])
    assert covered == pytest.approx(0.8, abs=margin(0.8, 250))
    below = np.mean([interval.median_unbiased < truth for interval in intervals])
    assert below == pytest.approx(0.5, abs=margin(0.5, 250))


def test_half_life(data):
    interval = ur.KPSS(data["unemploy"]).fit().rho_conf_int()
    assert interval.median_unbiased**interval.half_life == pytest.approx(0.5)
    assert interval.half_life_interval[0] < interval.half_life < interval.half_life_interval[1]
    assert ur.ADF(data["cpi"]).fit().rho_conf_int().half_life == np.inf
