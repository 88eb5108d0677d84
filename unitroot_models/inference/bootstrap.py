"""The sieve wild bootstrap (Cavaliere and Taylor 2009)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..lags import BIC, MAIC
from ..numerics import Array
from ..numerics.filters import ar_filter, stabilized
from .distribution import Tabulated
from .options import FitOptions
from .simulation import draw_statistics

if TYPE_CHECKING:
    from ..base import UnitRootTest

DEFAULT_REPS = 1999


@dataclass(frozen=True)
class Sieve:
    """Unit-root series that keep one sample's serial correlation and pattern of volatility."""

    phi: Array
    shocks: Array

    @classmethod
    def fit(cls, y: Array, span: Span) -> "Sieve":
        """Approximate the increments of one series, shaped (1, T), by an autoregression.

        The order is chosen generously whatever the test itself uses, because a short sieve hides
        the very correlation that the bootstrap is there to reproduce. A negative moving average
        makes MAIC stop early on OLS residuals, so it sees a lightly quasi-differenced series;
        and since such a tail decays slowly, the order is at least twice BIC's for the increments.
        """
        u = span.detrend(y, max(-7.0, -span.nobs / 2))
        by_maic = DickeyFuller.on_detrended(u, span, MAIC()).lags[0]
        limit = BIC()._limit(span.nobs, span.size)
        by_bic = BIC()._search(np.diff(span.detrend(y, 0.0)), limit)[0][0]
        order = int(min(max(by_maic, 2 * by_bic, 0), limit))
        regression = DickeyFuller(u, np.array([order]))
        phi, resid = (part[0] for part in regression.coefficients(np.zeros(1)))
        if not np.isfinite(resid).all():
            raise UnitRootError("there is no random variation to resample.")
        return cls(stabilized(phi), np.concatenate([[0.0], np.diff(u[0, : order + 1]), resid]))

    def __call__(self, rng: np.random.Generator, count: int) -> Array:
        """Draw `count` series, each shock keeping its size and date but taking a random sign."""
        signs = rng.integers(2, size=(count, len(self.shocks)), dtype=np.int8) * 2 - 1
        return np.cumsum(ar_filter(self.phi, signs * self.shocks), axis=1)


def bootstrap_distributions(model: "UnitRootTest", options: FitOptions) -> dict[str, Tabulated]:
    """Return the bootstrap distribution of each of the model's statistics."""
    sieve, reps = model._sieve(), options.reps or DEFAULT_REPS
    # Without a constant the starting level matters, so every draw starts where the data do.
    start = 0.0 if model._span.has_constant else float(model._data.stack[0, 0])
    draws = draw_statistics(model, _Started(sieve, start), reps, options.seed, options.workers)
    description = f"wild bootstrap (AR({len(sieve.phi)}) sieve, {reps:,} draws)"
    return {
        name: Tabulated.from_draws(values, model.tail, description)
        for name, values in draws.items()
    }


@dataclass(frozen=True)
class _Started:
    sieve: Sieve
    start: float

    def __call__(self, rng: np.random.Generator, count: int) -> Array:
        paths = self.sieve(rng, count)
        paths += self.start
        return paths
