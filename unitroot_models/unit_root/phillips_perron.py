"""The Phillips-Perron tests."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from ..builtin import ChosenStatistic, KernelTest
from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..inputs.arguments import as_choice
from ..long_run_variance import LongRunVariance
from ..numerics import Array
from ..results.base import Evaluation
from .local import QuasiDifferenced


class PhillipsPerron(QuasiDifferenced, KernelTest, ChosenStatistic):
    r"""The Dickey-Fuller regression without lags, corrected through a long-run variance.

    With residual variance :math:`\gamma_0`, long-run variance :math:`\lambda^2`, and
    :math:`m = n \, \mathrm{se}(\hat a) / s`,

    .. math::

        Z_\alpha = n \hat a - \tfrac12 m^2 (\lambda^2 - \gamma_0), \qquad
        Z_t = t \sqrt{\gamma_0} / \lambda - \tfrac12 m (\lambda^2 - \gamma_0) / \lambda .

    ``fit`` returns :class:`RegressionResults`.

    Parameters
    ----------
    endog, trend, missing
        See :class:`UnitRootTest`.
    lags : int or "auto", default "auto"
        The truncation lag of the kernel. ``"auto"`` chooses it from the residuals.
    statistic : {"t", "coefficient"}, default "t"
        :math:`Z_t` or :math:`Z_\alpha`.
    detrending : {"ols", "qd"}, default "ols"
        Put the deterministic terms in the regression, or remove them by quasi-differencing.
    c, initial
        For ``detrending="qd"``; see :class:`QDDetrendedADF`.
    long_run_variance : str or LongRunVariance, default "bartlett"
        The estimator of :math:`\lambda^2`.

    References
    ----------
    Phillips, P. C. B. and P. Perron (1988). Testing for a unit root in time series regression.
    *Biometrika* 75, 335-346.
    """

    detrending: str
    _name = "Phillips-Perron test"
    _statistics: ClassVar[Mapping[str, str]] = {"t": "Z t", "coefficient": "Z coefficient"}

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: int | str = "auto",
        *,
        statistic: str = "t",
        detrending: str = "ols",
        c: float | str | None = None,
        initial: str = "zero",
        long_run_variance: str | LongRunVariance = "bartlett",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, long_run_variance=long_run_variance, missing=missing)
        self._choose(statistic)
        self.detrending = as_choice(detrending, "detrending", ("ols", "qd"))
        if self.detrending == "qd":
            self._set_alternative(c, initial)
        elif c is not None or initial != "zero":
            raise UnitRootError("c and initial apply only with detrending='qd'.")

    def _compute(self, y: Array, span: Span) -> Evaluation:
        if self.detrending == "qd":
            regression = DickeyFuller(self._detrend(y, span), np.zeros(len(y), dtype=int))
        else:
            regression = DickeyFuller.ols(y, span, 0)
        fit = regression.fit
        lambda2, lags = self.long_run_variance._with_lags(regression.coefficients()[1])
        gamma0 = fit.rss / fit.nobs
        m = fit.nobs * fit.gamma_se / np.sqrt(fit.rss / fit.df_resid)
        correction = 0.5 * m * (lambda2 - gamma0)
        statistics = {
            "t": (fit.t_ratio * np.sqrt(gamma0) - correction) / np.sqrt(lambda2),
            "coefficient": fit.nobs * fit.gamma - m * correction,
        }
        return Evaluation(statistics, fit.nobs, lags, regression)

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        return super()._facts(lags) if self.detrending == "qd" else KernelTest._facts(self, lags)
