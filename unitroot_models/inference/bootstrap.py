"""The sieve wild bootstrap (Cavaliere and Taylor 2009)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..lags import MAIC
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

        MAIC sets the order whatever the test itself uses, because a sieve that is too short
        would hide the very correlation that the bootstrap is there to reproduce.
        """
        u = span.detrend(y)
        order = int(DickeyFuller.on_detrended(u, span, MAIC()).lags[0])
        if order < 0:
            raise UnitRootError("there is no random variation to resample.")
        regression = DickeyFuller(u, np.array([order]))
        phi, resid = (part[0] for part in regression.coefficients(np.zeros(1)))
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
