"""Least-squares break dates, and intervals for them."""

from itertools import combinations

import numpy as np

from ..numerics import Array
from ..numerics.filters import ar_filter, levels_form, stabilized
from ..numerics.least_squares import cholesky, inverse, orthonormalize
from ..strategies.dickey_fuller import DickeyFuller, dickey_fuller
from ..strategies.span import Span
from .search import detrend_with

# Pairs of dates are searched on a grid of at most this many, and then refined one at a time.
_GRID = 250
_BLOCK_VALUES = 1_000_000
_DRAWS = 499


class Dating:
    """Breaks of some `shapes` in the trend `span`, with regimes of at least `shortest` rows."""

    def __init__(self, span: Span, shapes: tuple[int, ...], shortest: int) -> None:
        self.span, self.shapes, self.shortest = span, shapes, shortest

    def add_one(self, y: Array, dates: list[int]) -> list[int] | None:
        """Return the best dates for one break more than `dates`; None if there is no room.

        For one or two breaks on up to 250 candidates that is the global minimum. Beyond, dates are
        moved in pairs and singly until no move helps.
        """
        candidates, rss = self.profile(y, dates)
        if not len(candidates):
            if len(dates) != 1:
                return None
            dates = [self.shortest]  # one in the middle can leave no room for a second
            candidates, rss = self.profile(y, dates)
        dates = sorted([*dates, int(candidates[rss[:, 0].argmin()])])
        moves = [*combinations(range(len(dates)), 2), *((j,) for j in range(len(dates)))]
        least, improved = self.rss(y, dates), True
        while improved:
            improved = False
            for move in moves:
                others = [date for j, date in enumerate(dates) if j not in move]
                trial = sorted(others + self._best(y, others, len(move)))
                if len(trial) == len(dates) and (value := self.rss(y, trial)) < least * (1 - 1e-12):
                    dates, least, improved = trial, value, True
        return dates

    def terms(self, dates: list[int]) -> Array:
        """Return the break terms at some dates, one a row."""
        return self.span.breaks(np.array(dates, dtype=int), self.shapes)

    def rss(self, y: Array, dates: list[int]) -> float:
        """Return the residual sum of squares of one series."""
        return float((detrend_with(y, self.span, self.terms(dates)[None]) ** 2).sum())

    def profile(
        self, y: Array, others: list[int], between: tuple[int, int] | None = None
    ) -> tuple[Array, Array]:
        """Return the dates open to one more break, and the RSS there, shaped (date, series)."""
        basis, dates = self._basis(others), self._open(others)
        dates = dates if between is None else dates[(dates > between[0]) & (dates < between[1])]
        u = y - (y @ basis.T) @ basis
        rss, size = np.empty((len(dates), len(y))), max(_BLOCK_VALUES // self.span.nobs, 1)
        for i in range(0, len(dates), size):
            terms = self._purged(dates[i : i + size], basis)
            loads = inverse(cholesky(terms @ terms.mT)) @ terms @ u.T
            rss[i : i + size] = np.vecdot(u, u) - (loads**2).sum(axis=1)
        return dates, rss

    def interval(
        self, y: Array, dates: list[int], j: int, alpha: float, seed: int
    ) -> tuple[int, int]:
        """Return the first and last date of break j that its likelihood ratio does not reject.

        The critical value comes from series with the fitted trend, and with noise resampled from
        an autoregression whose root is corrected for bias. A broken trend makes a walk look
        stationary, so unless a unit root is rejected its critical value counts too.
        """
        edges, others = [0, *dates, self.span.nobs], dates[:j] + dates[j + 1 :]
        between, rng = (edges[j], edges[j + 2]), np.random.default_rng(seed)
        u = detrend_with(y, self.span, self.terms(dates)[None])
        fit = dickey_fuller(u, "bic")
        # Each estimated term or date pulls the root down by about 2 / T.
        bias = 2 * (self.span.size + len(dates) * (len(self.shapes) + 1)) / self.span.nobs
        fitted = y - u + _noise(fit, min(1 + fit.estimates.gamma[0] + bias, 1.0), rng)
        walks = y - u + _noise(fit, 1.0, rng)
        candidates, rss = self.profile(np.vstack([y, fitted, walks]), others, between)
        ratios = rss / rss.min(axis=0)
        drawn = ratios[candidates == dates[j], 1:].reshape(2, _DRAWS)
        critical = np.quantile(drawn, 1 - alpha, axis=1, method="higher")

        redated = np.tile(dates, (_DRAWS, 1))
        redated[:, j] = candidates[rss[:, -_DRAWS:].argmin(axis=0)]
        noise = detrend_with(walks, self.span, self.span.breaks(redated, self.shapes))
        stationary = fit.t[0] < np.nanquantile(dickey_fuller(noise, "bic").t, alpha / 2)
        kept = candidates[ratios[:, 0] <= (critical[0] if stationary else critical.max())]
        return int(kept.min(initial=dates[j])), int(kept.max(initial=dates[j]))

    def _best(self, y: Array, others: list[int], count: int) -> list[int]:
        if count == 1:
            dates, rss = self.profile(y, others)
            return [int(dates[rss[:, 0].argmin()])]
        basis, dates, s = self._basis(others), self._open(others), len(self.shapes)
        dates = dates[:: -(-len(dates) // _GRID)]
        terms = self._purged(dates, basis).reshape(-1, self.span.nobs)
        pairs = np.argwhere(dates - dates[:, None] >= self.shortest)
        rows = (s * pairs[:, :, None] + np.arange(s)).reshape(len(pairs), 2 * s)
        loads, gram = (terms @ y[0])[rows], (terms @ terms.T)[rows[:, :, None], rows[:, None]]
        gains = np.vecdot((inverse(gram) @ loads[..., None])[..., 0], loads)
        return dates[pairs[np.nanargmax(gains)]].tolist() if len(pairs) else []

    def _basis(self, others: list[int]) -> Array:
        return orthonormalize(np.vstack([self.span.basis, self.terms(others)]))

    def _open(self, others: list[int]) -> Array:
        dates = np.arange(self.span.nobs)
        distances = np.abs(dates[:, None] - np.array([0, *others, self.span.nobs]))
        return dates[distances.min(axis=1) >= self.shortest]

    def _purged(self, dates: Array, basis: Array) -> Array:
        terms = self.span.breaks(dates[:, None], self.shapes)
        return terms - (terms @ basis.T) @ basis


def _noise(fit: DickeyFuller, root: float, rng: np.random.Generator) -> Array:
    """Return series with one regression's lags and resampled residuals, and this root."""
    psi, resid = (part[0] for part in fit.coefficients())
    phi = stabilized(levels_form(root, stabilized(psi)), 1.0)
    return ar_filter(phi, rng.choice(resid - resid.mean(), (_DRAWS, fit.span.nobs)))
