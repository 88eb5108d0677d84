"""How estimates of d become p-values and intervals, for one series or a stack."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from ..inference.calibration import Calibration, Columns
from ..inference.null.distribution import IntersectionUnion, NullDistribution, never_zero
from ..inference.null.lookup import Distributions
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..inference.robust.doubts import Doubt
from ..inference.robust.methods import Robust
from ..model.procedure import TestProcedure
from ..numerics import Array
from ..strategies.span import Span
from .null import Errors, LimitErrors, SimulatedErrors, standard_error
from .objective import BOUNDS
from .posterior import Posterior, cell_edges

_DOUBT = Doubt(
    "short-run dynamics do not reach the frequencies used",
    "short-run autocorrelation",
    "See whether d drifts with the bandwidth in plot(); a longer span of data would say more.",
)


@dataclass(frozen=True)
class Memory:
    """The estimates `d` of the stack `y`, and the `value` that they are tested against."""

    y: Array
    span: Span
    bandwidth: int
    value: float
    d: Array

    @staticmethod
    def of(evaluation: Evaluation) -> "Memory":
        """Return the estimates that an evaluation carries."""
        return evaluation.details["memory"]

    def as_evaluation(self) -> Evaluation:
        """Return the evaluation that carries these estimates."""
        return Evaluation({"z": self.z}, details={"memory": self})

    @property
    def z(self) -> Array:
        """The distance from the tested value, in published standard errors."""
        return (self.d - self.value) / standard_error(self.bandwidth)

    @property
    def at_bounds(self) -> Array:
        """Whether each estimate is at the lower end of the search, and whether at the upper."""
        return np.array([self.d <= BOUNDS[0], self.d >= BOUNDS[1]])

    def errors(self, options: FitOptions) -> Errors:
        """Return the distribution of the error that the default p-value rests on."""
        if options.inference == "asymptotic":
            return LimitErrors(self.bandwidth)
        return SimulatedErrors.of(self.span, self.bandwidth, options)

    def null(self, options: FitOptions) -> NullDistribution:
        """Return the distribution of z, with the critical values of the first series' side."""
        return self.errors(options).at(self.value, bool(self.z[0] < 0))

    def posterior(self, options: FitOptions) -> Posterior:
        """Return the posterior of d, which is computed once."""
        if options.strict not in self._posteriors:
            self._posteriors[options.strict] = Posterior.fit(self.y, self.span, options.strict)
        return self._posteriors[options.strict]

    def posterior_pvalues(self, options: FitOptions) -> Array:
        """Return the p-values that rest on the posterior alone."""
        return never_zero(self.posterior(options).pvalues(self.value, self.z > 0))

    def pvalues(self, options: FitOptions, robust: bool) -> Array:
        """Return the default p-values, or the larger of those and the posterior's."""
        default = self.null(options).pvalue(self.z)
        return np.maximum(default, self.posterior_pvalues(options)) if robust else default

    def interval(self, options: FitOptions, robust: bool, alpha: float) -> tuple[Array, Array]:
        """Return intervals that hold the tested value just when `pvalues` does not reject it."""
        if robust:
            lower, upper = self.posterior(options).interval(alpha)
            kept = np.where(self.pvalues(options, False) < alpha, self.d, self.value)
            lower, upper = np.min([lower, self.d, kept], 0), np.max([upper, self.d, kept], 0)
        else:
            lower, upper = self.errors(options).interval(self.d, alpha)
        below, above = self.at_bounds
        return np.where(below, -np.inf, lower), np.where(above, np.inf, upper)

    @cached_property
    def _posteriors(self) -> dict[bool, Posterior]:
        return {}


class MemoryProcedure(TestProcedure):
    """The procedure of `LocalWhittle`."""

    @property
    def calibration(self) -> Calibration:
        """What turns its estimates into p-values."""
        return MemoryCalibration(self)


class MemoryCalibration(Calibration):
    """Simulated fractional noise or the normal limit, checked against the posterior."""

    @property
    def robust_work(self) -> float:
        """About how many operations on one number one series' robust p-value takes."""
        return len(cell_edges(self.procedure.nobs)) * (1e4 + 20 * self.procedure.nobs)

    def prepare(self, options: FitOptions) -> None:
        """Simulate once, with all the workers, what every stack will find in the cache."""
        if options.inference == "finite":
            bandwidth = cast(Any, self.procedure).test.bandwidth
            SimulatedErrors.of(self.procedure.span, bandwidth, options)

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the distribution of z at the tested value."""
        return {"z": Memory.of(evaluation).null(options)}

    def robust(
        self, y: Array, evaluation: Evaluation, nulls: Distributions, options: FitOptions
    ) -> Robust:
        """Return a distribution that rejects only where the posterior does too."""
        floor = float(Memory.of(evaluation).posterior_pvalues(options)[0])
        source = f"{options.robustness}, averaged over the ARMA prior"
        return Robust({"z": IntersectionUnion([nulls["z"]], source, floor)}, _doubt)

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values of a stack."""
        return Memory.of(evaluation).pvalues(options, bool(options.robust))

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return the p-values, estimates and 95% intervals."""
        found = Memory.of(evaluation)
        lower, upper = found.interval(options, bool(options.robust), 0.05)
        return {
            "pvalue": self.pvalues(y, evaluation, options),
            "default_pvalue": found.pvalues(options, False),
            "resolution": found.null(options).resolution,
            "d": found.d,
            "lower": lower,
            "upper": upper,
        }


def _doubt() -> Doubt:
    return _DOUBT
