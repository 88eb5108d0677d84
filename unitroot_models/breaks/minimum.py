"""What the unit-root tests that minimise a t-ratio over break dates share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd

from ..display.plots import plot_path
from ..errors import UnitRootError
from ..inference.procedure import Evaluation
from ..inputs.arguments import as_integer, as_real
from ..inputs.labels import listed, show
from ..model.base import UnitRootTest
from ..numerics import Array
from ..numerics.autoregression import groups
from ..numerics.break_gains import SHAPES
from ..results.base import TestResults
from ..results.description import Description
from ..strategies.lags import LagsLike
from ..strategies.span import Span
from ..strategies.terms import Constant, TrendLike
from .search import BreakSearch, detrend_with

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The label of a single break among an evaluation's dates.
NEW_REGIME = "New regime from"
WORDS = {"level": "level", "trend": "slope", "both": "level and slope"}


class BreakResults(TestResults):
    """:class:`TestResults` at the break dates that the search settled on."""

    @property
    def break_dates(self) -> list[Any]:
        """The first observation of each new regime: index labels, or positions for an array."""
        return list(self.dates.values())

    @property
    def break_date(self) -> Any:
        """The first of `break_dates`."""
        return self.break_dates[0]

    @cached_property
    def break_statistics(self) -> pd.Series:
        """The statistic at every candidate date; of two breaks, the best with either one there."""
        name = "t" if self.model.null == "unit root" else "Wald"
        with np.errstate(all="ignore"):
            return self.sample.series(self.evaluation.details["path"](), name).dropna()

    def rho_conf_int(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the interval would ignore that the break dates were searched for."""
        raise UnitRootError(
            "An interval for the root does not hold after a search for break dates. If they are "
            "known in advance, use ADF with LevelShift or TrendBreak."
        )

    def deviations(self) -> Array:
        """Return the series less its broken trend, fitted by least squares."""
        assert self.evaluation.terms is not None
        y, unit = self.sample.values[None], np.abs(self.sample.values).max()
        span = self.model.trend.spanned(y.shape[1])
        return detrend_with(y / unit, span, self.evaluation.terms())[0] * unit

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values, with the break dates as text."""
        return super().to_dict() | {"break_dates": list(map(show, self.break_dates))}

    def panels(self) -> dict[str, Callable[["Axes"], None]]:
        """Return the panels, with the statistic at all the candidate ``"breaks"``."""

        def breaks(ax: "Axes") -> None:
            critical = self.critical_values["5%"] if self.model.null == "unit root" else None
            title = f"By date; the best is {listed(list(map(show, self.break_dates)))}"
            plot_path(ax, self.break_statistics, title, critical, "5% critical value")

        panels = super().panels()
        return {"series": panels.pop("series"), "breaks": breaks, **panels}


class MinimumT(UnitRootTest[BreakResults], ABC):
    """The smallest t-ratio over the dates of one or two breaks.

    A search over lags at every pair of dates would cost a hundred times as much. So the dates are
    found at the shortest lag, the rule chooses the lags there, and the dates are found again.
    """

    breaks: int
    trim: float
    break_in: str
    null_hypothesis = "The series has a unit root, with or without breaks."

    def __init__(
        self,
        endog: Any,
        trend: TrendLike,
        lags: LagsLike,
        breaks: int,
        trim: float,
        missing: str,
        time: Any,
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing, time=time)
        self.breaks, self.trim = as_integer(breaks, "breaks", 1), as_real(trim, "trim", 0, 0.5)
        if self.breaks > 2:
            raise UnitRootError(f"breaks must be 1 or 2, not {breaks}. See find_breaks for more.")
        span = self.trend.spanned(self.nobs)
        if not span.has_slope:
            raise UnitRootError(f"{type(self).__name__} needs a linear trend. Use trend='ct'.")
        with self.checking():
            search = self.search(span, self._most_lags(span))
            least = span.size + self.breaks * len(search.shapes) + 10
            if self.nobs < least or len(search.dates) <= search.gap * (self.breaks - 1):
                sought = "1 break" if self.breaks == 1 else f"{self.breaks} breaks"
                raise UnitRootError(
                    f"it is too short for {sought}. Use fewer "
                    f"lags, less trimming, or at least {max(least, self.nobs + 1)} observations."
                )

    @abstractmethod
    def search(self, span: Span, lags: int) -> BreakSearch:
        """Return the search at one lag order."""

    def evaluate(self, y: Array) -> Evaluation:
        """Return the smallest t-ratio, and the dates at which it falls."""
        span, fewest = self.trend.spanned(y.shape[-1]), self.lags.min_lags
        first = self.search(span, fewest)
        t, dates = first.smallest(y)
        u = detrend_with(y, span, span.breaks(dates, first.shapes), 0.0 if first.inside else None)
        constant = Constant().spanned(span.nobs).regression_terms if first.inside else None
        lags, _ = self.lags.search_stack(np.diff(u), self._most_lags(span), level=u, terms=constant)
        t[lags < 0] = np.nan
        for k, rows in groups(np.where(lags > fewest, lags, -1)):
            t[rows], dates[rows] = self.search(span, k).smallest(y[rows])
        names = [NEW_REGIME] if self.breaks == 1 else ["Second regime from", "Third regime from"]
        return Evaluation(
            {"t": t},
            lags=lags,
            nobs=span.nobs - 1 - lags,
            dates=dict(zip(names, dates.T, strict=True)),
            terms=partial(span.breaks, dates, first.shapes),
            details={"path": partial(_path, self.search(span, max(lags[0], 0)), y[:1])},
        )

    def work(self, nobs: int) -> float:
        """Return the cost of the break terms' products, and of each combination of dates."""
        size, lags = len(SHAPES[self.break_in]), self.lags.min_lags + 2
        return nobs * (300.0 + nobs * size * lags**2 * (0.3 + (self.breaks - 1) * 6))

    def describe(self) -> Description:
        """Return the words of the summary."""
        kind = f"{self.breaks}, in {WORDS[self.break_in]}; {self.trim:.0%} trimmed at each end"
        words = super().describe().amend(facts={"Breaks": kind}, short_null="a unit root")
        return words.amend(
            departures=self.lags.chosen_once("at the dates that are best without any")
        )

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        breaks = "one break" if self.breaks == 1 else "two breaks"
        return f"{super().alternative_hypothesis[:-1]}, with {breaks}."

    def _most_lags(self, span: Span) -> int:
        terms = span.size + self.breaks * len(SHAPES[self.break_in])
        return self.lags.largest_order(span.nobs, terms)


def _path(search: BreakSearch, y: Array) -> Array:
    path = np.full(y.shape[1], np.nan)
    for dates, t in search.t_ratios(y):
        np.fmin.at(path, dates, t)
    return path
