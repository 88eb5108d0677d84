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
