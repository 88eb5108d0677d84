"""Making series safe to test, given their deterministic terms."""

from dataclasses import dataclass

import numpy as np

from .deterministics import Deterministics
from .inputs.sample import Sample
from .numerics import Array
from .numerics.screening import exact_patterns, is_rounding_error, magnitudes, rescale


@dataclass(frozen=True)
class Data:
    """A model's series, also as a stack of one in units that are safe to compute with."""

    sample: Sample
    stack: Array
    unit: float


def screen(y: Array, trend: Deterministics) -> tuple[Array, Array, dict[int, str]]:
    """Return finite series in safe units, those units, and the fault of any that is not random."""
    magnitude = magnitudes(y)
    y, units = rescale(y, magnitude)
    magnitude = magnitude / units
    faults = exact_patterns(y, magnitude)
    if trend._degree is None or trend._degree > 1:  # anything simpler is an exact pattern
        for i in np.flatnonzero(is_rounding_error(trend.detrend(y), magnitude)):
            faults.setdefault(int(i), "is exactly a combination of its deterministic terms")
    return y, units, faults
