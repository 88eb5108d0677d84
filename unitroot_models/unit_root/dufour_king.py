"""Dufour and King's locally most powerful test."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..builtin import VarianceScaled
from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..lags import LagsLike
from ..long_run_variance import LongRunVariance, as_estimator
from ..numerics import Array
from ..results.base import Evaluation


class DufourKing(VarianceScaled):
    r"""The locally most powerful invariant test: the point-optimal test as :math:`c \to 0`.

    Let :math:`u` be the series less its deterministic terms estimated from first differences.
    The statistic is :math:`u_T^2 / (T \hat\omega^2)`, and small values reject. Terms such as a
    linear trend force :math:`u_T` to zero; the next term in :math:`c` then decides, and the
    statistic is :math:`\sum u_t^2 / (T^2 \hat\omega^2)`.

    Without a trend it is best only against roots extremely close to one, and weak elsewhere.
    ``fit`` returns :class:`RegressionResults` for the regression behind :math:`\hat\omega^2`.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`.
    long_run_variance : str or LongRunVariance, default "ar"
        See :class:`ERSPointOptimal`.

    References
    ----------
    Dufour, J.-M. and M. L. King (1991). Optimal invariant tests for the autocorrelation
    coefficient in linear regressions with stationary or nonstationary AR(1) errors. *Journal of
    Econometrics* 47, 115-143.
    """

    _name = "Dufour-King locally most powerful test"
    _statistics: ClassVar[Mapping[str, str]] = {"lmp": "LMP"}

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        long_run_variance: str | LongRunVariance = "ar",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self.long_run_variance = as_estimator(long_run_variance)

    def _compute(self, y: Array, span: Span) -> Evaluation:
        u = span.detrend(y, 0.0)
        pinned = span.contains(np.arange(1.0, span.nobs + 1))
        distance = np.vecdot(u, u) / span.nobs if pinned else u[:, -1] ** 2
        omega2, lags, regression = self.long_run_variance._of_increments(y, span, self.lags)
        statistics = {"lmp": distance / (span.nobs * omega2)}
        nobs = span.nobs - 1 - regression.lags
        return Evaluation(statistics, nobs, lags, regression, {"detrended": u})
