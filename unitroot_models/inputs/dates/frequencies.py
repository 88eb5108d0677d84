"""Series of different frequencies, whose rows may share a date but do not cover one period."""

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from statistics import median_low

import numpy as np
import pandas as pd

from ...errors import UnitRootError, UnitRootWarning
from ...numerics import Array
from ..callers import depth_in_package
from ..labels import show
from .calendar import Calendar
from .instants import DAY

# Months differ by 11%, and a third of a year exceeds a quarter by 33%.
_SAME_STEP = 1.2
_FEWEST_STEPS = 4
_MONTH_DAYS = 365.25 / 12
_OF_MONTHS = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}
_OF_HOURS = {1: "hourly", 24: "daily", 168: "weekly"}


@dataclass(frozen=True)
class Observed:
    """The dates at which a series has values, in order, and the labels that they were read from."""

    name: Hashable
    wall: Array
    labels: pd.Index

    @classmethod
    def of(cls, name: Hashable, calendar: Calendar, present: Array) -> "Observed":
        """Take the rows of a calendar that are `present`. Labels that are not dates give none."""
        wall = np.empty(0, "M8[us]") if calendar.wall is None else calendar.wall[present]
        return cls(name, wall, calendar.labels)

    def steps(self, beside: "Observed") -> Array:
        """Return the days between dates: within the other series' span, if enough lie there."""
        inside = self.wall[(beside.wall[0] <= self.wall) & (self.wall <= beside.wall[-1])]
        steps = np.diff(inside if len(inside) > _FEWEST_STEPS else self.wall) / DAY
        return steps[steps > 0]


def check_frequencies(series: Sequence[Observed], missing: str) -> None:
    """Refuse series of which one is regularly observed less often than another.

    With ``missing="drop"`` the user has asked for the common dates, and is only warned.
    """
    if message := next(iter(unlike_frequencies(series).values()), None):
        if missing != "drop":
            raise UnitRootError(message)
        warnings.warn(message, UnitRootWarning, stacklevel=depth_in_package())


def unlike_frequencies(series: Sequence[Observed]) -> dict[int, str]:
    """Return a message on each series, by position, whose frequency is not the usual one."""
    dated = {i: each for i, each in enumerate(series) if len(each.wall) > _FEWEST_STEPS}
    if len(dated) < 2:
        return {}
    steps = [np.median(np.diff(each.wall) / DAY) for each in dated.values()]
    usual = list(dated.values())[steps.index(median_low(steps))]
    others = {i: each for i, each in dated.items() if not np.array_equal(each.wall, usual.wall)}
    messages = {i: _mismatch(usual, each) or _mismatch(each, usual) for i, each in others.items()}
    return {i: message for i, message in messages.items() if message}


def _mismatch(fast: Observed, slow: Observed) -> str:
    """Return a message if `slow` keeps to a longer step, as gaps and irregular samples do not."""
    short, long = fast.steps(slow), slow.steps(fast)
    if min(len(short), len(long)) < _FEWEST_STEPS:
        return ""
    least, step = np.quantile(long, [0.1, 0.5])
    if least <= _SAME_STEP * np.median(short) or step > _SAME_STEP * least:
        return ""
    name = f"'{show(fast.name)}'"
    dated = isinstance(fast.labels, pd.DatetimeIndex | pd.PeriodIndex)
    return (
        f"{name} is {_in_words(float(np.median(short)))} and '{show(slow.name)}' is "
        f"{_in_words(step)}. Matching their dates drops most rows of {name} and compares "
        f"unlike periods, which can make one seem to lead the other. "
        f"{'Bring' if dated else 'Give it a DatetimeIndex, and bring'} {name} to the same "
        f"frequency with .resample('{_rule(step, fast, slow)}').mean(), or with .sum() or .last() "
        "if that is how the other was made."
    )


def _months(days: float) -> int:
    """Return the whole months in a step, or 0 if it is no number of months."""
    months = round(days / _MONTH_DAYS)
    return months if abs(days - months * _MONTH_DAYS) < 2 else 0


def _in_words(days: float) -> str:
    if months := _months(days):
        count = f"{months} months" if months % 12 else f"{months // 12} years"
        return _OF_MONTHS.get(months, f"observed every {count}")
    count = f"{days:.3g} days" if days > 1 else f"{1440 * days:.4g} minutes"
    return _OF_HOURS.get(round(24 * days) if days > 0.04 else 0, f"observed every {count}")


def _rule(days: float, fast: Observed, slow: Observed) -> str:
    """Return pandas' name for the slow series' frequency, as the fast one's index needs it."""
    start = "" if isinstance(fast.labels, pd.PeriodIndex) else "S"
    if months := _months(days):
        size, unit = next(x for x in ((12, "Y"), (3, "Q"), (1, "M")) if months % x[0] == 0)
        return f"{months // size if months > size else ''}{unit}{start}"
    if days == 7:
        last = "SUN" if isinstance(slow.labels, pd.PeriodIndex) else _weekday(slow.wall[-1])
        return f"W-{last}"
    if days >= 1:
        return f"{round(days)}D"
    return str(pd.tseries.frequencies.to_offset(pd.Timedelta(days=days).round("ms")).freqstr)


def _weekday(date: np.datetime64) -> str:
    return str(pd.Timestamp(date).day_name()[:3].upper())
