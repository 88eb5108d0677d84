"""The calibrations of ``fit("published")`` that are a test's own, at its paper's inference."""

from dataclasses import replace
from typing import ClassVar

from ..numerics import Array
from .calibration import Calibration, Columns
from .null.lookup import Distributions
from .options import FitOptions
from .procedure import Evaluation, Procedure

#: The fewest draws behind a published p-value that has no shipped table. The standard error of a
#: p-value of 0.05 is then 0.002.
PUBLISHED_DRAWS = 10_000


class PublishedCalibration(Calibration):
    """The test's own calibration under one kind of inference, with draws enough to cite."""

    #: The inference whose distribution the paper tabulates.
    inference: ClassVar[str]
    per_series: ClassVar[bool] = False

    def __init__(self, procedure: Procedure) -> None:
        super().__init__(procedure)
        self._own: Calibration = procedure.own_calibration

    def effective(self, options: FitOptions) -> FitOptions:
        """Return the options with the paper's inference."""
        return replace(options, inference=self.inference, fewest_draws=PUBLISHED_DRAWS)

    def unused(self, options: FitOptions) -> dict[str, str]:
        """Return the options that neither the paper's test nor the default beside it would use."""
        default = self._own.unused(
            replace(options, inference=self.procedure.test.default_inference)
        )
        published = self._own.unused(self.effective(options))
        return {name: reason for name, reason in published.items() if name in default}

    def prepare(self, options: FitOptions) -> None:
        """Find the distributions that all the series share."""
        self._own.prepare(self.effective(options))

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the published kind of distribution for a stack of one."""
        return self._own.distributions(y, evaluation, self.effective(options))

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the published p-values of a stack."""
        return self._own.pvalues(y, evaluation, self.effective(options))

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return the published p-values of a stack, with any critical values or intervals."""
        return self._own.columns(y, evaluation, self.effective(options))


class Asymptotic(PublishedCalibration):
    """For a paper that reads its statistic against the limit distribution."""

    inference = "asymptotic"


class FiniteSample(PublishedCalibration):
    """For a paper that tabulates its statistic by the length of the sample."""

    inference = "finite"
