"""Reading a long frame, with one row an observation, as a collection of series."""

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..inputs.conversion import as_floats
from ..inputs.labels import check_increasing, holds_dates
from ..inputs.sample import subject
from ..numerics import Array
from .collection import Collection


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
