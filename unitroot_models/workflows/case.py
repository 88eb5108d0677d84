"""One series and what the decision found in it: all that the workflows' results are made from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..breaks.minimum import WORDS
from ..inputs.bad_points import data_cautions, without_bad_points
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.deterministics import Deterministics
from ..strategies.resolve import as_deterministics
from ..strategies.terms import LevelShift, TrendBreak
from ..unit_root.union import UnionOfRejections
from . import shifts
from .battery import Battery
from .decision import FEW, Question, adjusted, level_terms

_REASONS = {
    "explosive": "The root is significantly above one: shocks grow instead of fading.",
    "agree stationary": "A unit root is rejected and stationarity is not, so the tests agree.",
    "persistent": (
        "A unit root is firmly rejected. KPSS rejects stationarity too, but it often does for a "
        "stationary series that is persistent."
    ),
    "cycle": (
        "The series swings across its trend in a strong cycle, which a unit root cannot produce. "
        "The long lags that the cycle needs leave the unit-root test little power."
    ),
    "break": "The series is stationary around a break: a shift in {what} at {date}.",
    "agree unit root": "Stationarity is rejected and a unit root is not, so the tests agree.",
    "twice": (
        "The differences have a unit root too, and are so persistent that differencing again "
        "lowers their variance."
    ),
    "seasonal": (
        "A stable seasonal pattern is rejected and seasonal unit roots are not. After a seasonal "
        "difference {rest}."
    ),
    "both reject": (
        "Both a unit root and stationarity are rejected, neither firmly enough to set the other "
        "aside. Long memory, breaks or a small random-walk component can do this."
    ),
    "moving average": (
        "The usual test rejects a unit root, but a random walk seen through noise fits far better "
        "than any stationary model tried."
    ),
    "neither rejects": (
        "Neither a unit root nor stationarity is rejected: the sample is too short to tell a slow "
        "return to the trend from none."
    ),
}
_SAFER = (
    " One difference is the safer choice: a needless one only adds noise, while a missing one "
    "makes regressions spurious and forecasts overconfident."
)
_INCONCLUSIVE = ("both reject", "moving average", "neither rejects")


def verdict_of(found: dict[str, Any]) -> str:
    """Return the verdict that goes with some findings."""
    if found["reason"] == "explosive":
        return "explosive"
    if found["reason"] in _INCONCLUSIVE and not found["seasonal_order"]:
        return "inconclusive"
    if found["order"] + found["seasonal_order"]:
        return "unit root"
    return "trend-stationary" if found["has_trend"] else "stationary"


@dataclass(frozen=True)
class Case:
    """A series, the question that was asked of it, and its entry in each of the findings."""

    sample: Sample
    found: dict[str, Any]
    question: Question

    @property
    def reason(self) -> str:
        """Why the verdict is what it is."""
        key = self.found["reason"]
        if self.found["seasonal_order"]:
            rest = "a unit root may remain" if self.found["order"] else "the series is stationary"
            return _REASONS["seasonal"].format(rest=rest)
        if key == "break":
            what = WORDS[shifts.KINDS[self.found["break_kind"]][1]]
            return _REASONS[key].format(
                what=what, date=self.sample.label_text(self.found["break_row"])
            )
        return _REASONS[key] + _SAFER * (key in _INCONCLUSIVE)

    @property
    def break_date(self) -> Any:
        """The first observation of the new regime, if the series is stationary around a break."""
        return self.sample.label(self.found["break_row"]) if self.found["broken"] else None

    @property
    def terms(self) -> str:
        """The deterministic terms of the tests on the level."""
        return level_terms(self.found["tested_trend"], self.question)

    @property
    def broken_trend(self) -> Deterministics:
        """The terms with the break, for a series that has one."""
        base, break_in = shifts.KINDS[self.found["break_kind"]]
        kinds = [LevelShift] * (break_in != "trend") + [TrendBreak] * (break_in != "level")
        return sum((kind(self.break_date) for kind in kinds), as_deterministics(base))

    @cached_property
    def tested(self) -> tuple[Battery, Array]:
        """The series as the tests saw it, without bad points or seasons, and their battery."""
        period, battery = self.found["period"], Battery(self.sample, self.question.options)
        unit = self.found["unit"]
        with np.errstate(all="ignore"):
            y = without_bad_points(
                self.sample.values[None] / unit, self.question.period or self.sample.calendar.period
            )
            battery, x = adjusted(
                battery, y, period, self.found["seasonal_order"], self.found["pattern"]
            )
        return battery, x[0] * unit

    def unit_root_results(self) -> Any:
        """Return the robust test of the level."""
        battery, x = self.tested
        return battery.fit(
            UnionOfRejections, x, robust=True, trend=self.terms, lags=self.question.lags
        )

    def differences(self, order: int) -> Sample:
        """Return the series after any seasonal difference and `order` ordinary ones."""
        sample = self.sample
        for lag in [self.found["period"]] * self.found["seasonal_order"] + [1] * order:
            sample = sample.difference(lag)
        return sample

    @property
    def sarimax(self) -> dict[str, Any]:
        """The arguments of statsmodels' SARIMAX that match, with no ARMA terms."""
        d, seasonal, period = (self.found[key] for key in ("order", "seasonal_order", "period"))
        # SARIMAX puts its trend in the differenced equation, where a drift is a constant.
        trend = ["n", "c", "ct"][max(1 + self.found["has_trend"] - d - seasonal, 0)]
        return {
            "order": (0, d, 0),
            "seasonal_order": (0, seasonal, 0, period if period > 1 else 0),
            "trend": trend,
        }

    @property
    def next_step(self) -> str:
        """What to do with the series."""
        found, verdict = self.found, verdict_of(self.found)
        if verdict == "explosive":
            return (
                "If it grows exponentially, take logarithms and analyse it again. Differencing "
                "does not make an explosive series stationary."
            )
        steps = [f"at lag {found['period']}"] * found["seasonal_order"]
        steps += [{1: "once", 2: "twice"}.get(found["order"], f"{found['order']} times")] * bool(
            found["order"]
        )
        if steps:
            advice = f"Difference it {' and '.join(steps)}."
        else:
            advice = (
                "Model it in levels, with a "
                f"{'linear trend' if found['has_trend'] else 'constant'}. Do not difference it."
            )
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.sarimax.items())
        regressors = ["seasonal dummies"] * found["pattern"] + ["the break"] * found["broken"]
        exog = f", with {' and '.join(regressors)} in exog" * bool(regressors)
        advice += (
            f" In statsmodels that is SARIMAX(y, {arguments}){exog}, and ARMA orders of "
            "your choice."
        )
        if verdict == "inconclusive":
            return f"{advice} Check whether your conclusions also hold in levels."
        return (
            advice
            + " Test for cointegration before regressing it on other series in levels."
            * bool(steps)
        )

    @cached_property
    def cautions(self) -> list[str]:
        """The features found that could mislead, and what was done about each."""
        found, sample, cautions = self.found, self.sample, data_cautions(self.sample)
        if found["cleaned"]:
            cautions.append("The tests here bridge such points with their neighbours.")
        if found["period"] > 1 and not (self.question.period or sample.calendar.period):
            cautions.append(
                f"The period of {found['period']} is a guess from the values. Pass period= "
                "if you know it."
            )
        if found["pattern"]:
            cautions.append(
                f"There is a seasonal pattern of period {found['period']}, which the tests remove."
            )
            if found["stable_pvalue"] < self.question.alpha:
                cautions[-1] += (
                    " It changes over time, so a seasonal ARMA part or difference may fit better."
                )
        if _spread_grows(sample.values):
            cautions.append("The spread grows with the level. Consider taking logarithms first.")
        elif found["volatility"]:
            cautions.append("Volatility changes over the sample, which the tests here allow for.")
        if found["broken"]:
            cautions.append(
                "Tests and forecasts that ignore the break will take it for a unit root."
            )
        if found["negative_ma"]:
            cautions.append(
                "The changes are negatively correlated, as with a negative moving average. The "
                "tests here allow for that, and a model of the differences needs an MA term."
            )
        if found["autocorrelation"]:
            cautions.append(
                "A short autoregression leaves correlated residuals, so p-values may be off."
            )
        if len(sample) < FEW:
            cautions.append(f"With fewer than {FEW} observations, every test has little power.")
        return cautions


def _spread_grows(y: Array) -> bool:
    """Tell whether a positive series' changes grow faster than the square root of its level."""
    if y.min() <= 0 or y.max() < 2 * y.min():
        return False
    y = y / y.max()
    level, steps = np.log(y[1:] + y[:-1]), np.diff(y)
    sizes = np.abs(steps - np.median(steps))
    level, sizes = level - level.mean(), np.log(sizes + 0.1 * np.median(sizes) + 1e-300)
    slope = level @ sizes / (level @ level)
    error = (sizes - slope * level).std() / np.sqrt(level @ level)
    return bool(slope > max(0.5, 3 * error))
