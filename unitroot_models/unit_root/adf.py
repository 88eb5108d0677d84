"""The augmented Dickey-Fuller tests."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from ..builtin import BuiltinTest
from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..numerics import Array
from ..results.base import LEVELS, Evaluation
from ..results.regression import RegressionResults
from .phi import PhiTests


def dickey_fuller_statistics(regression: DickeyFuller) -> Evaluation:
    """Return the t-ratio and the coefficient statistic of a Dickey-Fuller regression."""
    fit = regression.fit
    statistics = {"t": fit.t_ratio, "coefficient": fit.normalized_bias}
    return Evaluation(statistics, fit.nobs, fit.lags, regression)


class ADFResults(RegressionResults):
    """:class:`RegressionResults` with Dickey and Fuller's joint tests."""

    @cached_property
    def phi(self) -> pd.DataFrame:
        """Dickey and Fuller's (1981) F tests, with p-values from the same kind of inference.

        With a constant, ``phi1`` tests for a unit root and no drift. With a linear trend,
        ``phi2`` tests for a unit root, no drift and no trend, and ``phi3`` allows a drift. The
        columns are ``statistic``, ``pvalue`` and the critical values; large values reject.
        """
        model = self.model
        if model.trend._degree not in (0, 1):
            raise UnitRootError("The phi statistics are defined for trend='c' and trend='ct'.")
        joint = PhiTests(model._data.sample, model.trend, model.lags)
        statistics = joint._evaluate(model._data.stack).statistics
        rows = {}
        for name, null in joint._distributions(self._options).items():
            value = float(statistics[name][0])
            rows[name] = [value, null.pvalue(value), *map(null.critical_value, LEVELS.values())]
        columns = ["statistic", "pvalue", *LEVELS]
        return pd.DataFrame(np.array(list(rows.values())), index=list(rows), columns=columns)


class ADF(BuiltinTest):
    r"""The augmented Dickey-Fuller t-test.

    The statistic is the t-ratio of :math:`a` in

    .. math:: \Delta y_t = d_t + a y_{t-1} + \sum_{j=1}^k \beta_j \Delta y_{t-j} + e_t .

    Breaks and other terms that do not span their own lags are removed before the regression,
    which keeps the statistic invariant to them. ``fit`` returns :class:`ADFResults`.

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`.

    References
    ----------
    Said, S. E. and D. A. Dickey (1984). Testing for unit roots in autoregressive-moving average
    models of unknown order. *Biometrika* 71, 599-607.

    Examples
    --------
    >>> gnp = ur.datasets.load_nelson_plosser()["realgnp"]
    >>> results = ur.ADF(gnp, trend="ct", lags=2).fit()
    >>> round(results.statistic, 3), results.reject()
    (-3.354, False)
    """

    _name = "Augmented Dickey-Fuller test"
    _statistics: ClassVar[Mapping[str, str]] = {"t": "ADF t", "coefficient": "ADF coefficient"}
    _results_class = ADFResults

    def _compute(self, y: Array, span: Span) -> Evaluation:
        return dickey_fuller_statistics(DickeyFuller.ols(y, span, self.lags))

    @property
    def _family(self) -> str:
        return "ADF"


class ADFCoefficient(ADF):
    r"""Xiao and Phillips' coefficient form of the augmented Dickey-Fuller test.

    From the regression of :class:`ADF` on :math:`n` rows, the statistic is

    .. math:: ADF_\alpha = n \hat a \, / \, |1 - \textstyle\sum_j \hat\beta_j| .

    Parameters
    ----------
    endog, trend, lags, missing
        See :class:`UnitRootTest`.

    References
    ----------
    Xiao, Z. and P. C. B. Phillips (1998). An ADF coefficient test for a unit root in ARMA models
    of unknown order. *Econometrics Journal* 1, 27-43.
    """

    _name = "Xiao-Phillips ADF coefficient test"

    @property
    def _statistic(self) -> str:
        return "coefficient"
