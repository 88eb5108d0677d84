"""The default words of a test, from its public attributes."""

from ..display.formatting import continued
from ..results.description import Description
from ..strategies.lags import as_selector
from ..strategies.long_run_variance import LongRunVariance
from .protocol import STATIONARY, UNIT_ROOT, Test
from .traits import Traits

_AROUND: dict[int | None, str] = {-1: " around zero", 0: "", 1: " around a linear trend"}
_REVERSED = (
    "NOTE: the null hypothesis here is STATIONARITY, the reverse of a unit-root test. "
    "A small p-value is evidence FOR a unit root."
)


def hypothesis(test: Test, unit_root: bool) -> str:
    """Return one of the two usual hypotheses as a sentence."""
    if unit_root:
        return "The series has a unit root."
    around = _AROUND.get(test.trend.polynomial_degree, " around its deterministic terms")
    return f"The series is stationary{around}."


def long_run_variance_of(test: Test) -> LongRunVariance | None:
    """Return the optional setting of that name, if the test has it and it is an estimator."""
    variance = getattr(test, "long_run_variance", None)
    return variance if isinstance(variance, LongRunVariance) else None


def describe(test: Test, traits: Traits) -> Description:
    """Return what can be said of any test."""
    facts, choice = {}, test.lags.in_words()
    if (variance := long_run_variance_of(test)) is not None:
        facts["Long-run variance"], choice = variance.in_words(), ""
    if traits.bare_statistic and test.lags != as_selector("bic"):
        facts["Lag rule"] = repr(test.lags)  # a bare statistic may or may not use it
    subject = "the unit root" if test.null == UNIT_ROOT else "stationarity"
    other = test.alternative_hypothesis
    return Description(
        title=str(test.title),
        terms=test.trend.in_words(),
        null=test.null_hypothesis,
        alternative=other,
        rejected=f"{subject} is rejected: the evidence is that {continued(other)}",
        not_rejected=f"{subject} is not rejected. That does not prove it: results.power(rho) "
        "gives the chance that this test would have detected a root of rho.",
        short_null="a unit root" if test.null == UNIT_ROOT else "stationarity",
        facts=facts,
        lag_choice=choice,
        notes=(_REVERSED,) if test.null == STATIONARY else (),
    )
