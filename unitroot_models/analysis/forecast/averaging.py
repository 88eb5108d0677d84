"""Forecasts by Bayesian model averaging over the models behind a verdict."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...display.forecasts import COLUMNS
from ...inference.robust.prior import normalized
from ..conclusions import model_of, normal_quantiles
from ..families import Family
from ..seasons import can_difference
from ..series import SeriesAnalysis
from . import arima, fractional
from .arima import Arima
from .regressors import Design

# The likeliest models are fitted until they hold this much probability, or are so many.
_COVERED, _MOST_MODELS = 0.95, 8


def forecast(analysis: SeriesAnalysis, steps: int, alpha: float, exog: Any) -> pd.DataFrame:
    """Return the mean, standard deviation and quantiles of the mixture of the models' forecasts."""
    design, models = Design(analysis, steps, exog), likely_models(analysis)
    values = analysis.sample.values
    unit = np.ptp(values)
    y = (design.y - values[0]) / unit
    each = [
        (fractional if model.d else arima).forecast(model, y, design.regressors(model).to_numpy())
        for model in models
    ]
    means, variances = np.transpose(each, (1, 2, 0))
    weights = np.array([*models.values()])
    mean = means @ weights
    se = np.sqrt((variances + (means - mean[:, None]) ** 2) @ weights)
    levels = np.array([alpha / 2, 1 - alpha / 2])
    shares = np.broadcast_to(weights, means.shape)
    bounds = normal_quantiles(shares, means, np.sqrt(variances), levels)
    table = np.column_stack([mean, se, bounds]) * unit + values[0] * np.array([1, 0, 1, 1])
    return pd.DataFrame(table, design.timeline.following(steps), COLUMNS)


def likely_models(analysis: SeriesAnalysis) -> dict[Arima, float]:
    """Return the models to average, with their weights."""
    models = _posterior(analysis)
    ranked = sorted(models, key=models.__getitem__, reverse=True)[:_MOST_MODELS]
    shares = np.array([models[model] for model in ranked])
    shares = shares[: np.searchsorted(shares.cumsum(), _COVERED) + 1]
    models = _with_airline(dict(zip(ranked, shares / shares.sum(), strict=False)), analysis)
    last = len(analysis.sample) - 1
    for model in [model for model in models if model.shift and model.shift.rows == (last,)]:
        models[model] /= 2  # a step at the last date and a spike there fit equally well
        models[replace(model, shift=None, spikes=(last,))] = models[model]
    return models


def _posterior(analysis: SeriesAnalysis) -> dict[Arima, float]:
    """Return the probability of each choice of differences, terms and ARMA orders."""
    found, models = analysis.found, {}
    families, thetas = analysis.families
    # However unlikely it is, an explosive path would come to dominate the mean.
    families = [f for f in families if not f.explosive or found.probabilities["explosive"] > 0.5]
    families = [f for f in families if not f.fractional or found.memory]
    shares = normalized(np.array([family.log_weight[0] for family in families]))
    for family, share in zip(families, shares, strict=True):
        for point, within in _arma_orders(family):
            models[model_of(family, 0, point, found.seasons, thetas[0])] = share * within
    return models


def _with_airline(models: dict[Arima, float], analysis: SeriesAnalysis) -> dict[Arima, float]:
    """On a seasonal calendar, give the airline model half the weight of each one with a unit root.

    Slopes and seasons often change more after a sample than within it, which no likelihood can
    see. The ARIMA(0, 1, 1)(0, 1, 1) of Box and Jenkins lets both change, and an even mean of two
    forecasts is hard to beat (Clemen 1989).
    """
    found, period = analysis.found, analysis.found.seasons.period
    halved = {m: weight / 2 for m, weight in models.items() if m.seasonal_order or m.order == 1}
    if not halved or not can_difference(found.seasons, analysis.sample, analysis.options):
        return models
    airline = Arima(1, 1, period, False, (), (-0.4,), (-0.6,), found.shift)  # their estimates
    return models | halved | {airline: sum(halved.values())}


def _arma_orders(family: Family) -> Iterator[tuple[int, float]]:
    """Yield the best point of each set of ARFIMA orders, and their probability in the family."""
    weights, (ar, ma) = normalized(family.logs[0]), family.models.orders.T
    for key in np.unique(keys := 2 * ar + ma + family.models.d):
        own = np.where(keys == key, weights, -1)
        yield int(own.argmax()), float(weights[keys == key].sum())
