"""Fitted nulls: paths on which the null holds, with the short-run behaviour of the data.

Each draw picks a model from the bank by its weight, filters the data to that model's shocks, gives
them random signs and filters them back. All the series at a date take one sign. So changing
volatility, flat stretches and common factors stay as they are in the data.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..numerics import Array
from ..numerics.filters import Filter
from ..numerics.gaps import with_absent_periods
from ..numerics.spectral import Arma
from ..strategies.span import Span
from ..strategies.terms import LinearTrend, Seasonal
from .bank import Bank, normalized, spike
from .causes import Dynamics
from .processes import NullProcess
from .seasonal_evidence import seasonal_evidence_pvalue

# Each series keeps this many equally likely models, at even quantiles of its weights.
_PICKS = 40
# The seasonal counterpart of the bank's moving average.
_SEASONAL_MOVING_AVERAGES = spike((-0.8, -0.65, -0.45, -0.25, 0), 0.4)
# A searched date gains about as much likelihood by chance as this many parameters do.
_SEARCH_PARAMETERS = 2


@dataclass(frozen=True)
class Reading:
    """One series' shocks under each of its picked models."""

    filters: Sequence[Filter]
    #: One row for each of `filters`.
    shocks: Array
    #: Which of them each equally likely pick is.
    picks: Array
    dynamics: Dynamics

    def placed(self, columns: Array, nobs: int) -> "Reading":
        """Return it on a longer calendar, with no shock at the other dates."""
        shocks = np.zeros((len(self.shocks), nobs))
        shocks[:, columns] = self.shocks
        return Reading(self.filters, shocks, self.picks, self.dynamics)


@dataclass(frozen=True)
class Evidence:
    """A p-value of the null from the likelihood, which can reject where a statistic cannot."""

    pvalue: float
    #: The statistics whose own null it says nothing about.
    not_for: tuple[str, ...] = ()


class FittedNull(NullProcess):
    """The fitted null of some series. A draw of a lone series has no axis for the series.

    `observed` picks the rows of a calendar that has absent periods. No robust p-value is below
    `floor`, which is that of a guard.
    """

    def __init__(
        self,
        readings: Sequence[Reading],
        observed: Array | None = None,
        evidence: Evidence | None = None,
        floor: float = 0.0,
    ) -> None:
        self.readings, self.observed, self.evidence = tuple(readings), observed, evidence
        self.floor = floor
        self._filters = list(dict.fromkeys(each for r in readings for each in r.filters))
        places = {each: j for j, each in enumerate(self._filters)}
        self._filter_of = np.array([places[each] for r in readings for each in r.filters])
        self._shocks = np.concatenate([r.shocks for r in readings])
        starts = np.cumsum([0, *(len(r.filters) for r in readings[:-1])])
        self._picks = np.array([r.picks for r in readings]) + starts[:, None]

    def shape(self, nobs: int) -> tuple[int, ...]:
        """Return room for a variate that picks each series' model, and one for each sign."""
        return (len(self.readings) + self._shocks.shape[1],)

    def paths(self, shocks: Array) -> Array:
        """Return the paths that those variates pick."""
        from scipy.special import ndtr

        count = len(self.readings)
        picked = np.minimum(ndtr(shocks[..., :count]) * _PICKS, _PICKS - 1).astype(int)
        rows = self._picks[np.arange(count), picked]
        paths = self._shocks[rows] * np.sign(shocks[..., None, count:])
        filters = self._filter_of[rows]
        for j in np.unique(filters):
            paths[filters == j] = self._filters[j].apply(paths[filters == j])
        if self.observed is not None:
            paths = paths[..., self.observed]
        return paths if count > 1 else paths[..., 0, :]


def fit_roots(y: Array, span: Span, bank: Bank, searched: Array | None = None) -> FittedNull:
    """Fit a stack whose null allows any model of `bank`.

    `searched` holds the terms that the alternative would add, shaped (series, term, time). Left
    out, they pass for persistence, and the null then imitates the alternative. So the models are
    weighed with them too, as far as Schwarz's criterion believes in them.
    """
    logs = bank.log_weights(y, span)
    if searched is not None:
        penalty = (searched.shape[1] + _SEARCH_PARAMETERS) * np.log(span.nobs) / 2
        gains = np.nan_to_num(bank.gains(y, span, searched), nan=0.0, posinf=0.0)
        logs += np.logaddexp(0, gains - penalty)
    return FittedNull(read(span.detrend(y), span, normalized(logs), bank.models))


def fit_plain_walks(y: Array, span: Span) -> FittedNull:
    """Fit a stack of series whose changes are uncorrelated under the null."""
    return FittedNull(read(span.detrend(y), span, np.ones((len(y), 1)), Arma.of(1.0)))


def fit_seasonal_walks(
    y: Array, span: Span, period: int, *, moving_average: bool, long_run: tuple[str, ...] = ()
) -> FittedNull:
    """Fit a stack of one with every seasonal root, and perhaps a second root in the long run.

    The likelihood of the roots and of any seasonal `moving_average` is exact, and the bank then
    weighs what they leave. `long_run` names the statistics that are not about the seasons.
    """
    u = with_absent_periods(span.detrend(y, 0.0), span.times, period)
    whole = (LinearTrend() + Seasonal(period)).spanned(u.shape[1])
    u, line, bank = whole.detrend(u), LinearTrend().spanned(whole.nobs), Bank((0.0,))
    priors = _SEASONAL_MOVING_AVERAGES if moving_average else {0.0: 1.0}
    ordinary, gap = (Filter((1,), (1,)), Filter((1, -1), (1,))), (0,) * (period - 1)
    seasons, logs = [], []
    for root, (theta, prior) in product(ordinary, priors.items()):
        seasons.append(root * Filter((1, *gap, -1), (1, *gap, theta)))
        shocks, log_det = seasons[-1].shocks(u, whole.basis)
        logs.append(bank.log_weights(shocks, line) + np.log(prior) - log_det / 2)
    weights, evidence = normalized(np.hstack(logs)), None
    if moving_average:
        short_run = weights.reshape(len(ordinary), len(priors), -1).sum(axis=1)
        root_index, model = np.unravel_index(short_run.argmax(), short_run.shape)
        x = (ordinary[root_index] * bank.models.filter(int(model))).shocks(u, whole.basis)[0]
        evidence = Evidence(seasonal_evidence_pvalue(x[0], period, list(priors)), long_run)
    readings = read(u, whole, weights, bank.models, seasons)
    return FittedNull(readings, span.times if whole.nobs > span.nobs else None, evidence)


def read(
    u: Array,
    span: Span,
    weights: Array,
    models: Arma,
    seasons: Sequence[Filter] = (),
) -> list[Reading]:
    """Read each series under its picks. `weights` runs through `models` for each of `seasons`."""
    quantiles = (np.arange(_PICKS) + 0.5) / _PICKS
    picks = np.array([np.searchsorted(np.cumsum(row), quantiles) for row in weights])
    filters: dict[int, Filter] = {}
    shocks: dict[tuple[int, int], Array] = {}
    for j in np.unique(picks).tolist():
        season, model = divmod(j, len(models))
        filters[j] = seasons[season] * models.filter(model) if seasons else models.filter(model)
        rows = np.flatnonzero((picks == j).any(axis=1))
        for i, row in zip(rows.tolist(), filters[j].shocks(u[rows], span.basis)[0], strict=True):
            shocks[i, j] = row
    seasonal_mas = np.array([each.ma[-1] for each in seasons])
    readings = []
    for i, own in enumerate(picks):
        distinct, which = np.unique(own, return_inverse=True)
        their_seasons, their_models = np.divmod(own, len(models))
        dynamics = Dynamics.of(
            models, their_models, seasonal_mas[their_seasons] if seasons else None
        )
        table = np.array([shocks[i, j] for j in distinct.tolist()])
        readings.append(Reading([filters[j] for j in distinct.tolist()], table, which, dynamics))
    return readings
