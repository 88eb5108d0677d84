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
from .date_names import names_time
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
    labelled = first.labelled and isinstance(x, pd.Series | pd.DataFrame)
    if isinstance(x, pd.Series):
        x = x.to_frame(x.name or "x1")
    elif not isinstance(x, pd.DataFrame):
        if (x := as_array(x)).ndim not in (1, 2):
            raise UnitRootError("pass one series, or several as the columns of a frame or array.")
        x = pd.DataFrame(x)
    rows = first.rows
    plain = set(x.dtypes) == {np.dtype(float)} and time is None and not any(map(names_time, x))
    if labelled and not (plain and x.index.equals(first.full_index)):
        wanted = time if isinstance(time, list) else [time]
        own = all(isinstance(name, str) and name in x for name in wanted)
        dated = DatedFrame.read(x, time if own else None)
        numbered = x.index.equals(pd.RangeIndex(len(first.full_index))) and first.calendar.dates
        if not dated.dating and (numbered or x.index.equals(first.full_index)):
            x = series_of(x, [])
        else:
            x, rows = dated.series, find_rows(dated.frame.index, first.index, "their labels")
    if not x.shape[1] or (rows is first.rows and len(x) != len(first.full_index)):
        raise UnitRootError(
            f"pass at least one, with the {len(first.full_index)} rows of the series."
        )
    # The extra row is where the labels that the regressors lack point.
    values = np.full((x.shape[1], len(x) + 1), np.nan)
    for row, (_, column) in zip(values, x.items(), strict=True):
        row[:-1] = as_floats(column, x.index)
        check_finite(row[rows], first.calendar.labels)
    return [f"x{name + 1}" if isinstance(name, int) else name for name in x], values[:, rows]
