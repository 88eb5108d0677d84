"""Residual sums of squares of one regression on many segments of its rows.

S(i, j) is that of the rows ``i:j``. Differences of cumulated products give each at a cost that
does not grow with its length.
"""

import numpy as np

from . import Array

# A regressor adds nothing to a segment where it keeps less than this share of its whole square.
# Cumulated sums are not more accurate than that.
_COLLINEAR = 1e-13
_BLOCK_VALUES = 30_000


class Segments:
    """The regression of `y`, shaped (..., time), on `x`, shaped (..., regressor, time).

    The series may share `x`, or each have its own. A constant must be among its rows if one is
    wanted. A regressor that is collinear within a segment is left out there.
    """

    def __init__(self, y: Array, x: Array) -> None:
        # Orthonormal regressors and their residual have the same sums, and lose fewer digits.
        columns: list[Array] = []
        for row in np.moveaxis(x, -2, 0):
            rest = _residual(row, columns)
            square = np.vecdot(rest, rest)
            kept = square > _COLLINEAR**2 * np.vecdot(row, row)
            columns.append(rest / np.sqrt(np.where(kept, square, np.inf))[..., None])
        columns.append(_residual(y, columns))
        self.nobs = y.shape[-1]
        self._sums = [[_cumulated(a * b) for b in columns[: i + 1]] for i, a in enumerate(columns)]

    def ssr(self, start: Array, stop: Array) -> Array:
        """Return S(start, stop) for arrays of rows that broadcast, on the last axes."""
        gram = [[sums[..., stop] - sums[..., start] for sums in row] for row in self._sums]
        while len(gram) > 1:
            pivot = np.where(gram[0][0] > _COLLINEAR, gram[0][0], np.inf)
            ratios = [row[0] / pivot for row in gram[1:]]
            gram = [[x - row[0] * ratios[j] for j, x in enumerate(row[1:])] for row in gram[1:]]
        return np.maximum(gram[0][0], 0.0)


def split_ssr(y: Array, x: Array) -> tuple[Array, Array]:
    """Return S(0, k) and S(k, T) for k = 0, ..., T, each shaped (..., T + 1).

    The arguments are those of `Segments`.
    """
    segments, rows = Segments(y, x), np.arange(y.shape[-1] + 1)
    return segments.ssr(rows[:1], rows), segments.ssr(rows, rows[-1:])


def best_partitions(y: Array, x: Array, most: int, shortest: int, step: int = 1) -> list[Array]:
    """Return the least-squares dates of 1 to `most` breaks in a stack, shaped (series, break).

    This is Bai and Perron's (2003) dynamic programme, on every `step`-th row. A date is the first
    row of a regime, which has at least `shortest`. The list ends where no more breaks fit in.
    """
    segments, nobs, series = Segments(y, x), y.shape[-1], np.arange(len(y))
    rows = np.r_[np.arange(shortest, nobs - shortest + 1, step), nobs]
    # The least SSR of the observations before each row with m breaks, and the last of those breaks.
    least = np.full((most + 1, len(y), len(rows)), np.inf)
    last = np.zeros(least.shape, dtype=int)
    least[0] = segments.ssr(np.zeros(1, dtype=int), rows)
    width = max(_BLOCK_VALUES // least[0].size, 1)
    for first in range(0, len(rows), width):
        block = slice(first, first + width)
        stops = rows[block, None]
        starts = rows[None, rows <= stops.max() - shortest]
        if not starts.size:
            continue
        ssr = np.where(stops - starts >= shortest, segments.ssr(starts, stops), np.inf)
        for m in range(most):
            totals = least[m, :, None, : starts.size] + ssr
            least[m + 1, :, block], last[m + 1, :, block] = totals.min(-1), totals.argmin(-1)
    partitions = []
    for count in np.flatnonzero(np.isfinite(least[1:, 0, -1])) + 1:
        places = [np.full(len(y), -1)]
        for m in range(count, 0, -1):
            places.append(last[m, series, places[-1]])
        partitions.append(rows[np.column_stack(places[:0:-1])])
    return partitions


def _residual(y: Array, basis: list[Array]) -> Array:
    """Return y less its fit on orthonormal rows. A second pass removes the first one's rounding."""
    for row in 2 * basis:
        y = y - np.vecdot(y, row)[..., None] * row
    return y


def _cumulated(products: Array) -> Array:
    sums = np.zeros((*products.shape[:-1], products.shape[-1] + 1))
    np.cumsum(products, axis=-1, out=sums[..., 1:])
    return sums
