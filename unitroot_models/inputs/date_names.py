"""What the name of a column or of an index says about its values."""

import re
from collections.abc import Hashable

_YEARS = re.compile(
    r"((fiscal|financial|water|calendar|obs|ref)_?)?(years?|yrs?)|fy|yy|yyyy|jahr|ann[eé]e"
    r"|a[nñ]i?o|anno"
)
_TIMES = re.compile(
    r"((obs|observation|ref|time)_?)?(dates?|time|period)(_?(time|stamp))?|ds|datum"
    r"|(yy)?yy(mm|ww|q)(dd)?(hh)?|year_?(month|week|quarter)"
)
# The field that each part of a date fills, and for a period how many a year has; 0 if any number.
_PARTS = {
    **dict.fromkeys(("month", "mon", "mo"), ("p", 12)),
    **dict.fromkeys(("quarter", "qtr", "q"), ("p", 4)),
    **dict.fromkeys(("season", "period", "cycle"), ("p", 0)),
    **{"half": ("p", 2), "week": ("p", 52), "doy": ("p", 365), "day": ("d", 0)},
    **{"hour": ("H", 0), "minute": ("M", 0), "second": ("S", 0)},
}


def plain_name(name: Hashable) -> str:
    """Return a column's name as the lists of usual names spell it."""
    return re.sub(r"[\s.-]+", "_", str(name).strip().lstrip("\ufeff").lower())


def names_years(name: Hashable) -> bool:
    """Tell whether a name says that its numbers are years."""
    return bool(_YEARS.fullmatch(plain_name(name)))


def names_time(name: Hashable) -> bool:
    """Tell whether a name says that its numbers are years or times."""
    return name is not None and (names_years(name) or bool(_TIMES.fullmatch(plain_name(name))))


def part_named(name: Hashable) -> tuple[str, int] | None:
    """Return the field and the count a year of a month, an hour or anything else that recurs."""
    return _PARTS.get(plain_name(name))
