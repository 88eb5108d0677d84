"""Every way in which some labels can be points in time, by their values and their name."""

import datetime
import re
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import UnitRootError
from ...numerics import Array
from .formats import MONTHS, from_parts, from_years, probe, read_numbers, read_text, with_century
from .instants import DAY, MONTH, Dates, Trust, direction

_MARKED = r"[qmhw]\d\d?$|\d\d?:\d\d"
# Numbers with no name are a part of a date, and not some firms', if they fill one of these.
_CYCLES = (2, 4, 12, 24, 52, 53, 54, 60, 365, 366)
_YEARS = re.compile(
    r"((fiscal|financial|water|calendar|obs|ref)_?)?(years?|yrs?)|fy|yy|yyyy|jahr|ann[eé]e"
    r"|a[nñ]i?o|anno"
)
_TIMES = re.compile(
    r"((obs|observation|ref|time)_?)?(dates?|time|period)(_?(time|stamp))?|ds|datum"
    r"|(yy)?yy(mm|ww|q)(dd)?(hh)?|year_?(month|week|quarter)"
)
# The parts of a date from coarse to fine, each with the mark that text gives it.
PARTS = {"half": "h", "quarter": "q", "qtr": "q", "q": "q", "season": "", "period": "", "cycle": ""}
PARTS |= {"month": "m", "mon": "m", "mo": "m", "week": "w"}
PARTS |= dict.fromkeys(("doy", "day", "hour", "minute", "second"), "")


def plain_name(name: Hashable) -> str:
    """Return a column's name as the lists of usual names spell it."""
    return re.sub(r"[\s.-]+", "_", str(name).strip().lstrip("\ufeff").lower())


def names_years(name: Hashable) -> bool:
    """Tell whether a name says that its numbers are years."""
    return bool(_YEARS.fullmatch(plain_name(name)))


def names_time(name: Hashable) -> bool:
    """Tell whether a name says that its numbers are years or times."""
    return name is not None and (names_years(name) or bool(_TIMES.fullmatch(plain_name(name))))


def names_part(name: Hashable) -> bool:
    """Tell whether a name is that of a month, an hour or anything else that recurs."""
    return plain_name(name) in PARTS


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
    finite = np.isfinite(numbers)
    found = list(_from_numbers(numbers[finite], index.name, declared)) if finite.any() else []
    # Eight digits that all spell dates are no accident, whatever their name.
    named = declared or names_time(index.name) or (numbers[finite] > 1e7).all()
    trust = Trust.CERTAIN if named else Trust.GUESS
    return [dates.among(finite).assuming(trust) for dates in found]


def _from_numbers(numbers: Array, name: Hashable, declared: bool) -> Iterator[Dates]:
    named = declared or names_time(name)
    low, high, whole = numbers.min(), numbers.max(), bool((numbers % 1 == 0).all())
    if whole and 0 <= low <= high <= 99:
        full = with_century(numbers.astype(int))
        if np.ptp(full // 100) and (direction(full) or names_years(name)):
            note = f"two-digit years from {full.min()}"
            yield Dates.at(from_parts(full), 12).assuming(Trust.LIKELY, note)
    if not named and whole and high < min(len(numbers) + 100, 1500):  # row numbers
        return
    # No count from 0 or 1 stays in this range.
    if 1500 <= low <= high <= 2200 or (names_years(name) and max(-low, high) < 1e4):
        years = Dates.at(from_years(numbers), 12 if whole else 0)
        trust = Trust.CERTAIN if whole or declared else Trust.LIKELY
        yield years.assuming(trust, "" if named else "numbers taken as years")
    yield from (spelled := list(read_numbers(numbers)))
    if "date" in plain_name(name) and 1e4 < low <= high < 8e4:
        serial = np.datetime64("1899-12-30") + np.rint(numbers * 86400).astype("m8[s]")
        yield Dates.at(serial).assuming(Trust.CERTAIN, "numbers taken as a spreadsheet's days")
    trust = Trust.GUESS if spelled else Trust.CERTAIN if declared else Trust.LIKELY
    for seconds in (numbers, numbers / 1e3) if named else ():
        if 3e8 < seconds.min() <= seconds.max() < 4e9:
            unix = Dates.at(np.rint(seconds * 1e6).astype("M8[us]"))
            yield unix.assuming(Trust.GUESS if spelled else Trust.CERTAIN)
    if named and _is_code(np.unique(numbers)):
        yield Dates.by_rank(numbers, trust=trust)
    elif named:
        yield Dates(numbers, np.isfinite(numbers), trust=trust)


def _is_code(numbers: Array) -> bool:
    """Tell whether sorted numbers jump just where their leading digits change, as 959 to 1000."""
    jumps = np.diff(numbers) > 1.5 * np.diff(numbers).min(initial=np.inf)
    changes = (np.diff(numbers // base) > 0 for base in (10, 100, 1000))
    return bool(jumps.sum() > 1) and any((jumps == change).all() for change in changes)


def _from_objects(labels: Array, name: Hashable, declared: bool) -> list[Dates]:
    """Read labels of any type by the commonest one; a title or a footer may be of another."""
    some = probe(labels)

    def mostly(*kinds: type) -> bool:
        return 2 * sum(isinstance(label, kinds) for label in some) > pd.notna(some).sum()

    def only(*kinds: type, blank: str | None = None) -> Array:
        return np.array([x if isinstance(x, kinds) else blank for x in labels], dtype=object)

    if mostly(pd.Period):
        return candidates(pd.PeriodIndex(only(pd.Period)))
    if mostly(datetime.date, np.datetime64):
        stamps = only(datetime.date, np.datetime64)
        if zone := next(filter(None, (getattr(stamp, "tzinfo", None) for stamp in stamps)), None):
            return candidates(pd.to_datetime(stamps, utc=True).tz_convert(zone))
        return [Dates.at(np.array([None if stamp is pd.NaT else stamp for stamp in stamps]))]
    if all(hasattr(label, "calendar") and hasattr(label, "month") for label in some):
        return [_from_model_calendar(labels)]
    if 2 * pd.notna(pd.to_numeric(some, errors="coerce")).sum() > pd.notna(some).sum():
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
    ends = (months.astype("M8[M]") + MONTH) - np.timedelta64(1, "us")
    wall = np.minimum(months + (day - 1 + hour / 24) * DAY, ends)
    elapsed = np.array([(label - labels[0]).total_seconds() for label in labels])
    return replace(Dates.at(wall), instants=elapsed, modelled=True)


def _from_levels(levels: list[pd.Index], declared: bool) -> list[Dates]:
    """Read a year or a day with its parts, or else the one level that holds dates."""
    dated = [(x, found) for x in levels if (found := candidates(x)) and not _recurs(x, found[0])]
    if not dated:
        return []
    level, found = max(
        dated, key=lambda x: (x[1][0].trust, x[1][0].wall is not None, x[0].nunique())
    )
    found = candidates(level, declared) if declared else found
    found = [dates for dates in found if dates.wall is not None] or found
    others = [x for x in levels if x is not level and (names_part(x.name) or x.nunique() > 1)]
    if level.is_unique or all(other.nunique() < 2 for other in others):
        return found
    few = found[0].trust == Trust.GUESS and level.nunique() <= 5
    if not (declared or few or all(_may_be_part(other, len(others)) for other in others)):
        raise UnitRootError(
            f"its index holds several rows a date, one for each of {list(others[0].unique()[:3])}"
            ", as a stack of series does. Select one series, or name the level that tells them "
            "apart in by=, of fit_many or of a panel test."
        )
    # The months of a fiscal or a water year may not run from 1.
    trust = Trust.GUESS if plain_name(level.name)[:1] in ("f", "w") else Trust.CERTAIN
    return [dates.assuming(trust) for whole in found for dates in _with_parts(whole, others)]


def _recurs(level: pd.Index, dates: Dates) -> bool:
    return dates.wall is None and names_part(level.name)


def _may_be_part(level: pd.Index, count: int) -> bool:
    """Tell whether one of `count` levels is part of a date by its name, or else by its values."""
    values = level.dropna().unique()
    if level.name is None and level.dtype.kind in "iu":
        cycle = len(values) * np.diff(np.sort(values)).min()
        return values.max() <= 366 and (count > 1 or cycle in _CYCLES)
    text = values.astype(str).str.lower()
    return names_part(level.name) or text.isin(MONTHS).all() or text.str.match(_MARKED).all()


def _with_parts(whole: Dates, levels: list[pd.Index]) -> list[Dates]:
    """Write each row's parts after its year, month or day, and read that as any other text."""
    rank = {name: place for place, name in enumerate(PARTS)}
    levels = sorted(levels, key=lambda level: rank.get(plain_name(level.name), len(rank)))
    names = [plain_name(level.name) for level in levels]
    trust, keys, parts = whole.trust, [], []
    for level, name in zip(levels, names, strict=True):
        text = level.astype(str).fillna("").str.lower().str.removesuffix(".0")
        if not (text[whole.known].isin(MONTHS).all() or text.str.contains(r"\d|^iv?$").any()):
            forward = slice(None, None, direction(whole.instants[whole.known]) or 1)
            level = pd.Index(text[forward].unique().get_indexer(text) + 1)  # seasons, as they come
            text, trust = level.astype(str), Trust.GUESS
        trust = trust if name not in ("season", "cycle") else Trust.GUESS
        in_year = name == "doy" or (names[0] == name == "day" and whole.months > 1)
        keys.append(pd.factorize(level, sort=True)[0])
        parts.append(f" {PARTS.get(name, '')} " + text.str.zfill(3 if in_year else 1))
    # Of a quarter and a month, say, only the finer tells.
    periods = sum(rank.get(name, len(rank)) <= rank["doy"] for name in names)
    parts = parts[max(periods - 1, 0) if whole.months > 1 else periods :]
    found: list[Dates] = []
    if whole.wall is not None:
        start = whole.wall.astype({0: "M8[D]", 1: "M8[M]"}.get(whole.months, "M8[Y]")).astype(str)
        for order in [parts] if set(names) <= set(rank) else [parts, parts[::-1]]:
            found += read_text(sum(order, pd.Index(np.where(whole.known, start, "?"))).to_numpy())
    ranks = replace(Dates.by_rank(whole.instants, *keys), known=whole.known)
    distinct = len(np.unique(ranks.instants[whole.known]))
    found = [d for d in found if len(np.unique(d.instants[d.known])) == distinct]
    return [dates.assuming(trust, whole.note) for dates in found] or [ranks]
