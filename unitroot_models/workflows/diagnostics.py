"""Checks for the features of a series that mislead unit-root tests."""

from dataclasses import dataclass

import numpy as np

from ..inputs.sample import Sample
from ..numerics import Array
from ..numerics.filters import ar_filter
from ..numerics.lagged import autocovariances
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.terms import LinearTrend, Seasonal


@dataclass(frozen=True)
class Check:
    """Whether a feature was found, its p-value, and the estimate that describes it."""

    found: bool
    pvalue: float
    estimate: float = np.nan


def negative_moving_average(u: Array) -> tuple[Check, float]:
    """Test an ARMA(1, 1) against an AR(1), for a persistent root hidden by a negative MA term.

    `u` is one detrended series. Both models are fitted by conditional least squares, and the
    better one's residual variance is returned too.
    """
    from scipy.special import chdtrc

    thetas = np.arange(0, -0.96, -0.05)
    filtered = np.array([ar_filter(np.array([-theta]), u) for theta in thetas])
    now, before = filtered[:, 1:], filtered[:, :-1]
    phi = np.vecdot(now, before) / np.vecdot(before, before)
    variances = np.mean((now - phi[:, None] * before) ** 2, axis=1)
    best = int(variances.argmin())
    pvalue = float(chdtrc(1, len(u) * np.log(variances[0] / variances[best])))
    found = pvalue < 0.1 and thetas[best] < -0.3 and phi[best] > max(0.75, -thetas[best])
    return Check(bool(found), pvalue, thetas[best]), float(variances[best])


def residual_autocorrelation(resid: Array, lags: int) -> Check:
    """Apply the Ljung-Box test to the residuals of an autoregression with `lags` differences."""
    from scipy.special import chdtrc

    n = len(resid)
    horizon = min(lags + 1 + min(10, n // 5), n - 1)
    gamma = autocovariances(resid - resid.mean(), horizon)
    q = n * (n + 2) * np.sum((gamma[1:] / gamma[0]) ** 2 / (n - np.arange(1, horizon + 1)))
    pvalue = float(chdtrc(max(horizon - lags, 1), q))
    return Check(pvalue < 0.01, pvalue)


def changing_volatility(resid: Array) -> Check:
    """Apply the CUSUM test to squared residuals, and estimate the ratio of volatilities."""
    from scipy.special import kolmogorov

    squares = (resid / np.abs(resid).max()) ** 2
    sums = np.abs(np.cumsum(squares - squares.mean()))[:-1]
    split = int(sums.argmax()) + 1
    pvalue = float(kolmogorov(sums.max() / (squares.std() * np.sqrt(len(squares)))))
    ratio = np.sqrt(squares[split:].mean() / squares[:split].mean())
    return Check(pvalue < 0.01, pvalue, float(ratio))


def candidate_periods(sample: Sample) -> list[int]:
    """Return the seasonal periods worth testing: the calendar's, or else the common ones."""
    own = sample.calendar.period
    periods = [4, 7, 12] if own is None else [own] * (own > 1)
    return [period for period in periods if 4 * period + 8 <= len(sample)]


def seasonality(y: Array, periods: list[int]) -> Check:
    """F-test seasonal means in the Dickey-Fuller regression; the estimate is the best period."""
    from scipy.special import fdtrc

    pvalues = []
    for period in periods:
        full = dickey_fuller(y, "bic", LinearTrend() + Seasonal(period)).estimates
        restricted = dickey_fuller(y, max(int(full.lags[0]), 0), "ct").estimates
        f_ratio = (restricted.rss / full.rss - 1) * full.df_resid / (period - 1)
        pvalues.append(
            (float(np.nan_to_num(fdtrc(period - 1, full.df_resid, f_ratio), nan=1)[0]), period)
        )
    if not pvalues:
        return Check(False, np.nan)
    pvalue, period = min(pvalues)
    pvalue = min(pvalue * len(periods), 1.0)
    return Check(pvalue < 0.005, pvalue, period)


def seasonal_echo(u: Array, periods: list[int]) -> int | None:
    """Return a period at which changes stay strongly correlated once seasonal means are gone."""
    steps = np.diff(u)
    for period in periods:
        gamma = autocovariances(steps, period + 1)
        rho = gamma / gamma[0]
        if rho[period] - max(rho[period - 1], rho[period + 1], 0) > max(0.3, 4 / np.sqrt(len(u))):
            return period
    return None
