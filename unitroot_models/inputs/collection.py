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
from ..inputs.conversion import as_array, as_floats
from ..inputs.labels import check_order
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
    """Read named series, each with an index of its own."""
    if not series:
        raise UnitRootError("The data have no series to test.")
    originals, values, labels = [], [], []
    for name, data in series.items():
        with about(subject(name)):
            data = data if isinstance(data, pd.Series) else pd.Series(as_array(data))
        originals.append(data.rename(name).copy())
        try:
            sample = Sample.read(data)
            values.append(sample.values)
            labels.append(sample.index.to_flat_index())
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
    )


def from_windows(sample: Sample, window: int, step: int, expanding: bool, drop: bool) -> Collection:
    """Read the windows of one series. Unless dropped, a gap fails the windows that hold it."""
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
