"""Kendall's score and Sen's slope against SciPy and a list of every pair."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from unitroot_models.trend.kendall import pairs


@pytest.mark.parametrize("outlier", [1e11, -1e20, 1e300])
def test_a_huge_outlier_in_a_long_series(outlier):
    times = np.arange(2500)
    y = 0.001 * times + np.random.default_rng(0).standard_normal(2500)
    y[700] = outlier
    own = pairs.Pairs(times, 0 * times)
    middle = own.slopes_at(y[None], np.array([[(own.count - 1) // 2, own.count // 2]]))
    assert middle.mean() == pytest.approx(stats.theilslopes(y).slope, rel=1e-9)


@given(st.integers(0, 1000), st.sampled_from([1, 2]), st.booleans(), st.sampled_from([0, 10**6]))
def test_ties_in_time(seed, period, same_date, most_listed):
    rng = np.random.default_rng(seed)
    occasions = np.sort(rng.integers(0, 12, 30))
    times, seasons = occasions if same_date else np.arange(30), occasions % period
    y = rng.integers(0, 6, 30).astype(float)
    slopes = np.sort(
        [
            (y[j] - y[i]) / (times[j] - times[i])
            for i, j in combinations(range(30), 2)
            if seasons[i] == seasons[j] and occasions[i] != occasions[j]
        ]
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairs, "_MOST_LISTED", most_listed)
        own, ranks = pairs.Pairs(times, seasons, occasions), rng.integers(0, len(slopes), 1)
        assert own.count == len(slopes)
        assert own.falls(y[None]) == (slopes < 0).sum()
        assert own.ties(y[None])[0] == (slopes == 0).sum()
        assert own.slopes_at(y[None], ranks[None])[0] == pytest.approx(slopes[ranks], rel=1e-9)


def test_the_variance_is_that_of_every_order_of_the_values():
    times, y = np.array([0, 0, 0, 1, 2, 2, 3]), np.array([1.0, 1, 1, 2, 3, 3, 5])
    later = np.sign(times[:, None] - times)
    scores = [(later * np.sign(np.subtract.outer(x, x))).sum() / 2 for x in permutations(y)]
    assert pairs.Pairs(times, 0 * times).ties(y[None])[1] == pytest.approx(np.var(scores))
