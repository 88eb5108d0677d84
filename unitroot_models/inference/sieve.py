"""Unit-root series that keep one sample's serial correlation and pattern of volatility.

This is the sieve wild bootstrap of Cavaliere and Taylor (2009).

A unit root with a large negative moving average looks much like white noise. A short sieve
misses that moving average, and the bootstrap then rejects too often. A long sieve on the
increments catches it, but makes every stationary series look like one and so has little power.
The long one is used unless the data rule the moving average out.
"""

import numpy as np

from ..errors import UnitRootError
from ..numerics import Array
from ..numerics.arma import best_negative_ma
from ..numerics.filters import stabilized
from ..strategies.dickey_fuller import DickeyFuller, dickey_fuller
from ..strategies.lags import BIC, MAIC, MBIC, LagSelector
from ..strategies.span import Span
from .processes import WildWalk

# The gain in twice the log-likelihood that rules it out. Choosing a modified criterion says that
# the moving average is a concern, so more is asked then.
_EVIDENCE = 10.0
_EVIDENCE_IF_WARY = 18.0


def fit_sieve(y: Array, span: Span, rule: LagSelector) -> WildWalk:
    """Fit one series, shaped (1, T), that is to be tested with the lag rule `rule`."""
    needed = _EVIDENCE_IF_WARY if isinstance(rule, MAIC | MBIC) else _EVIDENCE
    if _gain_over_moving_average(y, span) > needed:
        regression, gamma = dickey_fuller(y, MAIC(), span), None
    else:
        regression, gamma = _long_regression(y, span), np.zeros(1)
    phi, resid = (part[0] for part in regression.coefficients(gamma))
    if not np.isfinite(resid).all():
        raise UnitRootError("there is no random variation to resample.")
    first = np.diff(regression.detrended[0, : len(phi) + 1])
    return WildWalk(np.concatenate([[0.0], first, resid]), stabilized(phi))


def _gain_over_moving_average(y: Array, span: Span) -> float:
    """Compare BIC's autoregression with a unit root whose increments are a negative MA(1)."""
    regression, n = dickey_fuller(y, BIC(), span), span.nobs - 1
    fit = regression.estimates
    autoregression = n * np.log(fit.rss[0] / fit.nobs[0]) + np.log(n) * fit.lags[0]
    return best_negative_ma(np.diff(regression.detrended[0])) - float(autoregression)


def _long_regression(y: Array, span: Span) -> DickeyFuller:
    # MAIC stops early on OLS residuals, so it sees a lightly quasi-differenced series. A moving
    # average's tail decays slowly, so the order is also at least twice BIC's for the increments.
    u, limit = span.detrend(y, max(-7.0, -span.nobs / 2)), BIC().largest_order(span.nobs, span.size)
    by_maic = dickey_fuller(u, MAIC(), span, detrended=True).lags
    by_bic = BIC().search_stack(np.diff(span.detrend(y, 0.0)), limit)[0]
    return dickey_fuller(u, int(np.maximum(by_maic, 2 * by_bic).clip(0, limit)[0]))
