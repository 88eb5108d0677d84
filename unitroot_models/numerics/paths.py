"""Many paths of one autoregression, and their estimates, for simulations inside a search.

Time is on the first axis here. These give what `stationary_filter` and `LagSearch` give, several
times as fast. A path's rounding depends on its stack, so they are for common draws, never for data.
"""

import numpy as np

from . import Array
from .filters import ar_filter, stationary_filter

_BLOCK = 16


def autoregressive_paths(phi: Array, shocks: Array, *, cumulated: bool) -> Array:
    """Return ``stationary_filter(phi, shocks)``, or its cumulative sum.

    A block of periods is a linear function of its own shocks and of the values just before it.
    """
    paths, order = shocks.copy(), len(phi) + cumulated
    first = stationary_filter(phi, shocks[:order].T).T
    paths[:order] = np.cumsum(first, axis=0) if cumulated else first
    if cumulated:
        phi = -np.convolve([1, -1], [1, *-phi])[1:]
    size = max(_BLOCK, order)
    gaps = np.arange(size) - np.arange(size)[:, None]
    of_shocks = np.triu(ar_filter(phi, np.eye(1, size)[0])[gaps])
    # Each earlier value enters the next few periods as a shock would.
    lags = np.arange(order) + np.arange(order, 0, -1)[:, None]
    of_earlier = np.where(lags <= order, phi[np.minimum(lags, order) - 1], 0) @ of_shocks[:order]
    weights = np.vstack([of_earlier, of_shocks]).T
    for start in range(order, len(paths), size):
        known = paths[start - order : start + size]
        known[order:] = weights[: len(known) - order, : len(known)] @ known
    return paths


def coefficient_sums(u: Array, order: int) -> Array:
    """Return the sum of each path's least-squares autoregressive coefficients."""
    nobs, count = u.shape
    gram = np.empty((order + 1, order + 1, count))
    for lag in range(order + 1):
        gram[0, lag] = gram[lag, 0] = np.einsum("tp,tp->p", u[order:], u[order - lag : nobs - lag])
    # Moving both factors of a sum back one period changes only its end terms.
    entering, leaving = u[order - 1 :: -1], u[: nobs - order - 1 : -1]
    for lag in range(order):
        gram[lag + 1, 1:] = gram[lag, :-1] + entering[lag] * entering - leaving[lag] * leaving
    # Gaussian elimination across the stack. The last row collects the sum of the coefficients.
    system = np.zeros(gram.shape)
    system[:-1, :-1], system[:-1, -1], system[-1, :-1] = gram[1:, 1:], gram[1:, 0], -1.0
    for _ in range(order):
        system = system[1:, 1:] - system[1:, :1] * (system[:1, 1:] / system[0, 0])
    return system[0, 0]
