"""Forecasts by Bayesian model averaging over the models behind a verdict."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...inputs.sample import Sample
from ...numerics import Array
from ...strategies.screening import screen
from ...strategies.terms import resolve
from ..conclusions import Conclusions
from ..decision import Stack, decide
from ..options import AnalysisOptions
from ..scales import LOG
from ..seasons import can_difference
from . import arima, fractional
from .mixture import Normals, summarized
from .models import with_airline, with_last_spike
from .regressors import Design


class Forecaster:
    """Forecasts of series on the dates of `sample`, which share their regressors."""

    def __init__(
        self, sample: Sample, options: AnalysisOptions, steps: int, alpha: float, exog: Any
    ) -> None:
        self._sample, self._options, self._alpha = sample, options, alpha
        self._design = Design(sample, options, steps, exog)
        self.index = self._design.timeline.following(steps)

    @np.errstate(all="ignore")
    def tables(self, y: Array, found: Sequence[Conclusions | None] = ()) -> list[Array | None]:
        """Return each series' mean, standard error and bounds; None if it follows an exact rule.

        What was `found` on either scale of a stack of one spares weighing its models again.
        """
        transform = self._options.transform
        positive = np.asarray((y > 0).all(axis=1) & (transform is not None))
        parts: list[list[Normals]] = [[] for _ in y]
        for logs, wanted in (False, np.full(len(y), transform != LOG)), (True, positive):
            rows = np.flatnonzero(wanted)
            values = np.log(y[rows]) if logs else y[rows]
            known = [x for x in found if x and x.mixture and x.in_logarithms == logs]
            decided = known or self._decided(values)
            for i, own, each in zip(rows, values, decided, strict=True):
                if each is not None:
                    parts[i].append(self._normals(own, each, logs))
        return [
            summarized(own, self._alpha, least if bounded else None) if own else None
            for own, least, bounded in zip(parts, y.min(axis=1), positive, strict=True)
        ]

    def _decided(self, y: Array) -> list[Conclusions | None]:
        found: list[Conclusions | None] = [None] * len(y)
        if len(y):
            y, units, faults = screen(y, resolve(self._options.terms or "ct", self._sample))
            if rows := [i for i in range(len(y)) if i not in faults]:
                stack = Stack.of(self._sample, self._options, y[rows], units[rows])
                for i, each in zip(rows, decide(stack, with_models=True), strict=True):
                    found[i] = each
        return found

    def _normals(self, values: Array, found: Conclusions, in_logarithms: bool) -> Normals:
        start, unit = values[0], np.ptp(values)
        y, models = self._design.on_all_rows((values - start) / unit), found.mixture or {}
        if can_difference(found.seasons, self._sample, self._options):
            models = with_airline(models, found, y, self._design)
        models = with_last_spike(models, len(values) - 1)
        each = []
        for model in models:
            forecast = fractional.forecast if model.d else arima.forecast
            each.append(forecast(model, y, self._design.centred(model, found)))
        means, variances = np.transpose(each, (1, 2, 0))
        weights = np.array([*models.values()])
        return Normals(start + unit * means, unit * np.sqrt(variances), weights, in_logarithms)
