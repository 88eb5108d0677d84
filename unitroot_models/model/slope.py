"""The base class of the slope tests."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import UnitRootError
from ..inference.distribution import tail_pvalue
from ..inference.null import Distributions
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..inference.processes import NullProcess, RandomWalk
from ..inference.uncertainty import Mixture, OnTerms, RatioDistribution, Uncertainty
from ..inputs.arguments import as_choice, as_real
from ..numerics import Array
from ..results.description import Description
from ..results.slope import Coefficients, SlopeResults
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike
from ..strategies.span import Span
from .base import UnitRootTest
from .procedure import Columns, TestProcedure

_TAILS = {"two-sided": "two-sided", "greater": "right", "less": "left"}
_CAUSES = "a unit root with a negative moving average in its errors", "changing volatility"
_ALIASES = {"larger": "greater", "smaller": "less"}


@dataclass(frozen=True)
class TrendEstimates:
    """What :meth:`SlopeTest.estimate` found in a stack. Arrays have one entry a series.

    Parameters
    ----------
    params, cov : ndarray
        The coefficients on ``span.basis``, and their covariance matrices.
    lags, rho, rho_used : ndarray, optional
        The lags, the estimated root, and the root at which the series was quasi-differenced.
    details : dict, optional
        Anything else that :meth:`SlopeTest.uncertainty` needs.
    """

    params: Array
    cov: Array
    lags: Any = None
    rho: Any = None
    rho_used: Any = None
    details: dict[str, Any] = field(default_factory=dict)


class SlopeProcedure(TestProcedure):
    """The procedure of a slope test, in which each series has a distribution of its own."""

    def __init__(self, test: Any, nobs: int) -> None:
        super().__init__(test, nobs)
        self.vectorized = False

    def evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        """Return the evaluation, with the null value in the units of each series."""
        if self._author is not SlopeTest:
            raise UnitRootError(
                "A slope test's p-values belong to its own statistic, so compute_statistic and "
                "evaluate cannot be replaced. Implement estimate, or subclass UnitRootTest."
            )
        found = self._evaluated(y).details
        with np.errstate(all="ignore"):
            return _evaluation(
                replace(found["coefficients"], units=units), found["u"], found["own"]
            )

    def check(self, options: FitOptions) -> None:
        """Refuse the bootstrap, and a guard that the test does not have."""
        if options.robust and not self.test.guarded:
            raise UnitRootError(f"{self.name} has no robust=True. Use RobustTrendSlope.")
        if options.inference == "bootstrap":
            raise UnitRootError("Slope tests have no bootstrap. Use inference='finite'.")

    def prepare(self, options: FitOptions) -> None:
        """Do nothing: there is no distribution to share."""

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the distribution of the one series' t-ratio."""
        found, error = evaluation.details["coefficients"], self._uncertainty(evaluation, options)
        bse, t = float(found.bse[0]), float(found.t[0])
        return {"t": RatioDistribution(error, found.contrast, bse, self.test.tail, t)}

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values alone, as the intervals cost far more."""
        return self._pvalues(evaluation, self._uncertainty(evaluation, options))

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return the p-values, slopes and 95% intervals."""
        found, error = evaluation.details["coefficients"], self._uncertainty(evaluation, options)
        below, above = error.margins(found.contrast, 0.025, found.bse)
        return {
            "pvalue": self._pvalues(evaluation, error),
            "resolution": error.resolution,
            "slope": found.slope * found.units,
            "bse": found.bse * found.units,
            "lower": (found.slope - below) * found.units,
            "upper": (found.slope + above) * found.units,
        }

    def doubt(self, y: Array, evaluation: Evaluation, options: FitOptions) -> str | None:
        """Return why ``robust=True`` does not support a rejection at 5%; None if it does."""
        if not self.test.guarded:
            return None
        error = self._uncertainty(evaluation, replace(options, robust=True))
        causes = zip(getattr(error.inner, "parts", ())[1:], _CAUSES, strict=False)
        doubts = (
            c
            for part, c in causes
            if self._pvalues(evaluation, replace(error, inner=part))[0] >= 0.05
        )
        return next(doubts, None)

    def _default_process(self) -> NullProcess:
        return RandomWalk()

    def _uncertainty(self, evaluation: Evaluation, options: FitOptions) -> OnTerms:
        found = evaluation.details
        with np.errstate(all="ignore"):
            inner = self.test.uncertainty(found["u"], found["own"], options)
        return OnTerms(inner, self.span.to_terms)

    def _pvalues(self, evaluation: Evaluation, error: Uncertainty) -> Array:
        found = evaluation.details["coefficients"]
        contrast, miss = found.contrast, found.t * found.bse
        return tail_pvalue(
            self.test.tail, lambda: error.tail(-contrast)(-miss), lambda: error.tail(contrast)(miss)
        )


def _evaluation(found: Coefficients, u: Array, own: TrendEstimates) -> Evaluation:
    details = {"coefficients": found, "u": u, "own": own}
    return Evaluation({"t": found.t}, lags=own.lags, nobs=u.shape[1], details=details)


class SlopeTest(UnitRootTest[SlopeResults], ABC):
    """A test of one coefficient of the trend. Parameters are as for :class:`RobustTrendSlope`.

    A subclass implements :meth:`estimate` and, unless its errors are Student's, `uncertainty`.
    """

    value: float
    alternative: str
    term: str
    null = "slope"
    guarded = False
    #: The name of the test that reads the t-ratio against the normal, if the default does not.
    published: str | None = None
    _procedure_class = SlopeProcedure

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "ct",
        lags: LagsLike = "bic",
        *,
        value: float = 0.0,
        alternative: str = "two-sided",
        term: str | None = None,
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing, time=time)
        self.value = as_real(value, "value")
        alternative = as_choice(alternative, "alternative", [*_TAILS, *_ALIASES])
        self.alternative = _ALIASES.get(alternative, alternative)
        self.tail = _TAILS[self.alternative]
        names = self.trend.names(self.nobs)
        if not self.trend.spanned(self.nobs).has_constant:
            raise UnitRootError("A slope test needs a constant and a trend. Use trend='ct'.")
        self.term = self._default_term(names) if term is None else term
        if self.term not in names:
            raise UnitRootError(f"term must be one of the model's terms {names}, not {term!r}.")

    def _default_term(self, names: list[str]) -> str:
        if "trend" in names:
            return "trend"
        span = self.trend.spanned(self.nobs)
        for name, column in zip(names, span.design.T, strict=True):
            steps = np.diff(column) / np.diff(span.clock)
            if steps[0] and np.allclose(steps, steps[0], atol=0):
                return name
        raise UnitRootError(
            f"The terms {names} have no linear trend whose slope could be tested. Use trend='ct', "
            "add LinearTrend(), or name a coefficient with term=."
        )

    @abstractmethod
    def estimate(self, u: Array, span: Span) -> TrendEstimates:
        """Estimate the trend of a stack of least-squares residuals, from which the rest follows."""

    def uncertainty(self, u: Array, estimates: TrendEstimates, options: FitOptions) -> Uncertainty:
        """Return the distribution of the errors in those estimates."""
        return Mixture.student(estimates.cov, u.shape[1] - estimates.cov.shape[1], options)

    def evaluate(self, y: Array) -> Evaluation:
        """Return the t-ratios of the tested coefficient."""
        span = self.trend.spanned(y.shape[-1])
        u, level, to_terms = span.detrend(y), y[:, :1], span.to_terms
        own = self.estimate(u, span)
        # The level is kept apart, so that a large one costs the slope no digits.
        ols = np.vecdot((y - level)[:, None], span.basis)
        constant = to_terms @ span.basis.sum(axis=1)
        constant[np.abs(constant) * np.abs(span.design).max(axis=0) < 1e-9] = 0
        params = np.vecdot((ols + own.params)[:, None], to_terms) + level * constant
        tested = span.names.index(self.term), self.value, self._quantity
        return _evaluation(Coefficients(params, to_terms @ own.cov @ to_terms.T, *tested), u, own)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return (
            super()
            .describe()
            .amend(
                short_null=self.null_hypothesis.rstrip(".").replace("The", "the", 1),
                lag_choice=self.lags.in_words(self.trend.spanned(self.nobs)),
            )
        )

    @property
    def _quantity(self) -> str:
        plain = self.term == "trend" and self.trend.polynomial_degree == 1
        return "slope of the trend" if plain else f"coefficient of {self.term}"

    @property
    def null_hypothesis(self) -> str:
        """The null hypothesis in words."""
        return f"The {self._quantity} is {self.value:g}."

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        relation = {"two-sided": "not", "greater": "above", "less": "below"}[self.alternative]
        return f"The {self._quantity} is {relation} {self.value:g}."
