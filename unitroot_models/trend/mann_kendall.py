"""The Mann-Kendall test for a monotonic trend, with Sen's slope."""

from typing import Any

import numpy as np

from unitroot_models.extend import (
    Array,
    Description,
    Evaluation,
    Sample,
    TrendLike,
    UnitRootError,
    UnitRootTest,
    as_integer,
)

from ..numerics.pairs import Pairs
from .kendall_procedure import KendallFindings, KendallProcedure
from .kendall_results import MannKendallResults


class MannKendall(UnitRootTest[MannKendallResults]):
    r"""The rank test for a monotonic trend, with Sen's slope, allowing for serial correlation.

    Over all pairs of observations, or all that share a season,

    .. math:: S = \textstyle\sum_{s < t} \operatorname{sign}(y_t - y_s) .

    ``tau`` is S over the number of pairs. ``z``, which decides, is S over its standard deviation
    for independent observations, corrected for ties and for continuity. Sen's slope is the median
    of the pairs' slopes, in which time follows the calendar across any gap.

    The classic test reads ``z`` against the normal distribution, and finds a trend in a quarter of
    trendless series whose autocorrelation is 0.5. ``fit(inference="asymptotic")`` gives that test.
    The default p-value and interval allow for stationary serial correlation, by averaging over the
    ARMA models that fit the series. The robust ones allow for a random walk too, and `finding` says
    whether the trend survives that. ``fit`` returns :class:`MannKendallResults`.

    Parameters
    ----------
    endog, missing, time
        See :class:`UnitRootTest`.
    period : int, optional
        Observations in a cycle, for the seasonal test: 12 for months. The default is the plain
        test, whatever the dates. On uneven dates the seasons are that many parts of the year.
    trend : "ct"
        A line, which is all that the test allows. It lets ``"y ~ trend"`` serve as a formula.

    References
    ----------
    Mann, H. B. (1945). Nonparametric tests against trend. *Econometrica* 13, 245-259.

    Sen, P. K. (1968). Estimates of the regression coefficient based on Kendall's tau. *Journal of
    the American Statistical Association* 63, 1379-1389.

    Hirsch, R. M., J. R. Slack and R. A. Smith (1982). Techniques of trend analysis for monthly
    water quality data. *Water Resources Research* 18, 107-121.

    Examples
    --------
    >>> results = ur.MannKendall(ur.datasets.load_nelson_plosser()["interest"]).fit()
    >>> results.classic_pvalue < 0.05, results.reject()
    (True, False)
    """

    period: int | None
    title = "Mann-Kendall test for a trend"
    tail, null = "two-sided", "slope"
    statistic = "z"
    null_hypothesis = "The series has no trend."
    alternative_hypothesis = "The series tends to rise, or to fall."
    _procedure_class = KendallProcedure

    def __init__(
        self,
        endog: Any,
        *,
        period: int | None = None,
        trend: TrendLike = "ct",
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(endog, trend, 0, missing=missing, time=time)
        if self.trend.polynomial_degree != 1:
            raise UnitRootError(
                "MannKendall tests a line and no other terms. Remove trend=, and pass period= for "
                "seasons. For other terms, use RobustTrendSlope."
            )
        self.term = "trend"
        self.period = None if period is None else as_integer(period, "period", 1)
        with self.checking():
            self._seasons = _seasons(self._data.sample, self.period or 1)

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistics ``S``, ``tau`` and ``z``."""
        span = self.trend.spanned(y.shape[-1])
        seasons = self._seasons
        if len(seasons) != span.nobs:
            seasons = np.arange(span.nobs) % (self.period or 1)
        return KendallFindings.compute(y, span, Pairs(span.clock - 1, seasons)).as_evaluation()

    def describe(self) -> Description:
        """Return the words of the summary."""
        description = (
            super()
            .describe()
            .amend(
                labels={"z": "Mann-Kendall z"},
                short_null="no trend",
                rejected="there is evidence of a trend.",
                not_rejected="there is no evidence of a trend.",
            )
        )
        if (self.period or 1) == 1:
            return description
        return description.amend(
            title="Seasonal Mann-Kendall test for a trend",
            terms=f"a linear trend, within each of {self.period} seasons",
        )


def _seasons(sample: Sample, period: int) -> Array:
    """Return the season of each observation."""
    calendar = sample.calendar
    if period == 1:
        return np.zeros(len(sample), dtype=int)
    if sample.times.dtype.kind != "f":
        by_clock = calendar.seasons(period)
        seasons = (sample.times if by_clock is None else by_clock) % period
    elif calendar.wall is not None and 12 % period == 0:
        seasons = calendar.wall.astype("M8[M]").astype(int) % 12 // (12 // period)
    else:
        raise UnitRootError(
            "its dates are uneven, so seasons must be whole months of the year. Use period=12 or "
            "period=4 with a date index, or resample the series."
        )
    if 2 * len(np.unique(seasons)) > len(sample):
        raise UnitRootError(
            f"it is too short, with {len(sample)} observations. period={period} needs at least "
            f"{2 * period}, two cycles."
        )
    return seasons
