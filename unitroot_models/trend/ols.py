"""The least-squares slope with Newey-West standard errors."""

from typing import Any

import numpy as np

from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..errors import about
from ..inference.options import FitOptions
from ..long_run_variance import Bartlett, truncated_estimator
from ..numerics import Array
from ..numerics.least_squares import cross_products
from .base import SlopeTest
from .gls import Estimates
from .uncertainty import Mixture, Uncertainty


class OLSTrendSlope(SlopeTest):
    """The textbook test: least squares with Newey and West's (1987) standard errors.

    **It is valid only for stationary noise.** It finds a trend in most random walks, and is here
    for comparison with :class:`RobustTrendSlope`. Critical values are Student's for
    ``inference="finite"`` and normal for ``"asymptotic"``. ``fit`` returns :class:`SlopeResults`.

    Parameters
    ----------
    endog, trend, value, alternative, term, missing
        See :class:`RobustTrendSlope`.
    lags : int or "auto", default "auto"
        The truncation lag of the Bartlett kernel. ``"auto"`` is ``floor(4 (T/100)**(2/9))``, as
        in statsmodels.
    """

    truncation: int
    _name = "Least-squares test of the trend's slope"

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "ct",
        lags: int | str = "auto",
        *,
        value: float = 0.0,
        alternative: str = "two-sided",
        term: str | None = None,
        missing: str = "raise",
    ) -> None:
        super().__init__(
            endog, trend, 0, value=value, alternative=alternative, term=term, missing=missing
        )
        with about(self._data.sample.subject):
            bandwidth = vars(truncated_estimator(lags, "bartlett", self._nobs))["bandwidth"]
        automatic = isinstance(bandwidth, str)
        self.truncation = Bartlett()._pilot(self._nobs) if automatic else round(bandwidth) - 1

    def _estimate(self, u: Array, span: Span) -> Estimates:
        # Bartlett's weights are what moving sums of the scores have in common.
        window = self.truncation + 1
        scores = np.pad(u[:, None] * span.basis, ((0, 0), (0, 0), (window, window - 1)))
        totals = np.cumsum(scores, axis=-1)
        cov = cross_products(totals[..., window:] - totals[..., :-window]) / window
        return Estimates(np.zeros((len(u), span.size)), cov, np.full(len(u), self.truncation))

    def _error(self, u: Array, estimates: Estimates, options: FitOptions) -> Uncertainty:
        return Mixture.conventional(estimates.cov, self._nobs - self._span.size, options)

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        return [("Standard errors", f"Newey-West, {lags} lags")]

    def _notes(self) -> list[str]:
        return [
            "This test assumes stationary noise, and finds trends that are not there when the "
            "root is near one. RobustTrendSlope does not."
        ]
