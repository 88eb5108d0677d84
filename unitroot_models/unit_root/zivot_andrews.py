"""Zivot and Andrews' test, which allows one break at an unknown date."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..builtin import BuiltinTest
from ..deterministics import Deterministics, LevelShift, TrendBreak, TrendLike
from ..deterministics.span import Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..inference.root_interval import RootInterval
from ..inputs.arguments import as_choice, as_real
from ..inputs.labels import show
from ..lags import LagsLike
from ..numerics import Array
from ..numerics.autoregression import groups
from ..numerics.break_scan import scan_breaks
from ..results import plots
from ..results.base import Evaluation
from ..results.regression import RegressionResults

_SHAPES = {"level": (0,), "trend": (1,), "both": (0, 1)}


class ZivotAndrewsResults(RegressionResults):
    """:class:`RegressionResults` at the break date that is least favourable to a unit root."""

    model: "ZivotAndrews"

    @property
    def _position(self) -> int:
        return int(np.nanargmin(self._evaluation.details["path"][0]))

    @property
    def break_date(self) -> Any:
        """The first observation of the new regime: an index label, or a position for an array."""
        label = self.model._data.sample.index[self._position]
        return label.item() if isinstance(label, np.generic) else label

    @property
    def break_statistics(self) -> pd.Series:
        """The t-ratio at every candidate date."""
        return self.model._data.sample.series(self._evaluation.details["path"][0], "t").dropna()

    def rho_conf_int(self, *args: Any, **kwargs: Any) -> RootInterval:
        """Refuse: the interval would ignore that the break date was searched for."""
        raise UnitRootError(
            "An interval for the root does not hold after a search for the break date. If the "
            "date is known in advance, use ADF with LevelShift or TrendBreak."
        )

    @cached_property
    def _terms(self) -> Deterministics:
        terms = self.model.trend
        for shape in _SHAPES[self.model.break_in]:
            terms += (LevelShift, TrendBreak)[shape](self._position)
        return terms

    @cached_property
    def _regression(self) -> DickeyFuller:
        base, span = super()._regression, self._terms._span(self.model._nobs)
        return DickeyFuller(base.detrended, base.lags, span.regression_terms, base.search)

    @property
    def _detrended(self) -> Array:
        return self._terms.detrend(self.model._data.stack[0])

    def _regression_terms(self) -> dict[str, Array]:
        nobs = self.model._nobs
        names = self.model.trend.names(nobs)
        names += [("level_shift", "trend_break")[shape] for shape in _SHAPES[self.model.break_in]]
        return dict(zip(names, self._terms._matrix(nobs).T, strict=True))

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values, with the break date as text."""
        return super().to_dict() | {"break_date": show(self.break_date)}

    def _estimates(self) -> list[tuple[str, object]]:
        return [("New regime from", show(self.break_date)), *super()._estimates()]

    def _panels(self) -> dict[str, Any]:
        def breaks(ax: Any) -> None:
            critical, title = self.critical_values["5%"], f"Minimum at {show(self.break_date)}"
            plots.path(ax, self.break_statistics, critical, "5% critical value", title)

        panels = super()._panels()
        return {"series": panels.pop("series"), "breaks": breaks, **panels}


class ZivotAndrews(BuiltinTest):
    """A unit-root test against stationarity around a trend that breaks once, at an unknown date.

    Break terms are added to the :class:`ADF` regression at each candidate date, and the
    statistic is the smallest t-ratio. Lags are chosen once, without a break. The null has no
    break: a unit root with a large break is rejected too often. ``fit`` returns
    :class:`ZivotAndrewsResults`.

    Parameters
    ----------
    endog, lags, missing
        See :class:`UnitRootTest`.
    trend : str or Deterministics, default "ct"
        The terms that are there before the break. The paper's models all have a linear trend.
    break_in : {"level", "trend", "both"}, default "level"
        What may break: the paper's models A, B and C.
    trim : float, default 0.15
        The share of the sample at each end in which no break is sought.

    References
    ----------
    Zivot, E. and D. W. K. Andrews (1992). Further evidence on the Great Crash, the oil-price
    shock, and the unit-root hypothesis. *Journal of Business & Economic Statistics* 10, 251-270.

    Examples
    --------
    >>> gnp = ur.datasets.load_nelson_plosser()["realgnp"]
    >>> ur.ZivotAndrews(gnp.loc[:1970], lags=8).fit().break_date
    1930
    """

    break_in: str
    trim: float
    _name = "Zivot-Andrews test"
    _statistics: ClassVar[Mapping[str, str]] = {"t": "Minimum t"}
    _results_class = ZivotAndrewsResults

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "ct",
        lags: LagsLike = "bic",
        *,
        break_in: str = "level",
        trim: float = 0.15,
        missing: str = "raise",
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing)
        self.break_in = as_choice(break_in, "break_in", _SHAPES)
        self.trim = as_real(trim, "trim", 0, 0.5)
        span = self._span
        if not span.spans_own_lags or not (
            span.has_constant if self.break_in == "level" else span.has_slope
        ):
            raise UnitRootError(
                "ZivotAndrews needs a constant to break in level and a linear trend to break in "
                "trend, and no breaks or regressors of your own. Use trend='ct'."
            )
        longest = self.lags._limit(self._nobs, span.size)
        least = 2 * longest + span.size + len(_SHAPES[self.break_in]) + 4
        if self._nobs < least or not len(self._candidates(self._nobs, longest)):
            raise UnitRootError(
                f"{self._data.sample.subject}: it is too short for a break and {longest} lags. Use "
                f"fewer lags, less trimming, or at least {max(least, self._nobs + 1)} observations."
            )

    def _compute(self, y: Array, span: Span) -> Evaluation:
        base = DickeyFuller.ols(y, span, self.lags)
        path = np.full(y.shape, np.nan)
        for k, members in groups(base.lags):
            dates = self._candidates(span.nobs, k)
            path[members, dates[0] : dates[-1] + 1] = scan_breaks(
                base.detrended[members],
                k,
                span.regression_terms(k),
                dates - k - 1,
                _SHAPES[self.break_in],
            )
        statistics = {"t": np.fmin.reduce(path, axis=1)}
        return Evaluation(statistics, span.nobs - 1 - base.lags, base.lags, base, {"path": path})

    def _candidates(self, nobs: int, lags: int) -> Array:
        """Return the first observations of the new regime to try, as statsmodels and arch do."""
        cut, shift = int(nobs * self.trim), self.break_in != "trend"
        # The old regime needs rows enough to estimate what breaks.
        earliest = lags + (2 if self.break_in == "level" else 3)
        return np.arange(max(cut + shift, earliest, 2), min(nobs - cut + shift, nobs - 1))

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        what = "level and trend" if self.break_in == "both" else self.break_in
        return [("Break", f"in {what}; {self.trim:.0%} trimmed at each end"), *super()._facts(lags)]

    def _claim(self, hypothesis: str) -> str:
        ending = ", with one break" if hypothesis == "stationary" else " and no break"
        return super()._claim(hypothesis) + ending
