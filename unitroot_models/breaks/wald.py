"""Perron and Yabu's Wald statistic for a break at each of some dates.

Arrays are shaped (date, series, ...), or have those two axes as one.
"""

import numpy as np

from ..numerics import Array
from ..numerics.autoregression import Autoregression, LagSearch, NestedFits, groups
from ..numerics.break_scan import orthogonalized
from ..numerics.lagged import lag_view
from ..numerics.least_squares import (
    cholesky,
    combine,
    inverse,
    orthonormalize,
    quasi_difference,
    regress,
)
from ..strategies.lags import LagSelector
from ..strategies.long_run_variance import QuadraticSpectral
from ..strategies.span import Span

# Minus the t-ratio above which the root is 1, by tenths of the sample (Perron and Yabu 2009).
_TAU = {
    (0,): [4.30, 4.39, 4.39, 4.34, 4.32, 4.45, 4.42, 4.33, 4.27, 4.27],
    (1,): [4.27, 4.41, 4.51, 4.55, 4.56, 4.57, 4.51, 4.38, 4.26, 4.26],
    (0, 1): [4.38, 4.65, 4.78, 4.81, 4.90, 4.88, 4.75, 4.70, 4.41, 4.41],
}


def wald_statistics(
    y: Array, span: Span, dates: Array, shapes: tuple[int, ...], rule: LagSelector, most: int
) -> tuple[Array, Array, Array]:
    """Return the statistic, the root and the autoregressive order, each shaped (date, series)."""
    plain, breaks = span.detrend(y), span.detrend(span.breaks(dates[:, None], shapes))
    terms = np.concatenate(
        [np.broadcast_to(span.basis, (len(dates), *span.basis.shape)), breaks], axis=1
    )
    order = _orders(plain, span, breaks, rule, most).ravel()
    u = plain - plain @ breaks.mT @ inverse(breaks @ breaks.mT) @ breaks
    flat = u.reshape(len(order), -1)
    fit = Autoregression.fit(np.diff(flat), order - 1, level=flat)
    tau0 = -np.array(_TAU[shapes])[-(-10 * dates // span.nobs) - 1].repeat(len(y))
    root = _corrected(fit, order, tau0, terms.shape[1], span.nobs).reshape(u.shape[:2])
    params, unscaled, v = _quasi_gls(plain, terms, root)
    r, v, flat_root = len(shapes), v.reshape(flat.shape), root.ravel()
    b, variance = params[..., -r:].reshape(-1, r), np.vecdot(v, v) / span.nobs
    if (stationary := (order > 1) & (flat_root < 1)).any():
        variance[stationary] = QuadraticSpectral().centred(v[stationary])
    for k, rows in groups(np.where((order > 1) & (flat_root == 1), order - 1, -1)):
        search = LagSearch(v[rows], k)
        zeta = search.params()
        variance[rows] = search.rss[:, -1] / (span.nobs - k - 1) / (1 - zeta.sum(axis=1)) ** 2
        if shapes[0] == 0:
            # Under a unit root a step is one outlier among the differences, which lags then echo.
            date, series = np.divmod(np.arange(len(order))[rows], len(y))
            earlier = _earlier_steps(plain[series], span, dates[date], shapes, k)
            b[rows, 0] = (b[rows, 0] - np.vecdot(zeta, earlier)) / np.abs(1 - zeta.sum(axis=1))
    wald = np.vecdot(combine(b, inverse(unscaled[..., -r:, -r:].reshape(-1, r, r))), b) / variance
    return wald.reshape(root.shape), root, order.reshape(root.shape)


def _orders(y: Array, span: Span, breaks: Array, rule: LagSelector, most: int) -> Array:
    """Return the order of the autoregression in levels at each date; at least 1."""
    if most <= max(rule.min_lags, 1):
        return np.full((len(breaks), len(y)), max(most, 1))
    basis = orthonormalize(span.basis[:, most:])
    lagged = lag_view(y, most)
    columns = np.concatenate([lagged[:, 1:], lagged[:, :1]], axis=1)
    columns, factor = orthogonalized(columns - (columns @ basis.T) @ basis)
    breaks = breaks[..., most:] - (breaks[..., most:] @ basis.T) @ basis
    breaks = inverse(cholesky(breaks @ breaks.mT)) @ breaks
    # With the lags orthonormal, every order follows from running sums over them.
    loads = [np.moveaxis(columns @ term.T, 2, 0) for term in breaks.swapaxes(0, 1)]
    target = factor[:, -1]

    def later(x: Array) -> Array:
        return np.cumsum(x[..., ::-1], axis=-1)[..., ::-1]

    def left(i: int, j: int) -> Array:
        products = loads[i] * loads[j]
        return (i == j) - np.cumsum(products, axis=-1) + products

    first, length = later(loads[0] * target), left(0, 0)
    rss = later(target**2) - first**2 / length
    if len(loads) == 2:
        shared = left(0, 1)
        rss -= (later(loads[1] * target) - first * shared / length) ** 2 / (
            left(1, 1) - shared**2 / length
        )
    fits = NestedFits(rss.reshape(-1, most + 1), columns.shape[-1], span.size + len(loads))
    return np.maximum(rule.choose(fits), 1).reshape(rss.shape[:2])


def _corrected(fit: Autoregression, order: Array, tau0: Array, terms: int, nobs: int) -> Array:
    """Return the root with Roy and Fuller's correction for bias, and set to 1 if it is near."""
    se = fit.gamma_se * np.sqrt(fit.df_resid / fit.nobs)
    tau, half, r = fit.gamma / se, (order + 1) // 2, terms + 1
    g = (r * nobs - tau0**2 * (half + nobs)) / (tau0 * (tau0 + 10) * (half + nobs))
    correction = np.select(
        [tau > tau0, tau > -10, tau > -np.sqrt(r * nobs)],
        [-tau, half * tau / nobs - r / (tau + g * (tau + 10)), half * tau / nobs - r / tau],
    )
    root = 1 + fit.gamma + correction * se
    return np.where(root >= 1 - nobs**-0.5, 1.0, np.where(root <= -1, -0.99, root))


def _quasi_gls(y: Array, terms: Array, root: Array) -> tuple[Array, Array, Array]:
    """Return the coefficients, the inverse Gram matrices and the residuals at each root."""
    before, a = np.pad(terms[..., :-1], ((0, 0), (0, 0), (1, 0))), root[..., None]
    lagged, across = np.pad(y[:, :-1], ((0, 0), (1, 0))), terms @ before.mT
    gram = (terms @ terms.mT)[:, None] - a[..., None] * (across + across.mT)[:, None]
    unscaled = inverse(gram + a[..., None] ** 2 * (before @ before.mT)[:, None])
    products = y @ terms.mT - a * (lagged @ terms.mT + y @ before.mT) + a**2 * (lagged @ before.mT)
    params = combine(products, unscaled)
    return params, unscaled, quasi_difference(y - params @ terms, a)


def _earlier_steps(y: Array, span: Span, dates: Array, shapes: tuple[int, ...], lags: int) -> Array:
    """Return the step's coefficient at a unit root, had it come 1 to `lags` periods earlier."""
    fixed, steps = np.broadcast_to(span.basis, (len(y), *span.basis.shape)), []
    for i in range(1, lags + 1):
        breaks = span.breaks(dates[:, None] - i, shapes)
        terms = quasi_difference(np.concatenate([breaks, fixed], axis=1), 1.0)
        steps.append(regress(quasi_difference(y, 1.0), terms)[0][:, 0])
    return np.column_stack(steps)
