"""Hadri's test of stationarity in a panel."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..display import papers
from ..inputs.arguments import as_flag
from ..inputs.sample import Sample
from ..numerics import Array
from ..results.description import Description
from ..stationarity.kpss import partial_sum_variation
from ..strategies.lags import LagSelector, as_selector
from ..strategies.long_run_variance import LongRunVariance, truncated_estimator
from ..strategies.span import Span
from ..strategies.terms import TrendLike
from .base import PanelTest

# The limiting mean and variance of KPSS, by the degree of the trend.
_LIMITS = {0: (1 / 6, 1 / 45), 1: (1 / 15, 11 / 6300)}


class Hadri(PanelTest):
    """The mean of independent units' :class:`KPSS` statistics. Its **null is stationarity**.

    ``Z`` is that mean, standardised by the limiting moments. Like KPSS, but more so as units add
    up, it rejects too often when stationary units are persistent. ``fit`` returns
    :class:`PanelResults`.

    Parameters
    ----------
    frame, trend, by, time, value, missing, unusable
        See :class:`extend.PanelTest`.
    lags, long_run_variance
        See :class:`KPSS`. ``lags=0`` makes no allowance for serial correlation.
    pooled : bool, default False
        Divide by the mean of the units' variances, not each by its own.

    References
    ----------
    Hadri, K. (2000). Testing for stationarity in heterogeneous panel data. *Econometrics Journal*
    3, 148-161.
    """

    long_run_variance: LongRunVariance
    pooled: bool
    title = "Hadri panel test of stationarity"
    references = (papers.HADRI_2000,)
    tail, null = "right", "stationary"
    null_hypothesis = "Every unit is stationary."
    alternative_hypothesis = "At least some units have a unit root."

    def __init__(
        self,
        frame: Any,
        trend: TrendLike = "c",
        lags: int | str = "auto",
        *,
        long_run_variance: str | LongRunVariance = "bartlett",
        pooled: bool = False,
        by: Any = None,
        time: Any = None,
        value: Any = None,
        missing: str = "raise",
        unusable: str = "raise",
    ) -> None:
        self._truncation = 0 if isinstance(lags, str) else as_selector(lags).min_lags
        super().__init__(
            frame, trend, 0, by=by, time=time, value=value, missing=missing, unusable=unusable
        )
        shortest = min(len(cohort.columns) for cohort in self.cohorts)
        self.long_run_variance = truncated_estimator(
            lags, long_run_variance, shortest, bounded=True
        )
        self.pooled = as_flag(pooled, "pooled")

    def check_unit(self, sample: Sample, span: Span, lags: LagSelector) -> None:
        """Refuse a unit that is too short for the kernel."""
        super().check_unit(sample, span, lags)
        truncated_estimator(self._truncation, "bartlett", span.nobs)

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's statistic, its two parts and its null moments."""
        own = self._parts(y, span)
        moments = _LIMITS.get(-1 if span.degree is None else span.degree)
        mean, variance = moments or self.null_moments(
            span, lambda y, span: [self._parts(y, span)["statistic"]]
        )
        return own | {"mean": np.asarray(mean), "variance": np.asarray(variance)}

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistic ``Z``."""
        lm = means["sums"] / means["omega2"] if self.pooled else means["statistic"]
        return {"Z": np.sqrt(self.count / means["variance"]) * (lm - means["mean"])}

    def describe(self) -> Description:
        """Return the words of the summary."""
        facts = {"Lags": "of the kernel, for each unit"}
        if self.pooled:
            facts["Variance"] = "pooled"
        return super().describe().amend(labels={"Z": "Hadri Z"}, facts=facts)

    def _parts(self, y: Array, span: Span) -> dict[str, Array]:
        u = span.detrend(y)
        (omega2, lags), sums = self.long_run_variance.with_lags(u), partial_sum_variation(u)
        return {"statistic": sums / omega2, "sums": sums, "omega2": omega2} | (
            {} if lags is None else {"lags": lags}
        )
