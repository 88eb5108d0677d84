"""Telling time from space in an xarray, which is never imported unless the user has done so."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..errors import UnitRootError
from ..inputs.date_names import names_time
from ..inputs.dates import read_dates
from ..numerics import Array

if TYPE_CHECKING:
    from xarray import DataArray, Variable


@dataclass(frozen=True)
class Layout:
    """All of an array but its time and its values. Its cells count along the last axis first."""

    dims: tuple[Hashable, ...]
    shape: tuple[int, ...]
    coords: Mapping[Hashable, "Variable"]
    #: The units of the values, if the array says.
    units: str

    @classmethod
    def of(cls, data: "DataArray", time: Hashable) -> "Layout":
        """Return the layout of an array."""
        dims = tuple(dim for dim in data.dims if dim != time)
        coords = {name: x.variable for name, x in data.coords.items() if time not in x.dims}
        shape = tuple(data.sizes[dim] for dim in dims)
        return cls(dims, shape, coords, str(data.attrs.get("units", "")))


def is_xarray(data: Any) -> bool:
    """Tell whether data are a DataArray or a Dataset."""
    return type(data).__module__.startswith("xarray")


def without_bounds(dataset: Any) -> Any:
    """Leave out the variables that are no series: scalars, and the bounds of cells."""
    bounds = [(x.attrs | x.encoding).get("bounds") for x in dataset.coords.values()]
    bounds += [f"{name}_{end}" for name in dataset.coords for end in ("bnds", "bounds")]
    return dataset[[n for n in dataset.data_vars if n not in bounds and dataset[n].ndim]]


def time_dimension(data: Any) -> Hashable:
    """Return the dimension that is time: by its dates, by its name, or as the first of two."""
    dims = list(data.dims)
    timed = [d for d in dims if d in data.indexes and read_dates(data.indexes[d]) is not None]
    time = [d for d in timed if names_time(d)] or timed or [d for d in dims if names_time(d)]
    if len(dims) > 1 and len(time) != 1 and (time or len(dims) > 2):
        raise UnitRootError(f"it is unclear which of {dims} is time. Rename that one to 'time'.")
    return (time or dims)[0]


def cell_names(data: "DataArray", time: Hashable) -> pd.Index:
    """Return the coordinates of each cell."""
    indexes = [data.get_index(dim) for dim in data.dims if dim != time]
    return indexes[0] if len(indexes) == 1 else pd.MultiIndex.from_product(indexes)


def from_xarray(data: Any) -> pd.Series | pd.DataFrame | Array:
    """Put time down the rows, and every other dimension across the columns."""
    data = without_bounds(data) if hasattr(data, "data_vars") else data
    if not data.dims:
        return data.values
    time = time_dimension(data)
    if hasattr(data, "data_vars"):
        parts = {n: from_xarray(data[n]) for n in data.data_vars if time in data[n].dims}
        return pd.DataFrame(parts) if len(data.dims) == 1 else pd.concat(parts, axis=1)
    index = data.get_index(time)
    if data.ndim == 1:
        return pd.Series(data.values, index, name=data.name)
    values = data.transpose(time, ...).values.reshape(len(index), -1)
    return pd.DataFrame(values, index, cell_names(data, time))
