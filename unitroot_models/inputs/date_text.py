"""Dates written as text.

Each label is cut into numbers and words, whose pattern is its shape: ``Jan-90`` is a month's name
and a short number. A shape has up to three readings (day, month or year first), and the whole
column decides between them.
"""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..numerics import Array

NOT_A_DATE = np.datetime64("NaT", "us")
_DAY = np.timedelta64(1, "D")
CONVENTIONS = ("day first", "month first", "year first")

_MONTH_NAMES = (
    "jan january januar janv janvier ene enero",
    "feb february februar févr février febrero",
    "mar march mär mrz märz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_DAYS = "monday tuesday wednesday thursday friday saturday sunday".split()  # noqa: SIM905
_FILLERS = {*_DAYS, *(day[:3] for day in _DAYS), *"st nd rd th of yr fy x d 年 月 日".split()}  # noqa: SIM905
_MARKS = {"q": "q", "qtr": "q", "quarter": "q", "t": "q", "m": "m", "h": "h", "s": "h", "w": "w"}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_MONTHS_IN = {"q": 3, "m": 1, "h": 6}

# Y is a full year, n a short number and b a month's name. Each shape lists what its numbers mean
# under each convention: year, month, day, or the period that a mark such as Q introduces.
_READINGS = {
    **dict.fromkeys(("Y", "YY"), ("y",)),
    **dict.fromkeys(("Yb",), ("ym",)),
    **dict.fromkeys(("bY",), ("my",)),
    **dict.fromkeys(("Yn", *(f"Y{mark}n" for mark in "qmhw"), "Ynq"), ("yp",)),
    **dict.fromkeys(("nY", "qnY", "nqY", "qnn", "hnY", "nhY", "mnY", "wnY"), ("py",)),
    **dict.fromkeys(("Ynn", "Ymnn", "Ybn"), ("ymd",)),
    **dict.fromkeys(("bnY", "bnn"), ("mdy",)),
    "nbY": ("dmy",),
    "nmn": ("yp",),
    "nqn": ("py", "py", "yp"),
    "bn": ("my", "my", "md"),
    "nb": ("ym", "ym", "dm"),
    "nbn": ("dmy", "dmy", "ymd"),
    "nnY": ("dmy", "mdy", "mdy"),
    "nnn": ("dmy", "mdy", "ymd"),
}
_TOKENS = re.compile(r"[0-9]+|[^\W\d_]+").findall
_CLOCK = re.compile(
    r"(?<=\d)(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? *([ap]m)? *"
    r"(?:z|utc|gmt)? *(?:([-+]\d\d):?(\d\d)?)?$"
).search


@dataclass(frozen=True)
class TextDates:
    """Parsed labels: the clock on the wall, its offset from UTC, and how they were read."""

    wall: Array
    offset: Array
    months: int
    convention: int
    note: str


def parse_dates(labels: Sequence[str], convention: int | None = None) -> TextDates | None:
    """Read a column of text, with NaT for what is no date; None if most of it is not."""
    probe = [labels[i] for i in np.linspace(0, len(labels) - 1, min(len(labels), 25), dtype=int)]
    if 2 * sum(_fields(_split_clock(label)[0])[0] in _READINGS for label in probe) <= len(probe):
        return None
    days, seconds, offsets = zip(*map(_split_clock, labels), strict=True)
    codes, distinct = pd.factorize(np.array(days, dtype=object))
    shapes, numbers = map(np.array, zip(*map(_fields, distinct), strict=True))
    clock, offset = (np.rint(np.array(x) * 1e6).astype("m8[us]") for x in (seconds, offsets))

    ambiguous = any(len(_READINGS.get(shape, ())) > 1 for shape in set(shapes))
    tried = range(3 if ambiguous else 1) if convention is None else [convention]
    readings = {c: _read(shapes, numbers, c) for c in tried}
    walls = {c: dates[codes] + clock for c, (dates, _) in readings.items()}
    chosen = _settle(walls, labels)
    yearless = chosen == 2 and bool({"bn", "nb"} & set(shapes))
    if yearless or 2 * np.isnat(walls[chosen]).sum() >= len(labels):
        return None
    note = CONVENTIONS[chosen] if {"nnY", "nnn"} & set(shapes) else ""
    if any("Y" not in shape for shape in set(shapes) & set(_READINGS)):
        first = np.nanmin(walls[chosen]).astype("M8[Y]")
        note = ", ".join(filter(None, [note, f"two-digit years from {first}"]))
    return TextDates(walls[chosen], offset, readings[chosen][1], chosen, note)


def from_parts(year: Array, month: Array | int = 1, day: Array | int = 1) -> Array:
    """Return dates, with NaT where the month or the day does not exist."""
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    dates = months.astype("M8[D]") + (day - 1) * _DAY
    exists = (month >= 1) & (month <= 12) & (dates.astype("M8[M]") == months)
    return np.where(exists, dates.astype("M8[us]"), NOT_A_DATE)


def _split_clock(label: str) -> tuple[str, float, float]:
    """Return the day as text, the seconds since midnight, and those of the zone's offset."""
    text = label.strip().lower()
    if ":" not in text or not (match := _CLOCK(text)):
        return text, 0.0, 0.0
    return text[: match.start()], *_seconds(*match.groups())


@lru_cache(maxsize=2048)
def _seconds(*parts: str | None) -> tuple[float, float]:
    half, zone = parts[3], parts[4] or "+"
    hour, minute, second, _, _, zone_minute = (
        float(p) if p and p[0].isdigit() else 0.0 for p in parts
    )
    hour = hour % 12 + 12 * (half == "pm") if half else hour
    offset = 3600 * float(zone[1:] or 0) + 60 * zone_minute
    return 3600 * hour + 60 * minute + second, -offset if zone[0] == "-" else offset


def _fields(text: str) -> tuple[str, tuple[int, ...]]:
    """Return a label's shape and its three numbers."""
    shape, numbers = "", []
    for token in _TOKENS(text):
        if token.isdecimal() and len(token) in (1, 2, 4):
            shape += "Y" if len(token) == 4 else "n"
            numbers.append(int(token))
        elif token.isdecimal() and len(token) == 8:
            shape += "Ynn"
            numbers += [int(token[:4]), int(token[4:6]), int(token[6:])]
        elif token in MONTHS or token in _ROMAN:
            shape += "b" if token in MONTHS else "qn"
            numbers.append(MONTHS.get(token) or _ROMAN[token])
        elif token in _MARKS:
            shape += _MARKS[token]
        elif token not in _FILLERS:
            return "", (0, 0, 0)
    return shape, (*numbers, 0, 0, 0)[:3]


def _read(shapes: Array, numbers: Array, convention: int) -> tuple[Array, int]:
    """Return the dates under one convention, and the months in a period; 0 for days."""
    dates, lengths = np.full(len(shapes), NOT_A_DATE), []
    known = [shape for shape in pd.unique(shapes) if shape in _READINGS]
    orders = {s: _READINGS[s][min(convention, len(_READINGS[s]) - 1)] for s in known}
    years, short = np.full(len(shapes), 2000), np.zeros(len(shapes), dtype=bool)
    for shape, order in orders.items():
        if "y" in order:
            rows = shapes == shape
            years[rows], short[rows] = numbers[rows, order.index("y")], "Y" not in shape
    if short.any():
        years[short] = _with_century(years[short])
    for shape, order in orders.items():
        rows = shapes == shape
        part, year = dict(zip(order, numbers[rows].T, strict=False)), years[rows]
        if "w" in shape:
            fourth = from_parts(year, 1, 4).astype("M8[D]")  # always in ISO week 1
            dates[rows] = fourth + (7 * (part["p"] - 1) - (fourth.astype(int) + 3) % 7) * _DAY
            lengths.append(0)
        elif "p" in order:
            months = _period_length(shape, year, part["p"])
            dates[rows] = from_parts(year, 1 if months == 12 else (part["p"] - 1) * months + 1)
            lengths.append(months)
        else:
            dates[rows] = from_parts(year, part.get("m", 1), part.get("d", 1))
            lengths.append(0 if "d" in order else 1 if "m" in order else 12)
    return dates, min(lengths, default=0)


def _period_length(shape: str, year: Array, period: Array) -> int:
    if marks := [months for mark, months in _MONTHS_IN.items() if mark in shape]:
        return marks[0]
    if len(year) > 1 and (period == (year + 1) % 100).all():  # 1990/91
        return 12
    return {2: 6, 4: 3}.get(int(period.max()), 1) if np.ptp(year) else 1


def _with_century(years: Array) -> Array:
    """Follow the rows if they run through the years in order, else start after the widest gap."""
    unwrapped = np.rint(np.unwrap(years, period=100)).astype(int)
    if np.ptp(np.sign(np.diff(unwrapped, append=unwrapped[-1]))) > 1:
        used = np.unique(years)
        first = used[np.diff(used, prepend=used[-1] - 100).argmax()]
        unwrapped = first + (years - first) % 100
    latest = datetime.date.today().year + 10  # room for forecasts
    return unwrapped + (latest - unwrapped.max()) // 100 * 100


def _settle(walls: dict[int, Array], labels: Sequence[str]) -> int:
    """Choose a convention by validity, then by order, then by even spacing."""
    if len(walls) == 1:
        return next(iter(walls))
    merits = {convention: _merit(wall[~np.isnat(wall)]) for convention, wall in walls.items()}
    best, *tied = (c for c, merit in merits.items() if merit == max(merits.values()))
    for other in tied:
        ours, theirs = (np.argsort(walls[c], kind="stable") for c in (best, other))
        if (ours != theirs).any():
            raise UnitRootError(
                f"its dates, such as {labels[ours[(ours != theirs).argmax()]]!r}, can be read "
                f"{CONVENTIONS[best]} or {CONVENTIONS[other]}, and their order depends on which. "
                "Convert them with pd.to_datetime(..., format=...)."
            )
    return best


def _merit(dates: Array) -> tuple[int, bool, bool]:
    steps = np.diff(dates).astype(float)
    ordered = bool((steps >= 0).all() or (steps <= 0).all())
    steps = np.diff(np.unique(dates)).astype(float)
    # Only spacing that is even on the whole is evidence; a week of trading days still counts.
    filled = len(steps) * np.median(steps) / steps.sum() if len(steps) else 0.0
    even = len(steps) and np.mean(np.abs(steps / np.median(steps) - 1) < 0.15) > 0.6
    return len(dates), ordered, bool(even and filled > 0.6)
