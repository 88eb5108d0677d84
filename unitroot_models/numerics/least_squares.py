"""Least-squares building blocks in which one bad series never fails its stack."""

from collections.abc import Callable

import numpy as np

from . import Array

_COLLINEAR = 1e-10

# The share of its square that a series must keep beside others for a Gram matrix to show it well.
_FAR = 1e-8


def orthonormalize(rows: Array) -> Array:
    """Return an orthonormal basis of the rows; a row that adds nothing new becomes zero.

    Gram-Schmidt, run twice, is as accurate as a QR factorisation and needs no workspace.
    """
    basis = np.array(rows, dtype=float, order="C")
    for j, row in enumerate(basis):
        row /= max(row.max(), -row.min()) or 1.0
        before = np.sqrt(row @ row)
        for _ in range(2 if j else 0):
            row -= (basis[:j] @ row) @ basis[:j]
        after = np.sqrt(row @ row)
        row *= 1 / after if after > _COLLINEAR * before else 0.0
    return basis


def combine(coefficients: Array, rows: Array) -> Array:
    """Return ``coefficients @ rows``, rounded alike however many series share the stack."""
    if rows.shape[-2] == 1:
        return coefficients * rows[..., 0, :]
    return (coefficients[..., None, :] @ rows)[..., 0, :]


def project_out(y: Array, basis: Array, weights: Array | None = None) -> Array:
    """Subtract the fit on orthonormal `basis`, whose coefficients are ``weights @ y``."""
    if not len(basis):
        return y.copy()
    fitted = combine(np.vecdot(y[..., None, :], basis if weights is None else weights), basis)
    return np.subtract(y, fitted, out=fitted)


def quasi_difference(y: Array, root: float | Array, first: float | Array = 1.0) -> Array:
    """Return ``(first * y[0], y[1] - root * y[0], ...)`` along the last axis."""
    out = np.empty(np.broadcast_shapes(y.shape, np.shape(root)))
    np.multiply(y[..., :-1], -root, out=out[..., 1:])
    out[..., 1:] += y[..., 1:]
    out[..., :1] = first * y[..., :1]
    return out


def quasi_difference_weights(basis: Array, root: float, rows: Array) -> Array:
    """Return the weights on a series that give its quasi-difference regression on `basis`.

    `rows` weights each row's squared residual.
    """
    regressors = quasi_difference(basis, root)
    weights = np.linalg.pinv((regressors * rows) @ regressors.T, hermitian=True) @ regressors
    weights *= rows
    # Apply the transposed filter, so that series need not be quasi-differenced one by one.
    np.multiply(weights, -root, out=regressors)
    weights[:, :-1] += regressors[:, 1:]
    return weights


def _isolating_failures(routine: Callable[[Array], Array], matrices: Array) -> Array:
    try:
        return routine(matrices)
    except np.linalg.LinAlgError:
        if matrices.ndim == 2:
            return np.full(matrices.shape, np.nan)
        if len(matrices) == 1:
            return _isolating_failures(routine, matrices[0])[None]
        halves = np.array_split(matrices, 2)
        return np.concatenate([_isolating_failures(routine, half) for half in halves])


def cholesky(matrices: Array) -> Array:
    """Return lower Cholesky factors, with NaN for a matrix that has none."""
    return _isolating_failures(np.linalg.cholesky, matrices)


def cholesky_by_columns(matrices: Array) -> Array:
    """Factor in place many small lower triangles that are stacked on the last axis.

    Each step then works on all of them at once, where LAPACK would take them one by one.
    """
    with np.errstate(invalid="ignore", divide="ignore"):
        for j in range(len(matrices)):
            column = matrices[j:, j]
            column -= np.einsum("iks,ks->is", matrices[j:, :j], matrices[j, :j])
            column *= 1 / np.sqrt(column[0])
    return matrices


def inverse(matrices: Array) -> Array:
    """Return inverses, with NaN for a singular matrix."""
    return _isolating_failures(np.linalg.inv, matrices)


def cross_products(rows: Array) -> Array:
    """Return the Gram matrix of each set of rows."""
    return np.vecdot(rows[..., :, None, :], rows[..., None, :, :])


def regress(y: Array, regressors: Array) -> tuple[Array, Array, Array]:
    """Regress each series on its own few regressors, shaped (series, regressor, time).

    Returns the coefficients, the residuals and the inverse Gram matrix.
    """
    unscaled = inverse(cross_products(regressors))
    params = combine(np.vecdot(regressors, y[..., None, :]), unscaled)
    return params, y - combine(params, regressors), unscaled


def eliminated(gram: list[list[Array]]) -> list[list[Array]]:
    """Return the lower triangle of a Gram matrix, net of its first column."""
    ratios = [row[0] / gram[0][0] for row in gram[1:]]
    return [[x - row[0] * ratios[j] for j, x in enumerate(row[1:])] for row in gram[1:]]


def last_t_ratio(gram: list[list[Array]], df_resid: Array | int) -> Array:
    """Return the last regressor's t-ratio in many regressions at once; NaN if one fits exactly.

    ``gram[i][j]``, for j up to i, holds the products of columns i and j. The dependent variable
    is the last column. Elimination entry by entry beats a factorisation of each small matrix.
    """
    floor = _COLLINEAR * gram[-1][-1]
    while len(gram) > 2:
        gram = eliminated(gram)
    (xx,), (xy, yy) = gram
    rss = yy - xy * xy / xx
    return np.where(rss > floor, xy * np.sqrt(df_resid / (xx * rss)), np.nan)


def clearly_independent(gram: Array) -> Array:
    """Tell from Gram matrices which sets of series are far from collinear."""
    if gram.shape[-1] == 2:  # the usual case needs no factorisation
        entries = gram.T
        return entries[0, 1] ** 2 < (1 - _FAR) * entries[0, 0] * entries[1, 1]
    # No series keeps less of its square, beside all the others, than the product of these shares.
    shares = cholesky(gram).diagonal(0, -2, -1) ** 2 / gram.diagonal(0, -2, -1)
    return shares.prod(axis=-1) > _FAR
