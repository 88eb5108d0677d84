"""Many series as slices of one matrix: the columns of a frame, its groups, or windows."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..errors import UnitRootError, about
from ..inputs.conversion import as_array, as_floats
from ..inputs.labels import check_increasing, check_order, holds_dates
from ..inputs.sample import Sample, subject
from ..numerics import Array, stack_size

# Larger inputs are read in place rather than copied.
_COPIED_BYTES = 64_000_000


@dataclass(frozen=True)
class Collection:
    """Series i is ``matrix[rows[i], starts[i] : starts[i] + lengths[i]]``, less its missing ends.

    A length of 0 marks a series that only a single fit can read or explain. `original` returns
    any series as the user would have passed it, and `labels` dates the matrix's columns.
    """

    names: pd.Index
    matrix: Array
    rows: Array
    starts: Array
    lengths: Array
    labels: pd.Index
    original: Callable[[int], Any]

    def stack(self, members: Array) -> Array:
        """Return series of one length as a stack."""
        windows = sliding_window_view(self.matrix, int(self.lengths[members[0]]), axis=1)
        return np.ascontiguousarray(windows[self.rows[members], self.starts[members]], dtype=float)

    def groups(self, dated: bool) -> list[Array]:
        """Return the sets of series that are equal in length or, if `dated`, in their dates."""
        keys = self.lengths
        if dated:
            codes = pd.factorize(self.labels)[0]
            spans = zip(self.starts, self.starts + self.lengths, strict=True)
            keys = pd.factorize(np.array([hash(codes[a:b].tobytes()) for a, b in spans]))[0]
        members = np.flatnonzero(self.lengths)
        members = members[np.argsort(keys[members], kind="stable")]
        return np.split(members, np.flatnonzero(np.diff(keys[members])) + 1) if len(members) else []


def from_wide(frame: Any) -> Collection:
    """Read one series a column."""
    if isinstance(frame, Mapping):
        return _from_mapping(frame)
    labelled = isinstance(frame, pd.DataFrame | pd.Series)
    if not labelled:
        with about("The data"):
            frame = as_array(frame)
        if frame.ndim != 2:
            raise UnitRootError(
                f"fit_many takes a DataFrame or a 2-D array with one series a column, not an "
                f"array of shape {frame.shape}."
            )
    frame = pd.DataFrame(frame, copy=False)
    if not frame.shape[1]:
        raise UnitRootError("The data have no columns to test.")
    with about("The data"):
        check_order(frame.index)
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise UnitRootError(f"The column name {repeated!r} repeats. Give each series its own.")
    frame = frame.copy(deep=frame.size * 8 <= _COPIED_BYTES)
    matrix = _numbers(frame)
    starts, lengths = _extents(matrix)
    original = partial(_column, frame, labelled)
    return Collection(
        frame.columns, matrix, np.arange(len(matrix)), starts, lengths, frame.index, original
    )


def _column(frame: pd.DataFrame, labelled: bool, position: int) -> Any:
    column = frame.iloc[:, position]
    return column if labelled else column.to_numpy()


def _numbers(frame: pd.DataFrame) -> Array:
    """Return the columns as rows of floats, with NaN throughout one that is not numbers."""
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in set(frame.dtypes)):
        values = frame.to_numpy()
        return (values if values.dtype.kind in "biuf" else values.astype(float)).T
    matrix = np.full(frame.shape[::-1], np.nan)
    for j, (_, column) in enumerate(frame.items()):
        with suppress(UnitRootError):
            matrix[j] = as_floats(column, frame.index)
    return matrix


def _extents(matrix: Array) -> tuple[Array, Array]:
    """Return where each row's values start and how many there are between its missing ends."""
    count, nobs = matrix.shape
    starts, lengths = np.zeros(count, dtype=int), np.full(count, nobs)
    if not nobs:
        return starts, lengths
    ragged = np.flatnonzero(np.isnan(matrix[:, 0]) | np.isnan(matrix[:, -1]))
    for first in range(0, len(ragged), stack_size(nobs)):
        rows = ragged[first : first + stack_size(nobs)]
        present = ~np.isnan(matrix[rows])
        starts[rows] = present.argmax(axis=1)
        lengths[rows] = (nobs - present[:, ::-1].argmax(axis=1) - starts[rows]) * present.any(
            axis=1
        )
    return starts, lengths


def _from_mapping(series: Mapping[Hashable, Any]) -> Collection:
    """Read named series, which need not have the same length."""
    if not series:
        raise UnitRootError("The data have no series to test.")
    parts = {
        name: values if isinstance(values, pd.Series) else pd.Series(as_array(values))
        for name, values in series.items()
    }
    return from_wide(pd.concat(parts, axis=1, sort=True))


def from_long(frame: Any, by: Any, time: Any, value: Any) -> Collection:
    """Read one series a group, in order of `time` if it is given."""
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name if frame.name is not None else "value")
    if not isinstance(frame, pd.DataFrame) or not len(frame):
        raise UnitRootError("by= needs a DataFrame with one row an observation.")
    keys = by if isinstance(by, list) else [by]
    if value is None:
        others = [name for name in frame.columns if name not in [*keys, time]]
        if len(others) != 1:
            raise UnitRootError(f"Say which column to test with value=: one of {others}.")
        value = others[0]
    identifiers = [_field(frame, key, "by") for key in keys]
    if any(identifier.hasnans for identifier in identifiers):
        raise UnitRootError(f"Some rows have no value of by={by!r}. Drop or label them.")
    codes, names = pd.factorize(
        identifiers[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(identifiers)
    )
    names = names.set_names(keys)

    if time is None:
        levels = [key for key in keys if key in frame.index.names]
        labels = (
            frame.index.droplevel(levels) if 0 < len(levels) < frame.index.nlevels else frame.index
        )
        order = np.argsort(codes, kind="stable")
    else:
        labels = _field(frame, time, "time")
        ticks = pd.factorize(_as_times(labels), sort=True)[0]
        order = np.lexsort((ticks, codes))
    labels, codes = labels[order], codes[order]
    column = pd.Series(_field(frame, value, "value").array[order], index=labels)
    bounds = np.searchsorted(codes, np.arange(len(names) + 1))
    values = _long_numbers(column, bounds)

    present = np.flatnonzero(~np.isnan(values))
    first, last = np.searchsorted(present, bounds[:-1]), np.searchsorted(present, bounds[1:])
    present = np.append(present, 0)
    starts, lengths = (
        present[first],
        np.where(last > first, present[last - 1] + 1 - present[first], 0),
    )
    if time is not None or holds_dates(labels):
        ticks = pd.factorize(labels, sort=True)[0] if time is None else ticks[order]
        disordered = (np.diff(ticks) <= 0) & (np.diff(codes) == 0)
        lengths[codes[1:][disordered]] = lengths[codes[ticks < 0]] = 0
    original = partial(_group, column, bounds, names, time is not None)
    return Collection(
        names, values[None], np.zeros(len(names), dtype=int), starts, lengths, labels, original
    )


def _field(frame: pd.DataFrame, name: Any, role: str) -> pd.Index:
    if isinstance(name, Hashable) and name in frame.columns:
        return pd.Index(frame[name])
    if isinstance(name, Hashable) and name in frame.index.names:
        return frame.index.get_level_values(name)
    raise UnitRootError(
        f"{role}={name!r} is neither a column nor an index level. The columns are "
        f"{list(frame.columns)[:20]}."
    )


def _as_times(labels: pd.Index) -> pd.Index:
    if (
        labels.dtype.kind not in "iuf"
        and not holds_dates(labels.dropna())
        and not getattr(labels, "ordered", False)
    ):
        raise UnitRootError(
            f"time={labels.name!r} holds values such as {labels[0]!r}, which do not sort in time "
            "order. Convert them with pd.to_datetime or pd.to_numeric."
        )
    return labels


def _long_numbers(column: pd.Series, bounds: Array) -> Array:
    with suppress(UnitRootError):
        return as_floats(column, column.index)
    values = np.full(len(column), np.nan)
    for start, stop in pairwise(bounds):
        with suppress(UnitRootError):
            values[start:stop] = as_floats(column.iloc[start:stop], column.index[start:stop])
    return values


def _group(
    column: pd.Series, bounds: Array, names: pd.Index, dated: bool, position: int
) -> pd.Series:
    series = column.iloc[bounds[position] : bounds[position + 1]].rename(names[position])
    if dated:
        with about(subject(series.name)):
            check_increasing(series.index)
    return series


def from_windows(y: Any, window: int, step: int, expanding: bool, drop: bool) -> Collection:
    """Read the windows of one series. A gap fails only the windows that hold it."""
    sample = Sample.read(y, "drop")
    if drop or isinstance(sample.rows, slice):
        values, labels = sample.values, sample.index
    else:
        labels = sample.full_index[sample.rows[0] : sample.rows[-1] + 1]
        values = np.full(len(labels), np.nan)
        values[sample.rows - sample.rows[0]] = sample.values
    if window > len(values):
        raise UnitRootError(
            f"{sample.subject}: window={window} is longer than its {len(values)} observations."
        )
    stops = np.arange(window, len(values) + 1, step)
    starts = np.zeros_like(stops) if expanding else stops - window
    original = partial(_window, pd.Series(values, labels, name=sample.name), starts, stops)
    return Collection(
        labels[stops - 1],
        values[None],
        np.zeros_like(stops),
        starts,
        stops - starts,
        labels,
        original,
    )


def _window(series: pd.Series, starts: Array, stops: Array, position: int) -> pd.Series:
    return series.iloc[starts[position] : stops[position]]
