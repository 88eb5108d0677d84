"""Other libraries' frames and arrays, as pandas objects with their names and dates."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from .date_names import names_time
from .dates import read_dates


def as_pandas(data: Any) -> Any:
    """Return a Series or DataFrame for anything that has labels, and anything else as it is."""
    if isinstance(data, np.ndarray):
        return pd.DataFrame(data) if data.dtype.names else data
    if isinstance(data, pd.Series | pd.DataFrame | list | tuple | dict | str | None):
        return data
    if type(data).__module__.startswith("xarray"):
        return _from_xarray(data)
    if type(data).__name__ in ("RecordBatch", "RecordBatchReader"):
        data = sys.modules["pyarrow"].table(data)
    import narwhals.stable.v1 as nw

    found = nw.from_native(data, pass_through=True, allow_series=True)
    found = found.collect() if isinstance(found, nw.LazyFrame) else found
    if isinstance(found, nw.DataFrame):
        return pd.DataFrame({name: _column(found[name]) for name in found.columns})
    return _column(found) if isinstance(found, nw.Series) else data


def _column(series: Any) -> pd.Series:
    # Through NumPy, since to_pandas would need pyarrow even for polars.
    dates = series.dtype.is_temporal() or not series.null_count() or series.dtype.is_numeric()
    column = pd.Series(series.to_numpy() if dates else series.to_list(), name=series.name or None)
    if zone := getattr(series.dtype, "time_zone", None):
        return pd.to_datetime(column, utc=True).dt.tz_convert(zone)
    return column


def _from_xarray(data: Any) -> Any:
    """Put time down the rows, and every other dimension across the columns."""
    if hasattr(data, "data_vars"):  # the bounds of a coordinate's cells are not series
        bounds = [(x.attrs | x.encoding).get("bounds") for x in data.coords.values()]
        bounds += [f"{name}_{end}" for name in data.coords for end in ("bnds", "bounds")]
        data = data[[name for name in data.data_vars if name not in bounds and data[name].ndim]]
    dims = list(data.dims)
    timed = [d for d in dims if d in data.indexes and read_dates(data.indexes[d]) is not None]
    time = [d for d in timed if names_time(d)] or timed or [d for d in dims if names_time(d)]
    if len(dims) > 1 and len(time) != 1 and (time or len(dims) > 2):
        raise UnitRootError(f"it is unclear which of {dims} is time. Rename that one to 'time'.")
    if not dims:
        return data.values
    time = (time or dims)[0]
    if hasattr(data, "data_vars"):
        if len(dims) == 1:
            return pd.DataFrame({name: _from_xarray(data[name]) for name in data.data_vars})
        return pd.concat(
            {name: _from_xarray(data[name]) for name in data.data_vars if time in data[name].dims},
            axis=1,
        )
    index, others = data.get_index(time), [dim for dim in dims if dim != time]
    if not others:
        return pd.Series(data.values, index, name=data.name)
    columns = pd.MultiIndex.from_product([data.get_index(dim) for dim in others])
    values = data.transpose(time, *others).values.reshape(len(index), -1)
    return pd.DataFrame(values, index, columns if len(others) > 1 else columns.get_level_values(0))
