"""The procedure and calibration of a slope test, in which each series has its own distribution."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from ..inference.calibration import Calibration, Columns
from ..inference.distribution import never_zero, tail_pvalue
from ..inference.null import Distributions
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..inference.robust import Robust
from ..inference.slope_guard import hard_errors
from ..inference.uncertainty import OnTerms, RatioDistribution, Uncertainty, Widest
from ..numerics import Array
from ..results.regimes import powers_of_time
from ..results.slope_findings import SlopeFindings, TrendEstimates
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.lags import BIC
from .procedure import TestProcedure
from .protocol import Test
from .traits import Traits


class Slope(Test, Protocol):
    """What the calibration reads of a `SlopeTest`."""

    def uncertainty(
        self, u: Array, estimates: TrendEstimates, options: FitOptions
    ) -> Uncertainty: ...


class SlopeProcedure(TestProcedure):
    """It keeps the null value in the units of each series."""

    test: Slope

    def __init__(self, test: Slope, traits: Traits, nobs: int) -> None:
        super().__init__(test, traits, nobs)
        self.vectorized = False  # intervals spend their time in the interpreter

    @property
    def calibration(self) -> Calibration:
        """What turns its t-ratios into p-values."""
        return SlopeCalibration(self)

    def evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        """Return all that the test reports on the stack ``y * units``."""
        found = SlopeFindings.of(super().evaluate(y))
        with np.errstate(all="ignore"):
            return replace(found, units=units).as_evaluation()


class SlopeCalibration(Calibration):
    """Calibration against the distribution of each series' own error."""

    procedure: SlopeProcedure

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the distribution of the one series' t-ratio."""
        found = SlopeFindings.of(evaluation)
        return self._of_ratio(found, self._own_error(found, options))

    def robust(
        self, y: Array, evaluation: Evaluation, nulls: Distributions, options: FitOptions
    ) -> Robust:
        """Return the widest of that distribution and those under each hard kind of error."""
        found = SlopeFindings.of(evaluation)
        hard = self._hard_errors(found)
        cause = max(hard, key=lambda cause: self._pvalues(found, hard[cause])[0])
        return Robust(self._of_ratio(found, self._widest(found, hard, options)), cause)

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values alone, as the intervals cost far more."""
        found = SlopeFindings.of(evaluation)
        return self._pvalues(found, self._error(found, options))

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return the p-values, slopes and 95% intervals."""
        found = SlopeFindings.of(evaluation)
        error, span = self._error(found, options), self.procedure.span
        below, above = self._on_terms(error).margins(found.contrast, 0.025, found.bse)
        return {
            "pvalue": self._pvalues(found, error),
            "resolution": error.resolution,
            "slope": found.slope * found.units,
            "bse": found.bse * found.units,
            "lower": (found.slope - below) * found.units,
            "upper": (found.slope + above) * found.units,
            "time_power": powers_of_time(span.design, span.clock)[found.position],
        }

    def _error(self, found: SlopeFindings, options: FitOptions) -> Uncertainty:
        if options.robust:
            return self._widest(found, self._hard_errors(found), options)
        return self._own_error(found, options)

    def _own_error(self, found: SlopeFindings, options: FitOptions) -> Uncertainty:
        with np.errstate(all="ignore"):
            return self.procedure.test.uncertainty(found.u, found.estimates, options)

    def _hard_errors(self, found: SlopeFindings) -> dict[str, Uncertainty]:
        test = self.procedure.test
        # Only a guarded test promises that its lags are those of an autoregression.
        rule = test.lags if test.guarded else BIC()
        with np.errstate(all="ignore"):
            lags = dickey_fuller(found.u, rule, self.procedure.span, detrended=True).lags
            return hard_errors(found.u, test.trend, found.estimates.params, lags, not rule.is_fixed)

    def _widest(
        self, found: SlopeFindings, hard: dict[str, Uncertainty], options: FitOptions
    ) -> Uncertainty:
        own = self._own_error(found, options)
        return Widest((own, *hard.values()), f"{own.description}, robust")

    def _on_terms(self, error: Uncertainty) -> Uncertainty:
        return OnTerms(error, self.procedure.span.to_terms)

    def _of_ratio(self, found: SlopeFindings, error: Uncertainty) -> Distributions:
        bse, t, tail = float(found.bse[0]), float(found.t[0]), self.procedure.test.tail
        return {"t": RatioDistribution(self._on_terms(error), found.contrast, bse, tail, t)}

    def _pvalues(self, found: SlopeFindings, error: Uncertainty) -> Array:
        tail, contrast, miss = self._on_terms(error).tail, found.contrast, found.t * found.bse
        if error.symmetric and self.procedure.test.tail == "two-sided":  # one tail is enough
            return never_zero(2 * tail(contrast)(np.abs(miss)))
        return tail_pvalue(
            self.procedure.test.tail, lambda: tail(-contrast)(-miss), lambda: tail(contrast)(miss)
        )
