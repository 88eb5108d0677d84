"""Sums of squares on segments, against a regression on each."""

import numpy as np
import pytest

from unitroot_models.numerics.segments import split_ssr


def plain_ssr(y, x):
    resid = y - np.linalg.lstsq(x.T, y)[0] @ x
    return resid @ resid


@pytest.mark.parametrize("shared", [True, False])
def test_sums_before_and_after_each_row_equal_those_of_separate_regressions(shared):
    rng = np.random.default_rng(0)
    y, x = 1e4 + rng.normal(size=(2, 30)), 50 + rng.normal(size=(2, 4, 30))
    x[:, 0], x[:, 1] = 1, np.arange(30) >= 12  # the dummy is collinear on either side of row 12
    before, after = split_ssr(y, x[0] if shared else x)
    for i, k in np.ndindex(2, 31):
        own = x[0 if shared else i]
        assert before[i, k] == pytest.approx(plain_ssr(y[i, :k], own[:, :k]), abs=1e-7)
        assert after[i, k] == pytest.approx(plain_ssr(y[i, k:], own[:, k:]), abs=1e-7)
