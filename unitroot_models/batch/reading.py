"""Reading anything that holds many series: a wide frame, a long one or a grid."""

from typing import Any

import pandas as pd

from ..errors import UnitRootError
from ..grids.chunks import read_grid
from ..inputs.collection import Collection, from_wide
from ..inputs.dates.reading import series_levels
from ..inputs.long_frames import from_long


def read_collection(frame: Any, by: Any, time: Any, value: Any, ties: bool = False) -> Collection:
    """Read a long frame if `by` or an (id, date) index says so, else a grid or a wide frame.

    With `ties`, the rows of a wide frame may share a date.
    """
    if by is None and isinstance(frame, pd.Series | pd.DataFrame):
        one_column = frame.ndim == 1 or frame.shape[1] == 1 or value is not None
        if one_column and (levels := series_levels(frame.index)):
            if frame.ndim == 2 and value is None:
                frame = frame.iloc[:, 0]
            if frame.ndim == 1 and value is None:  # so that its name is not taken for a level's
                frame = frame.rename(None)
            by = [level if (name := frame.index.names[level]) is None else name for level in levels]
    if by is None and value is not None:
        raise UnitRootError("value= names a column of a long frame, and needs by= as well.")
    if by is not None:
        return from_long(frame, by, time, value)
    return read_grid(frame, time) or from_wide(frame, time, ties)
