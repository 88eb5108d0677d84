"""Reading a long frame, with one row an observation, as a collection of series."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..numerics import Array
from .collection import Collection, is_table
from .containers import as_pandas
from .conversion import as_floats
from .dates.reading import interpret
from .frames import field, find_dates, given_dates, series_of


def from_long(frame: Any, by: Any, time: Any, value: Any) -> Collection:
    """Read one series a group, each in time order."""
    frame = as_pandas(frame)
    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name if frame.name is not None else "value")
    elif isinstance(frame, Mapping) and is_table(frame):
        frame = pd.DataFrame(dict(frame))
    if not isinstance(frame, pd.DataFrame) or not len(frame):
        raise UnitRootError("by= needs a DataFrame with one row an observation.")
    keys = by if isinstance(by, list) else [by]
    codes, names, frame = _identify(frame, keys)
    with about("The data"):
        labels, dating = (
            find_dates(frame, stacked=True) if time is None else given_dates(frame, time)
        )
        labels = frame.index if labels is None else labels
        instants, settled = _instants(labels, codes, declared=time is not None)
    if value is None:
        others = list(series_of(frame, dating).columns)
        if len(others) != 1:
            raise UnitRootError(f"Say which column to test with value=: one of {others}.")
        value = others[0]

    order = np.argsort(codes, kind="stable") if instants is None else np.lexsort((instants, codes))
    labels, codes = labels[order], codes[order]
    column = pd.Series(field(frame, value, "value").array[order], index=labels)
    bounds = np.searchsorted(codes, np.arange(len(names) + 1))
    values = _long_numbers(column, bounds)
    present = np.flatnonzero(~np.isnan(values))
    first, last = np.searchsorted(present, bounds[:-1]), np.searchsorted(present, bounds[1:])
    present = np.append(present, 0)
    starts = present[first]
    lengths = np.where((last > first) & settled, present[last - 1] + 1 - starts, 0)
    uneven = np.zeros(len(names), dtype=bool)
    if instants is not None:
        # A repeated or absent date makes a series uneven too, and its own reading explains that.
        steps = np.append(np.where(np.diff(codes) == 0, np.diff(instants[order]), np.nan), np.nan)
        shortest, longest = (f.reduceat(steps, bounds[:-1]) for f in (np.fmin, np.fmax))
        uneven = ~(longest < 1.5 * shortest)
        uneven[codes[np.isnan(instants[order])]] = True
    original = partial(_group, column, bounds, names)
    rows = np.zeros(len(names), dtype=int)
    return Collection(names, values[None], rows, starts, lengths, labels, original, uneven)


def _identify(frame: pd.DataFrame, keys: list[Hashable]) -> tuple[Array, pd.Index, pd.DataFrame]:
    """Return each row's series, the names of the series, and the frame without them."""
    identifiers = [field(frame, key, "by") for key in keys]
    levels = [key for key in keys if key not in frame.columns]
    if any(identifier.hasnans for identifier in identifiers):
        raise UnitRootError(f"Some rows have no value of by={keys!r}. Drop or label them.")
    codes, found = pd.factorize(
        identifiers[0] if len(keys) == 1 else pd.MultiIndex.from_arrays(identifiers)
    )
    frame = frame.drop(columns=[key for key in keys if key not in levels])
    return codes, found.set_names(keys), frame.reset_index(levels, drop=True) if levels else frame


def _instants(labels: pd.Index, units: Array, declared: bool) -> tuple[Array | None, bool]:
    """Return each row's point in time, NaN if it has none; None if the labels are not dates.

    Also return whether that is settled. If not, each series must be read on its own.
    """
    codes, distinct = pd.factorize(labels)
    dates, doubt = interpret(distinct.set_names(labels.names), declared)
    if dates is None or doubt:
        return None, not doubt
    elapsed = np.where(dates.known, dates.instants - dates.instants[dates.known][0], np.nan)
    instants = np.append(elapsed, np.nan)[codes]
    # Only the rows of one series show its century, or the month in which its years start.
    assumed = labels.nlevels > 1 or dates.note
    if assumed and (pd.Series(instants).groupby(units).diff() < 0).any():
        return None, False
    return instants, True


def _long_numbers(column: pd.Series, bounds: Array) -> Array:
    with suppress(UnitRootError):
        return as_floats(column, column.index)
    values = np.full(len(column), np.nan)
    for start, stop in pairwise(bounds):
        with suppress(UnitRootError):
            values[start:stop] = as_floats(column.iloc[start:stop], column.index[start:stop])
    return values


def _group(column: pd.Series, bounds: Array, names: pd.Index, position: int) -> pd.Series:
    return column.iloc[bounds[position] : bounds[position + 1]].rename(names[position])
