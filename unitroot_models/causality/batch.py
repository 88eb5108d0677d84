"""Granger's test on many series, windows or pairs."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Self

from ..batch.pairs_results import PairwiseResults
from ..batch.protocols import Model, Traits
from ..batch.reading import read_collection
from ..batch.regressors import SharedRegressors
from ..batch.relations import RelationJob, Source
from ..batch.results import ManyResults, RollingResults
from ..batch.run import Run
from ..errors import UnitRootError, about
from ..inputs.labels import show
from ..numerics import Array
from ..results.base import TestResults
from ..strategies.terms import resolve
from .controls import are_series
from .results import beyond_order, order_cautions


def with_dated_controls(
    options: dict[str, Any], frame: Any, by: Any, time: Any, value: Any
) -> dict[str, Any]:
    """Give controls that go by position the dates of the frame's rows, as `x` gets them."""
    if not are_series(controls := options.get("controls")):
        return options
    given = read_collection(frame, by, time, value)
    with about("The controls"):
        return options | {"controls": SharedRegressors.of(given, controls, frame, time, "keep").x}


@dataclass(frozen=True, kw_only=True)
class GrangerJob(RelationJob):
    """`GrangerCausality`, by default with the bootstrap. Its `controls` are data, not settings."""

    controls: Any = None

    @classmethod
    def split(
        cls,
        test: type[Model],
        traits: Traits,
        arguments: dict[str, Any],
        source: Source,
        regressors: Sequence[Hashable] = (),
    ) -> Self:
        """Separate the controls, the constructor's other arguments and those of ``fit``."""
        arguments = {"inference": "bootstrap"} | arguments
        controls = arguments.pop("controls", None)
        job = super().split(test, traits, arguments, source, regressors)
        return replace(job, controls=controls)

    def model(self, series: Any) -> Model:
        """Build the test on one relation."""
        controls = {} if self.controls is None else {"controls": self.controls}
        return self.test(*self.source.series(series), **controls, **self.settings)

    def row_of(self, results: TestResults) -> dict[str, float]:
        """Return some results as a row. A bootstrap's rejection needs no further check."""
        checked = {"robust_pvalue": results.pvalue} if results.inference == "bootstrap" else {}
        return super().row_of(results) | checked

    @property
    def stackable(self) -> bool:
        """Whether one model can serve many series. The robust p-value is a bootstrap's."""
        return super().stackable and not self.options.robust


class GrangerManyResults(ManyResults):
    """:class:`ManyResults` whose summary cautions on too low an `order`."""

    def _cautions_on_row(self, position: int) -> list[str]:
        return [*super()._cautions_on_row(position), *_order_cautions_on_row(self.run, position)]


class GrangerRollingResults(RollingResults):
    """:class:`RollingResults` whose summary cautions on too low an `order`."""

    def _cautions_on_row(self, position: int) -> list[str]:
        return [*super()._cautions_on_row(position), *_order_cautions_on_row(self.run, position)]


def _order_cautions_on_row(run: Run, position: int) -> Iterator[str]:
    model: Any = run.job.model(run.collection.original(position))
    beyond = beyond_order(model.endog.to_numpy().T, model.as_procedure().span, model.order)
    return order_cautions([show(name) for name in compress(model.names, beyond)], model.order)


class GrangerPairsResults(PairwiseResults):
    """:class:`ManyResults` with a row for each direction of each pair.

    ``results[y, x]`` is the full results on whether `x` helps to predict `y`.
    """

    _noun = "directions"
    _axes = "predictor", "predicted"

    @property
    def _heading(self) -> str:
        return "Direction"

    def _pair_in_words(self, y: Hashable, x: Hashable) -> str:
        return f"{show(x)} to {show(y)}"

    def _cautions_on_rejections(self, rejections: Array) -> list[str]:
        names, order = [], self.run.job.settings.get("order", 1)
        for sample in self._series_of(rejections):
            with suppress(UnitRootError):  # terms may suit a pair's dates, and not the series' own
                span = resolve(self.run.job.terms, sample).spanned(len(sample))
                if beyond_order(sample.values[None], span, order)[0]:
                    names.append(show(sample.name))
        return list(order_cautions(names, order))
