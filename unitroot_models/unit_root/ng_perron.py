"""Ng and Perron's M tests."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..builtin import ChosenStatistic
from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..lags import LagsLike
from ..numerics import Array
from ..results.base import Evaluation
from .local import DetrendedRegression


class NgPerron(DetrendedRegression, ChosenStatistic):
    r"""Ng and Perron's modified tests, built to withstand a negative moving-average root.

    On the quasi-difference detrended series :math:`x`, with its autoregressive long-run variance
    :math:`\omega^2`, :math:`G = T^{-2} \sum_{t<T} x_t^2` and :math:`E = x_T^2 / T`,

    .. math::

        MZ_\alpha = (E - \omega^2) / 2G, \quad MSB = \sqrt{G / \omega^2}, \quad
        MZ_t = MZ_\alpha \cdot MSB, \quad MP_T = (c^2 G + b E) / \omega^2,

    where :math:`b` is :math:`1 - c` with a trend and :math:`-c` without. Small values reject.
    ``fit`` returns :class:`RegressionResults`, whose summary shows all four.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`. The default lag rule is ``"maic"``.
    statistic : {"mza", "mzt", "msb", "mpt"}, default "mza"
        The one that decides.
    c, initial, lag_detrending
        See :class:`QDDetrendedADF`.

    References
    ----------
    Ng, S. and P. Perron (2001). Lag length selection and the construction of unit root tests
    with good size and power. *Econometrica* 69, 1519-1554.
    """

    _name = "Ng-Perron tests"
    _statistics: ClassVar[Mapping[str, str]] = {
        "mza": "MZa",
        "mzt": "MZt",
        "msb": "MSB",
        "mpt": "MPT",
    }

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "maic",
        *,
        statistic: str = "mza",
        c: float | str | None = None,
        initial: str = "zero",
        lag_detrending: str = "ols",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self._set_alternative(c, initial, allow_zero=False)
        self._set_lag_detrending(lag_detrending)
        self._choose(statistic)

    def _compute(self, y: Array, span: Span) -> Evaluation:
        regression = self._regression(y, span)
        x, omega2 = regression.detrended, regression.fit.long_run_variance
        squares = np.vecdot(x[:, :-1], x[:, :-1]) / span.nobs**2
        end = x[:, -1] ** 2 / span.nobs
        mza = (end - omega2) / (2 * squares)
        msb = np.sqrt(squares / omega2)
        mpt = (self.c**2 * squares + (span.trending - self.c) * end) / omega2
        statistics = {"mza": mza, "mzt": mza * msb, "msb": msb, "mpt": mpt}
        return Evaluation(statistics, regression.fit.nobs, regression.lags, regression)

    @property
    def _reported(self) -> list[str]:
        return list(self._statistics)

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        return [*super()._facts(lags), ("Deciding statistic", self._label(self.statistic))]
