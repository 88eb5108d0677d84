"""The best model, as statsmodels' SARIMAX takes it."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..numerics import Array
from ..numerics.least_squares import orthonormalize
from ..strategies.cycle import Cycle, turns_at
from ..strategies.deterministics import Deterministics
from ..strategies.terms import Impulse, LevelShift, Seasonal, TrendBreak
from .case import Case
from .seasons import season_times
from .timeline import Timeline


class HandOff:
    """The series, the regressors and the arguments of one case."""

    def __init__(self, case: Case) -> None:
        self._case, self._sample, self._found = case, case.sample, case.found
        self._timeline = Timeline(case.sample)
        # SARIMAX's own trend counts rows, which on uneven dates is not time.
        self._own_slope = case.found.has_trend and case.sample.times.dtype.kind == "f"

    @property
    def endog(self) -> pd.Series | Array:
        """The series with a row for every period."""
        values = np.full(len(self._timeline.index), np.nan)
        values[self._timeline.rows] = self._sample.values
        if not self._sample.labelled:
            return values
        return pd.Series(values, self._timeline.index, name=self._sample.name)

    @property
    def sarimax(self) -> dict[str, object]:
        """The orders, and the trend, which SARIMAX puts in the differenced equation."""
        found, (ar, ma, seasonal_ma) = self._found, self._found.arma
        size = 1 + (found.has_trend and not self._own_slope) - found.order - found.seasonal_order
        period = found.seasons.period if found.seasons.period > 1 else 0
        return {
            "order": (ar, found.order, ma),
            "seasonal_order": (0, found.seasonal_order, seasonal_ma, period),
            "trend": ["n", "c", "ct"][max(size, 0)],
        }

    def regressors(self, steps: int | None = None) -> pd.DataFrame | Array | None:
        """Return the regressors in the sample, or else for so many `steps` after it."""
        if not len(self._kept):
            return None
        count = len(self._timeline.index)
        table = self._table(steps or 0).iloc[slice(count) if steps is None else slice(count, None)]
        table = table.iloc[:, self._kept]
        return table if self._sample.labelled else table.to_numpy()

    @cached_property
    def _kept(self) -> Array:
        """Which columns add to the others, and to what the trend and the differences take."""
        x, found = self._table(0).to_numpy().T, self._found
        rows = np.arange(x.shape[1])
        slope = found.has_trend and not self._own_slope
        degree = max(slope, found.order + found.seasonal_order - 1)
        taken = np.vander(rows, degree + 1).T
        if found.seasonal_order:
            taken = np.vstack([taken, np.eye(found.seasons.period)[rows % found.seasons.period].T])
        observed = np.vstack([taken, x])[:, self._timeline.rows]
        return np.flatnonzero(orthonormalize(observed)[len(taken) :].any(axis=1))

    def _table(self, steps: int) -> pd.DataFrame:
        sample, found, given = self._sample, self._found, self._case.question.given(self._sample)
        times = self._timeline.spread(sample.times, steps, 1)
        columns = {"trend": times} if self._own_slope else {}
        seasons = found.seasons.cycles if found.seasonal_order else found.seasons.terms
        for term in (*given.lasting, *given.brief, *seasons):
            laid = term.on_sample(sample)
            block = self._columns(term, laid, times, steps)
            columns |= dict(zip(laid.names(len(sample)), block.T, strict=True))
        columns |= self._case.break_terms(times)
        for row in found.bridged:
            columns[f"impulse({sample.label_text(row)})"] = times == sample.times[row]
        return pd.DataFrame(columns, self._timeline.extended(steps), dtype=float)

    def _columns(
        self, term: Deterministics, laid: Deterministics, times: Array, steps: int
    ) -> Array:
        """Return a term at the `times` of every row, of which the last `steps` are to come."""
        sample, timeline = self._sample, self._timeline
        if isinstance(term, Cycle) and isinstance(laid, Cycle) and isinstance(term.period, str):
            months = sample.calendar.dates.months if sample.calendar.dates else 0
            return laid.waves(turns_at(timeline.wall(steps), term.period, months))
        if type(term) is Seasonal:
            return term.at_times(self._seasons(term.period, steps))
        inside = laid.following(sample).columns_at(len(sample))
        if steps and not term.is_dated:
            whole = term.at_times(times if sample.times.dtype.kind == "f" else times.astype(int))
            if np.allclose(whole[timeline.rows], inside):
                return whole
        if steps and not isinstance(term, Impulse | LevelShift | TrendBreak):
            raise UnitRootError(
                f"The future of {term!r} is not known. Continue the columns of exog yourself, and "
                "pass those to forecast."
            )
        pace = float(isinstance(term, TrendBreak))
        columns = np.column_stack([timeline.spread(x, steps, pace) for x in inside.T])
        if isinstance(term, Impulse):
            columns[len(timeline.index) :] = 0
        return columns

    def _seasons(self, period: int, steps: int) -> Array:
        """Return times whose remainder by `period` is the season, by the clock where it changes."""
        index = self._timeline.extended(steps)
        if isinstance(index, pd.RangeIndex):
            return self._timeline.spread(season_times(self._sample, period), steps, 1).astype(int)
        if getattr(index, "tz", None) is None or index[1] - index[0] >= pd.Timedelta(hours=23):
            return np.arange(len(index))
        wall = self._timeline.wall(steps)
        return ((wall - wall[0]) / (index[1] - index[0]).to_numpy()).round().astype(int)
