"""Points in time, and how a year, a period of it and a day make them."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from ..numerics import Array

DAY = np.timedelta64(86_400_000_000, "us")


class Trust(IntEnum):
    """How much the rows must show before a reading of their labels is believed."""

    GUESS = 0  # they run evenly as given
    LIKELY = 1  # they run one way as given, or evenly once sorted
    CERTAIN = 2  # nothing


@dataclass(frozen=True)
class Dates:
    """One reading of some labels, with a point in time for each row that is `known`."""

    #: Numbers that order the rows and measure the time between them.
    instants: Array
    known: Array
    #: The local date and time; None for numbers that only count time.
    wall: Array | None = None
    #: The months that each label stands for, if it is a period such as a quarter.
    months: int = 0
    trust: Trust = Trust.CERTAIN
    #: What the summary says was assumed, and the entry of `FORMATS` that read text.
    note: str = ""
    format: str = "month first"
    #: Whether the instants give the order alone, and whether the year is a climate model's.
    ranked: bool = False
    modelled: bool = False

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
        """Return those of some rows. Row -1 has none."""
        wall = None if self.wall is None else self.wall[rows]
        known = self.known[rows] if isinstance(rows, slice) else self.known[rows] & (rows >= 0)
        return replace(self, instants=self.instants[rows], known=known, wall=wall)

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
    return np.where(exists, dates, np.datetime64("NaT", "us"))


def from_years(years: Array) -> Array:
    """Return the dates of whole or decimal years; a month's start, for monthly or slower data."""
    months = np.floor(years * 12 + 0.1).astype(int)  # 1990.08 is February, rounded
    if len(np.unique(months)) == len(np.unique(years)):
        return from_parts(months // 12, months % 12 + 1)
    return from_parts(np.floor(years).astype(int)) + years % 1 * 365.25 * DAY


def with_century(years: Array) -> Array:
    """Follow the rows if they run through the years in order, else start after the widest gap."""
    unwrapped = np.rint(np.unwrap(years, period=100)).astype(int)
    if not direction(unwrapped):
        used = np.unique(years)
        first = used[np.diff(used, prepend=used[-1] - 100).argmax()]
        unwrapped = first + (years - first) % 100
    latest = datetime.date.today().year + 10  # room for forecasts
    return unwrapped + (latest - unwrapped.max()) // 100 * 100


def assemble(parts: Mapping[str, Array], count: int = 0, fiscal: bool = True) -> Iterator[Dates]:
    """Yield each way in which some fields make dates.

    `parts` has the year Y, and may have a period p, its day d, and H, M and S. A year has `count`
    periods; 0 if nothing says. A `fiscal` year need not start with period 1.
    """
    year, period = parts["Y"], parts.get("p", np.ones_like(parts["Y"]))
    seconds = 3600 * parts.get("H", 0) + 60 * parts.get("M", 0) + parts.get("S", 0)
    clock = np.rint(np.multiply(seconds, 1e6)).astype("m8[us]")
    years = [year, *_calendar_years(year, period)] if fiscal else [year]
    for actual in years:
        for wall, months in _period_starts(actual, period, parts.get("d", 1), count):
            dates = Dates.at(wall + clock, 0 if "d" in parts else months)
            yield dates if actual is year else dates.assuming(Trust.GUESS, "years not from January")


def _calendar_years(year: Array, period: Array) -> list[Array]:
    """Return years under which the rows run one way, if they do not under the years given."""
    if direction(1000 * year + period) or not direction(year) or not 2 < period.max() <= 53:
        return []
    for start in np.unique(period)[1:]:
        earlier = year - (period >= start)
        if direction(1000 * earlier + period):
            return [earlier, earlier + 1]  # named after its end, or after its start
    # A week that holds New Year's Day is often written with the year of one of its days.
    turns = np.rint((np.unwrap(period, period=52) - period) / 52).astype(int)
    mended = turns + int(np.median(year - turns))
    return [mended] if np.isin(period[mended != year], (1, 52, 53)).all() else []


def _period_starts(
    year: Array, period: Array, day: Array | int, count: int
) -> Iterator[tuple[Array, int]]:
    """Yield the starts of the periods and their length in months, for each likely length."""
    last = int(period.max())
    counts = [count or (12 if last <= 12 else 52 if last <= 53 else 365)]
    if not count and period.min() == 1 and np.ptp(year):
        counts.insert(0 if last < 12 else 1, last)
    for n in dict.fromkeys(counts):
        if 12 % n == 0:
            yield from_parts(year, (period - 1) * (12 // n) + 1, day), 12 // n
            continue
        if n in (52, 365):
            days = period - 1
            if n == 52:  # ISO weeks, the first of which holds 4 January
                days = 7 * days + 3 - (from_parts(year, 1, 4).astype("M8[D]").astype(int) + 3) % 7
            wall = from_parts(year) + days * DAY
            inside = (wall + (3 if n == 52 else 0) * DAY).astype("M8[Y]") == from_parts(year)
            yield np.where(inside, wall, np.datetime64("NaT", "us")), 0
        if last <= n + 1:  # other ways of numbering give each year the periods that it shows
            by_year = pd.Series(period).groupby(year)
            first = np.minimum(by_year.transform("min").to_numpy(), 1)
            final = np.maximum(by_year.transform("max").to_numpy(), n - 1 + first.min())
            yield from_parts(year) + (period - first) / (final - first + 1) * 365.25 * DAY, 0
