"""The slopes between all pairs of observations, from which Kendall's score and Sen's slope come."""

from functools import cached_property

import numpy as np

from ...numerics import Array
from ...numerics.lagged import lag_view

# More pairs than this are counted by sorting, and never listed.
_MOST_LISTED = 3_000_000
_BLOCK_VALUES = 65_000
_BINS, _SAMPLE = 1024, 100


class Pairs:
    """Every two observations that share a season, but not an occasion.

    The plain test has one season. Rows of one occasion are tied in time: by default those of one
    date, or else as `occasions` says, such as those of one month. They lie next to one another.
    """

    def __init__(self, times: Array, seasons: Array, occasions: Array | None = None) -> None:
        self.times, self.season_of = times.astype(float), seasons
        #: The occasion of each row, counted from 0.
        self.occasion_of = np.append(
            0, np.diff(times if occasions is None else occasions) != 0
        ).cumsum()
        self.tied_in_time = bool(self.occasion_of[-1] + 1 < len(times))
        order = np.argsort(seasons, kind="stable")
        #: The rows of each season.
        self.seasons = np.split(order, np.flatnonzero(np.diff(seasons[order])) + 1)
        self._earlier = [_earlier_equals(self.occasion_of[None, rows]) for rows in self.seasons]
        self._all = sum(len(rows) * (len(rows) - 1) // 2 for rows in self.seasons)
        self.count = self._all - sum(int(earlier.sum()) for earlier in self._earlier)
        #: That of the score of independent observations whose values do not tie.
        self.variance = sum(float(_variance(0 * u, u)[0]) for u in self._earlier)

    def ties(self, y: Array) -> tuple[Array, Array]:
        """Return each series' number of tied pairs, and the variance of its score given them."""
        tied, variance = np.zeros((2, len(y)))
        for rows, in_time in zip(self.seasons, self._earlier, strict=True):
            earlier = _earlier_equals(np.sort(y[:, rows]))
            tied += earlier.sum(axis=1)
            variance += _variance(earlier, in_time)
        if self.tied_in_time:  # equal values of one occasion are no pair
            starts = np.diff(self.occasion_of) != 0
            runs = np.cumsum(starts | (np.diff(self.sorted_within_occasions(y)) != 0), axis=1)
            tied -= _earlier_equals(np.pad(runs, [(0, 0), (1, 0)])).sum(axis=1)
        return tied, variance

    def sorted_within_occasions(self, y: Array) -> Array:
        """Return a stack in which no value is below an earlier one of its own occasion."""
        if not self.tied_in_time:
            return y
        order = np.lexsort((y, np.broadcast_to(self.occasion_of, y.shape)))
        return np.take_along_axis(y, order, axis=-1)

    def falls(self, y: Array) -> Array:
        """Return each series' number of pairs whose later value is the lower."""
        if self._all > _MOST_LISTED:
            return np.array([_Unlisted(series, self).falls for series in y])
        y, falls = self.sorted_within_occasions(y), np.zeros(len(y), dtype=int)
        for rows in self.seasons:
            x = np.ascontiguousarray(y[:, rows].T)
            lower_later = np.zeros(x.shape, dtype=np.int16)
            for lag in range(1, len(x)):
                lower_later[:-lag] += x[lag:] < x[:-lag]
            falls += lower_later.sum(axis=0)
        return falls

    def slopes_at(self, y: Array, ranks: Array) -> Array:
        """Return each series' slopes at its row of `ranks`, which count from 0 for the least."""
        if self._all > _MOST_LISTED:
            unlisted = (_Unlisted(series, self) for series in y)
            return np.array([list(map(s.at_rank, r)) for s, r in zip(unlisted, ranks, strict=True)])
        found, size = np.empty(ranks.shape), max(_BLOCK_VALUES // self._all, 1)
        for start in range(0, len(y), size):
            slopes = self._differences(y[start : start + size])[:, self._compared]
            slopes /= self._elapsed
            for i, row in enumerate(slopes, start):
                found[i] = _select(row, ranks[i])
        return found

    def rough_slope(self, y: Array) -> Array:
        """Return Theil's quick estimate: the median slope of the pairs half a sample apart."""
        earlier = np.concatenate([rows[: len(rows) // 2] for rows in self.seasons])
        later = np.concatenate([rows[(len(rows) + 1) // 2 :] for rows in self.seasons])
        apart = self.occasion_of[later] != self.occasion_of[earlier]
        if not apart.any():
            return self.slopes_at(y, np.full((len(y), 1), self.count // 2))[:, 0]
        earlier, later = earlier[apart], later[apart]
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
            own = self.occasion_of[rows]
            contrast[rows] = own.searchsorted(own) + own.searchsorted(own, "right") - len(rows)
        return contrast

    @cached_property
    def _compared(self) -> Array | slice:
        """Which of the `_differences` are between occasions."""
        if not self.tied_in_time:
            return slice(None)
        return np.flatnonzero(self._differences(self.occasion_of[None])[0])

    @cached_property
    def _elapsed(self) -> Array:
        return self._differences(self.times[None])[0, self._compared]

    def _differences(self, y: Array) -> Array:
        """Return one difference a pair.

        With a season's values on a circle, every pair is at most half a turn apart. Whole turns
        of the circle then list them with no index of pairs, which is several times as quick.
        """
        differences, start = np.empty((len(y), self._all)), 0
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


def _variance(t: Array, u: Array) -> Array:
    """Return Kendall's variance of one season's score, given its ties in value and in time.

    Both are `_earlier_equals`. Over a group of m equal values those add up to m (m - 1) / 2,
    e (e + 2) to m (m - 1) (2 m + 5) / 6, and e (e - 1) to m (m - 1) (m - 2) / 3.
    """
    n = t.shape[1]
    variance = (
        n * (n - 1) * (2 * n + 5) - 6 * np.vecdot(t, t + 2.0) - 6 * np.vecdot(u, u + 2.0)
    ) / 18
    if u.any():
        variance += np.vecdot(t, t - 1.0) * np.vecdot(u, u - 1.0) / max(n * (n - 1) * (n - 2), 1)
        variance += 2.0 * t.sum(axis=1) * u.sum() / (n * (n - 1))
    return variance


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
        self._y, self._pairs, self._rows = y, pairs, np.concatenate(pairs.seasons)
        self._centred = y - np.median(y)  # so that a large level costs no digits
        self.falls = self._out_of_order(y)

    def at_rank(self, rank: int) -> float:
        """Return a slope. The counts give its sign, and a search its logarithm."""
        from scipy.optimize import brentq

        if self.falls <= rank < self.falls + self._tied:
            return 0.0
        sign, times = -1.0 if rank < self.falls else 1.0, self._pairs.times

        def excess(x: float) -> float:
            below = self._out_of_order(self._centred - sign * np.exp(x) * times)
            return sign * (below - rank - 0.5)

        gaps, steps = np.diff(np.unique(self._y)), np.diff(np.unique(times))
        least = np.log(gaps.min()) - np.log(2 * np.ptp(times))
        most = np.log(2 * gaps.sum() / steps.min())
        if excess(least) > 0:  # it is lost in rounding
            return float(sign * np.exp(least))
        return float(sign * np.exp(brentq(excess, least, most, xtol=1e-14, maxiter=500)))

    @cached_property
    def _tied(self) -> int:
        return int(self._pairs.ties(self._y[None])[0][0])

    def _out_of_order(self, y: Array) -> int:
        from scipy.stats import kendalltau

        n, y = len(y), self._pairs.sorted_within_occasions(y)
        order = np.lexsort((y[self._rows], self._pairs.season_of[self._rows]))
        return round((1 - kendalltau(np.arange(n), order).statistic) * n * (n - 1) / 4)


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
