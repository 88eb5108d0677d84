"""Dickey and Fuller's (1981) joint tests of the root and the deterministic terms."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from ..builtin import BuiltinTest
from ..deterministics import Constant
from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..numerics import Array
from ..numerics.autoregression import Autoregression
from ..results.base import Evaluation


class PhiTests(BuiltinTest):
    """The F statistics of an ADF regression, as a test so that they get null distributions."""

    tail = "right"
    _name = "Dickey-Fuller joint tests"
    _statistics: ClassVar[Mapping[str, str]] = {"phi1": "phi1", "phi2": "phi2", "phi3": "phi3"}

    def _compute(self, y: Array, span: Span) -> Evaluation:
        full = DickeyFuller.ols(y, span, self.lags).fit

        def f_ratio(restrictions: int, drift: bool) -> Array:
            terms = Constant()._span(span.nobs).regression_terms if drift else None
            restricted = Autoregression.fit(np.diff(y), full.lags, terms=terms)
            return (restricted.rss / full.rss - 1) * full.df_resid / restrictions

        if span.size == 1:
            statistics = {"phi1": f_ratio(2, drift=False)}
        else:
            statistics = {"phi2": f_ratio(3, drift=False), "phi3": f_ratio(2, drift=True)}
        return Evaluation(statistics, full.nobs, full.lags)
