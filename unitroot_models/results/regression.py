"""The results of a test that rests on a Dickey-Fuller regression."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..dickey_fuller import DickeyFuller
from ..lags import LagSelector
from ..numerics import Array
from ..numerics.autoregression import LagSearch
from ..numerics.lagged import lag_view
from . import formatting, plots
from .base import TestResults


class RegressionResults(TestResults):
    """:class:`TestResults` with the regression behind the statistic.

    Series come back with the index of pandas input, and as arrays for any other.
    """

    @property
    def _regression(self) -> DickeyFuller:
        assert self._evaluation.regression is not None
        return self._evaluation.regression

    @property
    def rho(self) -> float:
        """The least-squares estimate of the sum of the autoregressive coefficients."""
        return 1 + float(self._regression.fit.gamma[0])

    @property
    def _detrended(self) -> Array:
        return self._evaluation.details.get("detrended", self._regression.detrended)[0]

    @property
    def detrended(self) -> Any:
        """The series less its deterministic part, as the test estimates it."""
        data = self.model._data
        return data.sample.like_input(self._detrended * data.unit)

    @property
    def resid(self) -> Any:
        """The residuals of the test regression."""
        data = self.model._data
        return data.sample.like_input(self._regression.coefficients()[1][0] * data.unit, "resid")

    @cached_property
    def lag_table(self) -> pd.DataFrame:
        """Each candidate lag order on the common rows.

        The columns are ``sigma2``, the root ``rho``, ``last_lag_t`` (the absolute t-ratio of the
        longest lag), the rule's ``criterion`` if it has one, and ``chosen``.
        """
        regression, rule = self._regression, self.model._lag_rule
        u, chosen = regression.detrended, int(regression.lags[0])
        with np.errstate(all="ignore"):
            search = regression.search or LagSearch(
                np.diff(u), chosen, level=u, terms=regression.terms
            )
            columns = {
                "sigma2": search.sigma2[0] * np.square(self.model._data.unit),
                "rho": np.where(np.isnan(search.rss[0]), np.nan, 1 + search.gamma[0]),
                "last_lag_t": np.where(search.lags > 0, search.tvalues[0], np.nan),
            }
            if regression.search and type(rule).criterion is not LagSelector.criterion:
                columns["criterion"] = rule.criterion(search)[0]
        table = pd.DataFrame(columns, index=pd.Index(search.lags, name="lags"))
        return table.assign(chosen=search.lags == chosen).iloc[
            rule.min_lags if regression.search else chosen :
        ]

    @cached_property
    def regression(self) -> Any:
        """The test regression as a statsmodels OLS result, built on first use.

        Its own p-value for ``level.L1`` does not apply under a unit root.
        """
        from statsmodels.regression.linear_model import OLS

        data, k = self.model._data, int(self._regression.lags[0])
        terms = self._regression_terms()
        level = self._regression.detrended[0] * data.unit if terms is None else data.sample.values
        lagged = lag_view(np.diff(level), k)
        columns = {"level.L1": level[k:-1], **{f"diff.L{j}": lagged[j] for j in range(1, k + 1)}}
        columns |= {name: column[k + 1 :] for name, column in (terms or {}).items()}
        endog = data.sample.series(lagged[0], "diff")
        return OLS(endog, pd.DataFrame(columns, index=endog.index)).fit(method="qr")

    def _regression_terms(self) -> dict[str, Array] | None:
        """Return the deterministic columns inside the regression; None if removed beforehand."""
        if self._regression.terms is None:
            return None
        trend, nobs = self.model.trend, self.model._nobs
        return dict(zip(trend.names(nobs), trend._matrix(nobs).T, strict=True))

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values, `rho` among them."""
        return super().to_dict() | {"rho": self.rho}

    def _root_lags(self) -> int:
        if not self.model._autoregressive:
            return super()._root_lags()
        return int(self._regression.lags[0])

    def _estimates(self) -> list[tuple[str, object]]:
        return [("Estimated root", f"{formatting.number(self.rho)} ({self.nobs:,} rows)")]

    def _trend_path(self) -> tuple[Array | None, str]:
        data = self.model._data
        fitted = data.sample.values - self._detrended * data.unit
        return fitted if self.model._span.size else None, "fitted trend"

    def _panels(self) -> dict[str, Any]:
        panels = super()._panels()
        if self._regression.search is not None:
            chosen = int(self._regression.lags[0])
            panels["lags"] = lambda ax: plots.lag_criterion(ax, self.lag_table, chosen)
        return panels
