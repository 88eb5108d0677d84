"""Pesaran's cross-sectionally augmented test."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from unitroot_models.extend import (
    Array,
    Description,
    LagsLike,
    PanelTest,
    Span,
    TrendLike,
    UnitRootError,
)

from ..numerics.autoregression import groups
from ..numerics.break_scan import orthogonalized
from ..numerics.lagged import lag_view
from ..numerics.least_squares import last_t_ratio

# Pesaran's bounds on a unit's t-ratio, by the degree of the trend.
_BOUNDS = {-1: (-6.12, 4.16), 0: (-6.19, 2.61), 1: (-6.42, 1.70)}


class CIPS(PanelTest):
    r"""The mean of Dickey-Fuller t-ratios that allow for one common factor, in a balanced panel.

    Each unit's regression also has the lagged mean over the units, :math:`\bar y_{t-1}`, and
    :math:`\Delta \bar y_t, \dots, \Delta \bar y_{t-k}`. ``cips`` decides; ``cips_truncated`` first
    clips each t-ratio to Pesaran's bounds. The units should be in comparable scales, as logarithms
    are. ``fit`` returns :class:`PanelResults`.

    Parameters
    ----------
    frame, trend, by, time, value, missing
        See :class:`extend.PanelTest`.
    lags : int, str or LagSelector, default 1
        A rule chooses each unit's order in the regression with :math:`\bar y_{t-1}` and
        :math:`\Delta \bar y_t` alone.

    References
    ----------
    Pesaran, M. H. (2007). A simple panel unit root test in the presence of cross-section
    dependence. *Journal of Applied Econometrics* 22, 265-312.
    """

    title = "Pesaran's CIPS panel unit-root test"
    balanced, separable = True, False

    def __init__(
        self,
        frame: Any,
        trend: TrendLike = "c",
        lags: LagsLike = 1,
        *,
        by: Any = None,
        time: Any = None,
        value: Any = None,
        missing: str = "raise",
    ) -> None:
        super().__init__(frame, trend, lags, by=by, time=time, value=value, missing=missing)
        if self.count < 3:
            raise UnitRootError("CIPS needs at least three units.")
        size = self.cohorts[0].span.size
        if self.lags.min_lags > (most := (self.nobs - size - 6) // 3):
            raise UnitRootError(
                f"CIPS on {self.nobs} dates can have at most {max(most, 0)} lags, and needs "
                f"at least {size + 6}."
            )

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's t-ratio, as it is and clipped."""
        u = span.bridged(span.detrend(y))
        mean, inside = u.mean(axis=1), span.smooth if span.smooth.spans_own_lags else None
        lags = self._lags(u, mean, span, inside)
        t = np.full(lags.shape, np.nan)
        for k, _ in groups(lags.ravel()):
            basis = (
                np.empty((0, span.nobs - 1 - k)) if inside is None else inside.regression_terms(k)
            )
            common = np.concatenate([mean[:, None, k:-1], lag_view(np.diff(mean), k)], axis=1)
            common = orthogonalized(common - (common @ basis.T) @ basis)[0]
            common = np.concatenate(
                [np.broadcast_to(basis, (len(y), *basis.shape)), common], axis=1
            )
            steps = np.moveaxis(lag_view(np.diff(u), k), 2, 0)
            columns = [*steps[1:], u[..., k:-1], steps[0]]
            loads = [x @ common.mT for x in columns]
            gram = [
                [np.vecdot(x, columns[j]) - np.vecdot(loads[i], loads[j]) for j in range(i + 1)]
                for i, x in enumerate(columns)
            ]
            t = np.where(
                lags == k, last_t_ratio(gram, common.shape[2] - common.shape[1] - k - 1), t
            )
        bounds = _BOUNDS.get(
            span.degree if span.degree is not None else int(span.trending), _BOUNDS[1]
        )
        return {"statistic": t, "clipped": t.clip(*bounds), "lags": lags}

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistics ``cips`` and ``cips_truncated``."""
        return {"cips": means["statistic"], "cips_truncated": means["clipped"]}

    def work(self, nobs: int) -> float:
        """Return the cost of every unit's regression."""
        return nobs * self.count * (70.0 if self.lags.min_lags == self.lags.max_lags else 400.0)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return super().describe().amend(labels={"cips": "CIPS", "cips_truncated": "Truncated"})

    def _lags(self, u: Array, mean: Array, span: Span, inside: Span | None) -> Array:
        most = min(
            self.lags.largest_order(span.nobs, span.size),
            (span.nobs - span.size - 6) // (3 if self.lags.max_lags else 5),
        )
        if most <= self.lags.min_lags:
            return np.full(u.shape[:2], self.lags.min_lags)
        extra = np.stack(
            np.broadcast_arrays(mean[:, None, :-1], np.diff(mean)[:, None], u[..., :-1]), axis=2
        )
        terms = None if inside is None else inside.regression_terms
        flat = extra.reshape(-1, *extra.shape[2:])
        return self.lags.search_stack(
            np.diff(u).reshape(len(flat), -1), most, terms=terms, extra=flat
        )[0].reshape(u.shape[:2])
