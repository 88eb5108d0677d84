"""Pedroni's tests for cointegration in a panel."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from ...cointegration.estimators import first_order_root
from ...cointegration.residuals import residuals
from ...display import papers
from ...inference.null.lookup import Distributions
from ...numerics import Array
from ...numerics.least_squares import regress
from ...results.description import Description
from ...strategies.dickey_fuller import dickey_fuller
from ...strategies.span import Span
from ..published import ShiftedNormal
from .base import PanelRelationTest, with_paper_terms
from .moments import DEPARTURE, RESIDUAL, limit_moments

# Each statistic's label, and the kind of moments that it has.
_STATISTICS = {
    "group_adf": ("Group ADF", "group t"),
    "group_pp": ("Group PP", "group t"),
    "group_rho": ("Group rho", "group rho"),
    "panel_adf": ("Panel ADF", "panel t"),
    "panel_pp": ("Panel PP", "panel t"),
    "panel_rho": ("Panel rho", "panel rho"),
    "panel_v": ("Panel v", "panel v"),
}


class Pedroni(PanelRelationTest):
    r"""Tests on the residuals of each unit's own regression, whose **null is no cointegration**.

    ``group_adf`` decides: it is the sum of the units' :class:`EngleGranger` t-ratios over
    :math:`\sqrt N`. ``group_pp`` and ``group_rho`` use a kernel in place of lags. ``panel_adf``,
    ``panel_pp``, ``panel_rho`` and the variance ratio ``panel_v`` pool the units' sums, weighted by
    the long-run variance of y's changes given x's. The panel may be unbalanced. ``fit`` returns
    :class:`PanelRelationResults`.

    Parameters
    ----------
    frame, y, x, trend, lags, by, time, kernel_lags, missing, unusable
        See :class:`PanelRelationTest`.

    References
    ----------
    Pedroni, P. (1999). Critical values for cointegration tests in heterogeneous panels with
    multiple regressors. *Oxford Bulletin of Economics and Statistics* 61, 653-670.

    Pedroni, P. (2004). Panel cointegration: asymptotic and finite sample properties of pooled time
    series tests with an application to the PPP hypothesis. *Econometric Theory* 20, 597-625.
    """

    title = "Pedroni test for panel cointegration"
    references = (papers.PEDRONI_1999, papers.PEDRONI_2004)
    tails = MappingProxyType({"panel_v": "right"})

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's three statistics, and its weighted share of the pooled sums."""
        y, nobs, kernel = y.reshape(-1, *y.shape[2:]), span.nobs, self.kernel(span.nobs)
        e, changes = residuals(y, span), np.diff(with_paper_terms(y, span))
        weight = 1 / kernel.estimate(regress(changes[:, 0], changes[:, 1:])[1])

        adf = dickey_fuller(e, self.lags, span, detrended=True)
        s2 = adf.estimates.rss / adf.estimates.df_resid
        bb = s2 / adf.estimates.gamma_se**2

        root, squares = first_order_root(e), np.vecdot(e[:, :-1], e[:, :-1])
        u = e[:, 1:] - root[:, None] * e[:, :-1]
        omega2 = kernel.estimate(u)
        products = (root - 1) * squares - ((nobs - 1) * omega2 - np.vecdot(u, u)) / 2
        # Powers of the length put long and short units on one scale.
        return {
            "statistic": adf.t,
            "lags": adf.lags,
            "pp": products / np.sqrt(omega2 * squares),
            "rho": nobs * products / squares,
            "ab": weight * adf.estimates.gamma * bb / nobs,
            "bb": weight * bb / nobs**2,
            "s2": weight * s2,
            "products": weight * products / nobs,
            "squares": weight * squares / nobs**2,
            "omega2": weight * omega2,
        }

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the seven statistics, before they are standardised."""
        statistics = {
            "group_adf": means["statistic"],
            "group_pp": means["pp"],
            "group_rho": means["rho"],
            "panel_adf": means["ab"] / np.sqrt(means["s2"] * means["bb"]),
            "panel_pp": means["products"] / np.sqrt(means["omega2"] * means["squares"]),
            "panel_rho": means["products"] / means["squares"],
            "panel_v": 1 / means["squares"],
        }
        return {name: np.sqrt(self.count) * x for name, x in statistics.items()}

    def limits(self, means: Mapping[str, float]) -> Distributions:
        """Return normal distributions, whose means grow with the root of the number of units."""
        moments, limits = limit_moments(RESIDUAL, self.regressors, self.trend, self.nobs), {}
        for name, (_, kind) in _STATISTICS.items():
            mean, variance = moments[kind]
            tail = self.tails.get(name, self.tail)
            limits[name] = ShiftedNormal(tail, mean * np.sqrt(self.count), variance)
        return limits

    def describe(self) -> Description:
        """Return the words of the summary."""
        departures = [DEPARTURE, "The pooled statistics were checked against no other program."]
        if len(self.cohorts) > 1:
            departures.append("Each unit's sums are scaled by its own length.")
        words = super().describe()
        return words.amend(
            labels={name: label for name, (label, _) in _STATISTICS.items()},
            facts={"Deciding statistic": "Group ADF"},
            departures=departures,
        )
