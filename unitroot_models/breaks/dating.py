"""Least-squares break dates, and intervals for them."""

from dataclasses import dataclass

import numpy as np

from ..inference.null.simulation import Budget
from ..inference.options import FitOptions
from ..numerics import Array, stack_size
from ..numerics.break_gains import break_gains, rows_in
from ..numerics.filters import ar_filter, levels_form, stabilized
from ..numerics.least_squares import combine
from ..numerics.segments import Segments, best_partitions
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.lags import LagsLike
from ..strategies.span import Span

# The programme takes time as the square of its dates. Beyond these many it skips some.
_MOST_DATES = 2000
_MOST_SWEEPS = 10
_DRAWS, _FEWER_DRAWS, _LONG = 499, 199, 500
# A break that was found looks larger than it is, and a smaller one has a higher critical value. So
# the bootstrap's are half as large. The benchmark `dates` measures the coverage that this gives.
_SHRINKAGE = 0.5
#: A fit that leaves less than this share of the sum of squares is exact.
EXACT = 1e-12


def shortest_regime(span: Span, trim: float) -> int:
    """Return the fewest observations that a regime may have."""
    return max(rows_in(trim, span.nobs), span.size + 1, 3)


@dataclass(frozen=True)
class Dating:
    """Breaks in the terms `span`, with regimes of at least `shortest` rows.

    Series come in stacks, and their dates are shaped (series, break).
    """

    span: Span
    #: A step (0) or a ramp (1), if that alone is added at a break. None if every term breaks.
    shape: int | None
    shortest: int

    @property
    def changing(self) -> int:
        """How many coefficients change at a break."""
        return self.span.size if self.shape is None else 1

    def partitions(self, y: Array, most: int) -> list[Array]:
        """Return the dates of 0 to `most` breaks, or of as many as there is room for.

        The dynamic programme lets every term break. If only one may, or if it skipped some dates,
        each is then moved to its best place beside the others until none moves.
        """
        step = -(-self.span.nobs // _MOST_DATES)
        found = best_partitions(y, self.span.basis, most, self.shortest, step)
        if self.shape is not None or step > 1:
            found = [self._refined(y, dates) for dates in found]
        return [np.empty((len(y), 0), dtype=int), *found]

    def terms(self, dates: Array) -> Array:
        """Return the terms that breaks add, shaped (series, term, time)."""
        if self.shape is not None:
            return self.span.breaks(dates, (self.shape,))
        terms = self.span.breaks(dates, (0,))[:, :, None] * self.span.basis
        return terms.reshape(len(dates), dates.shape[1] * self.span.size, self.span.nobs)

    def basis(self, dates: Array) -> Array:
        """Return the unbroken terms and then those of the breaks, made orthonormal."""
        unbroken = np.broadcast_to(self.span.basis, (len(dates), *self.span.basis.shape))
        return np.linalg.qr(np.concatenate([unbroken, self.terms(dates)], axis=1).mT)[0].mT

    def resid(self, y: Array, dates: Array) -> Array:
        """Return the least-squares residuals of one series."""
        terms, u = np.vstack([self.span.basis, self.terms(dates[None])[0]]), self.span.detrend(y)
        return u - np.linalg.lstsq(terms.T, u)[0] @ terms

    def profile(self, y: Array, dates: Array, j: int) -> Array:
        """Return the SSR with break j at each row, and infinity where it cannot be.

        The series may share one row of `dates`. If every term breaks they must, and the break
        stays between its neighbours.
        """
        rows, others = np.arange(self.span.nobs), np.delete(dates, j, axis=1)
        edges = np.pad(others, ((0, 0), (1, 1)), constant_values=(0, self.span.nobs))
        if self.shape is None:
            segments, (start, stop) = Segments(y, self.span.basis), edges[0, j : j + 2, None]
            rest = np.delete(segments.ssr(edges[0, :-1], edges[0, 1:]), j, axis=1).sum(axis=1)
            ssr, between = np.full(y.shape, np.inf), rows[start[0] : stop[0]]
            ssr[:, between] = segments.ssr(start, between) + segments.ssr(between, stop)
            ssr += rest[:, None]
        else:
            ssr = self.with_one_more(y, others, self.shape)
        return np.where(np.abs(rows - edges[..., None]).min(axis=1) < self.shortest, np.inf, ssr)

    def with_one_more(self, y: Array, dates: Array, shape: int) -> Array:
        """Return the SSR with these breaks, and with a step (0) or a ramp (1) from each row."""
        basis = self.basis(dates)
        u = y - combine(np.vecdot(basis, y[:, None]), basis)
        return np.vecdot(u, u)[:, None] - break_gains(u, basis, self.span.clock, (shape,))

    def intervals(
        self,
        y: Array,
        dates: Array,
        unit_root: bool,
        lags: LagsLike,
        alpha: float,
        options: FitOptions,
    ) -> list[tuple[int, int]]:
        """Return the first and last date of each break that its likelihood ratio does not reject.

        The critical value comes from series with the fitted breaks, and with noise resampled from
        an autoregression. Its root is corrected for bias, or is 1 with `unit_root`.
        """
        nobs, y = self.span.nobs, self.span.detrend(y)
        u, rng = self.resid(y, dates), np.random.default_rng(options.seed)
        if not len(dates) or u @ u < EXACT * (y @ y):
            return [(date, date) for date in dates.tolist()]
        fit = dickey_fuller(u[None], lags)
        psi, shocks = (part[0] for part in fit.coefficients())
        # Each estimated term or date pulls a root near 1 down by about 2 / T.
        bias = 2 * (self.span.size + len(dates) * (self.changing + 1)) / nobs
        root = 1.0 if unit_root else min(1 + fit.estimates.gamma[0] + bias, 1.0)
        phi = stabilized(levels_form(root, stabilized(psi)), 1.0)
        edges, rows = np.r_[0, dates, nobs], np.arange(nobs)

        def ratios(stack: Array, j: int) -> Array:
            ssr = self.profile(stack, dates[None], j)
            ssr[:, (rows <= edges[j]) | (rows >= edges[j + 2])] = np.inf
            return ssr / ssr.min(axis=1, keepdims=True)

        def at_true_dates(resampled: Array) -> list[Array]:
            stack = _SHRINKAGE * (y - u) + ar_filter(phi, resampled)
            return [ratios(stack, j)[:, date] for j, date in enumerate(dates)]

        most = _DRAWS if nobs < _LONG else _FEWER_DRAWS
        budget = Budget(most, most, remedy="Use fewer regressors, or a less frequent series.")
        work = len(dates) * nobs * (60.0 + 25 * self.span.size**2)
        draws = budget.draws("the dates of breaks", work, options)
        blocks = np.array_split(np.arange(draws), -(-draws // stack_size(nobs)))
        tasks = ((rng.choice(shocks - shocks.mean(), (len(some), nobs)),) for some in blocks)
        drawn = options.workers.map(
            at_true_dates, tasks, count=len(blocks), label="bootstrap", threads=True
        )
        critical = np.quantile(np.hstack(list(drawn)), 1 - alpha, axis=1, method="higher")
        kept = [rows[ratios(y[None], j)[0] <= value] for j, value in enumerate(critical)]
        pairs = zip(kept, dates, strict=True)
        return [(int(some.min(initial=date)), int(some.max(initial=date))) for some, date in pairs]

    def _refined(self, y: Array, dates: Array) -> Array:
        moving = np.arange(len(y))
        for _ in range(_MOST_SWEEPS if dates.shape[1] > 1 else 1):
            before = dates[moving]
            for j in range(dates.shape[1]):
                dates[moving, j] = self.profile(y[moving], dates[moving], j).argmin(axis=1)
            if not len(moving := moving[(dates[moving] != before).any(axis=1)]):
                break
        return np.sort(dates)
