"""Gaussian likelihoods of many ARMA models at once, from the cosine transform.

The transform's coefficients after the first are nearly independent for any such model, and exactly
so for a random walk with moving-average errors. A likelihood is then a weighted sum of squares.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import Array
from .filters import Filter
from .least_squares import cholesky, inverse, orthonormalize

# Spectra are smooth, so frequencies beyond the first of these many share a weight with their
# neighbours, in bands that are a small share of the frequency wide.
_SEPARATE, _BAND_SHARE = 512, 1 / 128


def cosine_transform(y: Array) -> Array:
    """Return the orthonormal DCT-II without its first coefficient, which holds the level."""
    from scipy.fft import dct

    return dct(y, norm="ortho")[..., 1:]


@dataclass(frozen=True)
class Arma:
    """The models ``(1 - root L)(1 - ar1 L - ar2 L^2) u = (1 + ma L) e``, one an entry."""

    root: Array
    ar1: Array
    ar2: Array
    ma: Array

    @classmethod
    def of(
        cls, root: ArrayLike, ar1: ArrayLike = 0.0, ar2: ArrayLike = 0.0, ma: ArrayLike = 0.0
    ) -> Self:
        """Build them from coefficients that broadcast against one another."""
        columns = np.broadcast_arrays(root, ar1, ar2, ma)
        return cls(*(np.ravel(column).astype(float) for column in columns))

    def __len__(self) -> int:
        return len(self.root)

    @property
    def persistence(self) -> Array:
        """The sum of the coefficients of each model as an autoregression of any length."""
        return 1 - (1 - self.root) * (1 - self.ar1 - self.ar2) / (1 + self.ma)

    @property
    def orders(self) -> Array:
        """The AR and MA orders of each model, one a row, leaving a unit root aside."""
        ar = np.where(self.ar2 != 0, 2, self.ar1 != 0) + (self.root % 1 != 0)
        return np.column_stack([ar, self.ma != 0])

    def filter(self, j: int) -> Filter:
        """Return one of the models."""
        root, ar1, ar2, ma = (float(x[j]) for x in (self.root, self.ar1, self.ar2, self.ma))
        return Filter((1.0, -root - ar1, root * ar1 - ar2, root * ar2), (1.0, ma))

    def precisions(self, frequencies: Array) -> Array:
        """Return one over each spectrum, shaped (frequency, model)."""
        # Written in the gain of a difference, they keep their digits at the lowest frequencies.
        gain, ar1, ar2 = 4 * np.sin(frequencies[:, None] / 2) ** 2, self.ar1, self.ar2
        root = (1 - self.root) ** 2 + self.root * gain
        ar = (1 - ar1 - ar2) ** 2 + gain * (ar1 * (1 - ar2) + ar2 * (4 - gain))
        return root * ar / ((1 + self.ma) ** 2 - self.ma * gain)


class SpectralModels:
    """Some models around deterministic terms, of which `basis` has one a row."""

    def __init__(self, models: Arma, basis: Array) -> None:
        self._length = basis.shape[1] - 1
        self._starts = _band_starts(self._length)
        widths = np.diff(self._starts, append=self._length)
        middles = self._starts + (widths + 1) / 2
        self._weights = models.precisions(np.pi * middles / (self._length + 1))
        terms = cosine_transform(basis)
        terms = orthonormalize(terms[np.vecdot(terms, terms) > 1e-12])
        self._terms = terms[terms.any(axis=1)]
        gram = self.products(self._terms[:, None], self._terms).transpose(2, 0, 1)
        #: Makes the terms orthonormal under each model.
        self._whitening = inverse(cholesky(gram))
        #: The log-determinant of each model's covariance matrix, without any terms.
        self.plain_log_det = -widths @ np.log(self._weights)
        of_terms = -2 * np.log(self._whitening.diagonal(0, 1, 2)).sum(axis=1)
        self._log_det = self.plain_log_det + of_terms

    @property
    def nbytes(self) -> int:
        """About how much memory it holds."""
        return self._weights.nbytes + self._whitening.nbytes + self._terms.nbytes

    def precisions(self, models: Array) -> Array:
        """Return the weight of each cosine coefficient under some of the models, one a row."""
        widths = np.diff(self._starts, append=self._length)
        return np.repeat(self._weights[:, models].T, widths, axis=1)

    def regress(self, u: Array, basis: Array) -> tuple[Array, Array]:
        """Return each model's GLS coefficients on `basis`, and their covariance matrices.

        They are shaped (series, model, ...), and say nothing of the level.
        """
        whitened, gram = self._regress(cosine_transform(u)[:, None])
        to_basis = self._whitening @ np.linalg.pinv(cosine_transform(basis) @ self._terms.T)
        variance = gram / (self._length - len(self._terms))
        return (whitened @ to_basis)[:, :, 0], variance * (to_basis.mT @ to_basis)

    def log_likelihoods(
        self, y: Array, extra: Array | None = None, *, profile: bool = False
    ) -> Array:
        """Return the likelihoods, shaped (series, model), free of the level, terms and scale.

        `extra` holds further terms of each series' own, shaped (series, term, time). With
        `profile` the terms are estimated rather than projected out, so that fits with different
        terms can be compared.
        """
        columns = y[:, None] if extra is None else np.concatenate([extra, y[:, None]], axis=1)
        z = cosine_transform(columns)
        z -= (z @ self._terms.T) @ self._terms
        gram, log_det = self._regress(z)[1], self._log_det
        for _ in range(z.shape[1] - 1):
            log_det = log_det + np.log(gram[..., 0, 0])
            gram = gram[..., 1:, 1:] - gram[..., 1:, :1] * (gram[..., :1, 1:] / gram[..., :1, :1])
        if profile:
            return -0.5 * (self.plain_log_det + self._length * np.log(gram[..., 0, 0]))
        df = self._length - len(self._terms) - z.shape[1] + 1
        return -0.5 * (log_det + df * np.log(gram[..., 0, 0]))

    def _regress(self, z: Array) -> tuple[Array, Array]:
        on_terms = self.products(z[:, :, None], self._terms).transpose(3, 0, 1, 2)
        models, count, rows, terms = on_terms.shape
        whitened = on_terms.reshape(models, count * rows, terms) @ self._whitening.mT
        whitened = whitened.reshape(on_terms.shape).swapaxes(0, 1)
        gram = self.products(z[:, :, None], z[:, None]).transpose(0, 3, 1, 2)
        return whitened, gram - np.einsum("smaq,smbq->smab", whitened, whitened)

    def products(self, a: Array, b: Array) -> Array:
        """Return the weighted sums of ``a * b``, with the models on a new last axis."""
        products = a * b
        *shape, length = products.shape
        rows = products.reshape(-1, length)
        if len(self._starts) < length:
            rows = np.add.reduceat(rows, self._starts, axis=-1)
        return (rows @ self._weights).reshape(*shape, self._weights.shape[1])


def _band_starts(length: int) -> Array:
    if length <= _SEPARATE:
        return np.arange(length)
    powers = np.arange(0, np.log(length / _SEPARATE), _BAND_SHARE)
    return np.concatenate([np.arange(_SEPARATE), (_SEPARATE * np.exp(powers)).astype(int)])
