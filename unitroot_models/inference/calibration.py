"""Turning a procedure's statistics into p-values, by the inference that was asked for."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ..errors import UnitRootError
from ..numerics import Array
from .null.lookup import Distributions, null_distributions, null_pvalues
from .null.simulation import MOST_WORK
from .options import FitOptions
from .procedure import BAYES_FACTOR, BOOTSTRAP, Evaluation, Procedure
from .robust import bayes_factor, methods
from .robust.bootstrap import bootstrap_distributions
from .robust.methods import BAYES_FACTORS, Robust

#: Some columns of `fit_many` for one stack: an entry for each series, or one for all.
Columns = dict[str, Array | float]

# What fitting a null costs, in operations on one number.
_OVERHEAD = 3e6


class Calibration(ABC):
    """The p-values of one procedure. Each method takes a stack with its `Evaluation`."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure

    @property
    def robust_work(self) -> float:
        """About how many operations on one number one series' robust p-value takes."""
        return self.procedure.work + 3 * bayes_factor.work_of(self.procedure.span)

    def check(self, options: FitOptions) -> None:
        """Refuse options that make no sense for this test, and work that would take hours."""
        procedure = self.procedure
        if procedure.work > MOST_WORK / 4:
            raise UnitRootError(
                f"{procedure.name} at this length would take hours: it needs {procedure.work:.0e} "
                f"operations, and the limit is {MOST_WORK / 4:.0e}. Search for less, or test a "
                "shorter or less frequent series."
            )
        if options.inference not in procedure.inferences:
            raise UnitRootError(
                f"{procedure.name} has no {options.inference} inference. Use inference='finite', "
                "with robust=True if the errors are serially correlated."
            )

    def prepare(self, options: FitOptions) -> None:  # noqa: B027
        """Do once, with all the workers, what every stack would otherwise do for itself."""

    @abstractmethod
    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the null distributions for a stack of one, leaving `options.robust` aside."""

    @abstractmethod
    def robust(
        self, y: Array, evaluation: Evaluation, nulls: Distributions, options: FitOptions
    ) -> Robust:
        """Return the robust counterparts of those distributions."""

    @abstractmethod
    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values of the deciding statistics."""

    @abstractmethod
    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return each ``pvalue``, its ``resolution``, and any critical value or interval."""


class Simulated(Calibration):
    """Calibration against draws of the statistic: shipped, simulated or resampled."""

    @property
    def robust_work(self) -> float:
        """About how many operations on one number one series' robust p-value takes."""
        if self.procedure.robust_method == BAYES_FACTOR:
            return super().robust_work
        if self.procedure.robust_method != BOOTSTRAP:
            return _OVERHEAD
        return _OVERHEAD + methods.BUDGET.most * (self.procedure.work + 100 * self.procedure.nobs)

    def prepare(self, options: FitOptions) -> None:
        """Find the distributions that all the series share, and let them travel with the test."""
        if options.inference != "bootstrap":
            self.procedure.prepared[options.source] = null_distributions(self.procedure, options)

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the null distributions for a stack of one, leaving `options.robust` aside."""
        procedure = self.procedure
        nulls: Distributions
        if options.inference == "bootstrap":
            with np.errstate(all="ignore"):
                process = procedure.bootstrap_process(y)
                nulls = bootstrap_distributions(procedure, process, y, options)
        else:
            nulls = null_distributions(procedure, options)
        if procedure.by_lag:
            return {name: null.given(evaluation.first_lags) for name, null in nulls.items()}
        return nulls

    def robust(
        self, y: Array, evaluation: Evaluation, nulls: Distributions, options: FitOptions
    ) -> Robust:
        """Return the robust counterparts of those distributions."""
        bootstrap = self.procedure.robust_method == BOOTSTRAP
        method = methods.by_bootstrap if bootstrap else methods.by_bayes_factor
        with np.errstate(all="ignore"):
            return method(self.procedure, y, evaluation, nulls, options)

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values of the deciding statistics."""
        if options.inference == "bootstrap":  # a study's series must not share their signs
            seeds = (replace(options, seed=options.seed + i) for i in range(len(y)))
            return np.array(list(map(self._pvalue, y[:, None], seeds)))
        if not options.robust:
            return null_pvalues(self.procedure, evaluation, options)
        if self.procedure.robust_method == BOOTSTRAP:
            return np.array([self._pvalue(one, options) for one in y[:, None]])
        floors = BAYES_FACTORS[self.procedure.robust_method].pvalues(
            self.procedure, y, evaluation, options
        )
        default = null_pvalues(self.procedure, evaluation, options)
        return np.maximum(default, floors[self.procedure.deciding(floors)])

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return each ``pvalue``, its ``resolution`` and, if the series share it, ``critical``."""
        if options.robust:
            default = null_pvalues(self.procedure, evaluation, options)
            pvalues = self.pvalues(y, evaluation, options)
            return {"pvalue": pvalues, "default_pvalue": default, "resolution": 1e-3}
        name = self.procedure.deciding(evaluation.statistics)
        null = null_distributions(self.procedure, options)[name]
        pvalues = null.pvalues(evaluation.statistics[name], evaluation.lags)
        if not self.procedure.by_lag or evaluation.lags is None:
            critical = null.critical_value()
            return {"pvalue": pvalues, "resolution": null.resolution, "critical": critical}
        orders, which = np.unique(evaluation.lags, return_inverse=True)
        own = [null.given(order) for order in orders]
        return {
            "pvalue": pvalues,
            "resolution": np.array([each.resolution for each in own])[which],
            "critical": np.array([each.critical_value() for each in own])[which],
        }

    def _pvalue(self, y: Array, options: FitOptions) -> float:
        """Return the p-value of a stack of one."""
        evaluation = self.procedure.evaluate(y)
        name = self.procedure.deciding(evaluation.statistics)
        if not np.isfinite(statistic := evaluation.statistics[name][0]):
            return np.nan
        nulls = self.distributions(y, evaluation, options)
        if options.robust:
            nulls = self.robust(y, evaluation, nulls, options).distributions
        return float(nulls[name].pvalue(statistic))
