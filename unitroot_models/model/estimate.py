"""The base class of tests that estimate a number."""

from ..inference.procedure import POSTERIOR
from ..inputs.arguments import as_choice
from .base import Results, UnitRootTest
from .protocol import SLOPE

_TAILS = {"two-sided": "two-sided", "greater": "right", "less": "left"}
_ALIASES = {"larger": "greater", "smaller": "less"}


class EstimateTest(UnitRootTest[Results]):
    """A test that a parameter has some value. Its results are `EstimateResults`.

    Each series has a null distribution of its own, which the test's procedure calibrates.
    """

    alternative: str
    #: The deterministic term whose coefficient is the parameter, if it is one.
    term: str | None = None
    null = SLOPE
    tail = "two-sided"
    robust_method = POSTERIOR

    def _set_alternative(self, alternative: str) -> None:
        """Check the argument of that name, and set the `tail` that goes with it."""
        alternative = as_choice(alternative, "alternative", [*_TAILS, *_ALIASES])
        self.alternative = _ALIASES.get(alternative, alternative)
        self.tail = _TAILS[self.alternative]
