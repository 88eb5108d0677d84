"""What the built-in tests add to the base class: lags, regressions and related statistics."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from .base import UnitRootTest
from .deterministics import TrendLike
from .deterministics.span import Span
from .errors import about
from .inference.options import FitOptions
from .inputs.arguments import as_choice
from .lags import LagSelector
from .long_run_variance import (
    Autoregressive,
    LongRunVariance,
    shrink_estimator,
    truncated_estimator,
)
from .numerics import Array
from .results.base import Evaluation, TestResults
from .results.regression import RegressionResults
from .values import is_builtin


class BuiltinTest(UnitRootTest):
    """A test whose `_compute` returns its statistic together with what it found on the way."""

    vectorized = True
    _name: ClassVar[str]
    _results_class: ClassVar[type[TestResults]] = RegressionResults

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        own = vars(cls)
        # A user's new statistic takes one series at a time unless it says otherwise.
        if not is_builtin(cls) and "compute_statistic" in own and "vectorized" not in own:
            cls.vectorized = False

    @abstractmethod
    def _compute(self, y: Array, span: Span) -> Evaluation: ...

    def compute_statistic(self, y: Array) -> Any:
        """Return the statistic of one series, or of each row of a stack."""
        stack = np.atleast_2d(np.asarray(y, dtype=float))
        statistics = self._computed(stack).statistics[self._statistic]
        return statistics if np.ndim(y) > 1 else float(statistics[0])

    def _computed(self, y: Array) -> Evaluation:
        with np.errstate(all="ignore"):
            return self._compute(y, self.trend._span(y.shape[-1]))

    def _evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        evaluation = self._computed(y)
        if not self._overridden:
            return evaluation
        own = {self._statistic: self._call_statistic(y)}
        return replace(evaluation, statistics=evaluation.statistics | own)

    def _results(self, evaluation: Evaluation, options: FitOptions) -> TestResults:
        return self._results_class(self, evaluation, self._distributions(options), options)

    @property
    def _title(self) -> str:
        return self._name if is_builtin(type(self)) else super()._title


class ChosenStatistic(BuiltinTest):
    """A test that computes several statistics, of which `statistic` names the one that decides."""

    statistic: str

    def _choose(self, statistic: str) -> None:
        self.statistic = as_choice(statistic, "statistic", self._statistics)

    @property
    def _statistic(self) -> str:
        return self.statistic


class VarianceScaled(BuiltinTest):
    """A test that corrects for serial correlation through a long-run variance."""

    long_run_variance: LongRunVariance

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        estimator = shrink_estimator(self.long_run_variance, factor)
        return super()._rescaled_settings(factor) | {"long_run_variance": estimator}

    @property
    def _autoregressive(self) -> bool:
        return type(self.long_run_variance) is Autoregressive

    @property
    def _lag_rule(self) -> LagSelector:
        return (self._autoregressive and vars(self.long_run_variance)["lags"]) or self.lags

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        facts: list[tuple[str, object]] = [
            ("Long-run variance", self.long_run_variance._describe())
        ]
        if self._autoregressive:
            return facts + super()._facts(lags)
        return facts + ([] if lags is None else [("Lags", lags)])


class KernelTest(VarianceScaled):
    """A test that reads `lags` as the truncation lag of its long-run variance."""

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: int | str = "auto",
        *,
        long_run_variance: str | LongRunVariance = "bartlett",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, missing=missing)
        with about(self._data.sample.subject):
            self.long_run_variance = truncated_estimator(lags, long_run_variance, self._nobs)
