"""Several series on one calendar: the units of a panel, or a series and its regressors."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..numerics import Array
from .containers import as_pandas
from .conversion import as_array, as_floats, check_finite
from .frames import DatedFrame, series_of
from .labels import listed
from .long_frames import read_collection
from .matching import find_rows, share_rows
from .sample import NoObservationsError, Sample, subject


@dataclass(frozen=True)
class Together:
    """Series as the rows of `values`, NaN where one is absent.

    `sample` has the dates of all of them and the name of the whole, and `members` each one alone.
    `empty` names the units that were left out for having no observations.
    """

    names: list[Hashable]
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
    with about("The data"):
        labels, places = share_rows(members)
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
        inside = np.isnan(columns[:, complete[0] : complete[-1]] if len(complete) else [])
        if missing != "drop" and inside.any():
            j, row = np.argwhere(inside)[0]
            raise UnitRootError(
                f"{subject(names[j])}: the value at {first.label_text(complete[0] + row)} is "
                "missing. Fill it, or pass missing='drop'."
            )
        sample = Sample.read(first.series(np.where(blank, np.nan, first.values)), missing)
        rows, sample = sample.rows, replace(sample, labelled=first.labelled, notes=first.notes)
        sample.calendar.doubt = first.calendar.doubt
    members = [
        replace(sample, values=row, name=name)
        for name, row in zip(names, columns[:, rows], strict=True)
    ]
    values = np.vstack([sample.values, columns[:, rows]])
    return Together([sample.title, *names], values, sample, [sample, *members])


def _regressors(x: Any, first: Sample, time: Any) -> tuple[list[Hashable], Array]:
    """Return the names of the regressors, and their values on the rows of `first`."""
    rows = first.rows
    if isinstance(x, pd.Series | pd.DataFrame):
        x = x.to_frame(x.name or "x1") if isinstance(x, pd.Series) else x
        if first.labelled:
            x, rows = _matched(x, first, time)
        names = [f"x{name + 1}" if isinstance(name, int) else name for name in x]
        columns = [as_floats(column, x.index) for _, column in x.items()]
    elif (x := as_array(x)).ndim in (1, 2):
        columns = [as_floats(column, pd.RangeIndex(len(x))) for column in x.reshape(len(x), -1).T]
        names = [f"x{j + 1}" for j in range(len(columns))]
    else:
        raise UnitRootError("pass one series, or several as the columns of a frame or array.")
    if not columns or (rows is first.rows and len(x) != len(first.full_index)):
        raise UnitRootError(
            f"pass at least one, with the {len(first.full_index)} rows of the series."
        )
    # Row -1, for a label that the regressors lack, finds the NaN.
    values = np.array([np.append(column, np.nan)[rows] for column in columns])
    for column in values:
        check_finite(column, first.calendar.labels)
    return names, values


def _matched(x: pd.DataFrame, first: Sample, time: Any) -> tuple[pd.DataFrame, slice | Array]:
    """Return the regressors without their dates, and the row of them for each observation."""
    alike = x.index.equals(first.full_index)
    if alike and x.shape[1] == 1:
        return x, first.rows
    wanted = time if isinstance(time, list) else [time]
    dated = DatedFrame.read(x, time if all(isinstance(n, str) and n in x for n in wanted) else None)
    numbered = x.index.equals(pd.RangeIndex(len(first.full_index))) and first.calendar.dates
    if not dated.dating and (numbered or alike):
        return series_of(x, []), first.rows
    return dated.series, find_rows(dated.frame.index, first.index, "their labels")
