"""What a test is, and the words in which its summary says so."""

from collections.abc import Mapping
from typing import ClassVar

from .deterministics import Deterministics
from .deterministics.span import Span
from .lags import LagSelector, as_selector
from .values import Frozen, is_builtin

UNIT_ROOT, STATIONARY = "unit root", "stationary"


class Described(Frozen):
    """The settings of `UnitRootTest`, and its side of a summary."""

    tail: str = "left"
    vectorized: bool = False
    null: str = UNIT_ROOT
    trend: Deterministics
    lags: LagSelector
    _nobs: int

    #: The statistics that the test computes, and their labels.
    _statistics: ClassVar[Mapping[str, str]] = {"statistic": ""}

    @property
    def null_hypothesis(self) -> str:
        """The null hypothesis in words."""
        return f"The series {self._claim(self.null)}."

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        return f"The series {self._claim(STATIONARY if self.null == UNIT_ROOT else UNIT_ROOT)}."

    @property
    def _span(self) -> Span:
        return self.trend._span(self._nobs)

    @property
    def _statistic(self) -> str:
        """Which of the family's statistics this test decides by."""
        return next(iter(self._statistics))

    @property
    def _title(self) -> str:
        return f"{type(self).__name__} test"

    @property
    def _short_name(self) -> str:
        """The test's name in a table of several."""
        return self._label(self._statistic)

    @property
    def _reported(self) -> list[str]:
        return [self._statistic]

    @property
    def _autoregressive(self) -> bool:
        """Whether the lags reported are those of an autoregression."""
        return True

    @property
    def _lag_rule(self) -> LagSelector:
        return self.lags

    def _label(self, statistic: str) -> str:
        if self._overridden and statistic == self._statistic:
            return type(self).__name__
        return self._statistics[statistic]

    @property
    def _overridden(self) -> bool:
        """Whether the statistic is a user's."""
        return not is_builtin(type(self).compute_statistic)  # type: ignore[attr-defined]

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        if lags is None:  # a user's statistic may or may not use its rule
            return [] if self.lags == as_selector("bic") else [("Lag rule", repr(self.lags))]
        rule = self._lag_rule
        return [("Lags", f"{lags}, {rule._describe(rule._limit(self._nobs, self._span.size))}")]

    def _claim(self, hypothesis: str) -> str:
        if hypothesis == UNIT_ROOT:
            return "has a unit root"
        around: dict[int | None, str] = {-1: " around zero", 0: "", 1: " around a linear trend"}
        return "is stationary" + around.get(self._span.degree, " around its deterministic terms")

    def _verdict(self, rejected: bool) -> str:
        subject = "the unit root" if self.null == UNIT_ROOT else "stationarity"
        if rejected:
            other = STATIONARY if self.null == UNIT_ROOT else UNIT_ROOT
            return f"{subject} is rejected: the evidence is that the series {self._claim(other)}."
        return (
            f"{subject} is not rejected. That does not prove it: results.power(rho) gives the "
            "chance that this test would have detected a root of rho."
        )

    def _notes(self) -> list[str]:
        if self.null != STATIONARY:
            return []
        return [
            "NOTE: the null hypothesis here is STATIONARITY, the reverse of a unit-root test. "
            "A small p-value is evidence FOR a unit root."
        ]
