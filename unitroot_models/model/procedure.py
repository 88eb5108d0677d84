"""A test's settings without its data: what inference, frames and studies run."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ..errors import UnitRootError, about
from ..inference.bootstrap import bootstrap_distributions
from ..inference.distribution import TAILS
from ..inference.guard import moving_average_pvalues, robust_distributions, robust_pvalues
from ..inference.null import DEFAULT_REPS, Distributions, null_distributions, null_pvalues
from ..inference.options import FitOptions
from ..inference.procedure import LAGS, UNNAMED, Evaluation
from ..inference.processes import IndependentNoise, NullProcess, RandomWalk
from ..inference.simulation import MOST_WORK, USUAL_WORK, affordable_reps, draw_statistics
from ..inputs.arguments import as_choice
from ..inputs.sample import Sample
from ..numerics import Array
from ..results.description import Description
from ..strategies.deterministics import OnCalendar
from ..strategies.resolve import resolve
from ..strategies.span import Span
from ..strategies.values import attributes, changed, fingerprint, users_classes

UNIT_ROOT, STATIONARY = "unit root", "stationary"
_PROCESSES = {UNIT_ROOT: RandomWalk(), STATIONARY: IndependentNoise()}

# From this length on, few null draws choose many lags, and ranking by lag gains nothing.
_SHORT = 50
#: The columns of `fit_many` for one stack.
Columns = dict[str, Any]


def author(cls: type) -> tuple[type, bool]:
    """Return the class that last wrote a test's statistic, and whether by `compute_statistic`."""
    for owner in cls.__mro__:
        if (one_method := "compute_statistic" in owner.__dict__) or "evaluate" in owner.__dict__:
            break
    return owner, one_method


class TestProcedure:
    """The `inference.Procedure` of a `UnitRootTest`, reached through the public protocol alone."""

    __test__ = False

    def __init__(self, test: Any, nobs: int) -> None:
        self.test, self.nobs, self.name = test, nobs, type(test).__name__
        self._author, self._one_method = author(type(test))
        self._users_classes = users_classes(test)
        self.self_contained = all(vars(c).get("self_contained") for c in self._users_classes)
        self.vectorized: bool = test.vectorized or not self._one_method
        self.normal_limit: bool = vars(self._author).get("normal_limit", False)
        self.resizable = self.self_contained
        self.prepared: dict[Hashable, Any] = {}
        process = test.null_process or self._default_process()
        self.null_process: NullProcess = process[0] if isinstance(process, tuple) else process
        self.by_lag: tuple[str, ...] = () if nobs >= _SHORT or self._one_method else test.by_lag
        self.guarded: bool = test.guarded and test.null == UNIT_ROOT
        if isinstance(test.trend, OnCalendar) and self.span.times is not None:
            self.null_process = self.null_process.observed_at(self.span.times)

    @cached_property
    def span(self) -> Span:
        """The deterministic terms."""
        return self.test.trend.spanned(self.nobs)

    @property
    def work(self) -> float:
        """About how many operations on one number a draw takes."""
        return float(self.test.work(self.nobs))

    @property
    def cases(self) -> list[Self]:
        """Itself under each null process, of which the least favourable sets each quantile."""
        processes = self.test.null_process
        if not isinstance(processes, tuple):
            return [self]
        return [self._with(self.nobs, null_process=process) for process in processes]

    @property
    def key(self) -> Hashable:
        """Equal for two procedures only if their classes and settings are."""
        family = type(self.test) if self._users_classes else self._author
        return family, self.nobs, fingerprint(self._settings())

    @cached_property
    def table(self) -> str | None:
        """The name of its shipped table. Only our own code on a polynomial trend has one."""
        trend = self.test.trend
        if self._users_classes or trend.polynomial_degree is None:
            return None
        if isinstance(trend, OnCalendar) and not self.span.nearly_even:
            return None
        settings = ", ".join(f"{k}={v!r}" for k, v in sorted(self._settings().items()))
        return f"{self._author.__name__}({settings})"

    def tail(self, statistic: str) -> str:
        """Return which values of a statistic reject."""
        return as_choice(self.test.tails.get(statistic, self.test.tail), "tail", TAILS)

    def deciding(self, statistics: Mapping[str, Any]) -> str:
        """Return the name of the statistic that decides."""
        chosen = getattr(self.test, "statistic", None) if len(statistics) > 1 else None
        if chosen is not None and chosen not in statistics:
            raise UnitRootError(f"statistic must be one of {list(statistics)}, not {chosen!r}.")
        return chosen or next(iter(statistics))

    def describe(self) -> Description:
        """Return the test in words."""
        description = self.test.describe()
        describer = next(c for c in type(self.test).__mro__ if "describe" in vars(c))
        if description.labels and not issubclass(describer, self._author):
            description = description.amend(labels={})  # those of a parent's statistics
        return description.amend(inherited=True) if self._inherits else description

    def statistics(self, y: Array) -> dict[str, Array]:
        """Return the statistics of a stack."""
        return {UNNAMED: self._computed(y)} if self._one_method else self._evaluated(y).statistics

    def draws(self, y: Array) -> dict[str, Array]:
        """Return those statistics, with the `LAGS` if any is ranked by them."""
        if not self.by_lag:
            return self.statistics(y)
        found = self._evaluated(y)
        searched = (
            found.regression and found.regression.search and found.regression.lags is found.lags
        )
        return found.statistics | ({LAGS: found.lags} if searched else {})

    def null_draws(self, options: FitOptions) -> dict[str, Array]:
        """Return `draws` under the null process."""
        paths = partial(self.null_process.draw, self.nobs)
        reps = affordable_reps(self, options.reps, DEFAULT_REPS)
        return draw_statistics(self, paths, reps, options.seed, options.workers)

    def evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        """Return all that the test reports on the stack ``y * units``."""
        if not self._one_method:
            return self._evaluated(y)
        own = self._evaluated(y) if self._inherits else Evaluation({}, nobs=self.nobs)
        return replace(own, statistics=self.statistics(y))

    def check(self, options: FitOptions) -> None:
        """Refuse options that make no sense for this test."""
        if self.work > MOST_WORK / 4:
            raise UnitRootError(
                f"{self.name} at this length would take hours: it needs {self.work:.0e} "
                f"operations, and the limit is {MOST_WORK / 4:.0e}. Search for less, or test a "
                "shorter or less frequent series."
            )
        if options.inference == "bootstrap" and not (self._plain_walk or self._own_bootstrap):
            raise UnitRootError(
                f"The bootstrap imposes a unit root, which is not the null of {self.name}. "
                "Use inference='finite'."
            )
        if options.robust and not self._plain_walk:
            raise UnitRootError(
                f"robust=True guards the null of a random walk, which is not that of {self.name}."
            )

    def prepare(self, options: FitOptions) -> None:
        """Do once, with all the workers, what every stack would otherwise do for itself."""
        if options.inference != "bootstrap":
            self.prepared[options.source] = null_distributions(self, options)

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the null distributions for a stack of one."""
        if options.inference == "bootstrap":
            with np.errstate(all="ignore"):
                nulls: Distributions = bootstrap_distributions(
                    self, self.test.bootstrap_process(y), y, options
                )
        else:
            nulls = null_distributions(self, options)
        if self.by_lag and evaluation.lags is not None:
            nulls = {name: null.given(np.ravel(evaluation.lags)[0]) for name, null in nulls.items()}
        if not options.robust:
            return nulls
        with np.errstate(all="ignore"):
            return robust_distributions(self, y, evaluation, nulls, options)

    def doubt(self, y: Array, evaluation: Evaluation, options: FitOptions) -> str | None:
        """Return why ``robust=True`` does not support a rejection at 5%; None if it does."""
        if not self._plain_walk or self.work > 4000 * self.nobs:
            return None  # a summary must not wait for a costly search to be simulated
        if moving_average_pvalues(self, y, evaluation, options, np.array([0.049]))[0] >= 0.05:
            return "a unit root with a negative moving average in its errors"
        if (
            options.inference != "bootstrap"
            and self.work * 2000 < USUAL_WORK
            and robust_pvalues(self, y, evaluation, options)[0] >= 0.05
        ):
            return "a unit root with shocks whose volatility changes"
        return None

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values of a stack. A bootstrap is drawn for each series in turn."""
        if options.inference != "bootstrap":
            return (
                robust_pvalues(self, y, evaluation, options)
                if options.robust
                else null_pvalues(self, evaluation, options)
            )
        name, pvalues = self.deciding(evaluation.statistics), np.empty(len(y))
        for i, one in enumerate(y[:, None]):
            own = self.evaluate(one)
            nulls = self.distributions(one, own, replace(options, seed=options.seed + i))
            pvalues[i] = nulls[name].pvalue(own.statistics[name][0])
        return pvalues

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return those p-values, and any further columns for `fit_many`."""
        if options.robust:  # each series has critical values of its own
            return {"pvalue": robust_pvalues(self, y, evaluation, options), "resolution": 2e-3}
        name = self.deciding(evaluation.statistics)
        null = null_distributions(self, options)[name]
        pvalues = null.pvalues(evaluation.statistics[name], evaluation.lags)
        if not self.by_lag or evaluation.lags is None:
            own = np.array([null.resolution, null.critical_value()])
        else:
            orders, which = np.unique(evaluation.lags, return_inverse=True)
            own = np.array([(n.resolution, n.critical_value()) for n in map(null.given, orders)])
            own = own[which]
        return {"pvalue": pvalues, "resolution": own[..., 0], "critical": own[..., 1]}

    def score(self, statistics: Mapping[str, Array]) -> Array:
        """Return the deciding statistics, turned so that the smallest are the most significant."""
        name = self.deciding(statistics)
        x = statistics[name]
        return {"left": x, "right": -x}.get(self.tail(name), -np.abs(x))

    def resized(self, nobs: int, *, limit: bool = False) -> Self:
        """Return itself for another length; with `limit`, without short-run corrections."""
        settings = self.test.rescaled(0.0 if limit else min(nobs / self.nobs, 1.0))
        trend = self.test.trend.stretched(self.nobs, nobs)
        return self._with(nobs, trend=trend.for_the_limit() if limit else trend, **settings)

    def at_length(self, nobs: int) -> Self:
        """Return the very same settings for evenly spaced series of another length."""
        trend = self.test.trend
        if isinstance(trend, OnCalendar):
            trend = trend.terms
        elif nobs == self.nobs:
            return self
        sample = Sample.placeholder(nobs)
        with about(sample.subject):
            trend = resolve(trend.stretched(self.nobs, nobs), sample)
            self.test.lags.largest_order(nobs, trend.spanned(nobs).size)
        return self._with(nobs, trend=trend, _sample=sample.without_values())

    def _with(self, nobs: int, **settings: Any) -> Self:
        return type(self)(changed(self.test, nobs=nobs, **settings), nobs)

    def _default_process(self) -> NullProcess:
        return _PROCESSES[as_choice(self.test.null, "null", _PROCESSES)]

    def _settings(self) -> dict[str, Any]:
        # One simulation yields all of a built-in test's statistics, whichever decides.
        moot = ("_sample", "_data", "_together") + (
            () if self._users_classes else ("nobs", "statistic")
        )
        return {k: v for k, v in attributes(self.test).items() if k not in moot}

    @property
    def _plain_walk(self) -> bool:
        return self.test.null == UNIT_ROOT and self.test.null_process is None

    @property
    def _own_bootstrap(self) -> bool:
        return sum("bootstrap_process" in vars(c) for c in type(self.test).__mro__) > 1

    @property
    def _inherits(self) -> bool:
        """Whether `compute_statistic` replaces the statistic of a parent that evaluates."""
        owners = [c for c in type(self.test).__mro__ if "evaluate" in vars(c)]
        return self._one_method and any("compute_statistic" not in vars(c) for c in owners)

    def _evaluated(self, y: Array) -> Evaluation:
        with np.errstate(all="ignore"):  # a user's code may work in place, so it gets a copy
            evaluation = self.test.evaluate(y.copy() if self._users_classes else y)
        if not isinstance(evaluation, Evaluation):
            raise UnitRootError(
                f"{self.name}.evaluate must return an extend.Evaluation, not "
                f"{type(evaluation).__name__}."
            )
        statistics = {k: self._checked(x, len(y)) for k, x in evaluation.statistics.items()}
        nobs = self.nobs if evaluation.nobs is None else evaluation.nobs
        return changed(evaluation, statistics=statistics, nobs=nobs)

    def _computed(self, y: Array) -> Array:
        compute, y = self.test.compute_statistic, y.copy()
        with np.errstate(all="ignore"):
            return self._checked(compute(y) if self.vectorized else list(map(compute, y)), len(y))

    def _checked(self, values: Any, count: int) -> Array:
        statistics = np.asarray(values)
        if statistics.shape != (count,) or statistics.dtype.kind not in "biuf":
            raise UnitRootError(
                f"The statistic of {self.name} must be one real number a series, not "
                f"{statistics.dtype} of shape {statistics.shape} for {count} series. In a stack, "
                "reduce along axis=-1."
            )
        return statistics.astype(float, copy=False)
