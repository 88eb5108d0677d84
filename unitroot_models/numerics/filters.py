"""Generating autoregressive series from shocks."""

from dataclasses import dataclass

import numpy as np

from . import Array


@dataclass(frozen=True)
class Filter:
    """The model ``ar(L) y = ma(L) e``, from zeros. Both polynomials start at lag 0."""

    ar: tuple[float, ...]
    ma: tuple[float, ...]

    def __mul__(self, other: "Filter") -> "Filter":
        ar, ma = np.convolve(self.ar, other.ar), np.convolve(self.ma, other.ma)
        return Filter(tuple(ar.tolist()), tuple(ma.tolist()))

    def apply(self, shocks: Array) -> Array:
        """Return the series that these shocks drive."""
        from scipy.signal import lfilter

        return lfilter(self.ma, self.ar, shocks)

    def shocks(self, y: Array, basis: Array) -> tuple[Array, float]:
        """Return the shocks behind a stack, once the terms in `basis` are estimated by GLS.

        The log-determinant of the terms' Gram matrix comes with them, for a restricted likelihood.
        """
        filtered = Filter(self.ma, self.ar).apply(np.vstack([basis, y]))
        shocks = filtered[len(basis) :]
        q, r = np.linalg.qr(filtered[: len(basis)].T)
        return shocks - (shocks @ q) @ q.T, 2 * float(np.log(np.abs(r.diagonal())).sum())


def ar_filter(phi: Array, shocks: Array) -> Array:
    """Return ``x[t] = phi[0] * x[t-1] + phi[1] * x[t-2] + ... + shocks[t]``, from zeros."""
    if not len(phi):
        return shocks
    if len(phi) == 1 and phi[0] == 1:
        return np.cumsum(shocks, axis=-1)
    from scipy.signal import lfilter

    return lfilter([1.0], np.concatenate([[1.0], -phi]), shocks, axis=-1)


def levels_form(root: float | Array, psi: Array) -> Array:
    """Rewrite ``x[t] = root * x[t-1] + sum(psi[j] * dx[t-1-j])`` as an autoregression in levels."""
    return np.diff(psi, prepend=-np.asarray(root)[..., None], append=0.0)


def largest_root(phi: Array) -> float:
    """Return the largest modulus among the roots of an autoregression."""
    return float(_largest_roots(phi))


def _largest_roots(phi: Array) -> Array:
    if (order := phi.shape[-1]) < 2:
        return np.abs(phi).sum(axis=-1)
    companion = np.zeros((*phi.shape, order)) + np.eye(order, k=-1)
    companion[..., 0, :] = phi
    return np.abs(np.linalg.eigvals(companion)).max(axis=-1)


def stabilized(phi: Array, largest: float = 0.99) -> Array:
    """Shrink the roots of each fitted autoregression until none has a modulus above `largest`."""
    shrinkage = largest / np.maximum(_largest_roots(phi), largest)
    return phi * shrinkage[..., None] ** np.arange(1, phi.shape[-1] + 1)


def arma_covariance(phi: Array, theta: float | Array = 0.0) -> Array:
    """Return the covariance matrix of p consecutive values of a stationary ARMA(p, 1).

    Shocks have unit variance, and the moving average is ``e[t] + theta * e[t-1]``.
    """
    p, steps = phi.shape[-1], np.arange(phi.shape[-1] + 1)
    system = np.zeros((*phi.shape[:-1], p + 1, p + 1)) + np.eye(p + 1)
    for j in range(p):
        system[..., steps, np.abs(steps - j - 1)] -= phi[..., j, None]
    moments = np.zeros((*phi.shape[:-1], p + 1, 1))
    moments[..., 0, 0] = 1 + theta * (phi[..., 0] + theta)
    moments[..., 1, 0] = theta
    gamma = np.linalg.solve(system, moments)[..., 0]
    return gamma[..., np.abs(steps[:p, None] - steps[:p])]


def stationary_filter(phi: Array, shocks: Array) -> Array:
    """Filter unit-variance shocks from the stationary distribution, or from zeros without one."""
    p = len(phi)
    if not p or largest_root(phi) > 1 - 1e-9:
        return ar_filter(phi, shocks)
    start = shocks[..., :p] @ np.linalg.cholesky(arma_covariance(phi)).T
    # Replace the first shocks by those that lead from zeros to the stationary start.
    shocks = shocks.copy()
    shocks[..., :p] = start
    for j in range(1, p):
        shocks[..., j:p] -= phi[j - 1] * start[..., : p - j]
    return ar_filter(phi, shocks)
