"""The bank: a grid of models of what a series does in the short run, with prior weights.

Prior times likelihood weighs the models for one series. The grid is coarse on purpose. It spans
the dynamics of ordinary economic and physical series, and was not fitted to any of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ..numerics import Array
from ..numerics.spectral import Arma, SpectralModels
from ..strategies.span import Span
from .cache import remembered_by_size


def spike(values: Sequence[float], at_zero: float) -> dict[float, float]:
    """Return a prior with the share `at_zero` on 0, and the rest spread over the other values."""
    return {x: at_zero if x == 0 else (1 - at_zero) / (len(values) - 1) for x in values}


_FIRST_PARTIAL = spike((-0.5, -0.25, 0, 0.25, 0.5, 0.7, 0.85), 0.5)
_SECOND_PARTIAL = spike((-0.7, -0.35, 0, 0.3), 0.8)
# A stronger moving average all but cancels a unit root, and no test could tell the two apart.
_MOVING_AVERAGE = spike((-0.8, -0.65, -0.45, -0.25, 0, 0.35, 0.7), 0.4)
_STATIONARY_ROOTS = 8


@dataclass(frozen=True)
class Bank:
    """The 196 short-run models, each at every one of `roots`, which are equally likely."""

    roots: tuple[float, ...]

    @classmethod
    def stationary(cls, nobs: int) -> "Bank":
        """Return the bank of series that count as stationary at this length.

        Roots nearer to 1 than ``1 / sqrt(T)`` count as unit roots, as in Perron and Yabu (2009).
        """
        gaps = np.geomspace(nobs**-0.5, 1, _STATIONARY_ROOTS)
        return cls(tuple((1 - gaps).tolist()))

    @property
    def models(self) -> Arma:
        """The models."""
        return Arma(*self._table[:4])

    @property
    def log_prior(self) -> Array:
        """The logarithm of each model's prior weight."""
        return np.log(self._table[4])

    def log_weights(self, y: Array, span: Span, extra: Array | None = None) -> Array:
        """Return the logarithm of prior times likelihood, shaped (series, model).

        `extra` holds further terms of each series' own, shaped (series, term, time).
        """
        spectra = remembered_by_size(
            ("bank", self.roots, span.key), lambda: SpectralModels(self.models, span.basis)
        )
        return self.log_prior + spectra.log_likelihoods(span.detrend(y), extra)

    @cached_property
    def _table(self) -> Array:
        grid = product(_FIRST_PARTIAL.items(), _SECOND_PARTIAL.items(), _MOVING_AVERAGE.items())
        short = np.array([(a * (1 - b), b, ma, p * q * r) for (a, p), (b, q), (ma, r) in grid])
        short[:, -1] /= len(self.roots)
        return np.vstack([np.repeat(self.roots, len(short)), np.tile(short.T, len(self.roots))])


WALKS = Bank((1.0,))


def normalized(log_weights: Array) -> Array:
    """Return weights that sum to 1 along the last axis."""
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)
