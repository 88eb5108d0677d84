"""Other libraries' frames and arrays, as pandas objects with their names and dates."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from .xarrays import from_xarray, is_xarray


def as_pandas(data: Any) -> Any:
    """Return a Series or DataFrame for anything that has labels, and anything else as it is."""
    if isinstance(data, np.ndarray):
        return pd.DataFrame(data) if data.dtype.names else data
    if isinstance(data, pd.Series | pd.DataFrame | list | tuple | dict | str | None):
        return data
    if is_xarray(data):
        return from_xarray(data)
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
