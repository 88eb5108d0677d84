"""Deterministic terms at every period of a sample, and at those that follow it."""

import ast
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..inputs.containers import as_pandas
from ..inputs.conversion import as_floats
from ..inputs.dates.matching import find_rows
from ..inputs.dates.reading import read_dates
from ..inputs.labels import listed, show
from ..numerics import Array
from .cycle import Cycle, turns_at
from .deterministics import Deterministics
from .terms import Fourier, Seasonal
from .timeline import Timeline
from .values import is_builtin

# Terms that were laid out on a sample, or came from a formula, are known by their columns' names.
_EVENT = re.compile(r"(level_shift|trend_break|impulse)\([^()]*\)(\[\d+\])?")
_WAVE = re.compile(r"(seasonal|cycle|fourier)(\([^()]*\))\[(\d+)\]")
_WAVES: dict[str, Any] = {"seasonal": Seasonal, "cycle": Cycle, "fourier": Fourier}


def continued(term: Deterministics, timeline: Timeline, steps: int) -> pd.DataFrame:
    """Return a term at every row and `steps` more, which are NaN if only the user knows them."""
    sample = timeline.sample
    laid = term.on_sample(sample)
    return pd.DataFrame(_columns(term, laid, timeline, steps), columns=laid.names(len(sample)))


def _columns(term: Deterministics, laid: Deterministics, timeline: Timeline, steps: int) -> Array:
    sample, times = timeline.sample, timeline.times(steps)
    if isinstance(term, Cycle) and isinstance(laid, Cycle) and isinstance(term.period, str):
        months = sample.calendar.dates.months if sample.calendar.dates else 0
        return laid.waves(turns_at(timeline.wall(steps), term.period, months))
    if isinstance(term, Seasonal) and is_builtin(type(term)):
        return Seasonal(term.period).at_times(timeline.seasons(term.period, steps))
    inside = laid.following(sample).columns_at(len(sample))
    if type(term) is Fourier:  # its waves repeat with the length of the sample
        length = sample.times[-1] + 1
        return np.column_stack([np.interp(times, sample.times, x, period=length) for x in inside.T])
    if not term.is_dated:
        whole = term.at_times(times if sample.times.dtype.kind == "f" else times.astype(int))
        if np.allclose(whole[timeline.rows], inside):
            return whole
    named = zip(laid.names(len(sample)), inside.T, strict=True)
    return np.column_stack([_by_name(name, x, timeline, steps) for name, x in named])


def _by_name(name: str, column: Array, timeline: Timeline, steps: int) -> Array:
    """Continue one column, if its name is that of a function of time."""
    if wave := _WAVE.fullmatch(name):
        with suppress(ValueError):  # its arguments are variables
            call: Any = ast.parse(wave[1] + wave[2], mode="eval").body
            options = {word.arg: ast.literal_eval(word.value) for word in call.keywords}
            term = _WAVES[wave[1]](*map(ast.literal_eval, call.args), **options)
            place = int(wave[3]) + (wave[1] == "seasonal")
            return continued(term, timeline, steps).to_numpy()[:, place]
    kind = event[1] if (event := _EVENT.fullmatch(name)) else None
    slopes = np.diff(column) / np.diff(timeline.sample.times)
    straight = name in ("const", "trend") and np.allclose(slopes, float(name == "trend"))
    whole = timeline.spread(column, steps, float(kind == "trend_break" or name == "trend"))
    if kind == "impulse" or not (kind or straight):
        whole[len(timeline.index) :] = 0 if kind else np.nan
    return whole


def with_future(table: pd.DataFrame, exog: Any, timeline: Timeline) -> pd.DataFrame:
    """Return continued terms with the future values that only the user knows taken from `exog`."""
    unknown, count = np.flatnonzero(table.isna().any()), len(timeline.index)
    names = list(table.columns[unknown])
    if exog is None and not names:
        return table
    if not names:
        raise UnitRootError("The model has no regressors of unknown future. Remove exog=.")
    if exog is None:
        raise UnitRootError(
            f"The future of {listed(names)} is not known. Continue the columns of exog yourself, "
            "and pass those to forecast as exog=."
        )
    future = _future_rows(_named_columns(exog, names), timeline.following(len(table) - count))
    table = table.copy()
    for j, (_, column) in zip(unknown, future.items(), strict=True):
        values = as_floats(column, column.index)
        if not np.isfinite(values).all():
            absent = show(column.index[np.isfinite(values).argmin()])
            raise UnitRootError(f"exog has no finite value of '{table.columns[j]}' at {absent}.")
        table.iloc[count:, j] = values
    return table


def _named_columns(exog: Any, names: list[str]) -> pd.DataFrame:
    """Return the columns with these names, or by position if either side has no names."""
    exog = as_pandas(exog)
    if not isinstance(exog, dict) and np.ndim(exog) not in (1, 2):
        raise UnitRootError("exog takes a DataFrame, a Series or a 1-D or 2-D array.")
    frame = pd.DataFrame(exog)
    own = [f"x{name + 1}" if isinstance(name, int) else str(name) for name in frame]
    if len(set(names)) == len(names) and all(own.count(name) == 1 for name in names):
        return frame.iloc[:, [own.index(name) for name in names]]
    unnamed = [f"x{j + 1}" for j in range(len(names))]
    if len(own) != len(names) or (len(names) > 1 and unnamed not in (own, names) and own != names):
        raise UnitRootError(f"exog must have the columns {listed(names)}, not {listed(own)}.")
    return frame


def _future_rows(frame: pd.DataFrame, labels: pd.Index) -> pd.DataFrame:
    """Return a row for each label: by date if both have dates, and otherwise by position."""
    if labels.name != "horizon" and read_dates(frame.index) and read_dates(labels):
        try:
            rows = find_rows(frame.index, labels, "The dates of exog")
        except UnitRootError:
            rows = np.full(len(labels), -1)
        if rows.min() < 0:
            raise UnitRootError(
                f"exog needs one row for {show(labels[rows.argmin()])}. Give it the dates that "
                "follow the sample, or pass the values alone to match them by position."
            )
        frame = frame.iloc[rows]
    if len(frame) != len(labels):
        raise UnitRootError(f"exog needs {len(labels)} rows, one a step, not {len(frame)}.")
    return frame.set_axis(labels)
