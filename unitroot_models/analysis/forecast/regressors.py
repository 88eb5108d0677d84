"""The series and the regressors of any model of it, with a row for every period."""

from typing import Any

import numpy as np
import pandas as pd

from ...numerics import Array
from ...numerics.least_squares import orthonormalize
from ...strategies.timeline import Timeline, continued, with_future
from ..series import SeriesAnalysis
from .arima import Arima


class Design:
    """The series of one analysis, and its regressors for `steps` more periods."""

    def __init__(self, analysis: SeriesAnalysis, steps: int = 0, exog: Any = None) -> None:
        self._analysis, self._steps, self.timeline = analysis, steps, Timeline(analysis.sample)
        self.y = np.full(len(self.timeline.index), np.nan)
        self.y[self.timeline.rows] = analysis.sample.values
        given = analysis.options.given(analysis.sample)
        terms = [continued(term, self.timeline, steps) for term in (*given.lasting, *given.brief)]
        none = pd.DataFrame(index=range(len(self.y) + steps))
        self._given = with_future(pd.concat([none, *terms], axis=1), exog, self.timeline)

    def regressors(self, model: Arima) -> pd.DataFrame:
        """Return the constant, trend and other terms that the model's differences leave."""
        sample, found = self._analysis.sample, self._analysis.found
        times = self.timeline.times(self._steps)
        line = {"const": times**0} | ({"trend": times} if model.has_trend else {})
        seasons = found.seasons.cycles if model.seasonal_order else found.seasons.terms
        waves = [continued(term, self.timeline, self._steps) for term in seasons]
        events = self._analysis.break_terms(model.shift, times)
        for row in (*found.bridged, *model.spikes):
            events[f"impulse({sample.label_text(row)})"] = times == sample.times[row]
        parts = [pd.DataFrame(line), self._given, *waves, pd.DataFrame(events, range(len(times)))]
        table = pd.concat(parts, axis=1).astype(float)
        return table.iloc[:, self._independent(table.to_numpy().T, model)]

    def _independent(self, x: Array, model: Arima) -> Array:
        """Return which terms add to the earlier ones, and to what the differences remove."""
        rows = self.timeline.rows
        removed = np.vander(rows.astype(float), model.order + model.seasonal_order, True).T
        if model.seasonal_order:
            removed = np.vstack([removed, np.eye(model.period)[rows % model.period].T])
        basis = orthonormalize(np.vstack([removed, x[:, rows]]))
        return np.flatnonzero(basis[len(removed) :].any(axis=1))
