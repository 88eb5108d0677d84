"""The seasonal part of a decision: the period, a fixed pattern, and seasonal roots."""

import numpy as np

from ..errors import UnitRootError
from ..numerics import Array
from ..seasonal.canova_hansen import CanovaHansen
from ..seasonal.hegy import HEGY
from ..strategies.deterministics import Deterministics
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.span import Span
from ..strategies.terms import LinearTrend, Seasonal
from .battery import Battery

_USUAL_PERIODS = (4, 7, 12)
# A period that no calendar vouches for must be this significant, and explain a quarter of the
# variance of the shocks.
_GUESS_LEVEL, _GUESS_SHARE = 1e-5, 0.25
# Beyond this period the tests for a seasonal root would have to be simulated for many seconds.
_LONGEST_TESTED = 12


def fits(period: int, nobs: int) -> bool:
    """Tell whether a sample is long enough to show a seasonal pattern."""
    return period > 1 and nobs >= 2 * period + 6


def guess_periods(battery: Battery, y: Array) -> Array:
    """Return the usual period that each series shows beyond doubt; 1 if there is none."""
    periods, best = np.ones(len(y), dtype=int), np.full(len(y), _GUESS_LEVEL)
    for period in (p for p in _USUAL_PERIODS if fits(p, y.shape[1])):
        pvalues, share = pattern_test(battery, y, period)
        better = (pvalues < best) & (share > _GUESS_SHARE)
        periods[better], best[better] = period, pvalues[better]
    return periods


def pattern_test(battery: Battery, y: Array, period: int) -> tuple[Array, Array]:
    """F-test seasonal means in a short autoregression. The share that they explain follows."""
    from scipy.special import fdtrc

    # A short one, since lags that reach back a year would stand in for the means.
    lags = min(1, period - 2) if y.shape[1] > 3 * period else 0
    full, plain = (
        dickey_fuller(y, lags, _span(battery, terms)).estimates
        for terms in (LinearTrend() + Seasonal(period), LinearTrend())
    )
    f_ratio = (plain.rss / full.rss - 1) * full.df_resid / (period - 1)
    return np.nan_to_num(
        fdtrc(period - 1, full.df_resid, f_ratio), nan=1.0
    ), 1 - full.rss / plain.rss


def without_pattern(battery: Battery, y: Array, period: int) -> Array:
    """Return a stack less its seasonal means, estimated from the differences."""
    span = _span(battery, LinearTrend() + Seasonal(period))
    fitted = (y - span.detrend(y, 0.0)) @ span.basis.T @ span.to_terms.T
    seasons = span.design[:, 2:] - span.design[:, 2:].mean(axis=0)
    return y - fitted[:, 2:] @ seasons.T


def seasonal_roots(
    battery: Battery, y: Array, period: int, alpha: float
) -> tuple[Array, Array, Array]:
    """Tell which series need a seasonal difference, with the p-values of the two tests.

    That takes positive evidence: a stable pattern is rejected, and seasonal roots are not.
    """
    untested = np.full(len(y), np.nan)
    if period > _LONGEST_TESTED:  # a difference lowers the variance if the correlation is over 1/2
        steps = battery.sample.spread(np.diff(without_pattern(battery, y, period), prepend=np.nan))
        steps = np.nan_to_num(steps - np.nanmean(steps, axis=1, keepdims=True))
        return (
            np.vecdot(steps[:, period:], steps[:, :-period]) > 0.5 * np.vecdot(steps, steps),
            untested,
            untested,
        )
    try:
        shorter, steps = battery.differenced(y)
        stable = shorter.pvalues(CanovaHansen, steps, period=period)
        roots = battery.pvalues(HEGY, y, stable < alpha, period=period, trend="ct")
    except UnitRootError:  # too short
        return np.zeros(len(y), dtype=bool), untested, untested
    return roots >= alpha / 5, stable, roots


def _span(battery: Battery, terms: Deterministics) -> Span:
    return terms.following(battery.sample).spanned(len(battery.sample))
