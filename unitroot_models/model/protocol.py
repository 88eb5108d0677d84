"""The part of `UnitRootTest` that the rest of `model` reads, which cannot import that class."""

from collections.abc import Mapping
from typing import Any, ClassVar, Protocol, Self

from ..inference.calibration import Calibration
from ..inference.null.processes import NullProcess
from ..inference.procedure import Evaluation
from ..inputs.sample import Sample
from ..numerics import Array
from ..results.base import TestResults
from ..results.description import Description
from ..strategies.deterministics import Deterministics
from ..strategies.lags import LagSelector

UNIT_ROOT, STATIONARY, SLOPE = "unit root", "stationary", "slope"
EXPLOSIVE = "explosive"


class Test(Protocol):
    """A test's settings, and its functions of stacks. `UnitRootTest` documents each member."""

    trend: Deterministics
    lags: LagSelector
    title: str
    tail: str
    tails: Mapping[str, str]
    null: str
    null_process: NullProcess | tuple[NullProcess, ...] | None
    against: str | None
    vectorized: bool
    normal_limit: bool
    by_lag: tuple[str, ...]
    guarded: bool
    results_class: type[TestResults]
    robust_method: str
    has_bootstrap: bool
    calibration: ClassVar[type[Calibration]]
    published_calibration: ClassVar[type[Calibration] | None]
    shipped_table: ClassVar[str | None]

    @property
    def null_hypothesis(self) -> str: ...

    @property
    def alternative_hypothesis(self) -> str: ...

    def compute_statistic(self, y: Array) -> Any: ...

    def evaluate(self, y: Array) -> Evaluation: ...

    def describe(self) -> Description: ...

    def rescaled(self, factor: float) -> dict[str, object]: ...

    def bootstrap_process(self, y: Array) -> NullProcess: ...

    def fitted_null(self, y: Array) -> NullProcess: ...

    def work(self, nobs: int) -> float: ...

    def all_settings(self) -> dict[str, object]: ...

    def without_data(self, dates: Sample | None = None, /, **changes: object) -> Self: ...
