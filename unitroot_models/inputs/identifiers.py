"""Telling several series that lie one after another from one series."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from .dates.candidates import names_part, names_time, plain_name
from .dates.formats import MONTHS
from .dates.instants import Dates

_IDENTIFIER = re.compile(r"(\w+_)?id|series|station|site|ticker|symbol").fullmatch
_REMARK = re.compile(
    r"(obs_|conf_)?(flags?|status)|footnotes?(_codes)?|period_?name|latest"
).fullmatch
_PLACE = re.compile(r"(\w+_)?code|country|geo|region|firm|unit|lat(itude)?|lon(gitude)?").fullmatch
_WEEKDAY = re.compile(r"weekday|day_?of_?week|day_name|dow").fullmatch
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_OF_THE_CALENDAR = {*MONTHS, *_DAYS, *(day[:3] for day in _DAYS)}
_OF_THE_CALENDAR |= {"winter", "spring", "summer", "autumn", "fall", "am", "pm"}
_NUMBERED_PART = r"(fy|[qmhwp])\W*\d+$|\d\d?:\d\d"


def names_identifier(name: Hashable) -> bool:
    """Tell whether a name says that its values tell series apart."""
    return bool(_IDENTIFIER(plain_name(name)))


def names_remark(name: Hashable) -> bool:
    """Tell whether a name is one under which agencies remark on each value."""
    return bool(_REMARK(plain_name(name)))


def names_source(name: Hashable) -> bool:
    """Tell whether a name says that a constant column is an id or a place, and not a series."""
    return names_identifier(name) or bool(_PLACE(plain_name(name)))


def groups_rows(labels: pd.Index | pd.Series) -> bool:
    """Tell whether labels sort the rows into several groups, as row numbers do not."""
    return 1 < labels.nunique() <= len(labels) / 2


def may_identify(level: pd.Index, dates: Dates | None) -> bool:
    """Tell whether a level of an index may tell series apart, beside the `dates` of another."""
    name = level.name
    if not groups_rows(level) or names_identifier(name):
        return groups_rows(level)
    if names_part(name) or names_time(name) or _WEEKDAY(plain_name(name)):
        return False
    values = level.dropna().unique()
    if values.inferred_type in ("datetime64", "datetime", "date", "period", "time", "timedelta64"):
        return False
    if level.dtype.kind not in "iuf":
        text = values.astype(str).str.lower()
        # Without dates, any text with a number in it may be a year's label.
        numbered = text.str.match(_NUMBERED_PART if dates else r".*\d")
        return not (text.isin(_OF_THE_CALENDAR) | numbered).all()
    distinct = dates is not None and pd.Index(dates.instants).is_unique
    if dates is None or (dates.months == 12 and name is None and not distinct):
        return False  # they may number the parts of each year, in any order of the rows
    numbers = level.to_numpy(dtype=float, na_value=np.nan)
    if dates.wall is not None:
        years = 1970 + dates.wall.astype("M8[Y]").astype(int)
        if (np.abs(numbers - years)[dates.known] <= 1).all():
            return False  # the year of each date, perhaps a fiscal one
    # A month or an hour without a name comes round again, and a series does not.
    return name is not None or int(np.count_nonzero(np.diff(numbers))) < len(values)


def several_series(identifier: pd.Index | pd.Series) -> UnitRootError:
    """Return the error for rows that hold several series."""
    name, some = identifier.name, identifier.dropna().unique()[:3].tolist()
    return UnitRootError(
        f"its rows hold several series, one for each {'' if name is None else f'{name!r} '}of "
        f"{some}. Select one series, or name what tells them apart in by=, of fit_many or of a "
        "panel test. If they are one series, drop that level or column."
    )
