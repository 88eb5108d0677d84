"""One checked series."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..numerics import Array
from .arguments import as_choice
from .conversion import as_array, as_floats, check_finite
from .labels import check_order, locate, show

_positions = lru_cache(maxsize=64)(pd.RangeIndex)
_blank = lru_cache(maxsize=64)(partial(np.broadcast_to, np.nan))


def subject(name: Any) -> str:
    """Return how error messages refer to a series."""
    return "The series" if name is None else f"Series '{name}'"


@dataclass(frozen=True, eq=False)
class Sample:
    """The observations of a series that a test uses, as `values`, with their labels."""

    values: Array
    name: Any
    full_index: pd.Index
    rows: slice | Array
    labelled: bool

    @classmethod
    def read(cls, data: Any, missing: str = "raise") -> "Sample":
        """Apply the input contract to anything that holds one series."""
        drop = as_choice(missing, "missing", ("raise", "drop")) == "drop"
        if isinstance(data, Sample):
            return data
        if isinstance(data, pd.DataFrame) and data.shape[1] == 1:
            data = data.iloc[:, 0]
        labelled = isinstance(data, pd.Series)
        name = data.name if labelled else None
        with about(subject(name)):
            if not labelled:
                data = _one_dimensional(data)
            index = data.index if labelled else _positions(len(data))
            values = as_floats(data, index)
            if labelled:
                check_order(index)
            rows = _usable_rows(values, index, drop)
        values = values[rows]
        values.flags.writeable = False
        return cls(values, name, index, rows, labelled)

    @classmethod
    def placeholder(cls, nobs: int) -> "Sample":
        """Return a stand-in series, for a model that is wanted only for its settings."""
        return cls.read(np.random.default_rng(0).standard_normal(nobs).cumsum())

    def without_values(self) -> "Sample":
        """Return the same rows and labels, with NaN for every value."""
        return Sample(_blank(len(self)), self.name, self.full_index, self.rows, self.labelled)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def subject(self) -> str:
        """How error messages refer to this series."""
        return subject(self.name)

    @property
    def title(self) -> str:
        """How summaries and plots refer to this series."""
        return "y" if self.name is None else str(self.name)

    @property
    def index(self) -> pd.Index:
        """The labels of the observations used."""
        return self.full_index[self.rows].copy()

    @property
    def span(self) -> str:
        """The sample in words, with what was left out."""
        index, left_out = self.index, len(self.full_index) - len(self)
        text = f"{show(index[0])} to {show(index[-1])}, {len(self):,} observations"
        if left_out:
            verb = "trimmed" if isinstance(self.rows, slice) else "dropped"
            text += f" ({left_out:,} missing {verb})"
        return text

    def position(self, label: Any) -> int | None:
        """Return how many observations come before `label`; None if the input lacks it."""
        position = locate(self.full_index, label)
        if position is None:
            return None
        if isinstance(self.rows, slice):
            return position - self.rows.start
        return int(np.searchsorted(self.rows, position))

    def label(self, position: int) -> Any:
        """Return the label of the observation at `position`."""
        label = self.index[position]
        return label.item() if isinstance(label, np.generic) else label

    def label_text(self, position: int) -> str:
        """Return that label as a summary prints it."""
        return show(self.index[position])

    def series(self, values: Array, name: Any = None) -> pd.Series:
        """Label `values`, which end where the sample ends."""
        index = self.index[len(self) - len(values) :]
        return pd.Series(values, index=index, name=self.name if name is None else name, copy=True)

    def like_input(self, values: Array, name: Any = None) -> Any:
        """Return `values` labelled for pandas input and as an array for any other."""
        return self.series(values, name) if self.labelled else values


def _one_dimensional(data: Any) -> Array:
    array = as_array(data)
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim == 0:
        raise UnitRootError(f"expected a sequence of numbers, not {type(data).__name__}.")
    if array.ndim > 1:
        raise UnitRootError(
            f"it has shape {array.shape}, but a test takes one series. Select a column, or use "
            "fit_many to test every column."
        )
    return array


def _usable_rows(values: Array, index: pd.Index, drop: bool) -> slice | Array:
    finite = np.isfinite(values)
    if len(values) and finite.all():
        return slice(0, len(values))
    check_finite(values, index)
    if not finite.any():
        raise UnitRootError("it has no observations. Pass a series with some values present.")
    start, stop = int(finite.argmax()), len(values) - int(finite[::-1].argmax())
    if finite[start:stop].all():
        return slice(start, stop)
    if not drop:
        gap = index[start + int(finite[start:stop].argmin())]
        raise UnitRootError(
            f"the value at {show(gap)} is missing. Fill it, or pass missing='drop' to treat the "
            "remaining observations as consecutive."
        )
    return np.flatnonzero(finite)
