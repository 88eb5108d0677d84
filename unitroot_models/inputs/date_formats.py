"""The table of formats in which dates are written, and its readings of text and of numbers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ..numerics import Array
from .date_parts import DAY, Dates, Trust, assemble, from_parts, with_century

# A layout lists fields: Y a year and y its last two digits, N the next year and Z any other, m a
# month and b its name, d a day, j a day of the year, p or q a numbered period, and H, M and S.
# Text has separators or words between the fields, and a number has them side by side.
FORMATS = {
    "split years": "YN yN YNp yNp",
    "day first": "dmY dmy dby py",
    "month first": "mdY mdy dby py",
    "year first": "ymd ybd yp yq ymdH",
    "day and month": "dm db bd",
    "month and day": "md db bd",
}
_IN_EVERY_FORMAT = "Ymd YmdH YmdHM YmdHMS Ybd dbY bdY bdy Yp Yq Yj Yb pY bY by yb YZ Y y"
_DIGITS = {"Y": 4, "Z": 4, "j": 3, "q": 1}  # of a field in a number, if not two
_COUNTS = {"m": 12, "b": 12, "j": 365, "p": 0, "q": 0}  # periods a year; 0 if the data must say

_MONTH_NAMES = (
    "jan january januar januari janeiro janv janvier ene enero gen gennaio",
    "feb february februar februari fev fevereiro févr février febrero febbraio",
    "mar march mär mrz märz mars marzo março mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo maio mag maggio mei",
    "jun june juni juin junio junho giu giugno",
    "jul july juli juil juillet julio julho lug luglio",
    "aug august augustus août ago agosto",
    "sep sept september septembre septiembre set setembro settembre",
    "oct october okt oktober octobre octubre out outubro ott ottobre",
    "nov november novembre noviembre novembro",
    "dec december dez dezember dezembro déc décembre dic diciembre dicembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
MARKS = {"fy": 1, "h": 2, "s": 2, "q": 4, "qtr": 4, "quarter": 4, "t": 4, "m": 12, "w": 52}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_FILLER = re.compile(
    r"(mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun|st|nd|rd|th|of|de|yr"
    r"|[xd年月日]"
).fullmatch
_TOKENS = re.compile(r"[0-9]{4}(?=[0-9]{4})|(?<=[0-9]{4})[0-9]{2}|[0-9]+|[^\W\d_]+").findall
_CLOCK = re.compile(r"(?:(?<=\d)t|,? +|^)((?:[01]?\d|2[0-4]):\d\d(?![/.]\d{4}).*)$").search
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.]+)?").fullmatch


def read_numbers(numbers: Array) -> Iterator[Dates]:
    """Yield the readings under which every number spells a date, as 19900131 or 1990.01 does."""
    whole = (numbers % 1 == 0).all()
    for layout in dict.fromkeys(" ".join([_IN_EVERY_FORMAT, *FORMATS.values()]).split()):
        if len(layout) < 2 or set(layout) & set("bNZ") or not set(layout) & set("Yy"):
            continue
        widths = [_DIGITS.get(field, 2) for field in layout]
        scaled = numbers if whole else numbers * 10 ** widths[-1]
        if not 10 ** (sum(widths) - 3) <= scaled.max() < 10 ** sum(widths) or scaled.min() < 1:
            continue
        rest, fields = np.rint(scaled).astype(int), {}
        if np.abs(rest - scaled).max() > 1e-4:
            continue
        for field, width in zip(layout[::-1], widths[::-1], strict=True):
            rest, fields[field] = np.divmod(rest, 10**width)
        if "Y" in fields and not 1000 <= fields["Y"].min() <= fields["Y"].max() < 3000:
            continue
        if all(fields[f].max() <= most for f, most in (("H", 24), ("M", 59)) if f in fields):
            spelled = "".join(f * width for f, width in zip(layout, widths, strict=True))
            for dates in _from_fields(pd.DataFrame(fields)):
                if dates.known.all():
                    trust = Trust.CERTAIN if "Y" in fields else Trust.LIKELY
                    yield dates.assuming(trust, f"numbers read as {spelled}")


def read_text(labels: Array, names: tuple[str, ...] = tuple(FORMATS)) -> Iterator[Dates]:
    """Yield the reading of some text under each of the named formats that fits most of it."""
    probe = labels[np.linspace(0, len(labels) - 1, min(len(labels), 25), dtype=int)]
    if all(map(_ISO, probe)):
        with suppress(ValueError):
            if (stamps := pd.to_datetime(labels, format="ISO8601")).tz is None:
                yield Dates.at(stamps.to_numpy())
                return
    if 2 * sum(bool(re.search(r"\d", label)) for label in probe) <= len(probe):
        return
    days, clock, offset = split_clocks(labels)
    codes, distinct = pd.factorize(days)
    shapes, counts, numbers = map(np.array, zip(*map(_cut, distinct), strict=True))
    if _in_another_language(shapes, numbers):
        return
    count, tried = int(np.median(counts)), []
    for name in names:
        layouts = {shape: _layout(shape, name, count) for shape in np.unique(shapes)}
        fits = np.isin(shapes, [shape for shape, layout in layouts.items() if layout])
        if layouts in tried or 2 * fits[codes].sum() <= len(labels):
            continue
        tried.append(layouts)
        fields = pd.concat(
            pd.DataFrame(numbers[:, : len(layout)], columns=list(layout))[shapes == shape]
            for shape, layout in layouts.items()
            if layout
        ).sort_index()
        note = name if {"m", "d"} <= set(fields) and "Ymd" not in layouts.values() else ""
        for found in _from_fields(fields, count if count > 1 else 0):
            dates = found.take(np.where(fits, fits.cumsum() - 1, -1)[codes])
            if dates.wall is not None:
                wall = dates.wall + clock
                dates = replace(dates, wall=wall, instants=(wall - offset).view(np.int64))
            # Only beside a full year is an impossible date a slip, and not another format.
            if found.known.all() or ("Y" in fields and 2 * dates.known.sum() > len(labels)):
                yield replace(dates, format=name).assuming(Trust.CERTAIN, note)


def split_clocks(labels: Array) -> tuple[Array, Array, Array]:
    """Return the day of each label as text, its time of day, and its zone's offset."""
    days, clocks = [label.strip().lower() for label in labels], ["0:00"] * len(labels)
    for i, text in enumerate(days):
        if ":" in text and (match := _CLOCK(text)):
            days[i], clocks[i] = text[: match.start()], match[1]
    codes, distinct = pd.factorize(np.array(clocks, dtype=object))
    times = np.full((len(distinct), 2), np.timedelta64("NaT", "us"))
    for row, text in zip(times, distinct, strict=True):
        with suppress(ValueError):
            stamp = pd.Timestamp(f"1970-01-01 {re.sub('^24', '00', text).upper()}")
            row[:] = stamp.tz_localize(None).asm8 - np.datetime64(0, "D"), stamp.utcoffset() or 0
            row[0] += DAY if text.startswith("24") else 0
    days_with_clocks = np.where(np.isnat(times[codes, 0]), "", np.array(days, dtype=object))
    return days_with_clocks, times[codes, 0], times[codes, 1]


def _cut(text: str) -> tuple[str, int, list[int]]:
    """Return a label's shape, the periods a year that it marks, and its numbers.

    A shape has each number's count of digits, b for a month's name and ? for an unknown word.
    """
    shape, count, numbers = "", 0, []
    for token in _TOKENS(text):
        if token.isdecimal() and len(token) <= 4:
            shape += str(len(token))
            numbers.append(int(token))
        elif token in MONTHS or token in _ROMAN:
            shape += "b" if token in MONTHS else "1"
            count = count if token in MONTHS else count or 4
            numbers.append(MONTHS.get(token) or _ROMAN[token])
        elif token in MARKS:
            count = max(count, MARKS[token])
        elif not _FILLER(token):
            shape += "?"
    return shape, count, (numbers + [0] * 6)[:6]


def _in_another_language(shapes: Array, numbers: Array) -> bool:
    """Tell whether unknown words stand where the names of the months that never occur would."""
    named = {shape for shape in set(shapes) if "b" in shape and "?" not in shape}
    months = {month for shape in named for month in numbers[shapes == shape, shape.index("b")]}
    return len(months) < 12 and any(shape.replace("b", "?") in shapes for shape in named)


def _layout(shape: str, name: str, count: int) -> str:
    """Return the first of a format's layouts that fits a shape, or none."""
    tokens = {"Y": "4", "Z": "4", "N": "[24]", "j": "3", "b": "b", "y": "2"}
    if "b" in shape:  # a spreadsheet writes January 2001 as 1-Jan
        tokens["y"] = "[12]"
    for layout in f"{FORMATS[name]} {_IN_EVERY_FORMAT}".split():
        if re.fullmatch("".join(tokens.get(field, "[12]") for field in layout), shape):
            return "" if layout == "y" and count != MARKS["fy"] else layout
    return ""


def _from_fields(fields: pd.DataFrame, count: int = 0) -> Iterator[Dates]:
    """Yield the dates that some fields make. Rows of different layouts have NaN for the others'."""

    def merged(letters: str, default: int = 1) -> Array:
        present = [fields[letter].to_numpy(float) for letter in letters if letter in fields]
        found = np.fmax.reduce([np.full(len(fields), np.nan), *present])
        return np.nan_to_num(found, nan=default).astype(int)

    parts = {"Y": merged("Yy"), "p": merged("mbjpq")}
    parts |= {letter: merged(letter, int(letter == "d")) for letter in "dHMS" if letter in fields}
    counts = [count for letter, count in _COUNTS.items() if letter in fields] or [1]
    count, trust, note = max(counts) or count, Trust.CERTAIN, ""
    if "Y" not in fields and "y" not in fields:
        days = from_parts(np.array(2000), parts["p"], parts["d"])
        if not np.isnat(days).any():
            yield Dates.by_rank(np.unwrap((days - days[0]) / DAY, period=366))
        return
    if "y" in fields:
        short = fields["y"].notna().to_numpy()
        parts["Y"][short] = with_century(parts["Y"][short])
        count = count or (0 if parts["p"].max() in (2, 4) else 12)
        trust = Trust.CERTAIN if "d" in parts else Trust.LIKELY
        note = f"two-digit years from {parts['Y'].min()}"
    if "N" not in fields or ((merged("N") - parts["Y"]) % 100 == 1).all():
        for dates in assemble(parts, count, fiscal="d" not in parts):
            yield dates.assuming(trust, note)


def looks_like_dates(labels: Array) -> bool:
    """Tell whether most labels have a year, or a short number beside words that recur."""
    probe = [str(label).lower() for label in labels[:: max(len(labels) // 200, 1)]]
    years = [re.search(r"(?<!\d)(1[5-9]|2[01])\d\d(?!\d)", label) for label in probe]
    pairs = [re.fullmatch(r"([^\W\d]{3,})\W*\d\d|\d\d\W*([^\W\d]{3,})", label) for label in probe]
    words = {match[1] or match[2] for match in pairs if match}
    dated = years if len(words) not in (4, 12) else pairs
    return 2 * sum(map(bool, dated)) > len(probe)
