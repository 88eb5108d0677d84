"""What the summaries say of findings that the literature accepts, and of false ones."""

import pytest
from known_findings import FINDINGS
from support import words

# Marginal in the literature, or beyond what so short a sample shows.
AT_LEAST_CONDITIONAL = {
    "trend: global temperature 1880-2018, slope",
    "trend: global temperature 1880-2018, MK",
    "cointegration: pepper prices, EG",
    "panel: G7 growth, IPS",
    "bubbles: dot-com, S&P 500 1973-2005",
}
# The Nile fell in one step, and the rest of it is persistent. Inflation did accelerate.
KNOWN_ERRORS = {
    "trend: Nile's flow fell, MK",
    "bubbles: log US CPI",
}


def finding(results):
    if hasattr(results, "verdict"):
        return "confirmed" if results.order == 0 else "none"
    return results.finding


def cases():
    for name, accepted, call in FINDINGS:
        marks = [pytest.mark.xfail(strict=True)] if name in KNOWN_ERRORS else []
        marks += [pytest.mark.slow] if "125 countries" in name else []
        yield pytest.param(name, accepted, call, id=name, marks=marks)


@pytest.mark.parametrize(("name", "accepted", "call"), list(cases()))
def test_known_finding(name, accepted, call):
    results = call()
    if not accepted:
        assert finding(results) in ("none", "conditional")
    elif name in AT_LEAST_CONDITIONAL:
        assert finding(results) in ("confirmed", "conditional")
    else:
        assert finding(results) == "confirmed"
    if finding(results) == "conditional":
        assert "conditional" in words(results)
        assert "no finding" not in words(results)
