"""The base class of the slope tests."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..builtin import BuiltinTest
from ..deterministics import Deterministics, TrendLike
from ..deterministics.span import Span
from ..errors import UnitRootError
from ..inference.distribution import tail_pvalue
from ..inference.options import FitOptions
from ..inputs.arguments import as_choice, as_real
from ..lags import LagsLike
from ..numerics import Array
from ..results.base import Evaluation, TestResults
from .gls import Estimates
from .results import SlopeResults
from .uncertainty import Tail, Uncertainty

_TAILS = {"two-sided": "two-sided", "greater": "right", "less": "left"}
_ALIASES = {"larger": "greater", "smaller": "less"}


@dataclass(frozen=True)
class _OnTerms(Uncertainty):
    """Uncertainty about coefficients on the orthonormal basis, restated for the user's terms."""

    inner: Uncertainty
    to_terms: Array

    def __post_init__(self) -> None:
        for name in ("description", "resolution", "symmetric"):
            vars(self)[name] = getattr(self.inner, name)

    def tail(self, contrast: Array) -> Tail:
        return self.inner.tail(contrast @ self.to_terms)

    def joint_pvalue(self, contrasts: Array, errors: Array) -> Array:
        return self.inner.joint_pvalue(contrasts @ self.to_terms, errors)


class SlopeTest(BuiltinTest):
    """A test of one coefficient of the trend. A subclass estimates, and says how uncertainly."""

    value: float
    alternative: str
    term: str
    null = "slope"
    _statistics: ClassVar[Mapping[str, str]] = {"t": "t"}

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
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self.value = as_real(value, "value")
        alternative = as_choice(alternative, "alternative", [*_TAILS, *_ALIASES])
        self.alternative = _ALIASES.get(alternative, alternative)
        self.tail = _TAILS[self.alternative]
        names = self.trend.names(self._nobs)
        if not self._span.has_constant:
            raise UnitRootError("A slope test needs a constant and a trend. Use trend='ct'.")
        self.term = self._default_term(names) if term is None else term
        if self.term not in names:
            raise UnitRootError(f"term must be one of the model's terms {names}, not {term!r}.")

    def _default_term(self, names: list[str]) -> str:
        if "trend" in names:
            return "trend"
        for name, column in zip(names, self.trend._matrix(self._nobs).T, strict=True):
            steps = np.diff(column)
            if steps[0] and np.allclose(steps, steps[0], atol=0):
                return name
        raise UnitRootError(
            f"The terms {names} have no linear trend whose slope could be tested. Use trend='ct', "
            "add LinearTrend(), or name a coefficient with term=."
        )

    @abstractmethod
    def _estimate(self, u: Array, span: Span) -> Estimates:
        """Estimate the basis coefficients of OLS residuals, from which the rest follows."""

    @abstractmethod
    def _error(self, u: Array, estimates: Estimates, options: FitOptions) -> Uncertainty:
        """Return the distribution of the errors in those estimates."""

    def _compute(self, y: Array, span: Span) -> Evaluation:
        u, level = span.detrend(y), y[:, :1]
        on_basis = self._estimate(u, span)
        to_terms = self._to_terms(span)
        # The level is kept apart, so that a large one costs the slope no digits.
        ols = np.vecdot((y - level)[:, None], span.basis)
        constant = to_terms @ span.basis.sum(axis=1)
        constant[np.abs(constant) * np.abs(self.trend._matrix(span.nobs)).max(axis=0) < 1e-9] = 0
        params = np.vecdot((ols + on_basis.params)[:, None], to_terms) + level * constant
        cov = to_terms @ on_basis.cov @ to_terms.T
        details = {"u": u, "on_basis": on_basis, "to_terms": to_terms, "params": params, "cov": cov}
        evaluation = Evaluation({}, span.nobs, on_basis.lags, details=details)
        return self._in_units(evaluation, 1.0)

    def _to_terms(self, span: Span) -> Array:
        """Return the matrix that turns coefficients on the basis into those on the terms."""
        return np.linalg.inv(np.triu(span.basis @ self.trend._matrix(span.nobs)))

    def _simulated_terms(self, options: FitOptions) -> tuple[Deterministics, int]:
        """Return the terms and length at which to simulate: the limit is reached by 400."""
        longest = max(400, 10 * self._span.size)
        if options.inference == "finite" and self._nobs <= longest:
            return self.trend, self._nobs
        return self.trend._stretch(self._nobs, longest), longest

    def _in_units(self, evaluation: Evaluation, units: Array | float) -> Evaluation:
        details, j = evaluation.details, self._position
        bse = np.sqrt(details["cov"][:, j, j])
        t = (details["params"][:, j] - self.value / units) / bse
        return replace(evaluation, statistics={"t": t}, details=details | {"units": units})

    def _evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        if self._overridden:
            raise UnitRootError(
                "A slope test's p-values belong to its own statistic, so compute_statistic cannot "
                "be replaced. Subclass UnitRootTest instead."
            )
        with np.errstate(all="ignore"):
            return self._in_units(self._computed(y), units)

    def _uncertainty(self, evaluation: Evaluation, options: FitOptions) -> Uncertainty:
        details = evaluation.details
        with np.errstate(all="ignore"):
            inner = self._error(details["u"], details["on_basis"], options)
        return _OnTerms(inner, details["to_terms"])

    def _results(self, evaluation: Evaluation, options: FitOptions) -> TestResults:
        return SlopeResults(self, evaluation, self._uncertainty(evaluation, options), options)

    def _prepare(self, options: FitOptions) -> None:
        """Nothing is shared: each series has its own distribution."""

    @property
    def _in_numpy(self) -> bool:
        return False

    def _pvalues(self, evaluation: Evaluation, options: FitOptions) -> Array:
        return self._pvalues_under(self._uncertainty(evaluation, options), evaluation)

    def _pvalues_under(self, uncertainty: Uncertainty, evaluation: Evaluation) -> Array:
        j, contrast = self._position, np.eye(self._span.size)[self._position]
        error = evaluation.statistics["t"] * np.sqrt(evaluation.details["cov"][:, j, j])
        return tail_pvalue(
            self.tail,
            lambda: uncertainty.tail(-contrast)(-error),
            lambda: uncertainty.tail(contrast)(error),
        )

    def _columns(self, evaluation: Evaluation, options: FitOptions) -> dict[str, Array]:
        details, j, units = evaluation.details, self._position, evaluation.details["units"]
        uncertainty, contrast = self._uncertainty(evaluation, options), np.eye(self._span.size)[j]
        slope, bse = details["params"][:, j], np.sqrt(details["cov"][:, j, j])
        below, above = uncertainty.margins(contrast, 0.025, bse)
        return {
            "pvalue": self._pvalues_under(uncertainty, evaluation),
            "resolution": np.full(len(slope), uncertainty.resolution),
            "slope": slope * units,
            "bse": bse * units,
            "lower": (slope - below) * units,
            "upper": (slope + above) * units,
        }

    @property
    def _short_name(self) -> str:
        return self._title.partition(" test")[0] + " slope"

    @classmethod
    def _check_options(cls, options: FitOptions) -> None:
        if options.inference == "bootstrap":
            raise UnitRootError("Slope tests have no bootstrap. Use inference='finite'.")

    @property
    def _position(self) -> int:
        return self.trend.names(self._nobs).index(self.term)

    @property
    def _quantity(self) -> str:
        plain = self.term == "trend" and self.trend._degree == 1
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
