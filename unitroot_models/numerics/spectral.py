"""Gaussian likelihoods of many ARMA models at once, from the cosine transform.

The transform's coefficients after the first are nearly independent for any such model, and exactly
so for a random walk with moving-average errors. A likelihood is then a weighted sum of squares.
"""

from collections.abc import Iterator

import numpy as np

from . import Array
from .least_squares import cholesky, inverse, orthonormalize

_PIECE = 8192


def cosine_transform(y: Array) -> Array:
    """Return the orthonormal DCT-II without its first coefficient, which holds the level."""
    from scipy.fft import dct

    return dct(y, norm="ortho")[..., 1:]


class SpectralModels:
    """The models ``(1 - root L)(1 - phi L) u = (1 + theta L) e`` around deterministic terms.

    `models` has a row (root, phi, theta) for each, and `basis` a row for each term.
    """

    def __init__(self, models: Array, basis: Array) -> None:
        self._models, self._length = models, basis.shape[1] - 1
        terms = cosine_transform(basis)
        self.terms = orthonormalize(terms[np.vecdot(terms, terms) > 1e-12])
        self.terms = self.terms[self.terms.any(axis=1)]
        self._kept = list(self._pieces()) if self._length <= _PIECE else None
        self._log_det = -sum(np.log(weights).sum(axis=0) for _, weights in self._weights())
        gram = self._products(self.terms[:, None], self.terms).transpose(2, 0, 1)
        self._plain_log_det = self._log_det
        #: Makes the terms orthonormal under each model.
        self.whitening = inverse(cholesky(gram))
        self._log_det = self._log_det - 2 * np.log(self.whitening.diagonal(0, 1, 2)).sum(axis=1)

    def regress(self, u: Array, basis: Array) -> tuple[Array, Array]:
        """Return each model's GLS coefficients on `basis`, and their covariance matrices.

        They are shaped (series, model, ...), and say nothing of the level.
        """
        whitened, gram = self._regress(cosine_transform(u)[:, None])
        to_basis = self.whitening @ np.linalg.pinv(cosine_transform(basis) @ self.terms.T)
        variance = gram / (self._length - len(self.terms))
        return (whitened @ to_basis)[:, :, 0], variance * (to_basis.mT @ to_basis)

    def log_likelihoods(
        self, y: Array, extra: Array | None = None, *, profile: bool = False
    ) -> Array:
        """Return the likelihoods, shaped (series, model), free of the level, terms and scale.

        `extra` holds further terms of each series' own, shaped (series, term, time). With
        `profile` the terms are estimated rather than projected out, so that fits with different
        terms can be compared.
        """
        z = cosine_transform(
            y[:, None] if extra is None else np.concatenate([extra, y[:, None]], 1)
        )
        z -= (z @ self.terms.T) @ self.terms
        gram, log_det = self._regress(z)[1], self._log_det
        for _ in range(z.shape[1] - 1):
            log_det = log_det + np.log(gram[..., 0, 0])
            gram = gram[..., 1:, 1:] - gram[..., 1:, :1] * (gram[..., :1, 1:] / gram[..., :1, :1])
        if profile:
            return -0.5 * (self._plain_log_det + self._length * np.log(gram[..., 0, 0]))
        df = self._length - len(self.terms) - z.shape[1] + 1
        return -0.5 * (log_det + df * np.log(gram[..., 0, 0]))

    def _regress(self, z: Array) -> tuple[Array, Array]:
        on_terms = self._products(z[:, :, None], self.terms).transpose(3, 0, 1, 2)
        count, rows = z.shape[:2]
        whitened = (
            on_terms.reshape(len(self._models), count * rows, len(self.terms)) @ self.whitening.mT
        )
        whitened = whitened.reshape(on_terms.shape).swapaxes(0, 1)
        gram = self._products(z[:, :, None], z[:, None]).transpose(0, 3, 1, 2)
        return whitened, gram - np.einsum("smaq,smbq->smab", whitened, whitened)

    def _products(self, a: Array, b: Array) -> Array:
        """Return the weighted sums of ``a * b``, with the models on a new last axis."""
        shape = np.broadcast_shapes(a.shape, b.shape)[:-1]
        total = np.zeros((int(np.prod(shape)), len(self._models)))
        for rows, weights in self._weights():
            total += (a[..., rows] * b[..., rows]).reshape(len(total), len(weights)) @ weights
        return total.reshape(*shape, len(self._models))

    def _weights(self) -> Iterator[tuple[slice, Array]]:
        return iter(self._kept or self._pieces())

    def _pieces(self) -> Iterator[tuple[slice, Array]]:
        """Yield stretches of frequencies, with one over each model's spectrum there."""
        root, phi, theta = self._models.T
        for start in range(0, self._length, _PIECE):
            j = np.arange(start, min(start + _PIECE, self._length)) + 1
            gain = 4 * np.sin(np.pi / 2 * j / (self._length + 1))[:, None] ** 2
            root_, phi_, theta_ = ((1 - a) ** 2 + a * gain for a in (root, phi, -theta))
            yield slice(start, start + _PIECE), root_ * phi_ / theta_
