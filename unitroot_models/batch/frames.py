"""Driving a test over a collection of series.

Series of one length share a procedure and are computed as stacks. Any series that a stack cannot
take is fitted on its own, so its result or its error is exactly that of a single fit.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from ..errors import UnitRootError, warn_of_failures
from ..grids.chunks import Chunks
from ..inference.calibration import Columns
from ..inference.options import FitOptions, split_arguments
from ..inference.workers import Workers
from ..inputs.arguments import as_choice, as_flag, as_integer
from ..inputs.collection import Collection, from_windows
from ..inputs.dates.time_units import check_per
from ..inputs.sample import Sample
from ..model.procedure import TestProcedure
from ..model.traits import Traits
from ..numerics import Array
from ..results.base import TestResults
from ..strategies.resolve import as_deterministics
from ..strategies.screening import screen
from ..strategies.terms import Seasonal
from .reading import read_collection
from .results import ManyResults, RollingResults
from .rows import Rows
from .run import Run
from .stacks import Stacks

_SINGLES_A_TASK = 16


class Model(Protocol):
    """A `UnitRootTest` with its series."""

    reads_calendar: bool
    by_ranks: bool
    results_class: type[TestResults]

    def __init__(self, endog: Any, /, **settings: Any) -> None: ...

    def as_procedure(self) -> TestProcedure: ...

    def fit_with(self, options: FitOptions) -> TestResults: ...


@dataclass(frozen=True)
class Job:
    """A test with its settings, ready to be given a series."""

    test: type[Model]
    traits: Traits
    settings: dict[str, Any]
    options: FitOptions
    #: The unit of time in which the results show slopes.
    per: Any = None

    @classmethod
    def split(cls, test: type[Model], traits: Traits, arguments: dict[str, Any]) -> "Job":
        """Separate the constructor's arguments from those of ``fit``."""
        if not traits.supports.one_series:
            raise UnitRootError(
                f"{test.__name__} tests several series together, so it has no fit_many or rolling. "
                "Pass the series to it, and fit."
            )
        settings, options = split_arguments(test, arguments)
        shows_slopes = "slope" in test.results_class.row_names
        is_ours = shows_slopes and "per" not in inspect.signature(test).parameters
        per = settings.pop("per", None) if is_ours else None
        check_per(per)
        return cls(test, traits, settings, options, per)

    def model(self, series: Any) -> Model:
        """Build the test on one series."""
        return self.test(series, **self.settings)

    def procedure(self, stand_in: Sample) -> TestProcedure:
        """Return the settings for series with the dates of `stand_in`."""
        return self.model(stand_in).as_procedure()

    def fit(self, series: Any) -> TestResults:
        """Return the results of one series."""
        return self.model(series).fit_with(self.options)

    def depends_on_dates(self, collection: Collection) -> bool:
        """Tell whether the test depends on the dates of these series as well as on their length."""
        terms, period = (
            as_deterministics(self.settings.get("trend", "c")),
            self.settings.get("period"),
        )
        if terms.is_dated or (self.test.reads_calendar and period is None):
            return True
        periods = [term.period for term in terms.summands() if isinstance(term, Seasonal)]
        if isinstance(period, int | np.integer) and period > 1:
            periods.append(int(period))
        return bool(periods) and _seasons_slip(collection, periods)

    @property
    def stackable(self) -> bool:
        """Whether one model can serve many series.

        A bootstrap is drawn from each series, and a user's constructor may transform the data or
        derive settings from them.
        """
        plain = not self.traits.users_constructor or self.traits.self_contained
        return plain and self.options.inference != "bootstrap"


def fit_many(
    test: type[Model],
    traits: Traits,
    frame: Any,
    by: Any,
    time: Any,
    value: Any,
    arguments: dict[str, Any],
) -> ManyResults:
    """Implement ``UnitRootTest.fit_many``."""
    job = Job.split(test, traits, arguments)
    chunks = Chunks.of(frame, time) if by is None and value is None else None
    if chunks is None:
        collection = read_collection(frame, by, time, value, test.by_ranks)
        rows = _fit_all(job, collection, "series")
    else:
        rows, collection = _fit_chunks(job, chunks), chunks.collection()
    return ManyResults(_run(job, collection, rows, "series"))


def fit_rolling(
    test: type[Model],
    traits: Traits,
    y: Any,
    window: Any,
    step: Any,
    expanding: Any,
    time: Any,
    arguments: dict[str, Any],
) -> RollingResults:
    """Implement ``UnitRootTest.rolling``."""
    job = Job.split(test, traits, arguments)
    drop = as_choice(job.settings.get("missing", "raise"), "missing", ("raise", "drop")) == "drop"
    ties = test.by_ranks
    sample = (
        Sample.read(y, "drop", time, ties=ties) if drop else Sample.with_blanks(y, time, ties=ties)
    )
    if "trend" in job.settings:  # a window is labelled, so positions must become labels too
        trend = as_deterministics(job.settings["trend"]).aligned_with(sample)
        job = replace(job, settings=job.settings | {"trend": trend})
    sizes = as_integer(window, "window", 1), as_integer(step, "step", 1)
    collection = from_windows(sample, *sizes, as_flag(expanding, "expanding"))
    return RollingResults(_run(job, collection, _fit_all(job, collection, "windows"), "windows"))


def _run(job: Job, collection: Collection, rows: Rows, noun: str) -> Run:
    """Return what the results are made from, and warn of the series that failed."""
    warn_of_failures(list(rows.errors.values()), int((~collection.blank).sum()), noun, 4)
    calibration = rows.example.calibration if rows.example else None
    words = rows.example.describe() if rows.example else None
    test, table = (job.test.__name__, job.settings, job.options), rows.table(collection.names)
    check = partial(_robust_pvalues, job, collection) if job.stackable else None
    return Run(*test, job.fit, collection, table, calibration, words, job.per, check)


def _robust_pvalues(job: Job, collection: Collection, positions: Array) -> Array:
    """Return the robust p-values of some series, with NaN for those that a stack cannot take."""
    quiet = replace(job.options, workers=Workers(), allow_slow=False)
    pvalues, wanted = np.full(len(collection.names), np.nan), np.zeros(len(collection.names), bool)
    wanted[positions], robust = True, replace(quiet, robust=True)
    for procedure, members in Stacks(
        job.procedure, quiet, collection, job.depends_on_dates(collection)
    ):
        if len(members := members[wanted[members]]):
            fitted, part = _fit_stack(procedure, members, collection, robust, _pvalue_column)
            pvalues[fitted] = part.get("pvalue", np.nan)
    return pvalues[positions]


def _fit_chunks(job: Job, chunks: Chunks) -> Rows:
    """Fit one block of cells after another, each with all the workers."""
    workers = job.options.workers
    quiet = replace(job, options=replace(job.options, workers=Workers(workers.n_jobs)))
    rows = Rows(len(chunks.block_of), job.test.results_class.row_names)

    def fit(members: Array, part: Collection) -> None:
        rows.merge(members, _fit_all(quiet, part, "series"))

    in_turn = Workers(progress=workers.progress)
    list(in_turn.map(fit, chunks, count=len(chunks), label="chunks", threads=True))
    return rows


def _fit_all(job: Job, collection: Collection, noun: str) -> Rows:
    """Fit every series."""
    _check_settings(job, collection)
    rows = Rows(len(collection.names), job.test.results_class.row_names)
    workers = job.options.workers
    serial = replace(job, options=replace(job.options, workers=Workers()))
    if job.stackable:
        stacks = Stacks(job.procedure, job.options, collection, job.depends_on_dates(collection))
        example = rows.example = stacks.example
        # Threads can gather their own series; other workers are sent only theirs.
        local = example is not None and example.vectorized and workers.shares_memory
        tasks = (
            (each, members, collection if local else collection.stack(members), serial.options)
            for each, members in stacks
        )
        threads = example is None or example.vectorized
        for members, part in workers.map(
            _fit_stack, tasks, count=len(stacks), label=noun, threads=threads
        ):
            rows.store(members, part)
    rest = np.flatnonzero(np.isnan(rows.columns["pvalue"]) & ~collection.blank)
    if len(rest):
        batches = np.array_split(rest, -(-len(rest) // _SINGLES_A_TASK))
        singles = ((serial, [collection.original(i) for i in batch.tolist()]) for batch in batches)
        outcomes = workers.map(
            _fit_singly, singles, count=len(batches), label=noun, threads=job.stackable
        )
        for batch, (procedure, results) in zip(batches, outcomes, strict=True):
            rows.example = rows.example or procedure
            for i, result in zip(batch.tolist(), results, strict=True):
                if isinstance(result, str):
                    rows.errors[i] = result
                else:
                    rows.store(i, result)
    return rows


def _seasons_slip(collection: Collection, periods: list[int]) -> bool:
    """Tell whether the seasons of any series move against its rows, as over a holiday."""
    for members in collection.groups(dated=True):
        with suppress(UnitRootError):
            calendar = Sample.with_blanks(collection.original(members[0])).calendar
            if any(calendar.seasons(p) is not None or not calendar.has_cycle(p) for p in periods):
                return True
    return False


def _check_settings(job: Job, collection: Collection) -> None:
    """Raise at once for a setting that no series could satisfy, such as a misspelt name."""
    if job.traits.users_constructor:
        return
    settings, longest = dict(job.settings), int(collection.lengths.argmax())
    nobs = min(max(int(collection.lengths[longest]), 100), 100_000)
    if as_deterministics(settings.get("trend", "c")).is_dated:  # it needs a real series' labels
        settings["trend"] = "ct"
        settings.pop("term", None)
    if job.test.reads_calendar and settings.get("period") is None:
        try:
            period = Sample.with_blanks(collection.original(longest)).calendar.period
        except UnitRootError:
            return
        if period is None or period < 2:  # each series will say so
            return
        settings["period"], nobs = period, max(nobs, 10 * period)
    job.test(Sample.placeholder(nobs), **settings).as_procedure().calibration.check(job.options)


def _fit_stack(
    procedure: TestProcedure,
    members: Array,
    source: Collection | Array,
    options: FitOptions,
    columns: Callable[[TestProcedure, Array, Array, FitOptions], Columns] | None = None,
) -> tuple[Array, Columns]:
    """Return which members of a stack were fitted, and their columns."""
    y = source.stack(members) if isinstance(source, Collection) else source
    with np.errstate(all="ignore"):  # a sum is the quickest look; what overflows is fitted singly
        usable = np.flatnonzero(np.isfinite(y @ np.ones(y.shape[1])))
    if len(usable):
        y, units, faults = screen(y if len(usable) == len(y) else y[usable], procedure.test.trend)
        if faults:
            y, units, usable = (np.delete(a, list(faults), axis=0) for a in (y, units, usable))
    if len(usable):
        try:
            return members[usable], (columns or _columns)(procedure, y, units, options)
        except Exception:  # a user's statistic failed on some series; single fits will say which
            pass
    return usable[:0], {}


def _columns(
    procedure: TestProcedure, y: Array, units: Array | float, options: FitOptions
) -> Columns:
    evaluation = procedure.evaluate(y, units)
    statistic = evaluation.statistics[procedure.deciding(evaluation.statistics)]
    with np.errstate(all="ignore"):
        columns = procedure.calibration.columns(y, evaluation, options)
    columns["pvalue"] = np.where(np.isfinite(statistic), columns["pvalue"], np.nan)
    lags = {} if evaluation.lags is None else {"lags": evaluation.lags}
    return {"statistic": statistic, "nobs": np.asarray(evaluation.nobs), **lags, **columns}


def _pvalue_column(
    procedure: TestProcedure, y: Array, units: Array, options: FitOptions
) -> Columns:
    with np.errstate(all="ignore"):
        return {"pvalue": procedure.pvalues(y, procedure.evaluate(y, units), options)}


def _fit_singly(
    job: Job, batch: list[Any]
) -> tuple[TestProcedure | None, list[dict[str, float] | str]]:
    """Return a procedure, and each series' columns or the reason that it has none."""
    example, results = None, list[dict[str, float] | str]()
    for series in batch:
        try:
            model = job.model(series)
            results.append(model.fit_with(job.options).as_row())
            example = example or model.as_procedure()
        except UnitRootError as error:
            results.append(str(error))
        except (ArithmeticError, ValueError, RuntimeError) as error:  # from a user's statistic
            results.append(f"{type(error).__name__}: {error}")
    return example, results
