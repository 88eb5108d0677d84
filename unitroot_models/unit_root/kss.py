"""Kapetanios, Shin and Snell's test against a smooth-transition autoregression."""

from ..display import papers
from ..inference.procedure import Evaluation
from ..inference.published import Asymptotic
from ..model.base import UnitRootTest
from ..numerics import Array
from ..results.description import Description
from ..results.regression import RegressionResults
from ..strategies.dickey_fuller import dickey_fuller


class KSS(UnitRootTest[RegressionResults]):
    r"""A unit-root test against a series that wanders near its trend but returns from afar.

    With :math:`u` the OLS-detrended series, the statistic is the t-ratio of :math:`a` in

    .. math:: \Delta u_t = a u_{t-1}^3 + \sum_{j=1}^k \beta_j \Delta u_{t-j} + e_t .

    ``fit`` returns :class:`RegressionResults`.

    Parameters
    ----------
    endog, trend, lags, missing, time
        See :class:`UnitRootTest`.

    References
    ----------
    Kapetanios, G., Y. Shin and A. Snell (2003). Testing for a unit root in the nonlinear STAR
    framework. *Journal of Econometrics* 112, 359-379.
    """

    title = "Kapetanios-Shin-Snell test"
    published_calibration = Asymptotic
    shipped_table = "KSS"
    references = (papers.KAPETANIOS_SHIN_SNELL_2003,)

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistic ``t``."""
        span = self.trend.spanned(y.shape[-1])
        u = span.bridged(span.detrend(y))
        fit = dickey_fuller(u, self.lags, level=u * u * u)
        return Evaluation({"t": fit.t}, lags=fit.lags, nobs=fit.nobs, regression=fit)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return super().describe().amend(labels={"t": "KSS t"})

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        return f"{super().alternative_hypothesis[:-1]}, and returns faster from farther away."
