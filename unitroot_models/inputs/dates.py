"""Deciding whether labels are points in time, and which."""

import datetime
import re
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..numerics import Array
from .date_text import MONTHS, NOT_A_DATE, from_parts, parse_dates

_YEAR_NAMES = re.compile(
    r"((fiscal|calendar|obs|ref)_?)?(years?|yrs?)|fy|yyyy|jahr|ann[eé]e|a[nñ]i?o|anno"
)
_TIME_NAMES = re.compile(
    r"((obs|observation|ref|time)_?)?(dates?|time|period)(_?(time|stamp))?|ds|datum|yyyymm(dd)?"
)
_PERIODS_A_YEAR = {"month": 12, "mon": 12, "mo": 12, "quarter": 4, "qtr": 4, "q": 4, "half": 2}
_FINER_NAMES = {*_PERIODS_A_YEAR, "week", "day", "doy", "hour", "season", "period", "cycle"}
# Numbers with no telling name are years only in this range, which no count from 0 or 1 stays in.
_LIKELY_YEARS = 1500, 2200


@dataclass(frozen=True)
class Dates:
    """One point in time a row.

    Attributes
    ----------
    instants : ndarray
        Numbers that order the rows and measure the time between them.
    known : ndarray
        Which rows have a date.
    wall : ndarray or None
        The local date and time; None for plain numbers that only count time.
    months : int
        The months that each label stands for, if it is a period such as a quarter; else 0.
    guessed : bool
        Whether they are numbers that only look like years.
    """

    instants: Array
    known: Array
    wall: Array | None = None
    months: int = 0
    convention: int | None = None
    guessed: bool = False
    note: str = ""

    @classmethod
    def at(cls, wall: Array, months: int = 0, **more: Any) -> "Dates":
        """Return dates that have no time zone."""
        wall = wall.astype("M8[us]")
        return cls(wall.view(np.int64), ~np.isnat(wall), wall, months, **more)

    def take(self, rows: Any) -> "Dates":
        """Return those of some rows."""
        wall = None if self.wall is None else self.wall[rows]
        return replace(self, instants=self.instants[rows], known=self.known[rows], wall=wall)


def plain_name(name: Any) -> str:
    """Return a column's name as the lists of usual names spell it."""
    return re.sub(r"[\s.-]+", "_", str(name).strip().lstrip("\ufeff").lower())


def names_time(name: Any) -> bool:
    """Tell whether a name says that its numbers are years or times."""
    name = plain_name(name)
    return bool(_YEAR_NAMES.fullmatch(name) or _TIME_NAMES.fullmatch(name))


def names_part_of_year(name: Any) -> bool:
    """Tell whether a name is that of a quarter, a month or something else that recurs."""
    return plain_name(name) in _FINER_NAMES


def read_dates(index: pd.Index) -> Dates | None:
    """Return the dates that labels stand for, or None if they are not points in time."""
    if not len(index):
        return None
    if isinstance(index, pd.MultiIndex):
        return _from_levels([index.get_level_values(i) for i in range(index.nlevels)])
    if isinstance(index, pd.CategoricalIndex):
        found = read_dates(pd.Index(np.asarray(index), name=index.name))
        ranked = index.ordered and names_time(index.name)
        return found or (Dates(index.codes, index.codes >= 0) if ranked else None)
    if isinstance(index, pd.PeriodIndex):
        return _from_periods(index)
    if isinstance(index, pd.DatetimeIndex):
        local = Dates.at(index.tz_localize(None).to_numpy())
        # Nanoseconds tell apart what microseconds would take for a repeat.
        return replace(local, instants=index.asi8) if index.tz or index.unit == "ns" else local
    if index.dtype.kind == "m":
        return Dates(pd.TimedeltaIndex(index).asi8, ~index.isna())
    if index.dtype.kind in "iuf":
        return _from_numbers(index.to_numpy(dtype=float, na_value=np.nan), index.name)
    return _from_objects(index.to_numpy(dtype=object), index.name)


def from_years(years: Array) -> Array:
    """Return the dates of whole or decimal years; a month's start, for monthly or slower data."""
    known = np.nan_to_num(years)
    months = np.floor(known * 12 + 0.1).astype(int)  # 1990.08 is February, rounded
    dates = from_parts(months // 12, months % 12 + 1)
    if len(np.unique(months)) < len(np.unique(known)):
        dates = from_parts(np.floor(known).astype(int)) + (known % 1 * 365.25 * 864e8).astype(
            "m8[us]"
        )
    return np.where(np.isnan(years), NOT_A_DATE, dates)


def _from_periods(index: pd.PeriodIndex) -> Dates:
    months = {"M": 1, "Q": 3, "Y": 12}.get(index.freqstr.lstrip("0123456789").partition("-")[0], 0)
    if not months:
        return Dates.at(index.to_timestamp().to_numpy())
    # By ordinals, since periods reach years that timestamps do not.
    starts = index.asfreq("M", "start").asi8.view("M8[M]")
    return Dates.at(starts, months)


def _from_numbers(numbers: Array, name: Any) -> Dates | None:
    values, named = numbers[np.isfinite(numbers)], names_time(name)
    if not len(values):
        return None
    low, high, whole = values.min(), values.max(), bool((values % 1 == 0).all())
    likely = _LIKELY_YEARS[0] <= low and high <= _LIKELY_YEARS[1]
    coded = _from_codes(numbers, values)
    if not named and (coded is None or low < 1e4):
        steps = np.diff(np.unique(values))
        # Row numbers that survive a filter are ragged; years mostly follow one another.
        if not (likely and len(steps) and np.mean(steps < 1.5 * np.median(steps)) > 0.6):
            return None
    if coded is not None:
        return coded
    if likely or (_YEAR_NAMES.fullmatch(plain_name(name)) and max(-low, high) < 1e5):
        note = "" if named else "numbers taken as years"
        return Dates.at(from_years(numbers), 12 * whole, guessed=not named, note=note)
    if "date" in plain_name(name) and 1e4 < low and high < 8e4:  # noqa: SIM300
        serial = np.datetime64("1899-12-30", "us") + np.rint(numbers * 86400).astype("m8[s]")
        return Dates.at(serial, note="numbers taken as a spreadsheet's days")
    for per_second in (1, 1e3):
        if 3e8 < low / per_second and high / per_second < 4e9:  # noqa: SIM300
            return Dates.at(
                (numbers * (1e6 / per_second)).astype("m8[us]") + np.datetime64(0, "us")
            )
    return Dates(numbers, np.isfinite(numbers))


def _from_codes(numbers: Array, values: Array) -> Dates | None:
    """Read numbers that spell a date: 19900131, 199001, 19901, 1990.01 or 1990.1."""
    for scale, base, counts in (
        (1, 10**4, ()),
        (1, 100, (4, 12)),
        (1, 10, (4,)),
        (10, 10, (4,)),
        (100, 100, (4, 12)),
    ):
        codes = (
            np.rint(values * scale).astype(int) if np.abs(values).max() < 1e9 else np.zeros(1, int)
        )
        year, rest = np.divmod(codes, base)
        exact = len(codes) == len(values) and np.allclose(codes, values * scale, rtol=0, atol=1e-4)
        if not (exact and 1000 <= year.min() < year.max() + (not counts) and year.max() < 3000):
            continue
        if not counts:
            months, dates = 0, from_parts(year, *np.divmod(rest, 100))
        elif rest.max() in counts:
            months = 12 // rest.max()
            dates = from_parts(year, (rest - 1) * months + 1)
        else:
            continue
        if not np.isnat(dates).any():
            wall = np.full(len(numbers), NOT_A_DATE)
            wall[np.isfinite(numbers)] = dates
            return Dates.at(wall, int(months))
    return None


def _from_objects(labels: Array, name: Any) -> Dates | None:
    """Read labels of any type by the commonest one; a title or a footer may be of another."""
    probe = labels[np.linspace(0, len(labels) - 1, min(len(labels), 25), dtype=int)]

    def mostly(kind: Any) -> bool:
        return 2 * sum(isinstance(label, kind) for label in probe) > pd.notna(probe).sum()

    def only(kind: Any) -> list[Any]:
        return [label if isinstance(label, kind) else None for label in labels]

    if mostly(pd.Period):
        return _from_periods(pd.PeriodIndex(only(pd.Period)))
    if mostly(datetime.date | np.datetime64):
        stamps = only(datetime.date | np.datetime64)
        if any(getattr(stamp, "tzinfo", None) for stamp in stamps):
            zone = next(stamp.tzinfo for stamp in stamps if getattr(stamp, "tzinfo", None))
            return read_dates(pd.to_datetime(stamps, utc=True).tz_convert(zone))
        return Dates.at(np.array([None if s is pd.NaT else s for s in stamps], dtype="M8[us]"))
    if all(hasattr(label, "calendar") and hasattr(label, "month") for label in probe):
        return _from_model_calendar(labels)
    if 2 * pd.notna(pd.to_numeric(probe, errors="coerce")).sum() > pd.notna(probe).sum():
        numbers = np.asarray(pd.to_numeric(labels, errors="coerce"), dtype=float)
        if mostly(Real) or not all(len(str(label)) == 8 for label in probe[1:-1]):
            return _from_numbers(numbers, name)
    if mostly(str) and (text := parse_dates([label or "" for label in only(str)])):
        dates = Dates.at(text.wall, text.months, convention=text.convention, note=text.note)
        return replace(dates, instants=(text.wall - text.offset).view(np.int64))
    return None


def _from_model_calendar(labels: Array) -> Dates:
    """Read cftime's dates, whose years may have 360 or always 365 days."""
    months = from_parts(*np.array([(label.year, label.month) for label in labels]).T)
    if len(np.unique(months)) == len(labels):
        return Dates.at(months, 1)
    elapsed = np.array([(label - labels[0]).total_seconds() for label in labels])
    return Dates(elapsed, np.ones(len(labels), dtype=bool))


def _from_levels(levels: list[pd.Index]) -> Dates | None:
    """Read a year with its quarter or month, or else the one level that holds dates."""
    for level in levels:
        dates = read_dates(level)
        if dates is None or (names_part_of_year(level.name) and dates.wall is None):
            continue
        finer = [other for other in levels if other is not level and other.nunique() > 1]
        if not finer or pd.Index(dates.instants).is_unique:
            return dates
        if dates.months == 12 and dates.wall is not None:
            years = np.where(dates.known, dates.wall.astype("M8[Y]").astype(int) + 1970, 0)
            if (within := _within_years(years, finer)) is not None:
                return Dates.at(np.where(dates.known, within[0], NOT_A_DATE), within[1])
        if all(names_part_of_year(other.name) for other in finer):  # weeks, hours: order alone
            keys = [
                other if other.dtype.kind in "iuf" else pd.factorize(other)[0] for other in finer
            ]
            ranks = pd.factorize(pd.MultiIndex.from_arrays([dates.instants, *keys]), sort=True)[0]
            return Dates(ranks, dates.known)
        if dates.guessed and len(np.unique(dates.instants)) < 6:
            continue
        raise UnitRootError(
            f"its index holds several rows a date, one for each of {list(finer[0].unique()[:3])}"
            ", as a stack of series does. Use fit_many(by=...), or select one series."
        )
    return None


def _within_years(years: Array, finer: list[pd.Index]) -> tuple[Array, int] | None:
    """Return the dates of a (year, period) or (year, month, day) index, and a period's months."""
    name, labels = plain_name(finer[0].name), finer[0]
    count = _PERIODS_A_YEAR.get(name)
    if labels.dtype.kind not in "iuf":
        text = labels.astype(str).str.strip().str.lower().fillna("")
        if text.isin(MONTHS).mean() > 0.5:
            count, labels = 12, text.map(lambda label: MONTHS.get(label, 0))
        else:
            marked = text.str.extract(r"^([qmh]?)(\d\d?)$")
            count = {"q": 4, "m": 12, "h": 2}.get(marked[0].iloc[len(text) // 2], count)
            labels = pd.Index(pd.to_numeric(marked[1]))
    period = np.nan_to_num(labels.to_numpy(dtype=float, na_value=np.nan)).astype(int)
    if count is None and (finer[0].name is None or name in _FINER_NAMES):
        count = int(period.max()) if period.max() in (2, 4, 12) and labels.min() == 1 else None
    if count is None:
        return None
    if len(finer) == 1:
        return from_parts(years, (period - 1) * (12 // count) + 1), 12 // count
    if len(finer) == 2 and count == 12 and plain_name(finer[1].name) == "day":
        days = np.nan_to_num(np.asarray(pd.to_numeric(finer[1], errors="coerce"), dtype=float))
        return from_parts(years, period, days.astype(int)), 0
    return None
