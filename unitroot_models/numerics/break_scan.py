"""The Dickey-Fuller t-ratio with a break at every candidate date, from running sums."""

from collections.abc import Sequence

import numpy as np

from . import Array
from .lagged import difference, lag_view
from .least_squares import cholesky, cross_products, inverse

_WELL_CONDITIONED = 1e-2
_EXACT = 1e-13


def scan_breaks(
    u: Array, lags: int, basis: Array, rows: Array, shapes: Sequence[int], times: Array
) -> Array:
    """Return the t-ratio of the lagged level when a break starts at each of `rows`.

    `basis` holds the orthonormal deterministic terms on the regression's rows. `shapes` lists the
    break's terms: 0 for a step, 1 for a ramp in `times`. Their products with any column are tail
    sums of that column, so all dates together cost O(T) a column.
    """
    n = basis.shape[1]
    lagged = lag_view(difference(u), lags)
    columns = np.concatenate([lagged[:, 1:], u[:, None, lags:-1], lagged[:, :1]], axis=1)
    columns -= (columns @ basis.T) @ basis
    orthogonal, factor = orthogonalized(columns)

    clock = times - times[-1]  # counted from the end, short tails lose no digits
    origin, from_end = clock[rows] - 1, n - 1 - rows

    def tails(x: Array) -> Array:
        return x[..., ::-1].cumsum(axis=-1).take(from_end, axis=-1)

    def with_breaks(x: Array) -> list[Array]:
        step = tails(x)
        return [tails(x * clock) - origin * step if shape else step for shape in shapes]

    on_basis, on_data = with_breaks(basis), with_breaks(orthogonal)
    moments = [m := from_end + 1.0]
    if any(shapes):
        m1, m2 = tails(clock), tails(clock**2)
        moments += [m1 - origin * m, m2 - 2 * origin * m1 + origin**2 * m]

    def residual_product(i: int, j: int) -> Array:
        """Two break terms' product, once the deterministic terms and lags are projected out."""
        fixed = moments[shapes[i] + shapes[j]] - (on_basis[i] * on_basis[j]).sum(axis=0)
        return fixed - (on_data[i][:, :lags] * on_data[j][:, :lags]).sum(axis=1)

    # Products of the unit-length level and residual with the break terms, made orthonormal.
    length = residual_product(0, 0)
    loads = [on_data[0][:, lags:] / np.sqrt(length)[:, None]]
    valid = length > 1e-13 * moments[2 * shapes[0]]
    if len(shapes) == 2:
        shared = residual_product(0, 1) / np.sqrt(length)
        length = residual_product(1, 1) - shared**2
        loads.append((on_data[1][:, lags:] - shared[:, None] * loads[0]) / np.sqrt(length)[:, None])
        valid &= length > 1e-13 * moments[2]

    slope = (factor[:, -1, -2] / factor[:, -1, -1])[:, None]
    level_level = 1 - sum(load[:, 0] ** 2 for load in loads)
    level_resid = -sum(load[:, 0] * load[:, 1] for load in loads)
    rss = 1 - sum(load[:, 1] ** 2 for load in loads) - level_resid**2 / level_level
    df_resid = n - len(basis) - lags - 1 - len(shapes)
    t = (slope + level_resid / level_level) * np.sqrt(level_level * df_resid / rss)
    return np.where(valid & (rss > 1e-12), t, np.nan)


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
