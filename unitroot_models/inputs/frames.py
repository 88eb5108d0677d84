"""Finding the dates of a frame: in its index, in a column, across its columns or in ``time=``."""

import re
import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, UnitRootWarning
from ..numerics import Array
from .calendar import Calendar, put_in_order, undated
from .containers import as_pandas
from .conversion import holds_numbers
from .dates import Dates, names_part_of_year, names_time, read_dates

_NO_NAME = re.compile(r"Unnamed: \d+|index|rownames|")
_FEWEST_DATES = 6


@dataclass(frozen=True)
class DatedFrame:
    """A frame in time order, indexed by its dates.

    Attributes
    ----------
    frame : DataFrame
        Every column, those that hold the dates among them.
    source : Index
        The labels of the rows as they were given.
    rows : ndarray or None
        Which of those rows `frame` has, in order; None for all, as they came.
    dating : list
        The columns that hold the dates.
    """

    frame: pd.DataFrame
    calendar: Calendar
    source: pd.Index
    rows: Array | None
    dating: list[Any]
    notes: list[str]

    @classmethod
    def read(cls, frame: pd.DataFrame, time: Any = None) -> "DatedFrame":
        """Date and order the rows."""
        labels, dating = find_dates(frame) if time is None else given_dates(frame, time)

        def filled(rows: Array) -> Array:
            return np.asarray(holds_numbers(series_of(frame, dating).iloc[rows]).any(axis=1))

        calendar, rows, notes = (
            put_in_order(labels, filled) if labels is not None else (undated(frame.index), None, [])
        )
        ordered = (frame if rows is None else frame.take(rows)).copy(deep=False)
        ordered.index = calendar.labels
        if dating and time is None and labels is not None:
            notes.insert(0, f"from {' and '.join(map(repr, dating[: labels.nlevels]))}")
        return cls(ordered, calendar, frame.index, rows, dating, notes)

    @property
    def series(self) -> pd.DataFrame:
        """The columns that are series."""
        return series_of(self.frame, self.dating)


def series_of(frame: pd.DataFrame, dating: list[Any]) -> pd.DataFrame:
    """Leave out the dates, and the empty or row-number columns that a CSV file gains."""
    spare = list(dating)
    for j in {0, *range(max(frame.shape[1] - 8, 0), frame.shape[1])} if frame.shape[1] > 1 else ():
        if isinstance(name := frame.columns[j], str) and _NO_NAME.fullmatch(name):
            column = frame.iloc[:, j].dropna()
            counts = column.dtype.kind in "iuf" and (np.diff(np.sort(column)) == 1).all()
            spare += [name] * bool(counts or column.empty)
    return frame.drop(columns=spare) if spare else frame


def given_dates(frame: pd.DataFrame, time: Any) -> tuple[pd.Index, list[Any]]:
    """Return the labels that ``time=`` names or holds, and the columns that they come from."""
    names = time if isinstance(time, list) and len(time) <= 3 else [time]
    if all(
        isinstance(name, str | int) or (type(name) is tuple and name in frame) for name in names
    ):
        fields = [field(frame, name, "time") for name in names]
        labels = fields[0] if len(fields) == 1 else pd.MultiIndex.from_arrays(fields)
        dating = [name for name in names if name in frame.columns]
    else:
        time, dating = as_pandas(time), []
        if (
            isinstance(time, pd.Series)
            and time.index.is_unique
            and frame.index.isin(time.index).all()
        ):
            time = time.reindex(frame.index)
        labels = (
            time if isinstance(time, pd.Index) else pd.Index(time if np.ndim(time) == 1 else [])
        )
        if len(labels) != len(frame):
            raise UnitRootError(f"time= has {len(labels)} dates for {len(frame)} rows.")
    found = read_dates(labels.unique())
    if (found is None or found.guessed) and labels.nlevels == 1:
        labels = labels.rename("time")  # the name marks numbers, or ordered categories, as times
        found = read_dates(labels.unique())
    if found is None and len(labels):
        raise UnitRootError(
            f"time= holds values such as {labels[0]!r}, which cannot be read as dates. Convert "
            "them with pd.to_datetime or pd.to_numeric."
        )
    return labels, dating


def field(frame: pd.DataFrame, name: Any, role: str) -> pd.Index:
    """Return a column or a level of the index."""
    if isinstance(name, Hashable) and name in frame.columns:
        return pd.Index(frame[name])
    if isinstance(name, Hashable) and name in frame.index.names:
        return frame.index.get_level_values(name)
    raise UnitRootError(
        f"{role}={name!r} is neither a column nor an index level. The columns are "
        f"{list(frame.columns)[:20]}."
    )


def date_columns(frame: pd.DataFrame) -> dict[Any, Dates]:
    """Return the columns that hold points in time."""
    found = {}
    numeric = {dtype: dtype.kind in "iufbc" for dtype in set(frame.dtypes.tolist())}
    plain = all(numeric.values()) and frame.columns.dtype.kind in "iuf"
    for j, (name, dtype) in enumerate([] if plain else frame.dtypes.items()):
        named = isinstance(name, str) and (names_time(name) or bool(_NO_NAME.fullmatch(name)))
        if dtype.kind in "bcm" or (numeric[dtype] and not named):
            continue
        labels = pd.Index(frame.iloc[:, j])
        dates = read_dates(labels)
        if dates is None or (dates.guessed and not named):
            continue
        # A lap time or a price can have such a name or range. Only a count of time keeps step.
        steps = np.diff(np.unique(dates.instants[dates.known])).astype(float)
        counts = len(steps) and np.mean(np.abs(steps / np.median(steps) - 1) < 0.15) > 0.5
        if holds_numbers(labels[len(labels) // 2 :][:1]).all() and not counts:
            continue
        if dates.wall is not None or not names_part_of_year(name) or labels.is_unique:
            found[name] = dates
    return found


def find_dates(frame: pd.DataFrame, *, stacked: bool = False) -> tuple[pd.Index | None, list[Any]]:
    """Return a frame's dates, or None if in doubt, and the columns that hold dates.

    In a `stacked` frame, which holds several series one after another, dates repeat.
    """
    own = read_dates(frame.index) if frame.shape[1] > 1 else None
    if frame.shape[1] < 2 or (own is not None and not own.guessed) or not frame.columns.is_unique:
        return frame.index, []
    found = date_columns(frame)
    if not found:
        return frame.index, []
    finer = [name for name in frame.columns if names_part_of_year(name) and name not in found]
    name, dates = max(found.items(), key=lambda item: len(np.unique(item[1].instants)))
    others, instants = [other for other in found if other != name], dates.instants[dates.known]
    repeats = len(instants) - len(np.unique(instants))
    if repeats and dates.months == 12 and finer:
        finer.sort(key=lambda part: frame[part].nunique())
        finer = [part for part in finer if len(finer) == 1 or str(part).lower()[0] != "q"]
        return pd.MultiIndex.from_frame(frame[[name, *finer]]), [name, *finer, *others]
    coarse = 2 * repeats >= len(instants) and (np.diff(instants) >= 0).all()
    if coarse and not (stacked or _stacked(frame, name)):
        _warn(f"The column {name!r} has several rows a date")
        return None, [name, *others]
    order = np.argsort(dates.instants, kind="stable")
    for other in others:
        if (np.diff(found[other].instants[order][found[other].known[order]]) < 0).any():
            _warn(f"The columns {name!r} and {other!r} both hold dates")
            return None, [name, *others]
    return pd.Index(frame[name]), [name, *others]


def with_time_down(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Turn a frame whose dates run across its columns, or warn if they only seem to."""
    across = (
        read_dates(frame.columns)
        if frame.shape[1] >= _FEWEST_DATES and frame.columns.nlevels == 1
        else None
    )
    if across is None or across.wall is None or date_columns(frame.loc[:, ~across.known]):
        return frame, []
    down = read_dates(frame.index) if frame.index.nlevels == 1 else None
    if down is not None and not down.guessed:
        return frame, []
    if across.months == 12 and not isinstance(frame.columns, pd.PeriodIndex):
        warnings.warn(
            "The column labels look like years, but each column is tested as a series. If time "
            "runs across the columns, index the rows by unit and pass frame.T.",
            UnitRootWarning,
            stacklevel=5,
        )
        return frame, []
    units = list(frame.columns[~across.known])
    return (frame.set_index(units) if units else frame).T, ["across the columns"]


def _stacked(frame: pd.DataFrame, dates: Any) -> bool:
    """Tell whether some column names the series that share each date."""
    return any(
        not names_part_of_year(name)
        and 2 * frame[name].nunique() <= len(frame)
        and not frame.duplicated([dates, name]).any()
        for name in frame.columns.drop(dates)
    )


def _warn(message: str) -> None:
    remedy = "so the rows are taken in the order given. Pass time= to settle it."
    warnings.warn(f"{message}, {remedy}", UnitRootWarning, stacklevel=6)
