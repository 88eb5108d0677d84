"""Several series on one calendar: the units of a panel, or a series and its regressors."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..numerics import Array
from .calendar import put_in_order
from .containers import as_pandas
from .conversion import as_array, as_floats, check_finite
from .frames import DatedFrame, series_of
from .labels import listed
from .long_frames import read_collection
from .sample import NoObservationsError, Sample, subject


@dataclass(frozen=True)
class Together:
    """Series as the rows of `values`, NaN where one is absent.

    `sample` has the dates of all of them and the name of the whole, and `members` each one alone.
    `empty` names the units that were left out for having no observations.
    """

    names: list[Any]
    values: Array
    sample: Sample
    members: list[Sample]
    empty: tuple[Hashable, ...] = ()


def read_panel(
    frame: Any, by: Any, time: Any, value: Any, missing: str, leave_out: Collection[Hashable] = ()
) -> Together:
    """Read a wide or a long frame as ``fit_many`` does, without the units in `leave_out`."""
    collection = read_collection(frame, by, time, value)
    if len(collection.names) < 2:
        raise UnitRootError("A panel needs at least two series. For a long frame, pass by=.")
    names, members, empty = [], [], []
    for i, name in enumerate(collection.names):
        if name in leave_out:
            continue
        try:
            members.append(Sample.read(collection.original(i), missing))
            names.append(name)
        except NoObservationsError:
            empty.append(name)
    if len(members) < 2:
        unusable = listed([repr(name) for name in (*empty, *leave_out)])
        raise UnitRootError(f"A panel needs at least two series, and {unusable} cannot be used.")
    if len(collection.matrix) > 1:  # a wide frame, whose rows the series share
        labels = collection.labels
        places = [np.r_[member.rows] for member in members]
    elif members[0].calendar.dates is None:  # no dates to match by, so the series start together
        labels = pd.RangeIndex(max(len(member.full_index) for member in members))
        places = [np.r_[member.rows] for member in members]
    else:
        indexes = [member.index for member in members]
        with about("The data"):
            labels = put_in_order(indexes[0].append(indexes[1:]).unique())[0].labels
        places = [labels.get_indexer(index) for index in indexes]
    values = np.full((len(members), len(labels)), np.nan)
    for row, member, place in zip(values, members, places, strict=True):
        row[place] = member.values
    present = np.where(np.isnan(values).all(axis=0), np.nan, 0.0)
    whole = Sample.read(pd.Series(present, labels, name=f"{len(members):,} units"), "drop")
    sample = replace(whole, notes=collection.notes)
    return Together(names, values[:, whole.rows], sample, members, tuple(empty))


def read_regression(y: Any, x: Any, missing: str, time: Any) -> Together:
    """Read a series and its regressors, on their common rows, by label if both have labels."""
    first, x = Sample.with_blanks(y, time), as_pandas(x)
    with about("The regressors"):
        names, columns = _regressors(x, first, time)
    blank = np.isnan(columns).any(axis=0)
    sample = first
    rows: slice | Array = slice(None)
    if blank.any() or np.isnan(first.values).any():
        complete = np.flatnonzero(~blank & ~np.isnan(first.values))
        for j, row in (
            np.argwhere(np.isnan(columns[:, complete[0] : complete[-1]]))[:1]
            if len(complete) and missing != "drop"
            else ()
        ):
            raise UnitRootError(
                f"{subject(names[j])}: the value at {first.label_text(complete[0] + row)} is "
                "missing. Fill it, or pass missing='drop'."
            )
        sample = Sample.read(first.series(np.where(blank, np.nan, first.values)), missing)
        rows, sample = sample.rows, replace(sample, labelled=first.labelled, notes=first.notes)
    members = [
        replace(sample, values=row, name=name)
        for name, row in zip(names, columns[:, rows], strict=True)
    ]
    values = np.vstack([sample.values, columns[:, rows]])
    return Together([sample.title, *names], values, sample, [sample, *members])


def _regressors(x: Any, first: Sample, time: Any) -> tuple[list[Any], Array]:
    """Return the names of the regressors, and their values on the rows of `first`."""
    rows: Any = first.rows
    if isinstance(x, pd.Series | pd.DataFrame):
        frame = x.to_frame(x.name or "x1") if isinstance(x, pd.Series) else x
        by_position = not first.labelled
        if not (
            by_position
            or (frame.index.equals(first.full_index) and set(frame.dtypes) == {np.dtype(float)})
        ):
            dated = DatedFrame.read(
                frame, time if isinstance(time, str) and time in frame else None
            )
            numbered = frame.index.equals(pd.RangeIndex(len(first.full_index)))
            if not dated.dating and (
                frame.index.equals(first.full_index) or (numbered and first.calendar.dates)
            ):
                frame = series_of(frame, [])
            elif dated.frame.index.is_unique and first.index.isin(dated.frame.index).any():
                frame, rows = dated.series.reindex(first.index), slice(None)
            else:
                raise UnitRootError("their labels repeat, or are not those of the series.")
        names = [f"x{name + 1}" if isinstance(name, int) else name for name in frame]
        columns = [as_floats(frame.iloc[:, j], frame.index) for j in range(len(names))]
    else:
        array = as_array(x)
        if array.ndim not in (1, 2):
            raise UnitRootError("pass one series, or several as the columns of a frame or array.")
        columns = [as_floats(c, pd.RangeIndex(len(array))) for c in array.reshape(len(array), -1).T]
        names = [f"x{j + 1}" for j in range(len(columns))]
    if not columns or (rows is first.rows and len(columns[0]) != len(first.full_index)):
        raise UnitRootError(
            f"pass at least one, with the {len(first.full_index)} rows of the series."
        )
    values = np.array(columns)[:, rows]
    for column in values if np.isinf(values).any() else ():
        check_finite(column, first.index)
    return names, values
