"""The slopes between all pairs of observations, from which Kendall's score and Sen's slope come."""

from functools import cached_property

import numpy as np

from . import Array
from .lagged import lag_view

# More pairs than this are counted by sorting, and never listed.
_MOST_LISTED = 3_000_000
_BLOCK_VALUES = 65_000
_BINS, _SAMPLE = 1024, 100


class Pairs:
    """Every two observations that share a season. The plain test has one season."""

    def __init__(self, times: Array, seasons: Array) -> None:
        self.times, self.season_of = times.astype(float), seasons
        order = np.argsort(seasons, kind="stable")
        #: The rows of each season.
        self.seasons = np.split(order, np.flatnonzero(np.diff(seasons[order])) + 1)
        sizes = [len(rows) for rows in self.seasons]
        self.count = sum(n * (n - 1) // 2 for n in sizes)
        #: That of the score of independent observations without ties.
        self.variance = sum(n * (n - 1) * (2 * n + 5) for n in sizes) / 18

    def ties(self, y: Array) -> tuple[Array, Array]:
        """Return each series' number of tied pairs, and the variance of its score given them."""
        tied, lost = np.zeros((2, len(y)))
        for rows in self.seasons:
            earlier = _earlier_equals(np.sort(y[:, rows]))
            tied += earlier.sum(axis=1)
            # Over a group of t equal values this adds up to Kendall's t (t - 1) (2 t + 5).
            lost += 6 * np.vecdot(earlier, earlier + 2.0)
        return tied, self.variance - lost / 18

    def falls(self, y: Array) -> Array:
        """Return each series' number of pairs whose later value is the lower."""
        if self.count > _MOST_LISTED:
            return np.array([_Unlisted(series, self).count_below(0.0) for series in y])
        falls = np.zeros(len(y), dtype=int)
        for rows in self.seasons:
            x = np.ascontiguousarray(y[:, rows].T)
            lower_later = np.zeros(x.shape, dtype=np.int16)
            for lag in range(1, len(x)):
                lower_later[:-lag] += x[lag:] < x[:-lag]
            falls += lower_later.sum(axis=0)
        return falls

    def slopes_at(self, y: Array, ranks: Array) -> Array:
        """Return each series' slopes at its row of `ranks`, which count from 0 for the least."""
        if self.count > _MOST_LISTED:
            unlisted = (_Unlisted(series, self) for series in y)
            return np.array([list(map(s.at_rank, r)) for s, r in zip(unlisted, ranks, strict=True)])
        found, size = np.empty(ranks.shape), max(_BLOCK_VALUES // self.count, 1)
        for start in range(0, len(y), size):
            slopes = self._differences(y[start : start + size])
            slopes /= self._elapsed
            for i, row in enumerate(slopes, start):
                found[i] = _select(row, ranks[i])
        return found

    def rough_slope(self, y: Array) -> Array:
        """Return Theil's quick estimate: the median slope of the pairs half a sample apart."""
        earlier = np.concatenate([rows[: len(rows) // 2] for rows in self.seasons])
        later = np.concatenate([rows[(len(rows) + 1) // 2 :] for rows in self.seasons])
        elapsed = self.times[later] - self.times[earlier]
        return np.median((y[:, later] - y[:, earlier]) / elapsed, axis=1)

    def centred(self, y: Array) -> Array:
        """Return a stack less the mean of each season."""
        centred = np.empty(y.shape)
        for rows in self.seasons:
            centred[:, rows] = y[:, rows] - y[:, rows].mean(axis=1, keepdims=True)
        return centred

    @property
    def contrast(self) -> Array:
        """How many more of its pairs each observation ends than starts."""
        contrast = np.empty(len(self.times))
        for rows in self.seasons:
            contrast[rows] = 2 * np.arange(len(rows)) - (len(rows) - 1)
        return contrast

    @cached_property
    def _elapsed(self) -> Array:
        return self._differences(self.times[None])[0]

    def _differences(self, y: Array) -> Array:
        """Return one difference a pair.

        With a season's values on a circle, every pair is at most half a turn apart. Whole turns
        of the circle then list them with no index of pairs, which is several times as quick.
        """
        differences, start = np.empty((len(y), self.count)), 0
        for rows in self.seasons:
            x, n = y[:, rows], len(rows)
            turns = (n - 1) // 2
            turned = lag_view(np.concatenate([x, x[:, :turns]], axis=1), turns)[:, :-1]
            place = differences[:, start : start + turns * n].reshape(turned.shape)
            np.subtract(turned, x[:, None], out=place)
            start += turns * n
            if n % 2 == 0:  # the pairs that face each other
                differences[:, start : start + n // 2] = x[:, n // 2 :] - x[:, : n // 2]
                start += n // 2
        return differences


def _select(values: Array, ranks: Array) -> list[float]:
    """Return the values at some ranks. A histogram leaves only a few of them to be put in order."""
    sample = np.sort(values[:: len(values) // _SAMPLE + 1])
    low, high = sample[len(sample) // 20], sample[-1 - len(sample) // 20]
    places = values.clip(low, high)
    places -= low
    places *= _BINS / max(high - low, 1e-300)
    bins = places.astype(np.int16)
    ends = np.bincount(bins).cumsum()
    found, last = [], -1
    for rank, own in zip(ranks.tolist(), ends.searchsorted(ranks, "right").tolist(), strict=True):
        if own != last:
            members, last = values[bins == own], own
        place = rank - (ends[own] - len(members))
        members.partition(place)
        found.append(members[place])
    return found


class _Unlisted:
    """Slopes below b are the pairs that are out of order in ``y - b t``: T log T work to count."""

    def __init__(self, y: Array, pairs: Pairs) -> None:
        rows = np.concatenate(pairs.seasons)
        self._y, self._times, self._seasons = y[rows], pairs.times[rows], pairs.season_of[rows]
        self._steepest = 2 * np.ptp(y) / np.diff(pairs.times).min()
        self._usual = np.ptp(y) / np.ptp(pairs.times)

    def count_below(self, slope: float) -> int:
        from scipy.stats import kendalltau

        n = len(self._y)
        order = np.lexsort((self._y - slope * self._times, self._seasons))
        return round((1 - kendalltau(np.arange(n), order).statistic) * n * (n - 1) / 4)

    def at_rank(self, rank: int) -> float:
        from scipy.optimize import brentq

        def excess(x: float) -> float:
            return self.count_below(self._usual * np.sinh(x)) - rank - 0.5

        reach = np.arcsinh(self._steepest / self._usual)
        x = brentq(excess, -reach, reach, xtol=1e-14, maxiter=500)
        return float(self._usual * np.sinh(x)) if abs(x) > 1e-11 else 0.0  # ties give exactly 0


def normal_scores(y: Array) -> Array:
    """Return the normal quantile at each value's rank in its series. Ties share their mean rank."""
    from scipy.special import ndtri

    n, order = y.shape[1], np.argsort(y)
    ordered = np.take_along_axis(y, order, axis=1)
    # Residuals that differ by rounding alone are tied, as are those of the pair that set the slope.
    rounding = 1e-9 * (ordered[:, 3 * n // 4, None] - ordered[:, n // 4, None])
    earlier = _earlier_equals(ordered, rounding)
    later = _earlier_equals(-ordered[:, ::-1], rounding)[:, ::-1]
    at_half_ranks = ndtri((np.arange(2 * n - 1) / 2 + 0.5) / n)
    scores = np.empty(y.shape)
    np.put_along_axis(scores, order, at_half_ranks[2 * np.arange(n) - earlier + later], axis=1)
    return scores


def _earlier_equals(ordered: Array, tolerance: Array | float = 0.0) -> Array:
    """Return how many equal values come before each one of sorted rows."""
    places, starts = np.arange(ordered.shape[1]), np.zeros(ordered.shape, dtype=int)
    starts[:, 1:] = np.where(np.diff(ordered) > tolerance, places[1:], 0)
    return places - np.maximum.accumulate(starts, axis=1)
