"""The error-correction equation of the tests on residuals."""

import numpy as np
import pandas as pd
import pytest
from correcting import Correcting
from statsmodels.api import OLS, add_constant
from support import walks, words

import unitroot_models as ur

FRAME = pd.DataFrame(Correcting(0.4).draw(np.random.default_rng(0), 150), columns=[*"yxz"])
Y, X = FRAME["y"], FRAME[["x", "z"]]


@pytest.mark.parametrize("test", [ur.EngleGranger, ur.PhillipsOuliaris])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_it_is_the_bounds_tests_equation(test, trend):
    results, bounds = test(Y, X, trend).fit(), ur.BoundsTest(Y, X, trend).fit(reps=19)
    pd.testing.assert_frame_equal(results.short_run().iloc[:, :3], bounds.short_run().iloc[:, :3])
    assert results.adjustment == pytest.approx(bounds.adjustment)
    assert results.adjustment == pytest.approx(-0.4, abs=4 * results.short_run()["se"].iloc[0])
    assert f"adjustment {results.adjustment:.4f}" in words(results)


@pytest.mark.parametrize("scale", [1, 1e30])
@pytest.mark.parametrize("method", ["ardl", "two-step"])
def test_it_is_least_squares(method, scale):
    results, changes = ur.EngleGranger(Y * scale, X["x"]).fit(), FRAME.diff()
    levels = FRAME[["y", "x"]] if method == "ardl" else results.resid / scale
    columns = [levels.shift(), changes["y"].shift(), changes["x"], changes["x"].shift()]
    plain = OLS(changes["y"][2:], add_constant(pd.concat(columns, axis=1)[2:].to_numpy())).fit()
    found, rows = results.short_run(method, lags=1), [1, -3, -2, -1]
    assert list(found.index) == ["adjustment", "D.y.L1", "D.x", "D.x.L1"]
    np.testing.assert_allclose(found["coef"] / [1, 1, scale, scale], plain.params.iloc[rows])
    np.testing.assert_allclose(found["pvalue"], plain.pvalues.iloc[rows], rtol=1e-6)


@pytest.mark.parametrize("method", ["ardl", "two-step"])
def test_a_shift_is_allowed_for(method):
    results = ur.GregoryHansen(Y + 20 * (Y.index >= 70), X["x"]).fit()
    coef, se = results.short_run(method).iloc[0, :2]
    assert coef == pytest.approx(-0.4, abs=4 * se)


def test_it_warns_without_a_relation():
    with pytest.warns(ur.UnitRootWarning, match="finds no relation"):
        ur.EngleGranger(*walks(2, 100)).fit().short_run()
