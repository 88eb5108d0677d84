"""Levin, Lin and Chu's test."""

from collections.abc import Mapping

import numpy as np

from ..display import papers
from ..numerics import Array
from ..results.description import Description
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.long_run_variance import Bartlett
from ..strategies.span import Span
from .base import PanelTest


class LevinLinChu(PanelTest):
    r"""The pooled Dickey-Fuller test, for a balanced panel of independent units with one root.

    Each unit's difference and lagged level are purged of its terms and lags, and scaled by its
    shocks. ``t_delta`` is the t-ratio of the pooled regression. ``t_star`` decides: it removes a
    bias that grows with :math:`S`, the mean ratio of the long-run to the short-run standard
    deviation, and its two constants are simulated. The long-run variance is that of the
    differences less the *differenced* terms. ``fit`` returns :class:`PanelResults`.

    Parameters
    ----------
    frame, trend, lags, by, time, value, missing, unusable
        See :class:`extend.PanelTest`.

    References
    ----------
    Levin, A., C.-F. Lin and C.-S. J. Chu (2002). Unit root tests in panel data: asymptotic and
    finite-sample properties. *Journal of Econometrics* 108, 1-24.
    """

    title = "Levin-Lin-Chu panel unit-root test"
    references = (papers.LEVIN_LIN_CHU_2002,)
    statistic, balanced = "t_star", True

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's share of the pooled sums."""
        (ve, vv, ratio, rows), own = self._sums(y, span)
        mean, cov = self.null_moments(span, lambda y, span: self._sums(y, span)[0][:3])
        # The bias of the numerator for each unit of the ratio, and the variance that is left.
        bias = mean[0] / mean[2]
        variance = (cov[0, 0] - 2 * bias * cov[0, 2] + bias**2 * cov[2, 2]) / mean[1]
        return own | {
            "ve": ve,
            "vv": vv,
            "ee": rows + ve**2 / vv,
            "rows": rows,
            "S": ratio,
            "bias": bias,
            "variance": variance,
        }

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistics ``t_delta`` and ``t_star``."""
        ve, vv = means["ve"], means["vv"]
        scale = np.sqrt(self.count * means["rows"] / (vv * means["ee"] - ve**2))
        adjusted = (ve - means["bias"] * means["S"]) / np.sqrt(means["variance"])
        return {"t_delta": scale * ve, "t_star": scale * adjusted}

    def estimate(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the pooled coefficient ``delta``, which is the root less 1, and ``S``."""
        return {"delta": means["ve"] / means["vv"], "S": means["S"]}

    def describe(self) -> Description:
        """Return the words of the summary."""
        return super().describe().amend(labels={"t_delta": "Pooled t", "t_star": "LLC t*"})

    def _sums(self, y: Array, span: Span) -> tuple[list[Array], dict[str, Array]]:
        fit = dickey_fuller(y, self.lags, span)
        found = fit.estimates
        vv = found.nobs / found.df_resid / found.gamma_se**2
        bandwidth = min(round(3.21 * span.nobs ** (1 / 3)), span.nobs - 2) + 1
        omega2 = Bartlett(bandwidth).estimate(np.diff(span.detrend(y, 0.0)))
        ratio = np.sqrt(omega2 * found.nobs / found.rss)
        sums = [found.gamma * vv, vv, ratio, 1.0 * found.nobs]
        return sums, {"statistic": fit.t, "lags": fit.lags}
