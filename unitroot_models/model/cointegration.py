"""The base class of tests on the residuals of a cointegrating regression."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..errors import UnitRootError
from ..inference.bank import WALKS
from ..inference.fitted import fit_roots
from ..inference.processes import NullProcess, RandomWalk, Several
from ..inputs.several import read_regression
from ..numerics import Array
from ..results.cointegration import CointegrationResults
from ..results.description import Description
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike
from ..strategies.screening import SeveralData, screen
from .several import SeveralSeriesTest

if TYPE_CHECKING:
    from .formula import Formula

# A series that keeps less than this share of its length beside the others is one of their sums.
_COLLINEAR = 1e-6


class CointegrationTest(SeveralSeriesTest[CointegrationResults]):
    """A test whose **null is no cointegration**: the series are unrelated random walks.

    A subclass implements :meth:`evaluate` for a stack shaped (draw, series, time), whose first
    series is `y`. The regression of `y` on `x` that the results show is by least squares, after
    detrending at the local alternative ``c`` if the test has one, and with any `terms` that the
    evaluation gives.

    Parameters
    ----------
    y : array_like
        The series on the left. The result changes if it trades places with a regressor.
    x : array_like or DataFrame
        The regressors, one a column, each with a unit root. They are matched to `y` by label if
        both have labels, and rows at either end that one of them lacks are trimmed.
    trend, lags, missing, time
        See :class:`UnitRootTest`. Use ``"ct"`` if any of the series drifts.
    """

    c: float | None = None
    null_hypothesis = "The series are not cointegrated."
    alternative_hypothesis = "A combination of them is stationary."

    def __init__(
        self,
        y: Any,
        x: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        data = read_regression(y, x, missing, time)
        super().__init__(SeveralData.of(data), trend, lags)
        self.null_process = Several(RandomWalk(), len(data.names))
        span = self.trend.spanned(self.nobs)
        with self.checking():
            if self.nobs < (least := span.size + 2 * len(data.names) + 6):
                raise UnitRootError(
                    f"it is too short, with {self.nobs} observations. These regressors need "
                    f"at least {least}."
                )
            self.lags.largest_order(self.nobs, span.size + len(data.names) - 1)
        values, _, faults = screen(data.values, self.trend)
        if faults:
            j, fault = min(faults.items())
            remedy = "Remove it, or if it is a fixed term, move it from x to trend= in Regressors."
            if j == 0:
                remedy = "There is no random variation to test."
            raise UnitRootError(f"Series '{data.names[j]}': it {fault}. {remedy}")
        u = np.roll(span.detrend(values), -1, axis=0)
        kept = np.abs(np.diagonal(np.linalg.qr(u.T, mode="r"))) / np.sqrt(np.vecdot(u, u))
        if (collinear := kept < _COLLINEAR).any():
            name = data.names[(collinear.argmax() + 1) % len(u)]
            raise UnitRootError(
                f"Series '{name}': it is exactly collinear with the other series and the terms, as "
                "in an accounting identity, so there is no residual to test. Remove one of them."
            )

    def bootstrap_process(self, y: Array) -> NullProcess:
        """Return walks with each series' short-run behaviour, which share each date's sign."""
        return fit_roots(y[0], self.trend.spanned(self.nobs), WALKS)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return (
            super()
            .describe()
            .amend(
                short_null="no cointegration",
                rejected="the series are cointegrated: the residual is stationary. That "
                "presumes that each of them has a unit root.",
                not_rejected="there is no evidence of cointegration, so the regression "
                "in levels may be spurious. Model the differences.",
            )
        )

    @classmethod
    def from_evaluated(cls, formula: "Formula", options: dict[str, Any]) -> Self:
        """Build the test with a formula's fixed columns as terms, and the rest as `x`."""
        fixed = formula.fixed
        if fixed.all():
            raise UnitRootError("The formula needs a series on its right, as in 'y ~ x + trend'.")
        x = formula.columns.iloc[:, ~fixed]
        return cls(formula.sample, x, trend=formula.terms(fixed), **options)
