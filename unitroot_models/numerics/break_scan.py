"""The Dickey-Fuller t-ratio with a break at every candidate date, from running sums."""

from collections.abc import Sequence

import numpy as np

from . import Array
from .break_gains import break_loads
from .lagged import difference, lag_view
from .least_squares import cholesky, cross_products, inverse

_WELL_CONDITIONED = 1e-2
_EXACT = 1e-13


def scan_breaks(
    u: Array, lags: int, basis: Array, rows: Array, shapes: Sequence[int], times: Array
) -> Array:
    """Return the t-ratio of the lagged level when a break starts at each of `rows`.

    `basis` holds the orthonormal deterministic terms on the regression's rows. `shapes` lists the
    break's terms: 0 for a step, 1 for a ramp in `times`.
    """
    n = basis.shape[1]
    lagged = lag_view(difference(u), lags)
    columns = np.concatenate([lagged[:, 1:], u[:, None, lags:-1], lagged[:, :1]], axis=1)
    columns -= (columns @ basis.T) @ basis
    orthogonal, factor = orthogonalized(columns)
    # The last two columns are now the level and the residual, each of unit length.
    loads = break_loads(orthogonal[:, lags:], [basis, orthogonal[:, :lags]], times, shapes, rows)
    slope = (factor[:, -1, -2] / factor[:, -1, -1])[:, None]
    level_level = 1 - sum(load[:, 0] ** 2 for load in loads)
    level_resid = -sum(load[:, 0] * load[:, 1] for load in loads)
    rss = 1 - sum(load[:, 1] ** 2 for load in loads) - level_resid**2 / level_level
    df_resid = n - len(basis) - lags - 1 - len(shapes)
    t = (slope + level_resid / level_level) * np.sqrt(level_level * df_resid / rss)
    return np.where(rss > 1e-12, t, np.nan)


def orthogonalized(columns: Array) -> tuple[Array, Array]:
    """Return each series' columns made orthonormal in order, and their triangular factor."""
    gram = cross_products(columns)
    factor = cholesky(gram)
    lengths = np.sqrt(gram.diagonal(0, 1, 2))
    orthogonal = inverse(factor) @ columns
    sound = (factor.diagonal(0, 1, 2) > _WELL_CONDITIONED * lengths).all(axis=1)
    for i in np.flatnonzero(~sound):
        q, r = np.linalg.qr(np.nan_to_num(columns[i].T))
        exact = not (np.abs(r.diagonal()) > _EXACT * lengths[i]).all()
        signs = np.sign(r.diagonal())
        orthogonal[i], factor[i] = (q * signs).T, np.nan if exact else r.T * signs
    return orthogonal, factor
