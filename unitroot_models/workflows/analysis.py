"""One call that gathers the evidence on a series and reads it as an expert would."""

import warnings
from typing import Any

import numpy as np

from ..errors import UnitRootError, UnitRootWarning
from ..inference.workers import Workers
from ..inputs.arguments import as_choice, as_integer, as_real
from ..inputs.collection import from_wide, holds_several
from ..inputs.containers import as_pandas
from ..inputs.sample import Sample
from ..stationarity.kpss import KPSS
from ..strategies.deterministics import Deterministics
from ..strategies.screening import Data
from ..strategies.terms import Constant, LinearTrend, Seasonal
from ..trend.perron_yabu import RobustTrendSlope
from ..unit_root.adf import ADF
from ..unit_root.union import UnionOfRejections
from ..unit_root.zivot_andrews import ZivotAndrews, ZivotAndrewsResults
from . import diagnostics
from .analysis_results import Analysis, AnalysisTable, Evidence
from .diagnostics import Check

_LEAST = 20
_BREAK_GAIN = 18.0  # twice the log-likelihood; searching dates finds less than this by chance
_SEASONAL_REPS = 2999
_ROOT_REPS = 499


def analyze(
    y: Any,
    *,
    alpha: float = 0.05,
    trend: str = "auto",
    period: int | None = None,
    missing: str = "raise",
    time: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Say whether a series is stationary, with the evidence, the cautions and the next step.

    The verdict is the first of these that applies.

    1. ``"explosive"``: the ADF root is above 1, and in the top fifth of `alpha` of its null.
    2. ``"stationary"``, or ``"trend-stationary"`` if :class:`RobustTrendSlope` finds a trend:
       :class:`UnionOfRejections` rejects a unit root. If :class:`KPSS` contradicts it, the
       rejection must hold at a fifth of `alpha`, with no negative moving average. That feature
       switches the union to MAIC lags, and it or changing volatility to the bootstrap.
    3. ``"unit root"``: the union does not reject, KPSS does, and no single break explains it.
    4. ``"inconclusive"``.

    Parameters
    ----------
    y : array_like or DataFrame
        One series of at least 20 observations, or one a column.
    alpha : float, default 0.05
        The level of the tests, from 0.005 to 0.25.
    trend : {"auto", "c", "ct"}, default "auto"
        Whether the series has a linear trend, if you know.
    period : int, optional
        The seasonal period to check for; 1 is none. The default is read from a date index, and
        is otherwise each of 4, 7 and 12. Seasonal means that are found go into the tests.
    missing : {"raise", "drop"}, default "raise"
        See :class:`UnitRootTest`.
    n_jobs, progress
        For several series; see :meth:`UnitRootTest.fit`.

    Returns
    -------
    Analysis or AnalysisTable
        The latter, with one row a series, for a DataFrame or several columns.

    Examples
    --------
    >>> ur.analyze(ur.datasets.load_nelson_plosser()["unemploy"]).verdict
    'stationary'
    """
    settings = (
        as_real(alpha, "alpha", 0.00499, 0.2501),
        as_choice(trend, "trend", ("auto", "c", "ct")),
        None if period is None else as_integer(period, "period", 1),
        as_choice(missing, "missing", ("raise", "drop")),
    )
    y = as_pandas(y)
    if not holds_several(y):
        return _analyze(Sample.read(y, missing, time), *settings)
    collection = from_wide(y, time)
    count = len(collection.names)
    tasks = ((collection.original(i), *settings) for i in range(count))
    workers = Workers(n_jobs, progress)
    outcomes = list(workers.map(_attempt, tasks, count=count, label="series", threads=False))
    if failed := [outcome for outcome in outcomes if isinstance(outcome, str)]:
        warnings.warn(
            f"{len(failed)} of {count} series could not be analysed; the 'error' column of "
            f"to_frame() has the reasons. The first: {failed[0]}",
            UnitRootWarning,
            stacklevel=2,
        )
    return AnalysisTable(collection.names, outcomes)


def _attempt(*arguments: Any) -> Analysis | str:
    try:
        return _analyze(*arguments)
    except UnitRootError as error:
        return str(error)


def _analyze(y: Any, alpha: float, trend: str, period: int | None, missing: str) -> Analysis:
    sample = Sample.read(y, missing)
    if len(sample) < _LEAST:
        raise UnitRootError(
            f"{sample.subject}: it is too short, with {len(sample)} observations. An analysis "
            f"needs at least {_LEAST}."
        )
    with np.errstate(all="ignore"):
        evidence = _gather(sample, alpha, trend, period)
    return Analysis(*_decide(evidence, alpha), evidence, alpha)


def _gather(sample: Sample, alpha: float, trend: str, period: int | None) -> Evidence:
    right_tail = ADF(sample, "ct").fit()
    stack = Data.screened(sample, Constant()).stack
    periods = diagnostics.candidate_periods(sample) if period is None else [period] * (period > 1)
    checks = {"seasonality": diagnostics.seasonality(stack, periods)}
    seasonal = checks["seasonality"].found
    reps = _SEASONAL_REPS if seasonal else None  # such terms have no table

    def terms(base: Deterministics) -> Deterministics:
        return base + Seasonal(int(checks["seasonality"].estimate)) if seasonal else base

    slope = RobustTrendSlope(sample, terms(LinearTrend())).fit()
    has_trend = slope.reject(alpha) if trend == "auto" else trend == "ct"
    chosen = terms(LinearTrend() if has_trend else Constant())
    regression = ADF(sample, chosen).fit(reps=reps)
    fitted = regression.dickey_fuller
    resid = fitted.resid[0]
    checks["autocorrelation"] = diagnostics.residual_autocorrelation(resid, int(fitted.lags[0]))
    checks["negative_ma"], arma_variance = diagnostics.negative_moving_average(fitted.detrended[0])
    checks["volatility"] = diagnostics.changing_volatility(resid)

    if checks["negative_ma"].found or checks["volatility"].found:
        lags = "maic" if checks["negative_ma"].found else "bic"
        unit_root = UnionOfRejections(sample, chosen, lags).fit("bootstrap")
    else:
        unit_root = UnionOfRejections(sample, chosen).fit(reps=reps)
    # The interval needs the same longer lags when a moving average is what BIC missed.
    root = ADF(sample, chosen, "maic").fit(reps=reps) if checks["negative_ma"].found else regression
    one_break = ZivotAndrews(sample, terms(LinearTrend()), break_in="both").fit(reps=reps)
    checks["break"] = _break_check(one_break, arma_variance, alpha)
    return Evidence(
        has_trend=has_trend,
        slope=slope,
        unit_root=unit_root,
        stationarity=KPSS(sample, chosen).fit(reps=reps),
        right_tail=right_tail,
        one_break=one_break,
        regression=regression,
        root=root.rho_conf_int(alpha, reps=_ROOT_REPS),
        checks=checks,
        echo=diagnostics.seasonal_echo(fitted.detrended[0], periods),
    )


def _break_check(test: ZivotAndrewsResults, arma_variance: float, alpha: float) -> Check:
    """Find a break only if it explains the series far better than an AR or an ARMA(1, 1) does."""
    fit, without = test.dickey_fuller.estimates, test.evaluation.regression
    assert without is not None
    unbroken = min(without.estimates.rss[0], arma_variance * test.nobs)
    gain = test.nobs * np.log(unbroken / fit.rss[0])
    return Check(bool(test.reject(alpha / 2) and gain > _BREAK_GAIN), test.pvalue)


def _decide(evidence: Evidence, alpha: float) -> tuple[str, str]:
    """Return the verdict, and the key of the reason for it."""
    if evidence.right_tail.rho > 1 and evidence.explosive_pvalue < alpha / 5:
        return "explosive", "explosive"
    stationary = "trend-stationary" if evidence.has_trend else "stationary"
    rejected, contradicted = evidence.unit_root.reject(alpha), evidence.stationarity.reject(alpha)
    if rejected and not contradicted:
        return stationary, "agree stationary"
    if contradicted and evidence.checks["break"].found:
        return "inconclusive", "break"
    if rejected:
        decisive = evidence.unit_root.reject(alpha / 5) and not evidence.checks["negative_ma"].found
        return (stationary, "persistent") if decisive else ("inconclusive", "both reject")
    return ("unit root", "agree unit root") if contradicted else ("inconclusive", "neither rejects")
