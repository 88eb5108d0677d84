"""What `analyze` found, in plain sentences."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, abridged, report
from ..display.layout import Table, facts
from ..errors import UnitRootError
from ..inference.distribution import never_zero
from ..inference.root_interval import RootInterval
from ..inputs.bad_points import data_cautions
from ..inputs.labels import show
from ..results.base import TestResults
from ..results.slope import SlopeResults
from ..unit_root.adf import ADFResults
from ..unit_root.zivot_andrews import ZivotAndrewsResults
from .diagnostics import Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary

_DETREND = "Model it in levels with a linear trend, or subtract the trend. Do not difference it."
_BOTH_WAYS = "Check whether your conclusions hold both in levels and in differences."
_REASONS = {
    "explosive": "The root is significantly above one: shocks grow instead of fading.",
    "agree stationary": "A unit root is rejected and stationarity is not, so the tests agree.",
    "persistent": (
        "A unit root is firmly rejected. KPSS rejects stationarity too, but it often does for a "
        "stationary series that is persistent."
    ),
    "agree unit root": "Stationarity is rejected and a unit root is not, so the tests agree.",
    "break": (
        "Stationarity around one unbroken trend is rejected, but so is a unit root once a single "
        "break is allowed."
    ),
    "both reject": (
        "Both a unit root and stationarity are rejected, neither firmly enough to set the other "
        "aside. Long memory, breaks or a small random-walk component can do this."
    ),
    "neither rejects": (
        "Neither a unit root nor stationarity is rejected: the sample is too short to tell a slow "
        "return to the trend from none."
    ),
}
_NEXT_STEPS = {
    "stationary": "Model it in levels, with a constant. Do not difference it.",
    "trend-stationary": _DETREND,
    "unit root": (
        "Model its differences, or test for cointegration before regressing it on other series "
        "in levels."
    ),
    "explosive": (
        "If it grows exponentially, take logarithms and analyse it again. Differencing does not "
        "make an explosive series stationary."
    ),
    "inconclusive": _BOTH_WAYS,
}


@dataclass(frozen=True)
class Evidence:
    """Everything that the verdict may rest on."""

    has_trend: bool
    slope: SlopeResults
    unit_root: TestResults
    stationarity: TestResults
    right_tail: ADFResults
    one_break: ZivotAndrewsResults
    regression: ADFResults
    root: RootInterval
    checks: dict[str, Check]
    echo: int | None

    @property
    def explosive_pvalue(self) -> float:
        """The right-tail p-value of the ADF statistic."""
        return float(never_zero(self.right_tail.null_distribution.sf(self.right_tail.statistic)))


def _periods(half_life: float) -> str:
    return "infinite" if math.isinf(half_life) else f"{half_life:,.1f}"


class Analysis(Displayed):
    """The result of :func:`analyze` for one series.

    Attributes
    ----------
    verdict : str
        ``"stationary"``, ``"trend-stationary"``, ``"unit root"``, ``"explosive"`` or
        ``"inconclusive"``.
    reason : str
        Why, in a sentence.
    has_trend : bool
        Whether the tests included a linear trend; under a unit root, a drift.
    root : RootInterval
        The sum of the autoregressive coefficients, with its interval and half-life.
    tests : dict of str to TestResults
        The full results under ``"slope"``, ``"unit_root"``, ``"stationarity"`` and ``"break"``.
    flags : dict of str to bool
        Which of ``"break"``, ``"autocorrelation"``, ``"negative_ma"``, ``"volatility"`` and
        ``"seasonality"`` were found.
    """

    def __init__(self, verdict: str, reason: str, evidence: Evidence, alpha: float) -> None:
        self.verdict, self.reason = verdict, _REASONS[reason]
        self.has_trend, self.root = evidence.has_trend, evidence.root
        self.tests: dict[str, TestResults] = {
            "slope": evidence.slope,
            "unit_root": evidence.unit_root,
            "stationarity": evidence.stationarity,
            "break": evidence.one_break,
        }
        self.flags = {name: check.found for name, check in evidence.checks.items()}
        self.flags["seasonality"] |= evidence.echo is not None
        self._evidence, self._alpha = evidence, alpha
        self._sample = evidence.slope.sample

    @property
    def next_step(self) -> str:
        """What to do with the series."""
        if self.verdict == "inconclusive" and self.flags["break"]:
            return (
                f"If you know of an event at {show(self._evidence.one_break.break_date)}, test "
                "again with LevelShift and TrendBreak at that date, or analyse each part alone."
            )
        return _NEXT_STEPS[self.verdict]

    @property
    def cautions(self) -> list[str]:
        """The features found that could mislead, and what was done about each."""
        evidence, checks = self._evidence, self._evidence.checks
        if self.verdict == "explosive":
            return []  # the checks all presume a root of at most one
        sentences = {
            "break": f"The level or slope seems to break at {show(evidence.one_break.break_date)}.",
            "negative_ma": (
                f"The errors have a negative moving-average term (about "
                f"{checks['negative_ma'].estimate:.2f}), which makes ordinary tests reject a true "
                "unit root. The test here uses MAIC lags and the bootstrap."
            ),
            "volatility": (
                f"Volatility changes: later shocks are about {checks['volatility'].estimate:.2g} "
                "times the size of earlier ones. The unit-root test uses the wild bootstrap."
            ),
            "autocorrelation": (
                "The residuals of the autoregression are still correlated, so p-values may be "
                "off. Try lags='aic'."
            ),
            "seasonality": (
                f"There is a seasonal pattern of period {checks['seasonality'].estimate:.0f}. The "
                "tests include seasonal means."
            ),
        }
        cautions = data_cautions(self._sample) + [
            sentence for name, sentence in sentences.items() if checks[name].found
        ]
        if evidence.echo:
            cautions.append(
                f"Changes {evidence.echo} periods apart are strongly correlated. A seasonal unit "
                "root is possible, and these tests do not look for one."
            )
        if evidence.regression.twice_integrated:
            cautions.append("The differences are very persistent too. See integration_order.")
        if len(self._sample) < 50:
            cautions.append("With fewer than 50 observations, every test has little power.")
        return cautions

    def to_dict(self) -> dict[str, Any]:
        """Return the main findings as plain Python values."""
        evidence = self._evidence
        return {
            "verdict": self.verdict,
            "has_trend": self.has_trend,
            "slope": evidence.slope.slope,
            "unit_root_pvalue": evidence.unit_root.pvalue,
            "stationarity_pvalue": evidence.stationarity.pvalue,
            "rho": self.root.median_unbiased,
            "rho_lower": self.root.lower,
            "rho_upper": self.root.upper,
            "half_life": self.root.half_life,
            "nobs": len(self._sample),
            "flags": ", ".join(name for name, found in self.flags.items() if found),
        }

    def summary(self) -> "Summary":
        """Return the verdict, the evidence, the cautions and the next step."""
        evidence, root, level = self._evidence, self.root, formatting.percent(1 - self._alpha)
        slope, lower, upper = map(
            formatting.number, (evidence.slope.slope, *evidence.slope.conf_int(self._alpha))
        )
        bounds = f"{root.lower:.3f} to {root.upper:.3f}"
        shortest, longest = map(_periods, root.half_life_interval)
        rows = {
            "Series": self._sample.title,
            "Sample": self._sample.span,
            "Verdict": self.verdict.upper(),
            "Terms used": evidence.unit_root.description.terms,
            "Slope": f"{slope} per observation ({level} interval {lower} to {upper})",
            "Root": f"{root.median_unbiased:.3f} ({level} interval {bounds})",
            "Half-life": f"{_periods(root.half_life)} ({shortest} to {longest} periods)",
        }
        questions = {
            "slope": ("No trend", "Perron-Yabu"),
            "unit_root": ("Unit root", "Union of rejections"),
            "stationarity": ("Stationary", "KPSS"),
            "break": ("Unit root, no break", "Zivot-Andrews"),
        }
        tests = [
            [*questions[name], test.pvalue_text, "yes" if test.reject(self._alpha) else "no"]
            for name, test in self.tests.items()
        ]
        explosive = formatting.pvalue(evidence.explosive_pvalue)
        tests.append(
            [
                "Not explosive",
                "Right-tailed ADF",
                explosive,
                "yes" if self.verdict == "explosive" else "no",
            ]
        )
        clean = (
            "No break, residual autocorrelation, negative moving average, change in volatility or "
            "seasonality was found."
        )
        cautions = [f"Caution: {caution}" for caution in self.cautions]
        notes = [
            f"Verdict: {self.verdict}. {self.reason}",
            *(cautions or [clean] * (self.verdict != "explosive")),
            f"Next step: {self.next_step}",
        ]
        header = ["Null hypothesis", "Test", "p-value", "Rejected"]
        return report("Unit-root analysis", [facts(rows), Table(tests, header, left=2)], notes)

    def panels(self) -> plots.Panels:
        """Return the ``"series"``, the ``"root"`` interval and the p-values of the ``"tests"``."""
        labels = ["no trend", "unit root", "stationary", "unit root, no break"]
        pvalues = np.array([test.pvalue for test in self.tests.values()])
        fitted = self._evidence.one_break if self.flags["break"] else self._evidence.regression
        return {
            "series": fitted.panels()["series"],
            "root": lambda ax: _draw_roots(ax, [""], [self]),
            "tests": lambda ax: plots.pvalue_dots(ax, labels, pvalues, self._alpha),
        }

    def _caption(self) -> str:
        return f"Verdict: {self.verdict}"

    def _height(self) -> float:
        return 2.2

    def __repr__(self) -> str:
        return f"<Analysis of {self._sample.title}: {self.verdict}>"


def _draw_roots(ax: "Axes", labels: list[str], analyses: list[Analysis]) -> None:
    if analyses:
        centres = np.array([analysis.root.median_unbiased for analysis in analyses])
        plots.intervals(ax, labels, centres, np.array([tuple(a.root) for a in analyses]), 1.0)
    plots.finish(ax, "Median-unbiased root and its interval", "sum of the AR coefficients")


class AnalysisTable(Displayed):
    """The result of :func:`analyze` for several series. ``table[name]`` is an :class:`Analysis`."""

    def __init__(self, names: pd.Index, outcomes: list[Analysis | str]) -> None:
        self._names, self._outcomes = names, outcomes

    @property
    def verdict(self) -> pd.Series:
        """The verdict of each series; missing where it could not be analysed."""
        return self.to_frame()["verdict"]

    def to_frame(self) -> pd.DataFrame:
        """Return one row a series, with the fields of :meth:`Analysis.to_dict` and ``error``."""
        rows = [{"verdict": None} if isinstance(o, str) else o.to_dict() for o in self._outcomes]
        errors = [outcome if isinstance(outcome, str) else None for outcome in self._outcomes]
        return pd.DataFrame(rows, self._names).assign(
            error=pd.Series(errors, self._names, dtype=object)
        )

    def summary(self, max_rows: int = 30) -> "Summary":
        """Return up to `max_rows` verdicts with their main evidence."""
        rows: list[list[object]] = []
        for i in abridged(len(self), max_rows):
            outcome = None if i is None else self._outcomes[i]
            if isinstance(outcome, Analysis):
                pvalues = [
                    outcome.tests[name].pvalue_text for name in ("unit_root", "stationarity")
                ]
                trend = "yes" if outcome.has_trend else "no"
                cells = [
                    outcome.verdict,
                    trend,
                    f"{outcome.root.median_unbiased:.3f}",
                    *pvalues,
                    len(outcome.cautions),
                ]
            else:
                cells = ["error" if outcome else "", *[""] * 5]
            rows.append(["..." if i is None else show(self._names[i]), *cells])
        header = ["Series", "Verdict", "Trend", "Root", "Union p", "KPSS p", "Cautions"]
        notes = ["Select a series, as in results[name].summary(), for its cautions and next step."]
        notes += [outcome for outcome in self._outcomes if isinstance(outcome, str)][:3]
        return report(
            f"Unit-root analysis: {len(self):,} series", [Table(rows, header, left=2)], notes
        )

    def panels(self) -> plots.Panels:
        """Return each series' ``"root"`` interval."""
        pairs = zip(self._names, self._outcomes, strict=True)
        done = {show(name): outcome for name, outcome in pairs if isinstance(outcome, Analysis)}
        return {"root": lambda ax: _draw_roots(ax, list(done), list(done.values()))}

    def _height(self) -> float:
        return min(max(2.9, 0.2 * len(self)), 40)

    def __getitem__(self, name: Any) -> Analysis:
        outcome = self._outcomes[self._names.get_loc(name)]
        if isinstance(outcome, str):
            raise UnitRootError(outcome)
        return outcome

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return str(self)
