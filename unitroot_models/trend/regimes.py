"""Reading powers of time and breaks off the columns of a trend, however they were built."""

from dataclasses import dataclass, field

import numpy as np

from ..numerics import Array


@dataclass
class Regimes:
    """The stretches of a piecewise-linear trend, and the combination that is each one's slope."""

    starts: list[int] = field(default_factory=list)
    contrasts: list[Array] = field(default_factory=list)


def find_regimes(design: Array, times: Array) -> Regimes:
    """Return the regimes of a trend; none if it is curved."""
    powers, first = powers_of_time(design, times), (design != 0).argmax(axis=0)
    if powers.max() != 1:
        return Regimes()
    starts = sorted({0, *first[powers == 1].tolist()})
    return Regimes(starts, [1.0 * ((powers == 1) & (first <= start)) for start in starts])


def powers_of_time(design: Array, times: Array) -> Array:
    """Return the power of time in each column."""
    return np.array([_power_of_time(column, times) for column in design.T])


def _power_of_time(column: Array, times: Array) -> int:
    """Return d if the column is t**d, or is that from a break on; else 0."""
    first = int((column != 0).argmax())
    t = times[first:] - times[first] + 1.0
    if len(t) < 2 or column[-1] <= 1:
        return 0
    power = round(float(np.log(column[-1]) / np.log(t[-1])))
    return power if np.allclose(column[first:], t**power, rtol=1e-12, atol=0) else 0
