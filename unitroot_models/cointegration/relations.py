"""Driving a test of cointegration over many relations: pairs of series, or windows of one.

Relations with the same dates, or just the same length where dates do not matter, share a procedure
and are computed as stacks. Any that a stack cannot take is fitted on its own, so its result or its
error is exactly that of a single fit.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..batch.results import Run
from ..errors import UnitRootError, warn_of_failures
from ..inference.calibration import Columns
from ..inference.options import FitOptions, split_arguments
from ..inference.workers import Workers
from ..inputs.collection import Collection
from ..model.procedure import TestProcedure
from ..model.traits import Traits
from ..numerics import Array, stack_size
from ..numerics.least_squares import clearly_independent, combine, inverse
from ..strategies.resolve import as_deterministics
from ..strategies.screening import screen
from .estimators import first_order_root, half_life
from .results import CointegrationResults

# A task is at most this many values, and a job has about this many tasks if they are not tiny.
_TASK_VALUES, _TASKS, _FEWEST_A_TASK = 2_000_000, 16, 32


class Model(Protocol):
    """A `CointegrationTest` with its series."""

    def __init__(self, y: Any, x: Any, /, **settings: Any) -> None: ...

    def as_procedure(self) -> TestProcedure:
        """Return the settings without the data."""

    def fit_with(self, options: FitOptions) -> CointegrationResults:
        """Return the results."""


@dataclass(frozen=True)
class Job:
    """A test with its settings. It is given a pair as a frame, or a window of y if it holds `x`."""

    test: type[Model]
    traits: Traits
    settings: dict[str, Any]
    options: FitOptions
    x: pd.DataFrame | None = None

    @classmethod
    def split(cls, test: type[Model], traits: Traits, arguments: dict[str, Any]) -> "Job":
        """Separate the constructor's arguments from those of ``fit``."""
        return cls(test, traits, *split_arguments(test, arguments))

    @property
    def plain_terms(self) -> bool:
        """Whether the terms are the same for any two evenly spaced samples of one length."""
        return as_deterministics(self.settings.get("trend", "c")).polynomial_degree is not None

    @property
    def stackable(self) -> bool:
        """Whether one model can serve many relations, as for ``fit_many``."""
        plain = not self.traits.users_constructor or self.traits.self_contained
        return plain and self.options.inference != "bootstrap"

    def check(self, count: int, nobs: int) -> None:
        """Raise at once for a setting that no `count` series could satisfy."""
        if not self.traits.users_constructor:
            settings = self.settings if self.plain_terms else self.settings | {"trend": "ct"}
            shape = min(max(nobs, 100 * count), 100_000), count
            walks = np.random.default_rng(0).standard_normal(shape).cumsum(axis=0)
            model = self.test(walks[:, 0], walks[:, 1:], **settings)
            model.as_procedure().calibration.check(self.options)

    def model(self, data: pd.DataFrame | pd.Series) -> Model:
        """Build the test on one relation."""
        if self.x is None:
            return self.test(data.iloc[:, 0], data.iloc[:, 1], **self.settings)
        return self.test(data, self.x.reindex(data.index), **self.settings)

    def fit(self, data: pd.DataFrame | pd.Series) -> CointegrationResults:
        """Return the results of one relation."""
        return self.model(data).fit_with(self.options)


@dataclass(frozen=True)
class Group:
    """Relations of one length that share a procedure. Of that length they use the rows `kept`."""

    members: Array
    kept: Array | slice


@dataclass(frozen=True)
class Relations:
    """Relation i is among the rows ``series[i]`` of the collection's matrix, from its start."""

    collection: Collection
    series: Array
    groups: Sequence[Group]
    #: The columns of the table that hold the regressors' coefficients.
    ratios: Sequence[str]
    #: The reason for each relation that is known not to be testable, and None for the others.
    errors: Array

    def distinct(self, members: Array, kept: Array | slice) -> tuple[Array, Array]:
        """Return the stretches of series that some relations use, and which of them each has."""
        matrix, starts = self.collection.matrix, self.collection.starts[members, None]
        places, which = np.unique(
            self.series[members] * matrix.shape[1] + starts, return_inverse=True
        )
        windows = sliding_window_view(matrix, int(self.collection.lengths[members[0]]), axis=1)
        stretches = windows[np.divmod(places, matrix.shape[1])][:, kept]
        return np.ascontiguousarray(stretches), which.reshape(len(members), -1)


def run(job: Job, relations: Relations, noun: str) -> Run:
    """Fit every relation."""
    collection, workers, errors = relations.collection, job.options.workers, relations.errors
    names = ["statistic", "pvalue", "lags", "nobs", *relations.ratios, "half_life"]
    columns = {name: np.full(len(errors), np.nan) for name in names}

    def store(members: Array | int, part: Mapping[str, Array | float]) -> None:
        for name, values in part.items():
            if name not in columns:
                columns[name] = np.full(len(errors), np.nan)
            columns[name][members] = values

    serial, example = (
        replace(job, options=replace(job.options, workers=Workers(progress=False))),
        None,
    )
    groups = [group for group in relations.groups if job.stackable and len(group.members) > 1]
    if groups:
        tasks, count = (
            _tasks(job, relations, groups),
            sum(len(_parts(relations, g)) for g in groups),
        )
        for procedure, pieces in workers.map(
            _fit_stacks, tasks, count=count, label=noun, threads=True
        ):
            example = example or procedure
            for members, part in pieces:
                store(members, part)
    rest = np.flatnonzero(np.isnan(columns["pvalue"]) & pd.isna(errors)).tolist()
    if rest:
        singles = ((serial, collection.original(i), relations.ratios) for i in rest)
        rows = workers.map(_fit_one, singles, count=len(rest), label=noun, threads=job.stackable)
        for i, row in zip(rest, rows, strict=True):
            if isinstance(row, str):
                errors[i] = row
            else:
                store(i, row)
                example = example or job.model(collection.original(i)).as_procedure()

    failed = pd.notna(errors)
    warn_of_failures(list(errors[failed]), len(errors), noun, 4)
    table = pd.DataFrame(columns, index=collection.names).astype({"lags": "Int64", "nobs": "Int64"})
    table["error"] = pd.Series(errors, index=collection.names, dtype=object)
    calibration = example.calibration if example else None
    words = example.describe() if example else None
    name = job.test.__name__
    return Run(name, job.settings, job.options, job.fit, collection, table, calibration, words)


def _parts(relations: Relations, group: Group) -> list[Array]:
    values = relations.series.shape[1] * int(relations.collection.lengths[group.members[0]])
    size = min(_TASK_VALUES // values, max(len(relations.series) // _TASKS, _FEWEST_A_TASK))
    return np.array_split(group.members, -(-len(group.members) // max(size, 1)))


def _tasks(job: Job, relations: Relations, groups: list[Group]) -> Iterator[tuple[object, ...]]:
    """Yield the arguments of `_fit_stacks`, for each group that has a member that can be tested."""
    options = replace(job.options, workers=Workers(progress=False))
    for group in groups:
        if (procedure := _procedure(job, relations.collection, group.members)) is not None:
            for members in _parts(relations, group):
                stretches, which = relations.distinct(members, group.kept)
                yield procedure, stretches, which, members, relations.ratios, options


def _procedure(job: Job, collection: Collection, members: Array) -> TestProcedure | None:
    """Return the procedure of the first member that has one, with its distributions prepared."""
    for i in members.tolist():
        with suppress(UnitRootError):
            procedure = job.model(collection.original(i)).as_procedure()
            procedure.calibration.check(job.options)
            procedure.calibration.prepare(job.options)
            return procedure
    return None


def _fit_stacks(
    procedure: TestProcedure,
    stretches: Array,
    which: Array,
    members: Array,
    ratios: Sequence[str],
    options: FitOptions,
) -> tuple[TestProcedure, list[tuple[Array, Columns]]]:
    """Return the members that stacks could take, with their columns."""
    y, units, faults = screen(stretches, procedure.test.trend)
    sound = units == 1
    sound[list(faults)] = False
    rows = np.flatnonzero(sound[which].all(axis=1))
    detrended = procedure.span.detrend(y, getattr(procedure.test, "c", None))
    pieces, size = [], stack_size(y.shape[1])
    for first in range(0, len(rows), size):
        some = rows[first : first + size]
        # If a user's statistic fails on some relation, single fits will say on which.
        with np.errstate(all="ignore"), suppress(ArithmeticError, ValueError, RuntimeError):
            stack = y[which[some]]
            evaluation = procedure.evaluate(stack)
            if evaluation.terms is not None:  # its regression has terms of its own
                break
            statistic = evaluation.statistics[procedure.deciding(evaluation.statistics)]
            independent, slopes, periods = _first_stage(detrended[which[some]])
            part = procedure.calibration.columns(stack, evaluation, options)
            part |= dict(zip(ratios, slopes.T, strict=True))
            part |= {"statistic": statistic, "nobs": evaluation.nobs, "half_life": periods}
            part["lags"] = np.nan if evaluation.lags is None else evaluation.lags
            good = independent & np.isfinite(statistic)
            kept: Columns = {k: np.broadcast_to(x, good.shape)[good] for k, x in part.items()}
            pieces.append((members[some[good]], kept))
    return procedure, pieces


def _first_stage(u: Array) -> tuple[Array, Array, Array]:
    """Return which detrended relations are clearly not exact, their slopes and their half-lives."""
    gram = np.vecdot(u[:, :, None], u[:, None])
    slopes = combine(gram[:, 0, 1:], inverse(gram[:, 1:, 1:]))
    resid = u[:, 0] - combine(slopes, u[:, 1:])
    return clearly_independent(gram), slopes, half_life(first_order_root(resid))


def _fit_one(job: Job, data: pd.DataFrame | pd.Series, ratios: list[str]) -> dict[str, float] | str:
    """Return one relation's columns, or the reason that it has none."""
    try:
        results = job.fit(data)
    except UnitRootError as error:
        return str(error)
    except (ArithmeticError, ValueError, RuntimeError) as error:  # from a user's statistic
        return f"{type(error).__name__}: {error}"
    slopes = dict(zip(ratios, results.params, strict=False))
    return results.as_row() | slopes | {"half_life": results.half_life}
