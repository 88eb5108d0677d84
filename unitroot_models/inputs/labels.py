"""Index labels: their order, their display, finding one, and continuing them."""

import datetime
import re
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError

_TIME_NAMES = {"year", "date", "time", "period"}
_DATE_TEXT = re.compile(r"\d{4}(-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d)?)?)?|-?Q[1-4]|M\d\d)?")


def show(label: Any) -> str:
    """Return a label as text, without the midnight of a date."""
    if isinstance(label, datetime.datetime) and label is not pd.NaT:
        return str(label.date() if label.time() == datetime.time() else label)
    return str(label)


def holds_dates(index: pd.Index) -> bool:
    """Tell whether the labels are points in time, so that their order matters."""
    if index.dtype.kind in "mM" or isinstance(index, pd.PeriodIndex):
        return True
    if index.dtype.kind in "iuf":
        # Plain numbers may be row numbers left over from sorting, so only a name marks them.
        return str(index.name).lower() in _TIME_NAMES
    ends = [index[0], index[-1]] if len(index) else []
    return all(
        isinstance(label, datetime.date) or (isinstance(label, str) and _DATE_TEXT.fullmatch(label))
        for label in ends
    )


def check_order(index: pd.Index) -> None:
    """Refuse a date index that does not run strictly forward."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(i) for i in range(index.nlevels)]
        dated = [i for i, level in enumerate(levels) if holds_dates(level)]
        # A year followed by a quarter or month may repeat; the whole label may not.
        finer = dated == [0] and levels[0].dtype.kind in "iu"
        if finer and index.is_unique and levels[0].is_monotonic_increasing:
            return
        for i in dated:
            check_order(levels[i])
        return
    if holds_dates(index):
        check_increasing(index)


def check_increasing(index: pd.Index) -> None:
    """Refuse dates that repeat, are missing or are out of order."""
    if index.is_monotonic_increasing and index.is_unique:
        return
    if index.hasnans:
        raise UnitRootError("its index has a missing date. Drop or date that row.")
    if not index.is_unique:
        raise UnitRootError(
            f"its index repeats the date {show(index[index.duplicated()][0])}. Keep one "
            "observation a date, or use fit_many(by=...) if the rows hold several series."
        )
    fault = "runs newest first" if index.is_monotonic_decreasing else "is not sorted by date"
    raise UnitRootError(f"its index {fault}. Put it in order with .sort_index().")


def locate(index: pd.Index, label: Any) -> int | None:
    """Return the position of a label, or of the first date in or after it; None if outside."""
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if dated and isinstance(label, int | np.integer):
        label = str(label) if 1000 <= label <= 9999 else None  # a year
    elif index.dtype.kind in "iu" and isinstance(label, str) and label.isdigit():
        label = int(label)
    try:
        if dated:
            if isinstance(index, pd.PeriodIndex) and not isinstance(label, pd.Period | str):
                label = pd.Timestamp(label)
            start = pd.Period(label).start_time if isinstance(label, str | pd.Period) else label
            start = pd.Timestamp(start)
            if isinstance(index, pd.PeriodIndex):
                start = start.to_period(index.freq)
            elif index.tz is not None:
                has_time = isinstance(label, str) and ":" in label
                zone = pd.Timestamp(label).tz if has_time else None
                start = start if start.tz else start.tz_localize(zone or index.tz)
            return int((index < start).sum()) if index[0] <= start <= index[-1] else None
        position = index.get_loc(label)
    except (KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
        return None
    return int(position) if isinstance(position, int | np.integer) else None


def _frequency(index: pd.DatetimeIndex) -> Any:
    return index.freq or pd.DatetimeIndex(index, freq="infer").freq


def periods_per_year(index: pd.Index) -> float | None:
    """Return how many observations a year the index holds, if it says."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        span = (index[-1] - index[0]) / pd.Timedelta(days=1)
        rate = 365.25 * (len(index) - 1) / span
        return next((float(n) for n in (1, 2, 4, 12) if abs(rate / n - 1) < 0.01), rate)
    if index.dtype.kind in "iuf" and str(index.name).lower() == "year":
        return float((len(index) - 1) / (index[-1] - index[0]))
    return None


def continue_index(index: pd.Index, steps: int) -> pd.Index:
    """Return the next `steps` labels, or the horizons 1, 2, ... if the index has no rhythm."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        freq = _frequency(index)
        daily = (index[1:] - index[:-1]).median() == pd.Timedelta(days=1)
        if freq is None and daily:
            freq = "B" if (index.day_of_week < 5).all() else "D"
        if freq is not None:
            return pd.date_range(index[-1], periods=steps + 1, freq=freq, name=index.name)[1:]
    elif index.dtype.kind in "iuf":
        gaps = np.diff(index.to_numpy())
        if gaps[0] > 0 and np.allclose(gaps, gaps[0]):
            return pd.Index(index[-1] + gaps[-1] * np.arange(1, steps + 1), name=index.name)
    return pd.RangeIndex(1, steps + 1, name="horizon")
