"""Making the decision for one series, or for all those of a frame in stacks."""

import warnings
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..batch.reading import read_collection
from ..errors import UnitRootError, UnitRootWarning, about, warn_of_failures
from ..grids.chunks import read_grid
from ..inference.workers import Workers
from ..inputs.collection import Collection, holds_several
from ..inputs.containers import as_pandas
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array, stack_size
from ..numerics.screening import magnitudes
from ..strategies.resolve import resolve
from ..strategies.screening import Data, screen
from .battery import Battery
from .conclusions import Conclusions
from .decision import SHORTEST, Stack, decide
from .options import AnalysisOptions
from .series import SeriesAnalysis

# The weights of so many series' models stay in the processor's cache.
_MOST_SERIES = 250
_BLANK = "The cell is blank."


def read_several(y: Any, by: Any, time: Any, value: Any) -> Collection | None:
    """Return the series of a wide frame, a long one or a grid; None if `y` is one series."""
    if by is not None or value is not None:
        return read_collection(y, by, time, value)
    if (grid := read_grid(y, time)) is not None:  # before anything loads a Dask array whole
        return grid
    y = as_pandas(y)
    return read_collection(y, None, time, None) if holds_several(y) else None


def decide_one(sample: Sample, question: AnalysisOptions) -> SeriesAnalysis:
    """Return the decision on one series, or say why there is none."""
    with about(sample.subject):
        if len(sample) < SHORTEST:
            raise UnitRootError(
                f"it is too short, with {len(sample)} observations. A verdict needs at "
                f"least {SHORTEST}."
            )
        data = Data.screened(sample, resolve(question.terms or "ct", sample))
        (found,) = _decided(sample, question, data.stack, np.array([data.unit]))
        if found is None:
            raise UnitRootError(
                "it follows an exact rule, so there is no random variation to test."
            )
    return SeriesAnalysis(sample, found, question)


def _decided(
    sample: Sample, question: AnalysisOptions, y: Array, units: Array
) -> list[Conclusions | None]:
    with np.errstate(all="ignore"):
        stack = Stack.of(sample, question, y, units)
        found = decide(stack)
        alike: dict[object, dict[int, Conclusions]] = {}
        for i, own in enumerate(found if question.with_tests else ()):
            if own is not None:
                alike.setdefault((own.seasons, own.seasonal_order, own.has_trend), {})[i] = own
        for group in alike.values():
            battery = Battery.of(stack.take(np.array([*group])), next(iter(group.values())))
            for i, pvalues in zip(group, battery.closed_up().table_pvalues(), strict=True):
                found[i] = replace(group[i], pvalues=pvalues)
    return found


@dataclass(frozen=True)
class AnalysisBatch:
    """The findings on each series of a collection, or the reason that it has none."""

    collection: Collection
    question: AnalysisOptions
    missing: str
    outcomes: list[Conclusions | str]

    @classmethod
    def decide(
        cls, collection: Collection, question: AnalysisOptions, missing: str, workers: Workers
    ) -> "AnalysisBatch":
        """Decide every series, in stacks wherever they share their dates."""
        stacks = []
        for members in collection.groups(dated=True):
            size = min(stack_size(collection.lengths[members[0]]) // 2 + 1, _MOST_SERIES)
            stacks += np.array_split(members, -(-len(members) // size))
        tasks = (
            (collection.original(each[0]), collection.stack(each), question) for each in stacks
        )
        parts = workers.map(_decide_stack, tasks, count=len(stacks), label="series", threads=True)
        done: dict[int, Conclusions | str] = {}
        for members, rows in zip(stacks, parts, strict=True):
            done |= {int(members[i]): found for i, found in rows.items()}
        count = len(collection.names)
        filled = set(np.flatnonzero(~collection.blank).tolist())
        for i in filled - set(done):
            try:
                done[i] = decide_one(Sample.read(collection.original(i), missing), question).found
            except UnitRootError as error:
                done[i] = str(error)
        failures = [done[i] for i in sorted(filled) if isinstance(done[i], str)]
        warn_of_failures(list(map(str, failures)), len(filled), "series", 4)
        outcomes = [done.get(i, _BLANK) for i in range(count)]
        return cls(collection, question, missing, outcomes)

    @property
    def errors(self) -> list[str | None]:
        """Why each series failed. A blank cell of a grid has not."""
        pairs = zip(self.outcomes, self.collection.blank, strict=True)
        return [x if isinstance(x, str) and not blank else None for x, blank in pairs]

    def case(self, name: object) -> SeriesAnalysis:
        """Return one series' case."""
        position = self.collection.names.get_loc(name)
        if isinstance(outcome := self.outcomes[position], str):
            raise UnitRootError(outcome)
        sample = Sample.read(self.collection.original(position), self.missing)
        return SeriesAnalysis(sample, outcome, self.question)

    def map(
        self, function: Callable[..., pd.DataFrame], arguments: tuple[Any, ...], workers: Workers
    ) -> dict[Hashable, pd.DataFrame]:
        """Return ``function(case, *arguments)`` by series, and warn of those that have none."""
        names, errors = self.collection.names, self.errors
        decided = [i for i, found in enumerate(self.outcomes) if isinstance(found, Conclusions)]
        tasks = ((function, self.case(names[i]), arguments) for i in decided)
        results = workers.map(_attempt, tasks, count=len(decided), label="series", threads=False)
        tables = {}
        for i, result in zip(decided, results, strict=True):
            if isinstance(result, str):
                errors[i] = result
            else:
                tables[names[i]] = result
        failed = {show(name): error for name, error in zip(names, errors, strict=True) if error}
        if not tables:
            raise UnitRootError(next(iter(failed.values()), "Every cell is blank."))
        if failed:
            first = next(iter(failed.values()))
            message = f"There are no rows for {listed(list(failed))}. The first reason: {first}"
            warnings.warn(message, UnitRootWarning, stacklevel=3)
        return tables


def _attempt(
    function: Callable[..., pd.DataFrame], case: SeriesAnalysis, arguments: tuple[Any, ...]
) -> pd.DataFrame | str:
    try:
        return function(case, *arguments)
    except (UnitRootError, np.linalg.LinAlgError) as error:
        return f"{case.sample.subject}: {error}"


def _decide_stack(
    example: pd.Series | Array, y: Array, question: AnalysisOptions
) -> dict[int, Conclusions]:
    """Return the findings by row, leaving out series that need a decision of their own."""
    usable = np.flatnonzero(np.isfinite(magnitudes(y)))
    with suppress(UnitRootError):
        sample = Sample.with_blanks(example)
        if len(usable) and len(sample) == y.shape[1] >= SHORTEST:
            y, units, faults = screen(y[usable], resolve(question.terms or "ct", sample))
            y, units, usable = (np.delete(a, list(faults), axis=0) for a in (y, units, usable))
            found = _decided(sample, question, y, units) if len(y) else []
            return {int(i): own for i, own in zip(usable, found, strict=True) if own is not None}
    return {}
