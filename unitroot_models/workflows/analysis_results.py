"""What `analyze` found, in plain sentences."""

import math
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..breaks.lee_strazicich import LeeStrazicich
from ..breaks.trend_break import TrendBreakTest
from ..display import formatting, plots
from ..display.base import report
from ..display.layout import facts
from ..errors import UnitRootError
from ..inference.root_interval import RootInterval
from ..inputs.labels import show
from ..results.base import TestResults
from ..stationarity.kpss import KPSS
from ..strategies.resolve import as_deterministics, resolve
from ..strategies.terms import Seasonal
from ..trend.perron_yabu import RobustTrendSlope
from ..unit_root.zivot_andrews import ZivotAndrews
from . import shifts
from .advice import Advice, AdviceTable, orders_of
from .decision import SLOPE

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary


def _root(found: dict[str, Any], alpha: float) -> RootInterval:
    return RootInterval(
        found["rho_lower"],
        found["rho_upper"],
        found["rho"],
        found["rho_ols"],
        alpha,
        found["rho_lags"],
    )


def _flags(found: dict[str, Any]) -> dict[str, bool]:
    return {
        "seasonality": bool(found["pattern"] or found["seasonal_order"]),
        "autocorrelation": found["autocorrelation"],
        "negative_ma": found["negative_ma"],
        "volatility": found["volatility"],
        "break": found["broken"],
    }


def _row(found: dict[str, Any], alpha: float) -> dict[str, Any]:
    keys = "slope", "unit_root_pvalue", "stationarity_pvalue", "rho", "rho_lower", "rho_upper"
    flags = ", ".join(name for name, raised in _flags(found).items() if raised)
    more = {"half_life": _root(found, alpha).half_life, "nobs": found["nobs"], "flags": flags}
    return orders_of(found) | {key: found[key] for key in keys} | more


class Analysis(Advice):
    """The result of :func:`analyze` for one series.

    The tests, the slope and the root are those of the series without its seasons.
    """

    _by_name_only = ("root",)

    @property
    def root(self) -> RootInterval:
        """The sum of the autoregressive coefficients, with its interval and half-life."""
        return _root(self._found, self._case.question.alpha)

    @property
    def flags(self) -> dict[str, bool]:
        """Whether each of five features was found.

        They are ``"break"``, ``"autocorrelation"``, ``"negative_ma"``, ``"volatility"`` and
        ``"seasonality"``.
        """
        return _flags(self._found)

    @cached_property
    def tests(self) -> dict[str, TestResults]:
        """The full results under ``"slope"``, ``"unit_root"`` and ``"stationarity"``.

        A sample that is long enough also has :class:`TrendBreakTest` under ``"trend_break"``,
        :class:`LeeStrazicich` under ``"broken_unit_root"``, and for comparison
        :class:`ZivotAndrews` under ``"break"``.
        """
        battery, x = self._case.tested
        tests = {"slope": self._slope, "unit_root": self._case.unit_root_results()}
        tests["stationarity"] = battery.fit(KPSS, x, trend=self._case.terms)
        kind = shifts.KINDS[self._found["break_kind"]][1] if self._found["broken"] else "both"
        with suppress(UnitRootError):
            tests["break"] = battery.fit(ZivotAndrews, x, break_in="both")
            if len(x) <= shifts.LONGEST:
                tests["broken_unit_root"] = battery.fit(
                    LeeStrazicich, x, break_in="level" if kind == "level" else "both"
                )
                tests["trend_break"] = battery.fit(TrendBreakTest, x, break_in=kind)
        return tests

    def to_dict(self) -> dict[str, Any]:
        """Return the main findings as plain Python values."""
        return _row(self._found, self._case.question.alpha)

    def summary(self) -> "Summary":
        """Return the verdict, the evidence, the cautions and the next step."""
        root, rows, alpha = self.root, self._facts(), self._case.question.alpha
        level = formatting.percent(1 - alpha)
        if not (self._found["broken"] or self.seasonal_order):
            slope, lower, upper = map(
                formatting.number, (self._slope.slope, *self._slope.conf_int(alpha))
            )
            shortest, longest = map(_periods, root.half_life_interval)
            rows |= {
                "Slope": f"{slope} per observation ({level} interval {lower} to {upper})",
                "Root": f"{root.median_unbiased:.3f} ({level} interval {root.lower:.3f} to "
                f"{root.upper:.3f})",
                "Half-life": f"{_periods(root.half_life)} ({shortest} to {longest} periods)",
            }
        return report("Unit-root analysis", [facts(rows), self._evidence()], self._paragraphs())

    def panels(self) -> plots.Panels:
        """Return the ``"series"``, what is ``"left"`` to model, ``"root"`` and ``"tests"``."""
        sample, found = self._sample, self._found
        terms = (
            self._case.broken_trend
            if found["broken"]
            else as_deterministics("ct" if self.has_trend else "c")
        )
        differenced = self.order + self.seasonal_order
        if found["pattern"] and not differenced:
            terms = terms + Seasonal(self.period)
        deviations = resolve(terms, sample).detrend(sample.values / found["unit"]) * found["unit"]

        def series(ax: "Axes") -> None:
            fitted = None if differenced else sample.values - deviations
            plots.series_and_trend(ax, sample.series(sample.values, sample.title), fitted, "fitted")

        def left(ax: "Axes") -> None:
            own, values, title = sample, deviations, "Deviations from the fit"
            if differenced:
                own = self._case.differences(self.order)
                values, title = own.values, "After differencing"
            if differenced and found["pattern"]:
                values = resolve(Seasonal(self.period), own).detrend(values)
                title = "Differences, less seasons"
            plots.plot_path(ax, own.series(values, ""), title)

        def root(ax: "Axes") -> None:
            roots = [found[key] for key in ("rho_lower", "rho", "rho_upper")]
            plots.shock_decay(ax, roots, len(sample))

        def tests(ax: "Axes") -> None:
            nulls, _, pvalues = zip(*self._pvalues(), strict=True)
            plots.pvalue_bars(ax, nulls, np.array(pvalues), self._case.question.alpha)

        return {"series": series, "left": left, "root": root, "tests": tests}

    @cached_property
    def _slope(self) -> Any:
        battery, x = self._case.tested
        return battery.fit(RobustTrendSlope, x, robust=True, **SLOPE)

    def _caption(self) -> str:
        return (
            f"Verdict: {self.verdict}"
            + f", around a break at {show(self.break_date)}" * self._found["broken"]
        )

    def __repr__(self) -> str:
        return f"<Analysis of {self._sample.title}: {self.verdict}>"


def _periods(half_life: float) -> str:
    return "infinite" if math.isinf(half_life) else f"{half_life:,.1f}"


def _draw_roots(ax: "Axes", labels: list[str], findings: list[dict[str, Any]]) -> None:
    if findings:
        roots = np.array(
            [[found[key] for key in ("rho", "rho_lower", "rho_upper")] for found in findings]
        )
        plots.intervals(ax, labels, roots[:, 0], roots[:, 1:], 1.0)
    plots.finish(ax, "Median-unbiased root and its interval", "sum of the AR coefficients")


class AnalysisTable(AdviceTable[Analysis]):
    """The result of :func:`analyze` for several series. ``table[name]`` is an :class:`Analysis`."""

    _title = "Unit-root analysis"

    def __getitem__(self, name: Any) -> Analysis:
        return Analysis(self._caseload.case(name))

    def panels(self) -> plots.Panels:
        """Return the ``"root"`` interval of each series, or of the first 40."""
        pairs = zip(self._names[:40], self._caseload.outcomes, strict=False)
        done = {show(name): found for name, found in pairs if isinstance(found, dict)}
        return {"root": lambda ax: _draw_roots(ax, list(done), list(done.values()))}

    def _listed(self) -> int:
        return min(len(self), 40)

    def _row(self, found: dict[str, Any]) -> dict[str, Any]:
        return _row(found, self._caseload.question.alpha)
