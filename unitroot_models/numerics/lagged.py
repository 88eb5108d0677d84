"""Cross-products of a series with its own lags, without forming the matrix of lags."""

import numpy as np

from . import Array

# Long series are read in pieces that stay in cache while every lag passes over them.
_PIECE = 8192
#: From this many series on, a loop in Python costs less than a pass through memory.
MANY = 64


def difference(x: Array) -> Array:
    """Return first differences along the last axis, without the overhead of ``np.diff``."""
    return x[..., 1:] - x[..., :-1]


def lag_view(x: Array, max_lag: int) -> Array:
    """Return a view whose ``[..., j, :]`` is lag j of x, on the rows that every lag has."""
    if not max_lag:
        return x[..., None, :]
    x = np.ascontiguousarray(x)
    shape = (*x.shape[:-1], max_lag + 1, x.shape[-1] - max_lag)
    strides = (*x.strides[:-1], -x.itemsize, x.itemsize)
    return np.ndarray(shape, x.dtype, x, max_lag * x.itemsize, strides)


def piecewise_dot(a: Array, b: Array) -> Array:
    """Return ``np.vecdot(a, b)`` for operands that overlap in memory."""
    if a.shape[-1] <= _PIECE:
        return np.vecdot(a, b)
    total = np.vecdot(a[..., :_PIECE], b[..., :_PIECE])
    for start in range(_PIECE, a.shape[-1], _PIECE):
        total += np.vecdot(a[..., start : start + _PIECE], b[..., start : start + _PIECE])
    return total


def fill_gram(
    gram: Array,
    x: Array,
    level: Array | None,
    extra: Array | None,
    basis: Array,
    max_lag: int,
    jointly: bool,
) -> None:
    """Write the lower triangle of the Gram matrix of (basis, regressors, lags 1..K, x).

    `gram` has the series on its last axis. Moving both factors of a sum back one period changes
    only its end terms, so one pass per lag gives every entry: O(TK) work instead of O(TK^2).
    That holds for `level` too, whose differences are `x`, but not for `extra` regressors.
    `jointly` allows one matrix product for the whole stack, whose rounding depends on its size.
    """
    q = len(basis)
    first = q + (level is not None if extra is None else extra.shape[1])
    target = first + max_lag
    lags = lag_view(x, max_lag)
    products = piecewise_dot(lags, lags[:, :1]).T
    gram[target, target] = products[0]
    gram[target, first:target] = products[1:]

    if max_lag:
        entering = np.ascontiguousarray(lags[:, 1:, 0].T)
        leaving = np.ascontiguousarray(lags[:, :-1, -1].T)
        _fill_lags(gram[first:target, first:target], products[:-1], entering, leaving)

    if q:
        for j in range(q):
            gram[j, j] = 1.0
        if jointly and x.shape[1] <= _PIECE:
            shifted = np.zeros((max_lag + 1, q, x.shape[1]))
            for j in range(max_lag + 1):
                shifted[j, :, max_lag - j : x.shape[1] - j] = basis
            on_basis = (shifted.reshape(-1, x.shape[1]) @ x.T).reshape(max_lag + 1, q, -1)
        else:
            on_basis = piecewise_dot(lags[:, :, None, :], basis).transpose(1, 2, 0)
        gram[target, :q] = on_basis[0]
        gram[first:target, :q] = on_basis[1:]

    if extra is not None:
        own = extra[:, :, max_lag:]
        on_lags = np.vecdot(lags[:, :, None], own[:, None]).transpose(1, 2, 0)
        gram[q:first, :q] = (own @ basis.T).transpose(1, 2, 0)
        gram[q:first, q:first] = (own @ own.mT).transpose(1, 2, 0)
        gram[target, q:first], gram[first:target, q:first] = on_lags[0], on_lags[1:]
    elif level is not None:
        lagged = level[:, max_lag:-1]
        if q:
            gram[q, :q] = np.vecdot(lagged[:, None, :], basis).T
        gram[q, q] = np.vecdot(lagged, lagged)
        gram[target, q] = np.vecdot(lagged, lags[:, 0])
        if max_lag:
            steps = level[:, max_lag - 1] * entering - level[:, -2] * leaving
            steps += gram[first:target, first]
            gram[first:target, q] = gram[target, q] + steps.cumsum(axis=0)


def _fill_lags(block: Array, products: Array, entering: Array, leaving: Array) -> None:
    """Write a lower triangle in which each entry follows from the one up and to its left."""
    size, count = entering.shape
    if count > 8 or size > 32:
        for i in range(size):
            row = np.multiply(entering[i], entering[: i + 1], out=block[i, : i + 1])
            row -= leaving[i] * leaving[: i + 1]
            row[0] += products[i]
            row[1:] += block[i - 1, :i]
        return
    # For a few series the loop is all overhead. In rows one entry longer, diagonals are columns.
    ends = entering[:, None] * entering - leaving[:, None] * leaving
    ends[0] += products
    sheared = np.zeros((size * (size + 1), count))
    sheared[: size * size] = ends.reshape(size * size, -1)
    sums = sheared.reshape(size, size + 1, -1).cumsum(axis=0).reshape(sheared.shape)
    block[:] = sums[: size * size].reshape(ends.shape).transpose(1, 0, 2)


def autocovariances(u: Array, max_lag: int) -> Array:
    """Return uncentred autocovariances at lags 0..max_lag, each divided by the length."""
    n = u.shape[-1]
    if max_lag > 48:
        from scipy import fft

        size = fft.next_fast_len(n + max_lag, real=True)
        spectrum = fft.rfft(u, size)
        return fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[..., : max_lag + 1] / n
    if u.size >= MANY * n and n <= _PIECE and max_lag < n:
        products = [np.vecdot(u[..., j:], u[..., : n - j]) for j in range(max_lag + 1)]
        return np.stack(products, axis=-1) / n
    padded = np.concatenate([np.zeros((*u.shape[:-1], max_lag)), u], axis=-1)
    return piecewise_dot(lag_view(padded, max_lag), u[..., None, :]) / n


def bartlett_covariance(scores: Array, lags: int) -> Array:
    """Return the sum of the Bartlett-weighted cross-products of each set of rows at all lags."""
    # Bartlett's weights are what moving sums of the scores have in common.
    window = lags + 1
    totals = np.cumsum(np.pad(scores, [(0, 0)] * (scores.ndim - 1) + [(window, lags)]), axis=-1)
    sums = totals[..., window:] - totals[..., :-window]
    return sums @ sums.mT / window
