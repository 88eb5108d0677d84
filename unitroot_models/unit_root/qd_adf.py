"""Dickey-Fuller tests after quasi-difference (GLS) detrending."""

from collections.abc import Mapping
from typing import Any, ClassVar

from ..builtin import ChosenStatistic
from ..deterministics import TrendLike
from ..deterministics.span import Span
from ..lags import LagsLike
from ..numerics import Array
from ..results.base import Evaluation
from .adf import dickey_fuller_statistics
from .local import DetrendedRegression


class QDDetrendedADF(DetrendedRegression, ChosenStatistic):
    r"""The ADF coefficient test or t-test after quasi-difference detrending.

    The deterministic terms are estimated by regressing :math:`y_t - \bar a y_{t-1}` on the same
    transform of the terms, with :math:`\bar a = 1 + c/T`. The Dickey-Fuller regression is then
    run on what is left, without deterministic terms. ``fit`` returns :class:`RegressionResults`.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`.
    c : float or "optimal", optional
        The local alternative. The default is -7, or -13.5 with a trending term, or -10 with a
        stationary start. ``"optimal"`` is :func:`power.optimal_c` for these terms.
    statistic : {"coefficient", "t"}, default "coefficient"
        The form of :class:`ADFCoefficient` or of :class:`ADF`.
    initial : {"zero", "stationary"}, default "zero"
        ``"stationary"`` weights the first observation by :math:`\sqrt{1 - \bar a^2}` (Elliott
        1999), which keeps more power when the series starts far from its trend.
    lag_detrending : {"ols", "qd"}, default "ols"
        The series on which lags are chosen. Perron and Qu (2007) recommend OLS residuals.

    References
    ----------
    Xiao, Z. and P. C. B. Phillips (1998). An ADF coefficient test for a unit root in ARMA models
    of unknown order. *Econometrics Journal* 1, 27-43.
    """

    _name = "QD-detrended Dickey-Fuller test"
    _statistics: ClassVar[Mapping[str, str]] = {"t": "DF-GLS t", "coefficient": "QD coefficient"}

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        c: float | str | None = None,
        statistic: str = "coefficient",
        initial: str = "zero",
        lag_detrending: str = "ols",
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self._set_alternative(c, initial)
        self._set_lag_detrending(lag_detrending)
        self._choose(statistic)

    def _compute(self, y: Array, span: Span) -> Evaluation:
        return dickey_fuller_statistics(self._regression(y, span))

    @property
    def _family(self) -> str:
        return "QDDetrendedADF"


class DFGLS(QDDetrendedADF):
    """Elliott, Rothenberg and Stock's DF-GLS test: :class:`QDDetrendedADF` as a t-test.

    Its power is close to the most that any unit-root test can have, so long as the series starts
    near its trend.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`.
    c, initial, lag_detrending
        See :class:`QDDetrendedADF`.

    References
    ----------
    Elliott, G., T. J. Rothenberg and J. H. Stock (1996). Efficient tests for an autoregressive
    unit root. *Econometrica* 64, 813-836.

    Examples
    --------
    >>> gnp = ur.datasets.load_nelson_plosser()["realgnp"]
    >>> round(ur.DFGLS(gnp, trend="ct", lags=2).fit().statistic, 3)
    -2.876
    """

    _name = "DF-GLS test"

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        c: float | str | None = None,
        initial: str = "zero",
        lag_detrending: str = "ols",
        missing: str = "raise",
    ) -> None:
        super().__init__(
            endog,
            trend,
            lags,
            c=c,
            statistic="t",
            initial=initial,
            lag_detrending=lag_detrending,
            missing=missing,
        )
