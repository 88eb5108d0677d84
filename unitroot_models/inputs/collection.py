"""Many series as slices of one matrix: the columns of a frame, its groups, or windows."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..errors import UnitRootError, about
from ..numerics import Array, stack_size
from .containers import as_pandas
from .conversion import as_array, as_floats
from .dates.instants import direction
from .dates.reading import series_levels
from .frames import DatedFrame, with_time_down
from .sample import Sample, subject

# Larger inputs are read in place rather than copied.
_COPIED_BYTES = 64_000_000


@dataclass(frozen=True)
class Collection:
    """Series i is ``matrix[rows[i], starts[i] : starts[i] + lengths[i]]``, less its missing ends.

    A length of 0 marks a series that only a single fit can read or explain. `original` returns
    any series as the user would have passed it, and `labels` dates the matrix's columns.
    `uneven` marks the series whose dates may not follow one another evenly.
    """

    names: pd.Index
    matrix: Array
    rows: Array
    starts: Array
    lengths: Array
    labels: pd.Index
    original: Callable[[int], pd.Series]
    uneven: Array
    notes: tuple[str, ...] = ()

    @property
    def blank(self) -> Array:
        """Which series are meant to have no values, and so are no failure."""
        return np.zeros(len(self.names), dtype=bool)

    def stack(self, members: Array) -> Array:
        """Return series of one length as a stack, which may be a view."""
        rows = self.rows[members]
        if self.lengths[members[0]] == self.matrix.shape[1] and (np.diff(rows) == 1).all():
            return np.ascontiguousarray(self.matrix[rows[0] : rows[-1] + 1], dtype=float)
        windows = sliding_window_view(self.matrix, int(self.lengths[members[0]]), axis=1)
        return np.ascontiguousarray(windows[rows, self.starts[members]], dtype=float)

    def groups(self, dated: bool) -> list[Array]:
        """Return the sets of series that are equal in length and, where it matters, in dates."""
        keys, by_dates = self.lengths.copy(), np.flatnonzero(self.uneven | dated)
        if len(by_dates):
            codes = pd.factorize(self.labels)[0]
            spans = zip(self.starts[by_dates], (self.starts + self.lengths)[by_dates], strict=True)
            patterns = np.array([hash(codes[a:b].tobytes()) for a, b in spans])
            keys[by_dates] = -1 - pd.factorize(patterns)[0]
        members = np.flatnonzero(self.lengths)
        members = members[np.argsort(keys[members], kind="stable")]
        return np.split(members, np.flatnonzero(np.diff(keys[members])) + 1) if len(members) else []


def holds_several(data: Any) -> bool:
    """Tell whether data are laid out as a table of series, even of one."""
    if isinstance(data, pd.Series):
        return bool(series_levels(data.index))
    shape: Any = getattr(data, "shape", ())
    return isinstance(data, pd.DataFrame | Mapping) or (len(shape) == 2 and shape[1] > 1)


def from_wide(frame: Any, time: Any = None, ties: bool = False) -> Collection:
    """Read one series a column. With `ties`, rows may share a date."""
    with about("The data"):
        frame = as_pandas(frame)
    if isinstance(frame, Mapping):
        if time is None and not is_table(frame):
            return _from_mapping(frame)
        frame = pd.DataFrame(dict(frame))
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
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise UnitRootError(f"The column name {repeated!r} repeats. Give each series its own.")
    with about("The data"):
        frame, turned = with_time_down(frame) if time is None else (frame, [])
        dated = DatedFrame.read(frame, time, ties)
        dated.check_identifiers()
    frame = dated.series
    if not frame.shape[1]:
        raise UnitRootError("The data have no columns to test.")
    frame, matrix = _numbers(frame, copy=frame.size * 8 <= _COPIED_BYTES)
    starts, lengths = _extents(matrix)
    # Rows that were moved on a guess go back, so that each single fit carries the caution.
    guessed = dated.calendar.doubt and dated.rows is not None
    given = np.argsort(np.r_[dated.rows]) if guessed else slice(None)
    return Collection(
        frame.columns,
        matrix,
        np.arange(len(matrix)),
        starts,
        lengths,
        frame.index,
        partial(_column, frame, labelled or time is not None, given),
        _uneven(dated.calendar.times, starts, lengths),
        (*turned, *dated.notes),
    )


def is_table(columns: Mapping[Any, Any]) -> bool:
    """Tell whether a mapping holds unlabelled columns of one length, and so shares its rows."""
    plain = all(isinstance(column, np.ndarray | list | pd.Index) for column in columns.values())
    return (
        plain
        and len({np.shape(column) for column in columns.values()}) == 1
        and np.ndim(next(iter(columns.values()))) == 1
    )


def _uneven(times: Array | None, starts: Array, lengths: Array) -> Array:
    """Tell which stretches of a calendar have a step other than one period."""
    if times is None:
        return np.zeros(len(starts), dtype=bool)
    odd = np.concatenate([[0], np.cumsum(np.diff(times) != 1)])
    return odd[np.maximum(starts + lengths - 1, starts)] > odd[starts]


def _column(frame: pd.DataFrame, labelled: bool, rows: slice | Array, j: int) -> pd.Series | Array:
    column = frame.iloc[rows, j]
    return column if labelled else column.to_numpy()


def _numbers(frame: pd.DataFrame, copy: bool) -> tuple[pd.DataFrame, Array]:
    """Return the frame, and its columns as rows of floats: all NaN for one that is not numbers."""
    if all(isinstance(x, np.dtype) and x.kind in "biuf" for x in frame.dtypes.unique()):
        matrix = frame.to_numpy().T
        if matrix.dtype.kind not in "biuf" or copy:  # one copy serves the frame and the stacks
            matrix = matrix.astype(float, order="C")
        return pd.DataFrame(matrix.T, frame.index, frame.columns, copy=False), matrix
    matrix = np.full(frame.shape[::-1], np.nan)
    for j, (_, column) in enumerate(frame.items()):
        with suppress(UnitRootError):
            matrix[j] = as_floats(column, frame.index)
    return frame.copy(deep=copy), matrix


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
        stops = nobs - present[:, ::-1].argmax(axis=1)
        lengths[rows] = (stops - starts[rows]) * present.any(axis=1)
    return starts, lengths


def _from_mapping(series: Mapping[Hashable, Any]) -> Collection:
    """Read named series, each with an index of its own."""
    if not series:
        raise UnitRootError("The data have no series to test.")
    originals, values, labels = [], [], []
    uneven = np.zeros(len(series), dtype=bool)
    for i, (name, data) in enumerate(series.items()):
        with about(subject(name)):
            data = as_pandas(data)
            data = data if isinstance(data, pd.Series) else pd.Series(as_array(data))
        originals.append(data.rename(name).copy())
        try:
            sample = Sample.read(data)
            values.append(sample.values)
            labels.append(sample.index.to_flat_index())
            uneven[i] = sample.calendar.times is not None
        except UnitRootError:
            values.append(np.empty(0))
    lengths = np.array([len(part) for part in values])
    return Collection(
        pd.Index(list(series)),
        np.concatenate(values)[None],
        np.zeros_like(lengths),
        lengths.cumsum() - lengths,
        lengths,
        labels[0].append(labels[1:]) if labels else pd.Index([]),
        originals.__getitem__,
        uneven,
    )


def from_windows(sample: Sample, window: int, step: int, expanding: bool) -> Collection:
    """Read the windows of one series. A missing value fails the windows that hold it."""
    values, labels = sample.values, sample.index
    if window > len(values):
        raise UnitRootError(
            f"{sample.subject}: window={window} is longer than its {len(values)} observations."
        )
    stops = np.arange(window, len(values) + 1, step)
    starts = np.zeros_like(stops) if expanding else stops - window
    return Collection(
        labels[stops - 1],
        values[None],
        np.zeros_like(stops),
        starts,
        stops - starts,
        labels,
        partial(_window, sample, starts, stops),
        _uneven(sample.calendar.times, starts, stops - starts),
        sample.notes,
    )


def _window(sample: Sample, starts: Array, stops: Array, position: int) -> pd.Series:
    """Return a window as it was given, so that a single fit reads it as the whole was read."""
    rows = slice(starts[position], stops[position])
    window = pd.Series(sample.values[rows], sample.calendar.labels[rows], name=sample.name)
    window = sample.censoring.written(window) if sample.censoring else window
    if isinstance(sample.rows, slice):
        return window
    given = sample.rows[rows]
    if sample.calendar.dates is None:  # no dates would show the rows that were dropped
        every = np.arange(given[0], given[-1] + 1)
        return window.set_axis(given).reindex(every).set_axis(sample.full_index[every])
    return window[::-1] if sample.calendar.doubt and direction(given) < 0 else window
