"""Kao's test for cointegration in a panel."""

from collections.abc import Mapping

import numpy as np

from ...display import papers
from ...errors import UnitRootError
from ...inference.null.lookup import Distributions
from ...inference.procedure import Evaluation
from ...numerics import Array
from ...numerics.autoregression import groups
from ...numerics.lagged import bartlett_covariance, lag_view
from ...numerics.least_squares import inverse, regress
from ...results.description import Description
from ...strategies.dickey_fuller import dickey_fuller
from ...strategies.lags import LagSelector
from ...strategies.span import Span
from ...strategies.values import changed
from ..published import ShiftedNormal
from .base import PanelRelationTest
from .regressions import ColumnFit, chosen_lags, require_criterion


class Kao(PanelRelationTest):
    """The pooled Dickey-Fuller test on the residuals of one regression for all the units.

    Its **null is no cointegration**. The units share their slopes, and the lags and coefficients of
    the test regression, whose t-ratio is ``t``. The slopes are the results' `estimates`. Units with
    large shocks count for more, and the panel must be balanced. ``fit`` returns
    :class:`PanelRelationResults`.

    Parameters
    ----------
    frame, y, x, trend, lags, by, time, kernel_lags, missing, unusable
        See :class:`PanelRelationTest`. ``fit("published")`` needs ``trend="c"``, and it alone uses
        the kernel.

    References
    ----------
    Kao, C. (1999). Spurious regression and residual-based tests for cointegration in panel data.
    *Journal of Econometrics* 90, 1-44.
    """

    title = "Kao test for panel cointegration"
    references = (papers.KAO_1999,)
    balanced, has_kernel = True, False

    def check_rule(self, lags: LagSelector) -> None:
        """Refuse a rule that cannot choose the lags of a pooled regression."""
        require_criterion(lags)

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return the pooled t-ratio and slopes, and each unit's own t-ratio on those residuals."""
        stacked = span.detrend(y).swapaxes(1, 2).reshape(len(y), self.regressors + 1, -1)
        slopes, e, _ = regress(stacked[:, 0], stacked[:, 1:])
        e = span.bridged(e.reshape(*y.shape[:2], -1))
        longest = self.lags.largest_order(span.nobs, span.size + self.regressors)
        lags = chosen_lags(self.lags, longest, _pooled_columns(e, longest), 1)
        t, own = np.full(len(y), np.nan), np.full(y.shape[:2], np.nan)
        for k, panels in groups(lags):
            t[panels] = ColumnFit.of(_pooled_columns(e[panels], k)).t_ratio(0)
            units = dickey_fuller(e[panels].reshape(-1, span.nobs), k, span, detrended=True)
            own[panels] = units.t.reshape(-1, self.count)
        common = {"t": t, "lags": lags} | {f"beta{j}": x for j, x in enumerate(slopes.T, 1)}
        if self.as_published:
            common["ratio"] = self._variance_ratio(np.diff(y), span.nobs)
        return {"statistic": own} | {name: x.repeat(self.count) for name, x in common.items()}

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistic of a stack of panels, with the common lags and slopes."""
        found = super().evaluate(y)
        slopes = {name: x[:, 0] for name, x in found.details.items() if name.startswith("beta")}
        return changed(found, lags=found.details["lags"][:, 0].astype(int), estimates=slopes)

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistic ``t``, before it is standardised."""
        return {"t": means["t"]}

    def published_settings(self) -> dict[str, object]:
        """Ask for the ratio of variances, unless the paper has no distribution for these terms."""
        if self.trend.polynomial_degree != 0:
            raise UnitRootError(
                "Kao's published distribution is for a constant in each unit, and no other terms. "
                "Pass trend='c', or use fit() or Pedroni."
            )
        return super().published_settings()

    def limits(self, means: Mapping[str, float]) -> Distributions:
        """Return the normal distribution that the ratio of variances implies."""
        ratio = means["ratio"]
        mean = -np.sqrt(1.5 * self.count * ratio)
        return {"t": ShiftedNormal("left", mean, 0.5 / ratio + 0.3 * ratio)}

    def describe(self) -> Description:
        """Return the words of the summary."""
        words = super().describe()
        return words.amend(
            labels={"t": "Kao t"},
            lag_choice=f"{self.lags.in_words()}, for all the units",
            departures="Programs differ in how they estimate the ratio of short-run to long-run "
            "variance that standardises t. Ours was checked against none of them.",
        )

    def _variance_ratio(self, changes: Array, nobs: int) -> Array:
        """Return the short-run over the long-run variance of the change in y, given those in x."""
        short, long = (
            inverse(bartlett_covariance(changes, lags).mean(axis=1))[:, 0, 0]
            for lags in (0, self.truncation_lag(nobs))
        )
        return long / short  # each is one over a conditional variance


def _pooled_columns(e: Array, lags: int) -> Array:
    """Return the lagged level, the lagged changes and the change, with all units' rows in turn."""
    steps = np.moveaxis(lag_view(np.diff(e), lags), 2, 0)
    return np.stack([e[..., lags:-1], *steps[1:], steps[0]], axis=1).reshape(len(e), lags + 2, -1)
