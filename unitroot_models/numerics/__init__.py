"""Array routines for stacks of series: one series a row, time on the last axis, no pandas."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# About a megabyte of data: enough to spread Python's overhead, small enough to stay in cache.
_STACK_VALUES = 125_000


def stack_size(nobs: int) -> int:
    """Return how many series of this length to process at once."""
    return max(1, min(2000, _STACK_VALUES // nobs))


# glibc hands freed memory back to the system once it exceeds twice the largest block freed so
# far, and then pays for fresh pages on every stack. Freeing one untouched block lifts that mark.
np.empty(32 * _STACK_VALUES)
