"""The Gaussian asymptotic power envelope, and the alternative at which it reaches a given power.

The point-optimal statistic is a quadratic form in normal variables, so its distribution follows
from eigenvalues by Imhof's (1961) integral. Nothing is simulated.
"""

from collections.abc import Callable

import numpy as np

from ..errors import UnitRootError
from ..numerics import Array
from ..numerics.least_squares import orthonormalize, quasi_difference
from ..strategies.deterministics import Deterministics
from .cache import cached

# Power approaches its limit at the rate 1/T, so two short lengths are extrapolated.
_LENGTH = 120


def power_bound(trend: Deterministics, nobs: int, c: float, alpha: float) -> float:
    """Return the most power that an invariant test of level `alpha` can have against `c`."""
    if abs(c) < 1e-2:
        return alpha
    length = max(_LENGTH, 4 * trend.spanned(nobs).size)
    short, long = (
        _exact_power(trend.stretched(nobs, n).spanned(n).basis, c, alpha)
        for n in (length, 2 * length)
    )
    return min(max(2 * long - short, alpha), 1.0)


def tangency(trend: Deterministics, nobs: int, power: float, alpha: float) -> float:
    """Return the c, to two decimals, at which the envelope reaches `power`."""
    key = "tangency", trend.spanned(nobs).key, power, alpha
    return cached(key, lambda: _tangency(trend, nobs, power, alpha))


def _tangency(trend: Deterministics, nobs: int, power: float, alpha: float) -> float:
    from scipy.optimize import brentq

    def shortfall(c: float) -> float:
        return power_bound(trend, nobs, c, alpha) - power

    low, high = -10.0, 0.0
    while shortfall(low) < 0:
        low, high = 2 * low, low
        if low < -200:
            raise UnitRootError(f"No local alternative gives these terms a power of {power}.")
    return round(brentq(shortfall, low, high, xtol=2e-3), 2)


def _exact_power(basis: Array, c: float, alpha: float) -> float:
    from scipy.optimize import brentq

    nobs = basis.shape[1]
    root = float(np.exp(c / nobs))
    elapsed = np.arange(nobs) - np.arange(nobs)[:, None]

    def weights(true_root: float) -> Array:
        """Return the eigenvalues of S(root) - S(1) as a quadratic form in the shocks."""
        responses = np.triu(true_root ** np.abs(elapsed).astype(float))
        form = np.zeros((nobs, nobs))
        for sign, a in ((1, root), (-1, 1.0)):
            regressors = orthonormalize(quasi_difference(basis, a))
            differenced = quasi_difference(responses, a)
            residual = differenced - (differenced @ regressors.T) @ regressors
            form += sign * residual @ residual.T
        return np.linalg.eigvalsh(form)

    null = weights(1.0)
    cdf, reach = _imhof(null), 12 * np.sqrt(2 * null @ null)
    critical = brentq(lambda x: cdf(x) - alpha, null.sum() - reach, null.sum() + reach)
    return _imhof(weights(root))(critical)


def _imhof(weights: Array) -> Callable[[float], float]:
    """Return the distribution function of a weighted sum of independent chi-squares."""
    spread = np.sqrt(2 * weights @ weights)
    step = 0.25 / spread
    u = step * (np.arange(1600) + 0.5)
    scaled = u[:, None] * weights
    angle = 0.5 * np.arctan(scaled).sum(axis=1)
    damping = np.exp(-0.25 * np.log1p(scaled**2).sum(axis=1)) * step / (np.pi * u)

    def cdf(x: float) -> float:
        # The trapezoid rule repeats every 50 standard deviations, so stay within one period.
        x = float(np.clip(x, weights.sum() - 20 * spread, weights.sum() + 20 * spread))
        return float(0.5 - np.sin(angle - 0.5 * x * u) @ damping)

    return cdf
