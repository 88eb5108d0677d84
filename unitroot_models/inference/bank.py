"""The bank: a grid of models of what a series does in the short run, with prior weights.

Prior times likelihood weighs the models for one series. The grid is coarse on purpose. It spans
the dynamics of ordinary economic and physical series, and was not fitted to any of them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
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
_STATIONARY_ROOTS, _CELLS = 7, 16


@dataclass(frozen=True)
class Bank:
    """The 196 short-run models at each of `roots`, which are equally likely.

    Stationary models whose autoregressive coefficients sum to more than `most_persistent` are left
    out, as are moving averages below `lowest_ma` that come near to cancelling the root. A
    `coarse` bank keeps a dozen models a root.
    """

    roots: tuple[float, ...]
    most_persistent: float = 1.0
    lowest_ma: float = -1.0
    coarse: bool = False
    #: How many times as likely as the others a root of 0 is.
    at_zero: float = 1.0

    @classmethod
    def stationary(cls, nobs: int, *, finely: bool = False) -> "Bank":
        """Return the models that count as stationary at this length.

        Within ``1 / sqrt(T)`` of 1 a root counts as a unit root, as in Perron and Yabu (2009).
        A walk puts all of its weight on the largest roots, where a coarse grid that ends at that
        limit has too much of the even prior. `finely` takes the middles of many cells instead.
        """
        largest = 1 - nobs**-0.5
        if finely:
            return cls(tuple((largest * (np.arange(_CELLS) + 0.5) / _CELLS).tolist()), largest)
        return cls(tuple(np.linspace(0, largest, _STATIONARY_ROOTS).tolist()), largest)

    @classmethod
    def fading(cls, nobs: int, slowest: float, at_zero: float, *, coarse: bool = False) -> "Bank":
        """Return stationary models with roots from ``exp(-slowest / T)`` down to 0.

        Their distances from 1 are about evenly spread in logarithms, and a longer sample, which
        tells them apart better, has more of them. A moving average that cancels a root would
        only repeat a simpler model. The root of 0 has the odds `at_zero`.
        """
        count = int(np.clip(0.75 * nobs**0.5, 4, 8 if coarse else 32))
        angles = np.geomspace(np.arccos(np.exp(-slowest / nobs)), np.pi / 2, count)
        roots = tuple(np.cos(angles).round(12).tolist())
        return cls(roots, lowest_ma=-0.5, coarse=coarse, at_zero=(count - 1) * at_zero)

    @property
    def models(self) -> Arma:
        """The models, root by root."""
        return Arma(*_table(self)[:4])

    @property
    def prior(self) -> Array:
        """Each model's prior weight."""
        return _table(self)[4]

    def log_weights(self, y: Array, span: Span) -> Array:
        """Return the logarithm of prior times likelihood, shaped (series, model)."""
        return np.log(self.prior) + self._spectra(span).log_likelihoods(span.detrend(y))

    def gains(self, y: Array, span: Span, terms: Array) -> Array:
        """Return how much each model's log-likelihood rises with further terms of each series."""
        likelihoods, u = self._spectra(span).log_likelihoods, span.detrend(y)
        return likelihoods(u, terms, profile=True) - likelihoods(u, profile=True)

    def spectra(self, nobs: int) -> SpectralModels:
        """Return the models around a constant, at this length."""
        level = np.ones((1, nobs))
        return remembered_by_size(("bank", self, nobs), lambda: SpectralModels(self.models, level))

    def _spectra(self, span: Span) -> SpectralModels:
        key = "bank", self, span.key
        return remembered_by_size(key, lambda: SpectralModels(self.models, span.basis))


@lru_cache(maxsize=64)
def _table(bank: Bank) -> Array:
    """Return the rows root, ar1, ar2, ma and prior."""
    grid = product(_FIRST_PARTIAL.items(), _SECOND_PARTIAL.items(), _MOVING_AVERAGE.items())
    short = np.array([(a * (1 - b), b, ma, p * q * r) for (a, p), (b, q), (ma, r) in grid])
    table = np.vstack([np.repeat(bank.roots, len(short)), np.tile(short.T, len(bank.roots))])
    root, ar1, ar2, ma = table[:4]
    kept = (root == 1) | (1 - (1 - root) * (1 - ar1 - ar2) < bank.most_persistent + 1e-9)
    if bank.coarse:
        kept &= np.isin(ar1, (0, 0.5, 0.85)) & (ar2 == 0) & np.isin(ma, (-0.8, -0.45, 0, 0.35))
    table[4, root == 0] *= bank.at_zero
    table = table[:, kept & ((ma >= bank.lowest_ma) | (3 * (1 - root) < 1 + ma))]
    table[4] /= table[4].sum()
    return table


WALKS = Bank((1.0,))


def normalized(log_weights: Array) -> Array:
    """Return weights that sum to 1 along the last axis."""
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def log_total(log_weights: Array) -> Array:
    """Return the logarithm of the sum of the weights along the last axis."""
    top = np.nan_to_num(log_weights.max(axis=-1), neginf=0.0, nan=np.nan)
    return top + np.log(np.exp(log_weights - top[..., None]).sum(axis=-1))
