"""Sums of squares on segments, against a regression on each."""

import numpy as np
import pytest

from unitroot_models.numerics.least_squares import orthonormalize, project_out
from unitroot_models.numerics.segments import Segments, split_ssr


def plain_ssr(y, x):
    resid = y - np.linalg.lstsq(x.T, y)[0] @ x
    return resid @ resid


def test_sums_before_and_after_each_row_equal_those_of_separate_regressions():
    rng = np.random.default_rng(0)
    y, x = 1e4 + rng.normal(size=(2, 30)), 50 + rng.normal(size=(4, 30))
    x[0], x[1] = 1, np.arange(30) >= 12  # the dummy is collinear on either side of row 12
    basis, rows = orthonormalize(x), np.arange(1, 30)
    before = np.array([[plain_ssr(one[:k], x[:, :k]) for k in rows] for one in y])
    after = np.array([[plain_ssr(one[k:], x[:, k:]) for k in rows] for one in y])
    assert Segments(y, basis).ssr(np.array([0]), rows) == pytest.approx(before, abs=1e-7)
    assert Segments(y, basis).ssr(rows, np.array([30])) == pytest.approx(after, abs=1e-7)
    assert split_ssr(project_out(y, basis), basis, 1) == pytest.approx(before + after, abs=1e-7)
