"""Lo and MacKinlay's variance-ratio test."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..builtin import BuiltinTest
from ..deterministics import LinearTrend, TrendLike
from ..deterministics.span import Span
from ..errors import UnitRootError
from ..inference.distribution import StandardNormal
from ..inference.null import Distributions
from ..inference.options import FitOptions
from ..inference.sieve import Sieve
from ..inputs.arguments import as_flag, as_integer
from ..numerics import Array
from ..numerics.lagged import autocovariances
from ..results import formatting
from ..results.base import Evaluation, TestResults


class VarianceRatioResults(TestResults):
    """:class:`TestResults` with the ratio itself."""

    @property
    def variance_ratio(self) -> float:
        """The ratio: 1 for a random walk, less under mean reversion, more under momentum."""
        return float(self._evaluation.details["ratio"][0])

    def _estimates(self) -> list[tuple[str, object]]:
        return [("Variance ratio", formatting.number(self.variance_ratio))]


class VarianceRatio(BuiltinTest):
    r"""A two-sided test that a series is a random walk, with uncorrelated increments.

    The variance of :math:`q`-period changes is then :math:`q` times that of one-period changes.
    The statistic is :math:`\sqrt{n} (VR - 1)` over its standard deviation. This null is stricter
    than a unit root, so a rejection does not imply stationarity. ``fit`` returns
    :class:`VarianceRatioResults`.

    Parameters
    ----------
    endog, missing
        See :class:`UnitRootTest`.
    trend : str or Deterministics, default "ct"
        Deterministic terms of the level, as in every other test: ``"ct"`` allows a drift and
        ``"c"`` does not.
    lags : int, default 2
        The horizon :math:`q`.
    robust : bool, default True
        Allow for heteroskedasticity. It applies to overlapping changes.
    overlap : bool, default True
        Use every :math:`q`-period change, not only those end to end.
    debiased : bool, default True
        Correct both variances for degrees of freedom. It applies to overlapping changes.

    References
    ----------
    Lo, A. W. and A. C. MacKinlay (1988). Stock market prices do not follow random walks.
    *Review of Financial Studies* 1, 41-66.
    """

    horizon: int
    robust: bool
    overlap: bool
    debiased: bool
    tail = "two-sided"
    null_hypothesis = "The series is a random walk: its changes are uncorrelated."
    alternative_hypothesis = "Its changes are serially correlated."
    _name = "Variance-ratio test"
    _statistics: ClassVar[Mapping[str, str]] = {"z": "z"}
    _results_class = VarianceRatioResults

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "ct",
        lags: int = 2,
        *,
        robust: bool = True,
        overlap: bool = True,
        debiased: bool = True,
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, 0, missing=missing)
        self.horizon = as_integer(lags, "lags", 2)
        if self.horizon > (self._nobs - 1) // 2:
            raise UnitRootError(
                f"{self._data.sample.subject}: a horizon of {lags} lags is too many for "
                f"{self._nobs} observations. Use at most {(self._nobs - 1) // 2}."
            )
        self.overlap = as_flag(overlap, "overlap")
        self.robust = as_flag(robust, "robust") and self.overlap
        self.debiased = as_flag(debiased, "debiased") and self.overlap

    def _compute(self, y: Array, span: Span) -> Evaluation:
        q, u = self.horizon, span.detrend(y, 0.0)
        if not self.overlap:
            u = u[:, : span.nobs - (span.nobs - 1) % q]
            if span.has_slope:  # the drift is that of the whole blocks
                u = LinearTrend().detrend(u, 0.0)
        n, squares = u.shape[1] - 1, np.diff(u) ** 2
        changes = u[:, q:] - u[:, :-q] if self.overlap else np.diff(u[:, ::q])
        ratio = np.vecdot(changes, changes) / squares.sum(axis=1) / (q if self.overlap else 1)
        if self.debiased:
            ratio *= (n - 1) / ((n - q + 1) * (1 - q / n))
        z = np.sqrt(n) * (ratio - 1) / np.sqrt(self._variance(squares))
        return Evaluation({"z": z}, n + 1, np.full(len(y), q), details={"ratio": ratio})

    def _variance(self, squares: Array) -> Array | float:
        q = self.horizon
        if not self.overlap:
            return 2.0 * (q - 1)
        if not self.robust:
            return 2 * (2 * q - 1) * (q - 1) / (3 * q)
        products = autocovariances(squares, q - 1)[:, 1:] / squares.mean(axis=1)[:, None] ** 2
        return np.vecdot(products, 4 * (1 - np.arange(1, q) / q) ** 2)

    def _distributions(self, options: FitOptions) -> Distributions:
        if options.inference == "asymptotic" and not self._overridden:
            return {"z": StandardNormal(self.tail)}
        return super()._distributions(options)

    def _sieve(self) -> Sieve:
        # The null has no serial correlation to keep (Kim 2006).
        u = self._span.detrend(self._data.stack[0], 0.0)
        return Sieve(np.empty(0), np.diff(u, prepend=u[0]))

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        return {"horizon": max(2, round(self.horizon * factor))}

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        kind = ["overlapping" if self.overlap else "non-overlapping"]
        kind += ["debiased"] * self.debiased + ["heteroskedasticity-robust"] * self.robust
        return [("Horizon", f"{lags} periods; {', '.join(kind)}")]

    def _verdict(self, rejected: bool) -> str:
        if rejected:
            return "the random walk is rejected: changes are correlated. A unit root may remain."
        return "the random walk is not rejected."
