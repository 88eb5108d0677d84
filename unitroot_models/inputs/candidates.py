"""Every way in which some labels can be points in time."""

import datetime
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..numerics import Array
from .date_formats import MARKS, MONTHS, read_numbers, read_text, split_clocks
from .date_names import names_time, names_years, part_named, plain_name
from .date_parts import DAY, Dates, Trust, assemble, direction, from_parts, from_years, with_century

# What levels with no names hold, after the year.
_LEVEL_LAYOUTS = ("p", "pd", "dp", "pH", "pdH", "dpH", "pdHM", "pdHMS")


def candidates(index: pd.Index, declared: bool = False) -> list[Dates]:
    """Return the readings of some labels, which ``time=`` may have `declared` to be times."""
    if isinstance(index, pd.MultiIndex):
        return _from_levels([index.get_level_values(i) for i in range(index.nlevels)], declared)
    if isinstance(index, pd.CategoricalIndex):
        found = candidates(pd.Index(np.asarray(index), name=index.name), declared)
        ranked = index.ordered and (declared or names_time(index.name))
        return [Dates(index.codes, index.codes >= 0)] if ranked and not found else found
    if isinstance(index, pd.PeriodIndex):
        months = {"M": 1, "Q": 3, "Y": 12}.get(index.freqstr.lstrip("0123456789").split("-")[0])
        if months is None:
            return [Dates.at(index.to_timestamp().to_numpy())]
        # By ordinals, since periods reach years that timestamps do not.
        return [Dates.at(index.asfreq("M", "start").asi8.view("M8[M]"), months)]
    if isinstance(index, pd.DatetimeIndex):
        local = Dates.at(index.tz_localize(None).to_numpy())
        # Nanoseconds tell apart what microseconds would take for a repeat.
        return [replace(local, instants=index.asi8) if index.tz or index.unit == "ns" else local]
    if index.dtype.kind == "m":
        return [Dates(pd.TimedeltaIndex(index).asi8, ~index.isna())]
    if index.dtype.kind not in "iuf":
        return _from_objects(index.to_numpy(dtype=object), index.name, declared)
    numbers = index.to_numpy(dtype=float, na_value=np.nan)
    codes, distinct = pd.factorize(np.where(np.isfinite(numbers), numbers, np.nan))
    found = list(_from_numbers(distinct, index.name, declared)) if len(distinct) else []
    return [dates.take(codes) for dates in found]


def _from_numbers(numbers: Array, name: Hashable, declared: bool) -> Iterator[Dates]:
    named = declared or names_time(name)
    trust = Trust.CERTAIN if named else Trust.GUESS
    low, high, whole = numbers.min(), numbers.max(), bool((numbers % 1 == 0).all())
    if not named and whole and low < 100 and (high > 99 or direction(numbers)) and high < 1e4:
        return  # row numbers
    # No count from 0 or 1 stays in this range.
    if 1500 <= low <= high <= 2200 or (names_years(name) and max(-low, high) < 1e4):
        years = Dates.at(from_years(numbers), 12 if whole else 0)
        sure = trust if whole or declared else min(trust, Trust.LIKELY)
        yield years.assuming(sure, "" if named else "numbers taken as years")
    if whole and 0 <= low <= high <= 99:
        full = with_century(numbers.astype(int))
        if np.ptp(full // 100) and (direction(full) or names_years(name)):
            note = f"two-digit years from {full.min()}"
            yield Dates.at(from_parts(full), 12).assuming(min(trust, Trust.LIKELY), note)
    spelled = (
        [dates.assuming(trust) for dates in read_numbers(numbers)] if named or high > 13 else []
    )
    if not whole and not named:  # as 01.1995 is, but a measurement can pass for 01.95
        spelled = [dates for dates in read_numbers(numbers) if dates.trust == Trust.CERTAIN]
    yield from (dates.assuming(trust) for dates in spelled)
    if "date" in plain_name(name) and 1e4 < low <= high < 8e4:
        serial = np.datetime64("1899-12-30") + np.rint(numbers * 86400).astype("m8[s]")
        yield Dates.at(serial).assuming(trust, "numbers taken as a spreadsheet's days")
    for per_second in (1, 1e3, 1e6, 1e9):
        seconds = numbers / per_second
        if 3e8 < seconds.min() <= seconds.max() < 4e9 and (named or not (seconds % 60).any()):
            unix = Dates.at(np.rint(seconds * 1e6).astype("M8[us]"))
            yield unix.assuming(Trust.GUESS if spelled else trust, "numbers taken as Unix time")
    if named:
        trust = Trust.GUESS if spelled else Trust.CERTAIN if declared else Trust.LIKELY
        if _is_code(np.sort(numbers)):
            yield Dates.by_rank(numbers, trust=trust)
        else:
            yield Dates(numbers, numbers == numbers, trust=trust)


def _is_code(numbers: Array) -> bool:
    """Tell whether sorted numbers jump just where their leading digits change, as 959 to 1000."""
    jumps = np.diff(numbers) > 1.5 * np.diff(numbers).min(initial=np.inf)
    changes = (np.diff(numbers // base) > 0 for base in (10, 100, 1000))
    return bool(jumps.sum() > 1) and any((jumps == change).all() for change in changes)


def _from_objects(labels: Array, name: Hashable, declared: bool) -> list[Dates]:
    """Read labels of any type by the commonest one; a title or a footer may be of another."""
    probe = labels[np.linspace(0, len(labels) - 1, min(len(labels), 25), dtype=int)]

    def mostly(*kinds: type) -> bool:
        return 2 * sum(isinstance(label, kinds) for label in probe) > pd.notna(probe).sum()

    def only(*kinds: type, blank: str | None = None) -> Array:
        return np.array([x if isinstance(x, kinds) else blank for x in labels], dtype=object)

    if mostly(pd.Period):
        return candidates(pd.PeriodIndex(only(pd.Period)))
    if mostly(datetime.date, np.datetime64):
        stamps = only(datetime.date, np.datetime64)
        if zone := next(filter(None, (getattr(stamp, "tzinfo", None) for stamp in stamps)), None):
            return candidates(pd.to_datetime(stamps, utc=True).tz_convert(zone))
        return [Dates.at(np.where(pd.isna(stamps), None, stamps))]
    if all(hasattr(label, "calendar") and hasattr(label, "month") for label in probe):
        return [_from_model_calendar(labels)]
    if 2 * pd.notna(pd.to_numeric(probe, errors="coerce")).sum() > pd.notna(probe).sum():
        numbers = pd.Index(pd.to_numeric(labels, errors="coerce"), dtype=float, name=name)
        if not mostly(str) or numbers.nunique() == len(set(labels[numbers.notna()])):
            return candidates(numbers, declared)  # unless 1990.1 and 1990.10 differ
    return list(read_text(only(str, blank=""))) if mostly(str) else []


def _from_model_calendar(labels: Array) -> Dates:
    """Read cftime's dates, whose years may have 360 or always 365 days."""
    year, month, day, hour = np.array([(x.year, x.month, x.day, x.hour) for x in labels]).T
    months = from_parts(year, month)
    if len(np.unique(months)) == len(labels):
        return Dates.at(months, 1)
    # 30 February is put at the end of the real month.
    ends = (months.astype("M8[M]") + 1) - np.timedelta64(1, "us")
    wall = np.minimum(months + (day - 1 + hour / 24) * DAY, ends)
    elapsed = np.array([(label - labels[0]).total_seconds() for label in labels])
    return replace(Dates.at(wall), instants=elapsed, modelled=True)


def _from_levels(levels: list[pd.Index], declared: bool) -> list[Dates]:
    """Read a year or a day with its parts, or else the one level that holds dates."""
    for level in sorted(levels, key=lambda level: not names_time(level.name)):
        found = candidates(level)
        if not found or (part_named(level.name) and found[0].wall is None):
            continue
        found = [dates for dates in found if dates.wall is not None] or found
        finer = [other for other in levels if other is not level and other.nunique() > 1]
        if not finer or level.is_unique:
            return found
        parts = [other for other in levels if other is not level and part_named(other.name)]
        parts += [other for other in finer if not part_named(other.name)]
        if declared:
            found = [replace(dates, trust=Trust.CERTAIN) for dates in found]
        if plain_name(level.name).startswith(("f", "water")):  # its months' order is unknown
            found = [dates.assuming(Trust.GUESS) for dates in found]
        if joined := [dates for whole in found for dates in _with_parts(whole, parts, declared)]:
            return joined
        if declared or all(part_named(other.name) for other in finer):
            keys = [_part_numbers(other, found[0])[0] for other in finer]
            return [replace(Dates.by_rank(found[0].instants, *keys), known=found[0].known)]
        if found[0].trust > Trust.GUESS or level.nunique() > 5:
            raise UnitRootError(
                f"its index holds several rows a date, one for each of "
                f"{list(finer[0].unique()[:3])}, as a stack of series does. Select one series, or "
                "name the level that tells them apart in by=, of fit_many or of a panel test."
            )
    return []


def _with_parts(whole: Dates, levels: list[pd.Index], declared: bool) -> Iterator[Dates]:
    """Yield the dates that the other levels make within a year, a month or a day."""
    if whole.wall is None:
        return
    wall = whole.wall[whole.known]
    months = wall.astype("M8[M]")
    given = {"Y": months.astype(int) // 12 + 1970}
    if whole.months <= 1:
        given["p"] = months.astype(int) % 12 + 1
    if whole.months == 0:
        given["d"] = (wall - months) // DAY + 1
    read = [_part_numbers(level, whole) for level in levels]
    layouts = ["".join(field for _, field, _, _ in read)]
    if len(layouts[0]) < len(levels):  # some have no telling name
        if not declared and any(x.name is not None and not part_named(x.name) for x in levels):
            return
        layouts = [x for x in _LEVEL_LAYOUTS if len(x) == len(levels)] + ["H"]
    for layout in layouts:
        if len(layout) < len(levels) or not set(layout) - set(given):
            continue
        parts, count, trust = dict(given), 12 if "p" in given else 0, whole.trust
        # Of two periods, such as a quarter and a month, the finer is the last to be filled in.
        for field, (values, named, n, sure) in sorted(
            zip(layout, read, strict=True), key=lambda item: item[1][2]
        ):
            if not (named or declared or _is_whole_cycle(field, values[whole.known])):
                break
            if field not in given:
                parts[field], trust = values[whole.known], min(trust, sure)
                count = n if field == "p" else count
        else:
            if "p" not in parts and "d" in parts:  # the day of the year
                parts["p"], count = parts.pop("d"), 365
            if "d" in parts and count not in (0, 12):
                continue
            for dates in assemble(parts, 12 if "d" in parts else count):
                if 2 * dates.known.sum() > len(wall):
                    rows = np.where(whole.known, whole.known.cumsum() - 1, -1)
                    yield dates.take(rows).assuming(trust, whole.note)


def _is_whole_cycle(field: str, values: Array) -> bool:
    """Tell whether numbers with no name can fill a field, and are not those of some firms."""
    tops = {"p": (2, 4, 12, 52, 53, 365, 366), "d": range(1, 32), "H": range(12, 25)}
    return int(values.max()) in tops.get(field, range(60)) and (field == "d" or values.min() <= 1)


def _part_numbers(level: pd.Index, whole: Dates) -> tuple[Array, str, int, Trust]:
    """Return a level as numbers, the field and count a year that it shows, and how surely."""
    field, count = part_named(level.name) or ("", 0)
    if level.dtype.kind in "iuf":
        numbers = np.nan_to_num(level.to_numpy(dtype=float, na_value=np.nan)).astype(int)
        return (
            numbers,
            field,
            count,
            Trust.CERTAIN if count or field in tuple("dHMS") else Trust.GUESS,
        )
    text = level.astype(str).str.strip().str.lower().fillna("")
    marked = text.str.extract(r"^([qmhw]?)(\d{1,3})$")
    if text[whole.known].isin(MONTHS).all():
        return text.map(lambda x: MONTHS.get(x, 0)).to_numpy(), "p", 12, Trust.CERTAIN
    if marked[1].notna().mean() > 0.5:
        mark = MARKS.get(marked[0].mode()[0], 0)
        numbers = marked[1].fillna("0").to_numpy().astype(int)
        return numbers, "p" if mark else field, mark or count, Trust.CERTAIN
    if text[whole.known].str.match(r"\d\d?:\d\d").all():
        return split_clocks(text.to_numpy())[1] / np.timedelta64(1, "s"), "S", 0, Trust.CERTAIN
    # Words, such as seasons, follow one another as they do in the fullest year.
    forward = slice(None, None, direction(whole.instants[whole.known]) or 1)
    fullest = whole.instants == pd.Series(whole.instants[whole.known]).mode()[0]
    order = text[fullest][forward].append(text[whole.known][forward]).unique()
    return order.get_indexer(text) + 1, field, 0, Trust.GUESS
