"""The union of rejections of several Dickey-Fuller tests."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..builtin import BuiltinTest
from ..deterministics import Constant, LinearTrend
from ..deterministics.base import Columns
from ..deterministics.span import PINNED, Span
from ..dickey_fuller import DickeyFuller
from ..numerics import Array
from ..results import formatting
from ..results.base import Evaluation, TestResults
from ..results.layout import Table

# Each t-ratio is divided by the size of its usual asymptotic 5% critical value (Fuller 1976; our
# own limit table for QD with a trend). Any weights give a valid test, as the union is calibrated.
_SCALES = {("OLS", False): 2.86, ("OLS", True): 3.41, ("QD", False): 1.94, ("QD", True): 2.85}


class UnionResults(TestResults):
    """:class:`TestResults` with the tests that make up the union."""

    @property
    def components(self) -> pd.DataFrame:
        """Each test's ``t`` ratio, its ``lags``, and ``scaled``, whose minimum is the statistic."""
        parts = self._evaluation.details
        rows = {name: [column[0] for column in part] for name, part in parts.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["t", "lags", "scaled"])

    def _tables(self, alpha: float) -> list[Table]:
        rows = [
            [name, formatting.number(t), lags, formatting.number(scaled)]
            for name, t, lags, scaled in self.components.itertuples()
        ]
        return [Table(rows, ["Component", "t-ratio", "Lags", "Scaled"]), *super()._tables(alpha)]


class UnionOfRejections(BuiltinTest):
    """One test for when it is unclear whether the series trends, or starts near its trend.

    Leaving out a trend that is there destroys power, and including one that is not costs power.
    Likewise :class:`DFGLS` is best when the series starts near its trend and :class:`ADF` when it
    does not. This test runs both, with and without a linear trend, divides each t-ratio by its
    5% critical value, and calibrates the smallest as a single statistic. ``fit`` returns
    :class:`UnionResults`, whose `lags` are those of the deciding component.

    Parameters
    ----------
    endog, lags, missing
        See :class:`UnitRootTest`.
    trend : str or Deterministics, default "c"
        The terms that are certainly present. If they include a linear trend, only the two tests
        with it are combined.

    References
    ----------
    Harvey, D. I., S. J. Leybourne and A. M. R. Taylor (2012). Testing for unit roots in the
    presence of uncertainty over both the trend and initial condition. *Journal of Econometrics*
    169, 188-195.
    """

    _name = "Union of rejections"
    _statistics: ClassVar[Mapping[str, str]] = {"union": "Union"}
    _results_class = UnionResults
    _start = "zero"

    def _compute(self, y: Array, span: Span) -> Evaluation:
        parts = {}
        for terms in (span,) if span.has_slope else (span, self._with_trend(span)):
            detrended = terms.detrend(y, -13.5 if terms.trending else -7.0, self._start)
            regressions = {
                "OLS": DickeyFuller.ols(y, terms, self.lags),
                "QD": DickeyFuller.on_detrended(detrended, terms, self.lags, terms.detrend(y)),
            }
            for method, regression in regressions.items():
                t = regression.fit.t_ratio
                name = f"{method}, {'with' if terms.has_slope else 'without'} trend"
                parts[name] = t, regression.lags, t / _SCALES[method, terms.trending]
        _, lags, scaled = map(np.array, zip(*parts.values(), strict=True))
        deciding = lags[scaled.argmin(axis=0), np.arange(len(y))]
        statistics = {"union": scaled.min(axis=0)}
        return Evaluation(statistics, span.nobs - 1 - deciding, deciding, details=parts)

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        return super()._rescaled_settings(factor) | ({} if factor else {"_start": PINNED})

    def _with_trend(self, span: Span) -> Span:
        nobs = span.nobs
        if span.degree is not None:
            return LinearTrend()._span(nobs)
        terms = self.trend + Columns(np.arange(1.0, nobs + 1)[:, None], ["trend"], "trend")
        return (terms if span.has_constant else terms + Constant())._span(nobs)

    def _claim(self, hypothesis: str) -> str:
        maybe = hypothesis == "stationary" and not self._span.has_slope
        return super()._claim(hypothesis) + (", perhaps around a linear trend" if maybe else "")
