"""Dickey and Fuller's (1981) joint tests of the root and the deterministic terms."""

import numpy as np

from ..inference.procedure import Evaluation
from ..model.base import UnitRootTest
from ..numerics import Array
from ..numerics.autoregression import Autoregression
from ..numerics.least_squares import orthonormalize
from ..strategies.dickey_fuller import dickey_fuller


class PhiTests(UnitRootTest):
    """The F statistics of an ADF regression, as a test so that they get null distributions."""

    tail = "right"
    title = "Dickey-Fuller joint tests"

    def evaluate(self, y: Array) -> Evaluation:
        """Return ``phi1`` with a constant, and ``phi2`` and ``phi3`` with a trend."""
        span = self.trend.spanned(y.shape[1])
        full = dickey_fuller(y, self.lags, self.trend).estimates

        def f_ratio(restrictions: int, drift: bool) -> Array:
            terms = (lambda k: orthonormalize(np.diff(span.clock)[None, k:])) if drift else None
            restricted = Autoregression.fit(np.diff(y), full.lags, terms=terms)
            return (restricted.rss / full.rss - 1) * full.df_resid / restrictions

        if not span.has_slope:
            statistics = {"phi1": f_ratio(2, drift=False)}
        else:
            statistics = {"phi2": f_ratio(3, drift=False), "phi3": f_ratio(2, drift=True)}
        return Evaluation(statistics, lags=full.lags, nobs=full.nobs)
