"""The one decision behind `analyze` and `integration_order`, made for a stack of series.

Differencing once is the safe choice: too few differences make regressions spurious and forecasts
overconfident, while one too many only adds noise. So no difference, a second one and a seasonal one
each need positive evidence.
"""

from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from ..inference import volatility
from ..inference.distribution import never_zero
from ..inference.moving_average import log_evidence
from ..inference.null import null_distributions
from ..inference.options import FitOptions
from ..inference.root_interval import gaussian_intervals
from ..inputs.bad_points import without_bad_points
from ..numerics import Array
from ..numerics.lagged import autocovariances
from ..stationarity.kpss import KPSS
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.lags import LagsLike
from ..strategies.long_run_variance import Bartlett
from ..trend.perron_yabu import RobustTrendSlope
from ..unit_root.adf import ADF
from ..unit_root.union import UnionOfRejections
from . import seasons, shifts
from .battery import Battery

SHORTEST = 12
#: With fewer observations every test has little power.
FEW = 50
#: The slope test's settings. This estimate of the root needs no simulation for each series.
SLOPE: dict[str, Any] = {"root_estimator": "weighted-symmetric"}

Findings = dict[str, Array]


@dataclass(frozen=True)
class Question:
    """The checked arguments of a workflow."""

    alpha: float
    trend: str
    period: int | None
    options: FitOptions
    max_order: int = 2
    lags: LagsLike = "bic"
    #: Whether to estimate the root and its interval too, which the decision does not use.
    with_root: bool = False


def decide(battery: Battery, y: Array, question: Question) -> Findings:
    """Return everything that is found, with one entry a series."""
    known = question.period or battery.sample.calendar.period
    raw, y = y, without_bad_points(y, known)
    periods = np.full(len(y), known) if known else seasons.guess_periods(battery, y)
    found: Findings = {
        "period": periods,
        "seasonal_order": np.zeros(len(y), dtype=int),
        "pattern": np.zeros(len(y), dtype=bool),
    }
    for period in np.unique(periods).tolist():
        if seasons.fits(period, y.shape[1]):
            rows = periods == period
            roots, stable, hegy = seasons.seasonal_roots(battery, y[rows], period, question.alpha)
            pattern = seasons.pattern_test(battery, y[rows], period)[0] < question.alpha / 5
            own = {
                "seasonal_order": roots,
                "pattern": pattern & ~roots,
                "stable_pvalue": stable,
                "seasonal_pvalue": hegy,
            }
            _store(found, rows, own)
    found["cleaned"] = (raw != y).any(axis=1)
    found.setdefault("stable_pvalue", np.full(len(y), np.nan))
    kinds = np.column_stack([periods, found["seasonal_order"], found["pattern"]])
    for kind in np.unique(kinds, axis=0):
        rows = (kinds == kind).all(axis=1)
        plain, x = adjusted(battery, y[rows], *kind)
        own = _long_run(plain, x, question, differenced=bool(kind[1]))
        if question.trend == "auto":  # once a series is differenced, its trend is the mean
            lag = kind[0] if kind[1] else 1
            steps = battery.sample.changes(y[rows] if kind[1] else x, lag)
            own["has_trend"] = own["has_trend"] | (
                (own["order"] + kind[1] == 1) & _has_mean(steps, lag, question.alpha)
            )
        elif kind[1]:
            own["has_trend"] = np.full(len(x), question.trend != "c")
        _store(found, rows, own)
    return found


def adjusted(
    battery: Battery, y: Array, period: int, seasonal_order: int, pattern: bool
) -> tuple[Battery, Array]:
    """Return series without their seasons, and the battery for them."""
    if seasonal_order:
        return battery.differenced(y, int(period))
    return battery, seasons.without_pattern(battery, y, int(period)) if pattern else y


def level_terms(has_trend: bool, question: Question) -> str:
    """Return the deterministic terms of the tests on the level."""
    return "ctt" if question.trend == "ctt" else "ct" if has_trend else "c"


def _long_run(battery: Battery, x: Array, question: Question, differenced: bool) -> Findings:
    """Decide the ordinary order of series that have no seasons left."""
    alpha, nobs = question.alpha, x.shape[1]
    slope = battery.procedure(RobustTrendSlope, **SLOPE)
    evaluation = slope.evaluate(x)
    found = {
        "slope": evaluation.details["slope"].slope,
        "slope_pvalue": slope.pvalues(x, evaluation, battery.options_for(slope, robust=True)),
    }
    found["explosive_pvalue"], above_one, smooth = _right_tail(battery, x)
    # A seasonal difference has turned a linear trend into a constant.
    trending = (
        found["slope_pvalue"] < alpha
        if question.trend == "auto"
        else np.full(len(x), question.trend != "c" and not differenced)
    )
    found["has_trend"] = found["tested_trend"] = trending
    for has_trend in np.unique(trending):
        rows = trending == has_trend
        _store(found, rows, _level(battery, x[rows], level_terms(has_trend, question), question))
    plain, robust, contradicted = (
        found[name] < alpha for name in ("plain_pvalue", "unit_root_pvalue", "stationarity_pvalue")
    )
    found["broken"] = np.zeros(len(x), dtype=bool)
    if (
        shifts.SHORTEST <= nobs <= shifts.LONGEST
        and contradicted.any()
        and question.trend != "ctt"
        and not differenced
    ):
        _store(
            found, contradicted, shifts.one_break(battery, x[contradicted], question.trend, alpha)
        )
        found["has_trend"] = np.where(found["broken"], found["break_kind"] > 0, trending)
    # KPSS often rejects a persistent stationary series, but only a long sample can overrule it.
    firm = (found["plain_pvalue"] < alpha / 2) & found["on_these_terms"]
    reasons = {
        "explosive": above_one & (found["explosive_pvalue"] < alpha / 5),
        "break": found["broken"],
        "agree stationary": plain & ~contradicted & (robust | ~found["walk_fits_better"]),
        "persistent": robust & firm & (nobs >= FEW),
        "cycle": found["cycle"],
        "both reject": robust,
        "moving average": plain & ~contradicted,
        "agree unit root": contradicted,
    }
    found["reason"] = np.select(list(reasons.values()), list(reasons), "neither rejects").astype(
        object
    )
    found["order"] = 1 - np.isin(
        found["reason"], ["break", "agree stationary", "persistent", "cycle"]
    )
    # A moving average of -0.3, which misleads the usual tests, gives a correlation of -0.275.
    negative = _first_correlation(battery.sample.changes(x)) < -max(0.275, 2.33 / np.sqrt(nobs))
    found["negative_ma"] = negative & (found["order"] == 1)
    _add_further_roots(found, battery, x, question, question.max_order - differenced, smooth)
    return found


def _add_further_roots(
    found: Findings, battery: Battery, x: Array, question: Question, most: int, smooth: Array
) -> None:
    """Raise the order, up to `most`, of series whose differences need differencing too."""
    alpha = question.alpha
    for d in range(1, most):
        # Tests assume at most one root, so a contested rejection does not bar a second.
        rows = (found["order"] == d) | ((found["reason"] == "persistent") & (d == 1))
        if len(battery.sample) < SHORTEST - 1 or not rows.any():
            break
        battery, x = battery.differenced(x)
        pvalues = _another_root(battery, x, rows, question, d)
        # The differences of an explosive series are explosive too, and differencing is no cure.
        curable = (found["reason"] != "explosive") | (smooth & (pvalues < 1 - alpha / 5))
        more = (pvalues >= alpha) & curable
        found["order"][more], found["reason"][more] = d + 1, "twice"
        found.setdefault("second_root_pvalue", pvalues)


def _has_mean(steps: Array, lag: int, alpha: float) -> Array:
    """Tell which changes over `lag` periods have a mean, with Newey and West's variance."""
    from scipy.special import stdtrit

    mean, nobs = steps.mean(axis=1), steps.shape[1]
    bandwidth = max(2.0 * lag, np.sqrt(nobs))
    variance = Bartlett(bandwidth).estimate(steps - mean[:, None]) / (nobs - bandwidth)
    # Such an estimate has about as many degrees of freedom as this.
    return mean**2 > stdtrit(1.5 * nobs / bandwidth, alpha / 2) ** 2 * variance


def _level(battery: Battery, x: Array, trend: str, question: Question) -> Findings:
    union = battery.procedure(UnionOfRejections, trend=trend, lags=question.lags)
    evaluation, u = union.evaluate(x), union.span.detrend(x)
    correlations = (
        autocovariances(u, min(x.shape[1] // 20, 200)) / (np.vecdot(u, u) / x.shape[1])[:, None]
    )
    shocks = volatility.shocks(x, union.span)[:, 1:]
    # Without a trend the union also tries one. A rejection by those tests alone says nothing of
    # a return to the mean, so one of the first two must pass its own 5% value.
    on_these_terms = np.min([scaled for *_, scaled in evaluation.details.values()][:2], axis=0) < -1
    found = {}
    if question.with_root:
        fit = dickey_fuller(x, "bic", union.span)
        found = dict(
            zip(
                ("rho_lower", "rho", "rho_upper"),
                gaussian_intervals(fit, question.alpha).T,
                strict=True,
            )
        )
        found |= {"rho_ols": 1 + fit.estimates.gamma, "rho_lags": fit.lags}
    return found | {
        "on_these_terms": on_these_terms,
        "volatility": volatility.change_pvalues(shocks) < question.alpha / 5,
        "autocorrelation": _ljung_box(shocks) < question.alpha / 5,
        "plain_pvalue": union.pvalues(x, evaluation, battery.options_for(union)),
        "unit_root_pvalue": union.pvalues(x, evaluation, battery.options_for(union, robust=True)),
        "stationarity_pvalue": battery.pvalues(KPSS, x, trend=trend),
        # In a short sample the guard supports no rejection, so only positive evidence counts.
        "walk_fits_better": log_evidence(x, union.span).min(axis=1) < np.log(question.alpha),
        # No walk swings to the other side of its trend within a twentieth of the sample.
        "cycle": correlations.min(axis=1) < -max(0.3, 4 / np.sqrt(x.shape[1])),
    }


def _ljung_box(resid: Array) -> Array:
    from scipy.special import chdtrc

    n = resid.shape[1]
    horizon = min(10, n // 5)
    gamma = autocovariances(resid - resid.mean(axis=1, keepdims=True), horizon)
    ratios = (gamma[:, 1:] / gamma[:, :1]) ** 2 / (n - np.arange(1, horizon + 1))
    return chdtrc(horizon, n * (n + 2) * ratios.sum(axis=1))


def _right_tail(battery: Battery, x: Array) -> tuple[Array, Array, Array]:
    """Return the right-tail p-values of ADF with a trend, and whether the roots are above 1.

    The last is whether the changes are persistent, even given the level.
    """
    adf = battery.procedure(ADF, trend="ct")
    fit = adf.evaluate(x).regression
    assert fit is not None
    null = null_distributions(adf, replace(battery.options_for(adf), inference="finite"))["t"]
    return never_zero(null.sf(fit.t)), fit.t > 0, fit.estimates.lag_sum > 0.5


def _another_root(battery: Battery, steps: Array, rows: Array, question: Question, d: int) -> Array:
    """Test the differences for a unit root where one more difference would help; NaN elsewhere.

    It helps, by lowering the variance, if the first autocorrelation is significantly above 1/2.
    """
    trend = "ct" if (question.trend, d) == ("ctt", 1) else "c"
    margin = NormalDist().inv_cdf(1 - question.alpha / 5) * np.sqrt(0.75 / steps.shape[1])
    persistent = rows & (_first_correlation(steps) > 0.5 + margin)
    return battery.pvalues(ADF, steps, persistent, trend=trend, lags=question.lags)


def _first_correlation(x: Array) -> Array:
    gamma = autocovariances(x - x.mean(axis=1, keepdims=True), 1)
    return gamma[:, 1] / gamma[:, 0]


def _store(found: Findings, rows: Array, own: Findings) -> None:
    for name, values in own.items():
        if name not in found:
            found[name] = np.full(
                len(rows), np.nan if values.dtype.kind == "f" else 0, values.dtype
            )
        found[name][rows] = values
