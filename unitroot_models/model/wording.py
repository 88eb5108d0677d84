"""The default words of a test, from its public attributes."""

from typing import Any

from ..results.description import Description
from ..strategies.lags import as_selector
from ..strategies.long_run_variance import LongRunVariance
from .procedure import STATIONARY, UNIT_ROOT, author

_AROUND = {-1: " around zero", 0: "", 1: " around a linear trend"}
_REVERSED = (
    "NOTE: the null hypothesis here is STATIONARITY, the reverse of a unit-root test. "
    "A small p-value is evidence FOR a unit root."
)


def hypothesis(test: Any, unit_root: bool) -> str:
    """Return one of the two usual hypotheses as a sentence."""
    if unit_root:
        return "The series has a unit root."
    around = _AROUND.get(test.trend.polynomial_degree, " around its deterministic terms")
    return f"The series is stationary{around}."


def describe(test: Any) -> Description:
    """Return what can be said of any test."""
    subject = "the unit root" if test.null == UNIT_ROOT else "stationarity"
    other, facts, choice = test.alternative_hypothesis, {}, test.lags.in_words()
    if isinstance(variance := getattr(test, "long_run_variance", None), LongRunVariance):
        facts["Long-run variance"], choice = variance.in_words(), ""
    if author(type(test))[1] and test.lags != as_selector("bic"):
        facts["Lag rule"] = repr(test.lags)  # a bare statistic may or may not use it
    return Description(
        title=str(test.title),
        terms=test.trend.in_words(),
        null=test.null_hypothesis,
        alternative=other,
        rejected=f"{subject} is rejected: the evidence is that {other[:1].lower()}{other[1:]}",
        not_rejected=f"{subject} is not rejected. That does not prove it: results.power(rho) "
        "gives the chance that this test would have detected a root of rho.",
        short_null=subject.replace("the", "a"),
        facts=facts,
        lag_choice=choice,
        notes=(_REVERSED,) * (test.null == STATIONARY),
    )
