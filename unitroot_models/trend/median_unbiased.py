"""Median-unbiased estimates of the sum of the AR coefficients of a detrended series.

Andrews (1993) inverts the median of the least-squares estimate in an AR(1). Andrews and Chen
(1994) extend that to an AR(p) by iterating with the lag coefficients.
"""

from functools import partial

import numpy as np

from ..inference.cache import cached
from ..inference.null import tables
from ..numerics import Array, stack_size
from ..numerics.autoregression import Autoregression, LagSearch, groups
from ..numerics.filters import levels_form, stabilized, stationary_filter
from ..numerics.paths import autoregressive_paths, coefficient_sums
from ..strategies.deterministics import Deterministics
from ..strategies.span import Span

#: Roots at which the AR(1) median is simulated, dense near 1 where it bends.
ROOTS = 1 - 1.998 * np.linspace(1, 0, 33) ** 3
_SEED = 1993
_CURVE_DRAWS = 2000
_CHEN_DRAWS = 400
_LONGEST = 1000
_TOLERANCE = 5e-4


def simulate_medians(span: Span, reps: int) -> Array:
    """Return the median least-squares root of a detrended Gaussian AR(1) at each of `ROOTS`."""
    rng, size = np.random.default_rng(_SEED), stack_size(span.nobs)
    estimates = np.empty((len(ROOTS), reps))
    for start in range(0, reps, size):
        shocks = rng.standard_normal((min(size, reps - start), span.nobs))
        for j in range(len(ROOTS)):
            u = span.detrend(stationary_filter(ROOTS[j : j + 1], shocks))
            lagged = u[:, :-1]
            estimates[j, start : start + size] = np.vecdot(u[:, 1:], lagged) / np.vecdot(
                lagged, lagged
            )
    return np.median(estimates, axis=1)


def _medians(span: Span) -> Array:
    shipped = tables.read("median").get("ct") if span.degree == 1 else None
    if shipped is None or span.nobs < shipped[0, 0]:
        medians = simulate_medians(span, _CURVE_DRAWS)
    else:
        medians = tables.interpolate(shipped, span.nobs)[1]
    # The curve is flat at a unit root, where noise could otherwise turn it down.
    return np.maximum.accumulate(medians) + 1e-12 * np.arange(len(ROOTS))


def median_unbiased(u: Array, trend: Deterministics, fit: Autoregression) -> Array:
    """Return the estimate, from -1 to 1, for detrended series and their least-squares fits."""
    nobs = u.shape[1]
    length = min(nobs, max(_LONGEST, 4 * len(trend.names(nobs))))
    span = trend.stretched(nobs, length).spanned(length)
    medians = cached(("medians", span.key), partial(_medians, span))
    # The bias is of order 1/T, so a long series borrows it from a shorter one whose root is the
    # same or, close to 1, the same in units of 1/T.
    gap = -fit.gamma
    stand_in = np.minimum(gap * nobs / length, np.maximum(gap, 0.1))
    unbiased = np.interp(1 - stand_in, medians, ROOTS, left=-1.0)
    for k, members in groups(fit.lags):
        if k:
            rows = np.arange(len(u))[members]
            search = LagSearch(np.diff(u[members]), k, level=u[members])
            for row, psi in zip(rows, search.lag_coefficient_lines(), strict=True):
                unbiased[row] = _andrews_chen(1 - stand_in[row], psi, length / nobs, span, medians)
    corrected = 1 - gap + (unbiased - 1 + stand_in) * length / nobs
    return np.where(unbiased == 1, 1.0, corrected.clip(-1, 1))


def _andrews_chen(estimate: float, line: Array, ratio: float, span: Span, medians: Array) -> float:
    """Return the root whose median estimate, with the lag coefficients it implies, is `estimate`.

    Near a unit root an AR(p) acts as an AR(1) whose distance from 1 is divided by one minus the
    sum of the lag coefficients. That gives a curve that is nearly right, and each simulation
    corrects its height, so two or three are enough.
    """
    if not np.isfinite(line).all():
        return np.nan
    psi_at_one, drift = line
    damping = np.maximum(1 - psi_at_one.sum() - (1 - ROOTS) * ratio * drift.sum(), 0.02)
    local = np.maximum(1 - (1 - ROOTS) / damping, 0.0)
    curve = np.maximum.accumulate(ROOTS + damping * np.interp(local, ROOTS, medians - ROOTS))
    root = float(np.interp(estimate, curve, ROOTS))
    for _ in range(6):
        psi = psi_at_one + (1 - root) * ratio * drift
        error = _simulated_median(root, psi, span, medians) - np.interp(root, ROOTS, curve)
        previous, root = root, float(np.interp(estimate - error, curve, ROOTS))
        if abs(root - previous) < _TOLERANCE + 0.2 / span.nobs:
            break
    return root


def _simulated_median(root: float, psi: Array, span: Span, medians: Array) -> float:
    def draw() -> Array:
        return np.random.default_rng(_SEED).standard_normal((_CHEN_DRAWS, span.nobs)).T.copy()

    shocks = cached(("shocks", span.nobs), draw, 1 + span.nobs // 10)
    phi = stabilized(psi) if root == 1 else stabilized(levels_form(root, psi), 1 - 1e-7)
    paths = autoregressive_paths(phi, shocks, cumulated=root == 1)
    paths -= span.basis.T @ (span.basis @ paths)
    return float(np.median(coefficient_sums(paths, len(psi) + 1)))
