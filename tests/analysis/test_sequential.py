"""The sequential procedure."""

import numpy as np
import pytest
from support import VonNeumann, margin

import unitroot_models as ur
from unitroot_models.power import Process


@pytest.mark.parametrize(("slope", "trend"), [(0, "c"), (0.5, "ct")])
@pytest.mark.parametrize("test", [ur.DFGLS, ur.KPSS, VonNeumann])
def test_sequential_picks_the_terms(test, slope, trend):
    y = Process(0.5, slope=slope).simulate(100)
    results = ur.SequentialUnitRoot(y, test=test).fit()
    assert results.trend == trend
    assert results.pvalue == test(y, trend).fit().pvalue
    assert results.slope_results.pvalue == ur.RobustTrendSlope(y).fit("asymptotic").pvalue
    assert all(step in str(results.summary()) for step in ("Step 1", "Step 2"))


@pytest.mark.parametrize("slope", [0, 0.1])
def test_sequential_power_is_near_the_better_fixed_choice(slope):
    y = Process(0.8, slope=slope).simulate(100, 600)
    best = max(ur.DFGLS.fit_many(y.T, trend=trend).reject().mean() for trend in ("c", "ct"))
    power = np.mean([ur.SequentialUnitRoot(row).fit().reject() for row in y])
    assert power > best - margin(best, 600)
