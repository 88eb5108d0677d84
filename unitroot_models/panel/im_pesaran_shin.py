"""Im, Pesaran and Shin's test."""

from collections.abc import Mapping

import numpy as np

from ..display import papers
from ..numerics import Array
from ..results.description import Description
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.span import Span
from .base import PanelTest


class ImPesaranShin(PanelTest):
    r"""The mean of the units' :class:`ADF` t-ratios, for independent units with roots of their own.

    ``t_bar`` is that mean. ``W`` decides: it is :math:`\sqrt N (\bar t - \bar E) / \sqrt{\bar V}`,
    with :math:`E` and :math:`V` the null mean and variance of each unit's t-ratio, simulated at its
    own length with the lag search included. ``fit`` returns :class:`PanelResults`.

    Parameters
    ----------
    frame, trend, lags, by, time, value, missing, unusable
        See :class:`extend.PanelTest`.

    References
    ----------
    Im, K. S., M. H. Pesaran and Y. Shin (2003). Testing for unit roots in heterogeneous panels.
    *Journal of Econometrics* 115, 53-74.
    """

    title = "Im-Pesaran-Shin panel unit-root test"
    references = (papers.IM_PESARAN_SHIN_2003,)
    statistic = "W"

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's t-ratio and its null moments."""
        fit = dickey_fuller(y, self.lags, span)
        mean, variance = self.null_moments(
            span, lambda y, span: [dickey_fuller(y, self.lags, span).t]
        )
        return {"statistic": fit.t, "lags": fit.lags, "mean": mean, "variance": variance}

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistics ``t_bar`` and ``W``."""
        w = np.sqrt(self.count / means["variance"]) * (means["statistic"] - means["mean"])
        return {"t_bar": means["statistic"], "W": w}

    def describe(self) -> Description:
        """Return the words of the summary."""
        return super().describe().amend(labels={"t_bar": "t-bar", "W": "IPS W"})
