"""Unit-root series that keep one sample's serial correlation and pattern of volatility.

A unit root with a large negative moving average looks much like white noise. A short sieve
misses that moving average, and the bootstrap then rejects too often. A long sieve on the
increments catches it, but makes every stationary series look like one and so has little power.
The long one is used unless the data rule the moving average out.
"""

from dataclasses import dataclass

import numpy as np

from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..lags import BIC, MAIC, MBIC, LagSelector
from ..numerics import Array
from ..numerics.arma import best_negative_ma
from ..numerics.filters import ar_filter, stabilized

# The gain in twice the log-likelihood that rules it out. Choosing a modified criterion says that
# the moving average is a concern, so more is asked then.
_EVIDENCE = 10.0
_EVIDENCE_IF_WARY = 18.0


@dataclass(frozen=True)
class Sieve:
    """An autoregression for the increments, its residuals by date, and the starting level."""

    phi: Array
    shocks: Array
    start: float = 0.0

    @classmethod
    def fit(cls, y: Array, span: Span, rule: LagSelector) -> "Sieve":
        """Fit one series, shaped (1, T), that is to be tested with the lag rule `rule`."""
        needed = _EVIDENCE_IF_WARY if isinstance(rule, MAIC | MBIC) else _EVIDENCE
        if _gain_over_moving_average(y, span) > needed:
            regression, gamma = DickeyFuller.ols(y, span, MAIC()), None
        else:
            regression, gamma = _long_regression(y, span), np.zeros(1)
        phi, resid = (part[0] for part in regression.coefficients(gamma))
        if not np.isfinite(resid).all():
            raise UnitRootError("there is no random variation to resample.")
        first = np.diff(regression.detrended[0, : len(phi) + 1])
        return cls(stabilized(phi), np.concatenate([[0.0], first, resid]))

    def __call__(self, rng: np.random.Generator, count: int) -> Array:
        """Draw `count` series, each shock keeping its size and date but taking a random sign."""
        signs = rng.integers(2, size=(count, len(self.shocks)), dtype=np.int8) * 2 - 1
        return self.start + np.cumsum(ar_filter(self.phi, signs * self.shocks), axis=1)


def _gain_over_moving_average(y: Array, span: Span) -> float:
    """Compare BIC's autoregression with a unit root whose increments are a negative MA(1)."""
    regression, n = DickeyFuller.ols(y, span, BIC()), span.nobs - 1
    fit = regression.fit
    autoregression = n * np.log(fit.rss[0] / fit.nobs[0]) + np.log(n) * fit.lags[0]
    return best_negative_ma(np.diff(regression.detrended[0])) - float(autoregression)


def _long_regression(y: Array, span: Span) -> DickeyFuller:
    # MAIC stops early on OLS residuals, so it sees a lightly quasi-differenced series. A moving
    # average's tail decays slowly, so the order is also at least twice BIC's for the increments.
    u, limit = span.detrend(y, max(-7.0, -span.nobs / 2)), BIC()._limit(span.nobs, span.size)
    by_maic = DickeyFuller.on_detrended(u, span, MAIC()).lags
    by_bic = BIC()._search(np.diff(span.detrend(y, 0.0)), limit)[0]
    return DickeyFuller(u, np.maximum(by_maic, 2 * by_bic).clip(0, limit))
