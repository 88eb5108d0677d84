"""The table of `fit_many` while it is being filled."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ..model.procedure import TestProcedure
from ..numerics import Array


class Rows:
    """The columns so far, the reason for each series that failed, and one series' procedure."""

    def __init__(self, count: int, names: Iterable[str]) -> None:
        self._count = count
        self.columns = {name: np.full(count, np.nan) for name in names}
        self.errors: dict[int, str] = {}
        self.example: TestProcedure | None = None

    def store(self, members: Array | int, part: Mapping[str, Array | float]) -> None:
        """Fill in some rows."""
        for name, values in part.items():
            if name not in self.columns:
                self.columns[name] = np.full(self._count, np.nan)
            self.columns[name][members] = values

    def merge(self, members: Array, part: "Rows") -> None:
        """Fill in some rows from a table of their own."""
        self.store(members, part.columns)
        self.errors |= {int(members[i]): reason for i, reason in part.errors.items()}
        self.example = self.example or part.example

    def table(self, names: pd.Index) -> pd.DataFrame:
        """Return the frame, with nothing but its ``error`` in the row of a series that failed."""
        failed, errors = list(self.errors), np.full(self._count, None, dtype=object)
        errors[failed] = list(self.errors.values())
        for values in self.columns.values():
            values[failed] = np.nan
        counts = {name: _whole(self.columns[name]) for name in ("lags", "nobs")}
        table = pd.DataFrame(self.columns | counts, index=names, copy=False)
        table["error"] = pd.Series(errors, index=names, dtype=object)
        return table


def _whole(values: Array) -> pd.arrays.IntegerArray:
    missing = np.isnan(values)
    return pd.arrays.IntegerArray(np.where(missing, 0, values).astype(np.int64), missing)
