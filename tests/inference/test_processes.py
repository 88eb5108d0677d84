"""Null processes, and inference on procedures that are not one-series tests."""

import numpy as np
import pytest
from support import margin

import unitroot_models as ur
from unitroot_models.extend import RandomWalk, Several
from unitroot_models.inference.null.lookup import null_distributions


def test_walks_follow_their_equation():
    process = RandomWalk(period=4, ma=-0.5)
    shocks = np.random.default_rng(0).standard_normal(process.shape(30))
    y = process.paths(shocks)
    assert y - np.r_[np.zeros(4), y[:-4]] == pytest.approx(shocks[1:] - 0.5 * shocks[:-1])


@pytest.mark.parametrize(("inference", "value"), [("finite", -3.40), ("asymptotic", -3.34)])
def test_several_walks_give_engle_and_grangers_critical_value(walk, inference, value):
    class Residual(ur.UnitRootTest):
        null_process = Several(RandomWalk(), 2)

        def evaluate(self, y):
            u, x = self.trend.detrend(y).transpose(1, 0, 2)
            u = u - (np.vecdot(u, x) / np.vecdot(x, x))[:, None] * x
            return ur.extend.Evaluation(ur.extend.dickey_fuller(u, 0).t)

    options = ur.extend.FitOptions.check(inference, 8000)
    (null,) = null_distributions(Residual(walk[:100]).as_procedure(), options).values()
    assert null.cdf(value) == pytest.approx(0.05, abs=margin(0.05, 8000 * 0.36))  # MacKinnon (2010)
