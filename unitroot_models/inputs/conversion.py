"""Turning whatever holds the numbers into float64, or saying which value is not one."""

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..numerics import Array
from .labels import show


def as_array(data: Any) -> Array:
    """Return an array in which masked entries are missing and text has not infected numbers."""
    if isinstance(data, np.ma.MaskedArray):
        return np.ma.filled(data.astype(float if data.dtype.kind in "biuf" else object), np.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise UnitRootError("its rows differ in length. Pass one sequence of numbers.") from None
    return np.asarray(data, dtype=object) if array.dtype.kind in "USc" else array


def as_floats(values: Any, index: pd.Index) -> Array:
    """Copy a Series or one-dimensional array to float64, with NaN for missing values."""
    if values.dtype.kind in "biuf":
        if isinstance(values.dtype, np.dtype):
            with np.errstate(over="ignore"):
                return np.array(values, dtype=float)
        return values.to_numpy(dtype=float, na_value=np.nan, copy=True)
    floats = np.empty(len(values))
    for position, value in enumerate(values):
        is_number = isinstance(value, Real | Decimal | np.bool_)
        if is_number and not isinstance(value, np.timedelta64):
            try:
                floats[position] = value
            except OverflowError:
                floats[position] = np.inf
        elif value is None or value is pd.NA or value is np.ma.masked:
            floats[position] = np.nan
        else:
            raise UnitRootError(
                f"the value at {show(index[position])} is {value!r}, not a real number. "
                + _remedy(value)
            )
    return floats


def _remedy(value: Any) -> str:
    if isinstance(value, str | bytes):
        return "Convert text with pd.to_numeric, or read_csv's na_values= and thousands=."
    if isinstance(value, complex | np.complexfloating):
        return "Test the real part or the modulus."
    return "Pass the observations as values, and their dates as the index."


def check_finite(values: Array, index: pd.Index) -> None:
    """Refuse infinite values."""
    infinite = np.isinf(values)
    if infinite.any():
        position = int(infinite.argmax())
        raise UnitRootError(
            f"the value at {show(index[position])} is {values[position]}. Correct or remove it; "
            "a logarithm of zero is a common cause."
        )
