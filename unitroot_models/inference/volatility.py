"""Finding out whether the size of a series' shocks changes, and how."""

import numpy as np

from ..numerics import Array
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.span import Span

#: The level at which a change is allowed for.
LEVEL = 0.05


def shocks(y: Array, span: Span) -> Array:
    """Return a stack's autoregressive residuals, with differences where lags leave none."""
    fit = dickey_fuller(y, "bic", span)
    found = np.diff(fit.detrended, prepend=fit.detrended[:, :1])
    for k in np.unique(fit.lags[fit.lags >= 0]):
        rows = fit.lags == k
        found[rows, k + 1 :] = dickey_fuller(y[rows], int(k), span).resid
    return found


def change_pvalues(resid: Array) -> Array:
    """Return the p-values of the CUSUM test on the absolute values of each row."""
    from scipy.special import kolmogorov

    sizes = np.abs(resid)
    sums = np.cumsum(sizes - sizes.mean(axis=-1, keepdims=True), axis=-1)
    return kolmogorov(np.abs(sums).max(axis=-1) / (sizes.std(axis=-1) * np.sqrt(sizes.shape[-1])))


def relative_variances(resid: Array) -> Array:
    """Return the variance around each date over its mean, from a triangular window."""
    from scipy.ndimage import uniform_filter1d

    squares, width = resid**2, max(resid.shape[-1] // 6, 5)
    for _ in range(2):
        squares = uniform_filter1d(squares, width, axis=-1, mode="reflect")
    return np.maximum(squares / squares.mean(axis=-1, keepdims=True), 0.01)
