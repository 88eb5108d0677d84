"""Elliott, Rothenberg and Stock's point-optimal test."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..builtin import VarianceScaled
from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..lags import LagsLike
from ..long_run_variance import LongRunVariance, as_estimator
from ..numerics import Array
from ..numerics.least_squares import quasi_difference
from ..results.base import Evaluation
from .local import QuasiDifferenced


class ERSPointOptimal(QuasiDifferenced, VarianceScaled):
    r"""The feasible point-optimal test of a unit root against the root :math:`\bar a = 1 + c/T`.

    With :math:`S(a)` the residual sum of squares of the quasi-difference regression at :math:`a`,

    .. math:: P_T = [S(\bar a) - \bar a S(1)] \, / \, \hat\omega^2 ,

    and small values reject. ``fit`` returns :class:`RegressionResults` for the regression behind
    :math:`\hat\omega^2`.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`. `lags` applies to the autoregressive variance.
    c, initial
        See :class:`QDDetrendedADF`.
    long_run_variance : str or LongRunVariance, default "ar"
        ``"ar"`` comes from the ADF regression with the model's own deterministic terms. The
        kernels ``"bartlett"``, ``"parzen"`` and ``"qs"`` use Andrews' bandwidth on the residuals
        of the regression without lags. ``"iid"`` is :math:`S(1)/T`.

    References
    ----------
    Elliott, G., T. J. Rothenberg and J. H. Stock (1996). Efficient tests for an autoregressive
    unit root. *Econometrica* 64, 813-836.
    """

    _name = "Elliott-Rothenberg-Stock point-optimal test"
    _statistics: ClassVar[Mapping[str, str]] = {"pt": "P_T"}

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        c: float | str | None = None,
        long_run_variance: str | LongRunVariance = "ar",
        initial: str = "zero",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self._set_alternative(c, initial, allow_zero=False)
        self.long_run_variance = as_estimator(long_run_variance)

    def _compute(self, y: Array, span: Span) -> Evaluation:
        root = 1 + self.c / span.nobs
        stationary = self.initial == "stationary"
        detrended = self._detrend(y, span)
        alternative = quasi_difference(detrended, root, np.sqrt(1 - root**2) if stationary else 1.0)
        null = quasi_difference(span.detrend(y, 0.0), 1.0, 0.0 if stationary else 1.0)
        omega2, lags, regression = self.long_run_variance._of_increments(y, span, self.lags)
        statistic = (np.vecdot(alternative, alternative) - root * np.vecdot(null, null)) / omega2
        nobs = span.nobs - 1 - regression.lags
        return Evaluation({"pt": statistic}, nobs, lags, regression, {"detrended": detrended})
