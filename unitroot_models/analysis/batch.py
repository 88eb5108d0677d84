"""Making the decision for one series, or for all those of a frame in stacks."""

import warnings
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..batch import driver
from ..batch.reading import usable_series
from ..errors import UnitRootError, UnitRootWarning, about
from ..inference.workers import Workers
from ..inputs.collection import Collection
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array, stack_size
from ..strategies.resolve import resolve
from ..strategies.screening import Data
from .battery import Battery
from .conclusions import Conclusions
from .decision import SHORTEST, Stack, decide
from .options import AnalysisOptions
from .series import SeriesAnalysis

# The posterior probabilities of so many series' models stay in the processor's cache.
_MOST_SERIES = 250
_BLANK = "The cell is blank."


def decide_one(sample: Sample, options: AnalysisOptions) -> SeriesAnalysis:
    """Return the decision on one series, or say why there is none."""
    with about(sample.subject):
        if len(sample) < SHORTEST:
            raise UnitRootError(
                f"it is too short, with {len(sample)} observations. A verdict needs at "
                f"least {SHORTEST}."
            )
        data = Data.screened(sample, resolve(options.terms or "ct", sample))
        (found,) = _decided(sample, options, data.stack, np.array([data.unit]))
        if found is None:
            raise UnitRootError(
                "it follows an exact rule, so there is no random variation to test."
            )
    return SeriesAnalysis(sample, found, options)


def _decided(
    sample: Sample, options: AnalysisOptions, y: Array, units: Array
) -> list[Conclusions | None]:
    with np.errstate(all="ignore"):
        stack = Stack.of(sample, options, y, units)
        found = decide(stack)
        alike: dict[object, dict[int, Conclusions]] = {}
        for i, own in enumerate(found if options.with_tests else ()):
            if own is not None:
                alike.setdefault((own.seasons, own.seasonal_order, own.has_trend), {})[i] = own
        for group in alike.values():
            battery = Battery.of(stack.take(np.array([*group])), next(iter(group.values())))
            for i, pvalues in zip(group, battery.closed_up().table_pvalues(), strict=True):
                found[i] = replace(group[i], pvalues=pvalues)
    return found


@dataclass(frozen=True)
class _AnalysisJob(driver.Job):
    """The decision, as the one column ``found``. Series that share their dates go in stacks."""

    options: AnalysisOptions
    missing: str

    def row(self, series: Any) -> dict[str, Conclusions]:
        return {"found": decide_one(Sample.read(series, self.missing), self.options).found}

    def stacks(self, collection: Collection, workers: Workers) -> driver.Stacks:
        stacks = []
        for members in collection.groups(dated=True):
            size = min(stack_size(collection.lengths[members[0]]) // 2 + 1, _MOST_SERIES)
            stacks += np.array_split(members, -(-len(members) // size))
        tasks = (
            (each, partial(self._decide, collection.original(each[0]), collection.stack(each)))
            for each in stacks
        )
        return driver.Stacks(tasks, len(stacks))

    def _decide(self, example: pd.Series | Array, y: Array) -> driver.Part:
        sample = Sample.with_blanks(example)
        rows, y, units = usable_series(y, resolve(self.options.terms or "ct", sample))
        if not (len(rows) and len(sample) == y.shape[1] >= SHORTEST):
            return rows[:0], {}
        found = np.fromiter(_decided(sample, self.options, y, units), object)
        return rows[pd.notna(found)], {"found": found[pd.notna(found)]}


@dataclass(frozen=True)
class AnalysisBatch:
    """The findings on each series of a collection, or the reason that it has none."""

    collection: Collection
    options: AnalysisOptions
    missing: str
    outcomes: list[Conclusions | str]

    @classmethod
    def decide(
        cls, collection: Collection, options: AnalysisOptions, missing: str, workers: Workers
    ) -> "AnalysisBatch":
        """Decide every series, in stacks wherever they share their dates."""
        table = driver.run(_AnalysisJob(options, missing), collection, workers)
        outcomes = [
            table.columns["found"][i] if done else table.errors.get(i, _BLANK)
            for i, done in enumerate(table.done)
        ]
        return cls(collection, options, missing, outcomes)

    @property
    def errors(self) -> list[str | None]:
        """Why each series failed. A blank cell of a grid has not."""
        pairs = zip(self.outcomes, self.collection.blank, strict=True)
        return [x if isinstance(x, str) and not blank else None for x, blank in pairs]

    def analysis(self, name: object) -> SeriesAnalysis:
        """Return one series' analysis."""
        position = self.collection.names.get_loc(name)
        if isinstance(outcome := self.outcomes[position], str):
            raise UnitRootError(outcome)
        sample = Sample.read(self.collection.original(position), self.missing)
        return SeriesAnalysis(sample, outcome, self.options)

    def map(
        self, function: Callable[..., pd.DataFrame], arguments: tuple[Any, ...], workers: Workers
    ) -> dict[Hashable, pd.DataFrame]:
        """Return ``function(analysis, *arguments)`` by series, and warn of those that have none."""
        names, errors = self.collection.names, self.errors
        decided = [i for i, found in enumerate(self.outcomes) if isinstance(found, Conclusions)]
        tasks = ((_named, function, self.analysis(names[i]), arguments) for i in decided)
        results: Iterator[pd.DataFrame | str] = workers.map(
            driver.attempt, tasks, count=len(decided), label="series", threads=False
        )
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


def _named(
    function: Callable[..., pd.DataFrame], analysis: SeriesAnalysis, arguments: tuple[Any, ...]
) -> pd.DataFrame:
    with about(analysis.sample.subject):
        return function(analysis, *arguments)
