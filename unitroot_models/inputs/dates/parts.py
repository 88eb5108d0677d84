"""Points in time, and how a year, a period of it and a day make them."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from ...numerics import Array

DAY, _NO_DATE = np.timedelta64(86_400_000_000, "us"), np.datetime64("NaT", "us")


class Trust(IntEnum):
    """How much the rows must show before a reading of their labels is believed."""

    GUESS = 0  # they run evenly as given
    LIKELY = 1  # they run one way as given, or evenly once sorted
    CERTAIN = 2  # nothing


@dataclass(frozen=True)
class Dates:
    """One reading of some labels, with a point in time for each row that is `known`."""

    instants: Array  # numbers that order the rows and measure the time between them
    known: Array
    wall: Array | None = None  # the local date and time, unless the numbers only count time
    months: int = 0  # in each label, if it is a period such as a quarter
    trust: Trust = Trust.CERTAIN
    note: str = ""  # what the summary says was assumed
    format: str = "month first"  # under which text was read
    ranked: bool = False  # the instants give the order alone
    modelled: bool = False  # the years are a climate model's, so `wall` is only near

    @classmethod
    def at(cls, wall: Array, months: int = 0) -> "Dates":
        """Return dates that have no time zone."""
        wall = wall.astype("M8[us]")
        return cls(wall.view(np.int64), ~np.isnat(wall), wall, months)

    @classmethod
    def by_rank(cls, *keys: Array, trust: Trust = Trust.GUESS) -> "Dates":
        """Return the order of some keys, the first foremost, as times one step apart."""
        ranks = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()
        return cls(ranks, ranks >= 0, trust=trust, note="taken one step apart", ranked=True)

    def take(self, rows: slice | Array) -> "Dates":
        """Return those of some rows."""
        wall = None if self.wall is None else self.wall[rows]
        return replace(self, instants=self.instants[rows], known=self.known[rows], wall=wall)

    def among(self, present: Array) -> "Dates":
        """Return these as the dates of the rows that are `present` among others."""
        spread = self.take(present.cumsum() - 1)
        return replace(spread, known=spread.known & present)

    def assuming(self, trust: Trust, note: str = "") -> "Dates":
        """Return the same dates, trusted no more than this."""
        notes = ", ".join(filter(None, [note, self.note]))
        return replace(self, trust=min(trust, self.trust), note=notes)


def direction(values: Array) -> int:
    """Return 1 if values never fall, -1 if they never rise, and 0 if they do both."""
    if (values[1:] >= values[:-1]).all():
        return 1
    return -1 if (values[1:] <= values[:-1]).all() else 0


def from_parts(year: Array, month: Array | int = 1, day: Array | int = 1) -> Array:
    """Return dates, with NaT where the month or the day does not exist."""
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    dates = months + (day - 1) * DAY
    exists = (month >= 1) & (month <= 12) & (dates.astype("M8[M]") == months)
    return np.where(exists, dates, _NO_DATE)


def from_years(years: Array) -> Array:
    """Return the dates of whole or decimal years; a month's start, for monthly or slower data."""
    months = np.floor(years * 12 + 0.1).astype(int)  # 1990.08 is February, rounded
    if len(np.unique(months)) == len(np.unique(years)):
        return from_parts(months // 12, months % 12 + 1)
    return from_parts(np.floor(years).astype(int)) + years % 1 * 365.25 * DAY


def with_century(years: Array) -> Array:
    """Follow the rows if they step through the years in order, else start after the widest gap."""
    unwrapped = np.rint(np.unwrap(years, period=100)).astype(int)
    if not direction(unwrapped) or np.abs(np.diff(unwrapped)).max(initial=0) > 20:
        used = np.unique(years)
        first = used[np.diff(used, prepend=used[-1] - 100).argmax()]
        unwrapped = first + (years - first) % 100
    latest = datetime.date.today().year + 10  # room for forecasts
    return unwrapped + (latest - unwrapped.max()) // 100 * 100


def calendar_years(year: Array, period: Array) -> list[Array]:
    """Return years under which the rows run one way, if those given do not start in January."""
    if direction(1000 * year + period) or not direction(year) or not 2 < period.max() <= 53:
        return []
    for start in np.unique(period)[1:]:
        earlier = year - (period >= start)
        if direction(1000 * earlier + period):
            return [earlier, earlier + 1]  # named after its end, or after its start
    # The week that holds New Year's Day is often given the year of one of its days.
    turns = np.rint((np.unwrap(period, period=52) - period) / 52).astype(int)
    mended = turns + int(np.median(year - turns))
    return [mended] if np.isin(period[mended != year], (1, 52, 53)).all() else []


def period_starts(year: Array, period: Array, day: Array, count: int) -> Iterator[Dates]:
    """Yield the dates of numbered periods, `count` a year; if 0, for each likely count."""
    last = int(period.max())
    counts = [count or (12 if last <= 12 else 52 if last <= 53 else 365)]
    if not count and period.min() == 1 and np.ptp(year):
        counts.insert(0 if last < 12 else 1, last)
    for n in dict.fromkeys(counts):
        if 12 % n == 0:
            yield Dates.at(from_parts(year, (period - 1) * (12 // n) + 1, day), 12 // n)
        elif n == 52:  # an ISO week is in the year of its Thursday
            first = np.busday_offset(from_parts(year).astype("M8[D]"), 0, "forward", "Thu")
            yield Dates.at(_within(year, first + 7 * (period - 1) * DAY) - 3 * DAY)
        elif n == 365:
            yield Dates.at(_within(year, from_parts(year) + (period - 1) * DAY))
        if 12 % n and last <= n + 1:  # other numberings give each year the periods that it shows
            by_year = pd.Series(period).groupby(year)
            first = np.minimum(by_year.transform("min").to_numpy(), 1)
            final = np.maximum(by_year.transform("max").to_numpy(), n - 1 + first.min())
            yield Dates.at(from_parts(year) + (period - first) / (final - first + 1) * 365 * DAY)


def _within(year: Array, dates: Array) -> Array:
    return np.where(dates.astype("M8[Y]") == from_parts(year), dates, _NO_DATE)
