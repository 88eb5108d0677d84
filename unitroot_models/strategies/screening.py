"""Making series safe to test, given their deterministic terms."""

from dataclasses import dataclass

import numpy as np

from ..errors import UnitRootError
from ..inputs.sample import Sample
from ..numerics import Array
from ..numerics.screening import exact_patterns, is_rounding_error, magnitudes, rescale
from .deterministics import Deterministics, OnCalendar


@dataclass(frozen=True)
class Data:
    """A model's series, also as a stack of one in units that are safe to compute with."""

    sample: Sample
    stack: Array
    unit: float

    @classmethod
    def screened(cls, sample: Sample, trend: Deterministics) -> "Data":
        """Rescale a series if need be, or refuse one that is not random."""
        stack, units, faults = screen(sample.values[None], trend)
        if faults:
            raise UnitRootError(f"it {faults[0]}, so there is no random variation to test.")
        return cls(sample, stack, float(units[0]))


def screen(y: Array, trend: Deterministics) -> tuple[Array, Array, dict[int, str]]:
    """Return finite series in safe units, those units, and the fault of any that is not random."""
    magnitude = magnitudes(y)
    y, units = rescale(y, magnitude)
    magnitude = magnitude / units
    faults = exact_patterns(y, magnitude)
    # Anything simpler on even dates is one of the exact patterns.
    if trend.polynomial_degree not in (-1, 0, 1) or isinstance(trend, OnCalendar):
        for i in np.flatnonzero(is_rounding_error(trend.detrend(y), magnitude)):
            faults.setdefault(int(i), "is exactly a combination of its deterministic terms")
    return y, units, faults
