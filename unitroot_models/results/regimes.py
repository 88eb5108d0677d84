"""Reading powers of time and breaks off the columns of a trend, however they were built."""

from dataclasses import dataclass, field

import numpy as np

from ..numerics import Array


@dataclass
class Regimes:
    """The stretches of a piecewise-linear trend, and the combination that is each one's slope."""

    starts: list[int] = field(default_factory=list)
    contrasts: list[Array] = field(default_factory=list)


def find_regimes(design: Array) -> Regimes:
    """Return the regimes of a trend; none if it is curved."""
    powers, regimes = powers_of_time(design), Regimes()
    steps = np.diff(design, axis=0) * (powers == 1)
    if powers.max() == 1:
        for row in [0, *(np.flatnonzero(np.diff(steps, axis=0).any(axis=1)) + 1)]:
            regimes.starts.append(int(row) + bool(row))
            regimes.contrasts.append(steps[row])
    return regimes


def powers_of_time(design: Array) -> Array:
    """Return the power of time in each column."""
    return np.array([_power_of_time(column) for column in design.T])


def _power_of_time(column: Array) -> int:
    """Return d if the column is t**d, or is that from a break on; else 0."""
    t = np.arange(1.0, np.count_nonzero(column) + 1)
    if len(t) < 2 or column[-1] <= 1:
        return 0
    power = round(float(np.log(column[-1]) / np.log(t[-1])))
    return power if np.allclose(column[-len(t) :], t**power, rtol=1e-12, atol=0) else 0
