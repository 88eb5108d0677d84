"""The base class of panel tests, which average something over their units."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from functools import cached_property, partial
from typing import Any, NoReturn

import numpy as np

from ..errors import UnitRootError, about
from ..inference.cache import remembered
from ..inference.null import DEFAULT_REPS
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..inference.processes import IndependentNoise, NullProcess, RandomWalk, Several, WildWalk
from ..inference.sieve import sieve_each
from ..inference.simulation import Draws, simulate
from ..inference.workers import Workers
from ..inputs.several import read_panel
from ..numerics import Array
from ..results.description import Description
from ..results.panel import PanelResults
from ..strategies.deterministics import Deterministics
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike, as_deterministics, resolve
from ..strategies.screening import Data
from ..strategies.span import Span
from ..strategies.values import Value, fingerprint
from .procedure import STATIONARY, TestProcedure
from .several import SeveralSeriesTest

# Null panels are resampled from a pool of simulated units. With this many a unit, the error in
# the pool's mean is a fortieth of the statistic's standard deviation.
_POOL_A_UNIT = 1600
_MOMENT_DRAWS = 40_000
_SEED = 2003


class Cohort(Value):
    """The `units` that are observed at the same `columns`, and their terms."""

    def __init__(self, units: Array, columns: Array, trend: Deterministics) -> None:
        self.units, self.columns, self.trend = units, columns, trend

    @property
    def span(self) -> Span:
        """The terms on those columns."""
        return self.trend.spanned(len(self.columns))


class PanelProcedure(TestProcedure):
    """The procedure of a panel test, whose independent units need be simulated only once."""

    def __init__(self, test: Any, nobs: int) -> None:
        super().__init__(test, nobs)
        self.resizable = False

    @property
    def key(self) -> Hashable:
        """Equal for two procedures only if their classes and settings are."""
        own: Any = type(self.test)
        return own, super().key

    @cached_property
    def table(self) -> None:
        """None, as there is a distribution for every shape of panel."""

    def check(self, options: FitOptions) -> None:
        """Refuse the limit, which depends on how fast the units grow beside the dates."""
        if options.inference == "asymptotic":
            raise UnitRootError(
                "A panel test is simulated at its own size. Use inference='finite'."
            )
        super().check(options)

    def null_draws(self, options: FitOptions) -> Draws:
        """Return the statistics of panels of independent units."""
        test, reps = self.test, options.reps or DEFAULT_REPS
        if not test.separable:
            return super().null_draws(options)
        counts: dict[Any, tuple[Span, int]] = {}
        for cohort in test.cohorts:
            span = cohort.span
            counts[span.key] = span, counts.get(span.key, (span, 0))[1] + len(cohort.units)
        rng, sums = np.random.default_rng(options.seed), dict[str, Array]()
        for span, count in counts.values():
            size = max(
                reps // len(counts),
                count * _POOL_A_UNIT * min(reps, DEFAULT_REPS) // DEFAULT_REPS,
                100,
            )
            pool = test.null_units(span, size, int(rng.integers(2**62)), options.workers)
            rows, total = np.column_stack(list(pool.values())), np.zeros((reps, len(pool)))
            for _ in range(count):
                total += rows[rng.integers(len(rows), size=reps)]
            sums = {name: sums.get(name, 0) + x for name, x in zip(pool, total.T, strict=True)}
        return test.combine({name: x / test.count for name, x in sums.items()})


class PanelTest(SeveralSeriesTest[PanelResults], ABC):
    """A test of a panel, built from the means of some quantities over its units.

    A subclass implements :meth:`evaluate_units` and :meth:`combine`.

    Parameters
    ----------
    frame : DataFrame, 2-D array or mapping
        One unit a column, or a long frame if `by` is given.
    trend, lags, missing
        See :class:`UnitRootTest`. Each unit has its own terms and chooses its own lags.
    by, time, value
        See :meth:`UnitRootTest.fit_many`.

    Attributes
    ----------
    balanced : bool
        Whether the test needs every unit at every date.
    separable : bool
        Whether :meth:`evaluate_units` treats each unit alone.
    """

    balanced = False
    separable = True
    null_hypothesis = "Every unit has a unit root."
    alternative_hypothesis = "At least some units are stationary."
    _procedure_class = PanelProcedure

    def __init__(
        self,
        frame: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        by: Any = None,
        time: Any = None,
        value: Any = None,
        missing: str = "raise",
    ) -> None:
        data = read_panel(frame, by, time, value, missing)
        trend = (
            as_deterministics(trend).aligned_with(data.sample)
            if as_deterministics(trend).is_dated
            else trend
        )
        super().__init__(data, trend, lags)
        self.count, present = len(data.names), ~np.isnan(data.values)
        if self.balanced and not present.all():
            unit, row = np.argwhere(~present)[0]
            raise UnitRootError(
                f"{type(self).__name__} needs a balanced panel, but {data.names[unit]!r} has no "
                f"value at {data.sample.label_text(row)}. Use dropna(), ImPesaranShin or "
                "FisherPanel."
            )
        patterns, cohorts = np.unique(present, axis=0, return_inverse=True)[1].ravel(), []
        for units in (np.flatnonzero(patterns == j) for j in range(patterns.max() + 1)):
            first = data.members[units[0]]
            with about(first.subject):
                terms = resolve(trend, first)
                self.lags.largest_order(len(first), terms.spanned(len(first)).size)
            for i in units:
                with about(f"Series '{data.names[i]}'"):
                    Data.screened(data.members[i], terms)
            cohorts.append(Cohort(units, np.flatnonzero(present[units[0]]), terms))
        self.cohorts = tuple(cohorts)
        self.null_process = Several(self._unit_process, self.count)

    @abstractmethod
    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return what is to be averaged, for a stack of units; of panels, if not `separable`.

        Any of ``statistic``, ``pvalue`` and ``lags`` among them is shown in the results' `units`.
        """

    @abstractmethod
    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistics, given the means over the units."""

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistics of a stack of panels."""
        parts: dict[str, Array] = {}
        for cohort in self.cohorts:
            own = y if len(self.cohorts) == 1 else y[:, cohort.units][..., cohort.columns]
            for name, x in self._evaluated_units(own, cohort.span).items():
                parts.setdefault(name, np.empty(y.shape[:2]))[:, cohort.units] = x
        means = {name: x.mean(axis=1) for name, x in parts.items()}
        nobs = sum(len(cohort.units) * len(cohort.columns) for cohort in self.cohorts)
        return Evaluation(
            self.combine(means), nobs=nobs, estimates=self.estimate(means), details=parts
        )

    def estimate(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return any rows for the summary, given the means over the units."""
        return {}

    def null_units(self, span: Span, count: int, seed: int, workers: Workers) -> Draws:
        """Return what `evaluate_units` gives for independent units under the null."""
        draws = simulate(partial(self._null_block, span), span.nobs, count, seed, workers)
        usable = np.isfinite(list(draws.values())).all(axis=0)
        return {name: x[usable] for name, x in draws.items()}

    def null_moments(self, span: Span, function: Any) -> tuple[Array, Array]:
        """Return the null mean and covariance matrix of the arrays in ``function(y, span)``."""

        def block(rng: np.random.Generator, count: int) -> Draws:
            return dict(enumerate(function(self._null_paths(span, rng, count), span)))

        def compute() -> tuple[Array, Array]:
            count = max(_MOMENT_DRAWS // len(self.cohorts), 4000)
            draws = np.array(list(simulate(block, span.nobs, count, _SEED, Workers()).values()))
            draws = draws[:, np.isfinite(draws).all(axis=0)]
            return draws.mean(axis=1), np.atleast_2d(np.cov(draws))

        # These only centre a statistic whose own distribution is then simulated, so a stale entry
        # for a user's lag rule cannot spoil a p-value.
        settings = fingerprint([self.lags, getattr(self, "long_run_variance", None)])
        return remembered(("moments", type(self), span.key, len(self.cohorts), settings), compute)

    def bootstrap_process(self, y: Array) -> NullProcess:
        """Return a wild bootstrap in which all the units at a date share one sign."""
        stationary = self.null == STATIONARY
        shocks = np.zeros(y.shape[1:])
        ar = np.zeros((self.count, self.nobs))
        for cohort in self.cohorts:
            place = np.ix_(cohort.units, cohort.columns)
            if stationary:
                shocks[place] = cohort.span.detrend(y[0][place])
            else:
                shocks[place], own = sieve_each(y[0][place], cohort.span)
                ar[cohort.units, : own.shape[1]] = own
        return WildWalk(shocks, ar[:, : ar.any(axis=0).sum()], () if stationary else (1,))

    def work(self, nobs: int) -> float:
        """Return the cost of every unit's regression."""
        return 60.0 * nobs * self.count

    def describe(self) -> Description:
        """Return the words of the summary."""
        stationary = self.null == STATIONARY
        null, other = (
            ("stationarity", "a unit root") if stationary else ("a unit root", "stationarity")
        )
        return (
            super()
            .describe()
            .amend(
                facts={
                    "Lags": f"{self.lags.min_lags}"
                    if self.lags.in_words() == "fixed"
                    else f"{self.lags.in_words()} for each unit"
                },
                short_null=f"{null} in every unit",
                rejected=f"{null} in every unit is rejected. That is evidence of {other} in "
                "some units, "
                "perhaps only a few. It does not say which, or how many: see results.units.",
                not_rejected=f"{null} in every unit is not rejected. That does not "
                "prove it for any.",
            )
        )

    @classmethod
    def from_evaluated(cls, formula: Any, options: dict[str, Any]) -> NoReturn:
        """Refuse: a formula names one series."""
        raise UnitRootError("A panel test takes a frame, with by= and value= if it is long.")

    @property
    def _unit_process(self) -> NullProcess:
        return IndependentNoise() if self.null == STATIONARY else RandomWalk()

    def _null_paths(self, span: Span, rng: np.random.Generator, count: int) -> Array:
        process = self._unit_process
        return (process if span.times is None else process.observed_at(span.times)).draw(
            span.nobs, rng, count
        )

    def _null_block(self, span: Span, rng: np.random.Generator, count: int) -> Draws:
        with np.errstate(all="ignore"):
            return {
                k: x[0]
                for k, x in self._evaluated_units(
                    self._null_paths(span, rng, count)[None], span
                ).items()
            }

    def _evaluated_units(self, y: Array, span: Span) -> dict[str, Array]:
        found = self.evaluate_units(y.reshape(-1, span.nobs) if self.separable else y, span)
        size = y.shape[0] * y.shape[1]
        return {
            name: np.broadcast_to(np.ravel(x), size).reshape(y.shape[:2])
            for name, x in found.items()
        }
