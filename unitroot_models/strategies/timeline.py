"""The rows of a model of a series: every period of its sample, and those that follow."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from ..inputs.sample import Sample
from ..numerics import Array

# An index that would be mostly blank, as all the hours are for a market, is no help to a model.
_MOST_BLANK = 0.25
_WEEK = np.timedelta64(7, "D")


def season_times(sample: Sample, period: int) -> Array:
    """Return each row's place on a calendar whose seasons keep to the weekday and the clock."""
    times = sample.calendar.seasons(period)
    return sample.periods if times is None else times


class Timeline:
    """An `index` from which statsmodels can forecast, and the `rows` of it that were observed.

    It is the user's own where that has a frequency, and otherwise counts periods from 0.
    """

    def __init__(self, sample: Sample) -> None:
        self.sample, self.rows = sample, sample.periods
        self.index: pd.Index = pd.RangeIndex(self.rows[-1] + 1)
        for index, rows in _candidates(sample):
            if rows.min() >= 0 and len(index) * (1 - _MOST_BLANK) <= sample.periods[-1] + 1:
                self.index, self.rows = index, rows
                break

    def extended(self, steps: int) -> pd.Index:
        """Return the index with so many more periods."""
        index, count = self.index, len(self.index) + steps
        if isinstance(index, pd.RangeIndex):
            return pd.RangeIndex(
                index.start, index.start + count * index.step, index.step, name=index.name
            )
        make = pd.period_range if isinstance(index, pd.PeriodIndex) else pd.date_range
        return make(index[0], periods=count, freq=index.freq, name=index.name)

    def following(self, steps: int) -> pd.Index:
        """Return the next labels in the style of the series' own, or else the horizons."""
        own, rows = self.sample.calendar.following(steps), self.extended(steps)[len(self.index) :]
        if isinstance(rows, pd.RangeIndex) and self._has_opening_hours:
            dates = pd.DatetimeIndex(
                self.wall(steps)[len(self.index) :], name=self.sample.index.name
            )
            return dates.tz_localize(getattr(self.sample.index, "tz", None), True, "shift_forward")
        # Only these rows know of weeks with other days off than Saturday and Sunday.
        dated = isinstance(rows, pd.DatetimeIndex) and not isinstance(own, pd.PeriodIndex)
        return rows if dated else own

    def times(self, steps: int) -> Array:
        """Return the time of every row and of so many more, in periods from 0."""
        return self.spread(self.sample.times, steps, 1)

    def seasons(self, period: int, steps: int) -> Array:
        """Return times whose remainder by `period` is the season, by the clock where it changes."""
        index = self.extended(steps)
        if isinstance(index, pd.RangeIndex):
            return self.spread(season_times(self.sample, period), steps, 1).astype(int)
        if getattr(index, "tz", None) is None or index[1] - index[0] >= pd.Timedelta(hours=23):
            return np.arange(len(index))
        wall = self.wall(steps)
        return ((wall - wall[0]) / (index[1] - index[0]).to_numpy()).round().astype(int)

    def spread(self, values: Array, steps: int, pace: float) -> Array:
        """Return a quantity at every row: interpolated, and then rising by `pace` a step."""
        inside = np.interp(np.arange(len(self.index)), self.rows, values)
        return np.concatenate([inside, inside[-1] + pace * np.arange(1, steps + 1)])

    def wall(self, steps: int) -> Array:
        """Return the local date and time of every row, for a sample that has them."""
        index, wall = self.extended(steps), self.sample.calendar.wall
        assert wall is not None
        if isinstance(index, pd.PeriodIndex):
            return index.start_time.to_numpy()
        if isinstance(index, pd.DatetimeIndex):
            return index.tz_localize(None).to_numpy()
        since = (wall - wall[0]) / _WEEK
        weeks = self.spread(since, steps, since[-1] / self.rows[-1])
        if self._has_opening_hours:
            # Opening hours go on as they were in the last weeks.
            usual = np.unique((since[since > since[-1] - 3] % 1).round(9))
            later = (usual + int(since[-1]) + np.arange(steps // len(usual) + 2)[:, None]).ravel()
            weeks[len(self.index) :] = later[later > since[-1] + 1e-8][:steps]
        return wall[0] + (weeks * 604_800).round().astype("m8[s]")

    @property
    def _has_opening_hours(self) -> bool:
        """Whether the sample has more than two weeks of regular dates, with several a day."""
        wall = self.sample.calendar.wall
        regular = self.sample.times.dtype.kind == "i"
        return wall is not None and regular and 2 < (wall[-1] - wall[0]) / _WEEK < len(wall) / 7


def _candidates(sample: Sample) -> Iterator[tuple[pd.Index, Array]]:
    """Yield regular indexes that may hold the observations, each with their rows or -1."""
    labels, calendar = sample.index, sample.calendar
    if not sample.labelled or sample.times.dtype.kind == "f":
        return
    if isinstance(labels, pd.PeriodIndex):
        whole = pd.period_range(labels[0], labels[-1], freq=labels.freq, name=labels.name)
        yield whole, whole.get_indexer(labels)
    if calendar.dates is not None and calendar.wall is not None and not calendar.dates.modelled:
        unit = {1.0: "Y", 4.0: "Q", 12.0: "M"}.get(calendar.per_year or 0.0)
        if unit and calendar.period == calendar.per_year:
            first = pd.Period(ordinal=calendar.wall[0].astype("M8[M]").astype(int), freq="M")
            count = sample.periods[-1] + 1
            yield pd.period_range(first.asfreq(unit), periods=count), sample.periods
        dates = labels if isinstance(labels, pd.DatetimeIndex) else pd.DatetimeIndex(calendar.wall)
        for freq in _frequencies(dates):
            with suppress(ValueError):  # a time of day that a change of the clocks skips
                whole = pd.date_range(dates[0], dates[-1], freq=freq, name=labels.name)
                yield whole, whole.get_indexer(dates)
    elif labels.dtype.kind in "iu" and (step := (labels[-1] - labels[0]) // sample.periods[-1]) > 0:
        whole = pd.RangeIndex(labels[0], labels[-1] + 1, step, name=labels.name)
        yield whole, whole.get_indexer(labels)


def _frequencies(dates: pd.DatetimeIndex) -> Iterator[pd.DateOffset | pd.Timedelta | str]:
    local = dates.tz_localize(None)
    step, weekdays = (local[1:] - local[:-1]).median(), np.isin(range(7), dates.day_of_week)
    inferred = (pd.DatetimeIndex(part, freq="infer").freq for part in (dates, dates[:8]))
    yield from filter(None, [dates.freq, *inferred])
    if step == pd.Timedelta(days=1) and not weekdays.all():
        usual = weekdays[:5].all() and not weekdays[5:].any()
        yield (
            "B" if usual else pd.offsets.CustomBusinessDay(weekmask="".join(map(str, 1 * weekdays)))
        )
    if step == pd.Timedelta(days=7):
        yield pd.offsets.Week(weekday=dates[0].day_of_week)
    yield pd.DateOffset(months=round(step.days / 30.4)) if step.days > 27 else step
    if step.days:
        yield pd.DateOffset(days=step.days)
