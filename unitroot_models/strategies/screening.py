"""Making series safe to test, given their deterministic terms."""

from dataclasses import dataclass

import numpy as np

from ..errors import UnitRootError
from ..inputs.bad_points import check_range
from ..inputs.sample import Sample
from ..inputs.several import Together
from ..numerics import Array
from ..numerics.screening import (
    exact_patterns,
    is_rounding_error,
    magnitudes,
    rescale,
    rescale_together,
)
from .deterministics import Deterministics, OnCalendar

_NO_SERIES = np.empty((0, 0))


@dataclass(frozen=True)
class Data:
    """All that a model holds of its series: the sample, also as a stack of one in safe units."""

    sample: Sample
    stack: Array
    unit: float

    @classmethod
    def screened(cls, sample: Sample, trend: Deterministics, ranks: bool = False) -> "Data":
        """Rescale a series if need be, or refuse one that is not random; for `ranks`, constant."""
        stack, units, faults = screen(sample.values[None], trend)
        if ranks and faults and sample.values.min() < sample.values.max():
            faults = {}
        if faults:
            check_range(sample)
            raise UnitRootError(f"it {faults[0]}, so there is no random variation to test.")
        return cls(sample, stack, float(units[0]))

    @staticmethod
    def dates_of(sample: Sample) -> "Data":
        """Return the data of a model that is kept for its settings: labels, and no values."""
        return Data(sample.without_values(), _NO_SERIES, 1.0)


@dataclass(frozen=True)
class SeveralData(Data):
    """The same for several series, whose stack is shaped (1, series, time)."""

    together: Together
    #: What each series was divided by.
    units: Array
    #: The series that were left out and why, in words; empty if none was.
    left_out: str

    @classmethod
    def of(cls, together: Together, left_out: str = "") -> "SeveralData":
        """Rescale some series if need be."""
        values, units = rescale_together(together.values)
        return cls(together.sample, values[None], 1.0, together, units, left_out)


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
