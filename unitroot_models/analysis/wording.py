"""The findings on one series in plain sentences."""

from collections.abc import Iterator

import numpy as np

from ..breaks.minimum import WORDS
from ..display import formatting
from ..display.findings import CONDITIONAL, CONFIRMED, NONE, UNCHECKED
from ..errors import Caution
from ..inputs.bad_points import data_cautions, without_bad_points
from ..inputs.labels import listed
from . import intermittent
from .conclusions import Verdict
from .options import rows_of
from .scales import wants_logarithms
from .second_opinions import second_opinions
from .series import SeriesAnalysis

OWN_METHOD = "Verdicts are unitroot-models' own, by Bayesian model averaging. See its manual."


def chance(probability: float) -> str:
    """Show a probability, without claiming certainty."""
    if probability < 0.005:
        return "<0.01"
    return ">0.99" if probability >= 0.995 else f"{probability:.2f}"


def reason(analysis: SeriesAnalysis) -> str:
    """Return why the verdict is what it is."""
    found = analysis.found
    odds = {name: chance(p) for name, p in found.probabilities.items()}
    shift, several = "", False
    if found.shift is not None:
        dates = listed([analysis.sample.label_text(row) for row in found.shift.rows], 5)
        several = len(found.shift.rows) > 1
        shift = (
            f"{'shifts' if several else 'a shift'} in {WORDS[found.shift.kind.break_in]} at {dates}"
        )
    if found.memory:
        return _on_long_memory(analysis)
    if found.stationary and shift:
        return f"The series is stationary around {'breaks' if several else 'a break'}: {shift}."
    if found.stationary:
        centre = "its trend" if found.has_trend else "its mean"
        text = f"Shocks fade and the series returns to {centre} (probability {odds['stationary']})."
        if found.probabilities["trend"] > 0.5 and not found.has_trend:
            text += (
                f" A trend is possible, but its probability of {odds['trend']} is short of the "
                f"{analysis.options.needed:.3f} that a verdict needs."
            )
        return text
    if found.verdict is Verdict.EXPLOSIVE:
        return f"Shocks grow, as with a root above 1 (probability {odds['explosive']})."
    if found.verdict is Verdict.INCONCLUSIVE:
        rival = max("stationary", "explosive", key=found.probabilities.__getitem__)
        text = (
            f"No answer reaches the probability of {analysis.options.needed:.3f} that a verdict "
            f"needs: a unit root has {odds['unit root']}, and the {rival} models {odds[rival]}. "
            "Differencing is the safer choice: a needless difference only adds noise, while a "
            "missing one makes regressions spurious and forecasts overconfident."
        )
    elif found.seasonal_order:
        rest = "the level wanders too" if found.order else "one difference serves for the level too"
        text = f"The seasonal pattern evolves (probability {odds['evolving seasons']}), and {rest}."
    elif found.order > 1:
        text = f"Even the changes of the series wander (probability {odds['second unit root']})."
    else:
        text = f"Shocks last, or fade too slowly to show here (probability {odds['unit root']})."
    return f"{text} There {'are' if several else 'is'} probably {shift}." if shift else text


def _on_long_memory(analysis: SeriesAnalysis) -> str:
    """Return the reason for a series in which long memory is more probable than not."""
    found, needed = analysis.found, analysis.options.needed
    probability = chance(found.probabilities["long memory"])
    if found.verdict is Verdict.LONG_MEMORY:
        side = "below 1/2 it is stationary" if found.stationary else "from 1/2 it is not stationary"
        return (
            "Shocks fade, but as a power of the lag, so they have no half-life (probability "
            f"{probability}). The series is integrated of order d = {found.d:.2f}; with d {side}."
        )
    choice = (
        "The series is stationary either way, and needs no difference."
        if found.stationary
        else "Differencing is the safer choice."
    )
    return (
        f"Long memory, with d = {found.d:.2f}, is the likeliest answer, but its probability of "
        f"{probability} is short of the {needed:.3f} that a verdict needs. {choice}"
    )


def seasons(analysis: SeriesAnalysis) -> str:
    """Return what repeats in the series; empty if nothing does."""
    found, parts = analysis.found, []
    if found.seasons.pattern or found.seasonal_order:
        kind = "an evolving" if found.seasonal_order else "a fixed"
        parts.append(f"{kind} pattern of period {found.seasons.period}")
    for cycle in found.seasons.cycles:
        length = f"a {cycle.period}" if cycle.is_dated else f"{cycle.period:.4g} steps"
        parts.append(f"a cycle of {length}")
    if not parts and (analysis.options.period or 1) > 1 and "seasons" in found.probabilities:
        return f"none found at period {found.seasons.period}"
    return ", ".join(parts)


def next_step(analysis: SeriesAnalysis, sarimax: dict[str, object], has_exog: bool) -> str:
    """Return what to do with the series."""
    found = analysis.found
    if found.verdict is Verdict.EXPLOSIVE:
        cure = "Take logarithms and analyse it again."
        if analysis.sample.values.min() <= 0:
            cure = "Date the growth with GSADF."
        return f"{cure} Differencing does not make an explosive series stationary."
    steps = [f"at lag {found.seasons.period}"] if found.seasonal_order else []
    if found.order:
        steps.append({1: "once", 2: "twice"}.get(found.order, f"{found.order} times"))
    advice = f"Difference it {' and '.join(steps)}." if steps else "Model it in levels."
    shown = (name for name in sarimax if found.seasonal_order or name != "seasonal_order")
    arguments = ", ".join(f"{name}={sarimax[name]!r}" for name in shown)
    data = "endog, exog" if has_exog else "endog"
    if found.memory:
        return (
            "Forecast it with forecast(steps), which allows for the long memory. To remove that, "
            f"use fractional_difference(y - y.mean(), {found.d:.2f}). The usual standard errors of "
            "its mean and slope are too small. The nearest model without a fraction is "
            f"SARIMAX({data}, {arguments})."
        )
    advice += f" Forecast it with forecast(steps). The best model is SARIMAX({data}, {arguments})."
    if found.verdict is Verdict.INCONCLUSIVE:
        return f"{advice} Check whether your conclusions also hold in levels."
    if steps:
        return f"{advice} Test for cointegration before regressing it on other series in levels."
    return advice


def remarks(analysis: SeriesAnalysis) -> Iterator[str]:
    """Yield what a reader of the tests should know."""
    found, undecided = analysis.found, analysis.found.verdict is Verdict.INCONCLUSIVE
    for row in analysis.rows:
        if row.expected is False and row.finding in (CONFIRMED, UNCHECKED):
            claim = f'rejects "{row.null.lower()}"'
            if undecided and row is analysis.rows[0]:
                yield f"{row.test} {claim}, but a verdict needs more evidence than a test."
            else:
                yield f"{row.test} points the other way: it {claim}."
    weak = [row.test for row in analysis.rows if row.expected and row.finding == NONE]
    if weak and not undecided:
        yield f"{listed(weak)} cannot confirm the findings at this level."
    if "Union" in weak and not undecided:
        pvalue = analysis.battery.closed_up().bayes_factor_pvalue()
        if pvalue < analysis.options.alpha:
            stated = formatting.stated("p", formatting.pvalue(pvalue, 1e-3))
            yield f"The Bayes factor, which needs no lags, does reject a unit root ({stated})."
    if any(row.finding == CONDITIONAL for row in analysis.rows):
        yield (
            "A conditional rejection holds if the test's own model of the short run is right. The "
            "robust p-value, like the verdict, allows for others."
        )
    if found.in_logarithms:
        yield "All this is of the logarithms, as is endog. Forecasts are in the series' own units."
    if found.flags["break"]:
        breaks = (
            "break, and may take it" if len(found.break_rows) == 1 else "breaks, and may take them"
        )
        yield f"The union and KPSS know nothing of the {breaks} for a unit root."
    if found.memory:
        yield "Under long memory the nulls of the union and of KPSS are both false."
    if 0.1 <= (evolving := found.probabilities.get("evolving seasons", 0)) <= 0.5:
        fixed = chance(1 - evolving)
        yield f"The verdict takes the seasonal pattern as fixed (probability {fixed})."
    if found.seasonal_order:
        yield "The union and KPSS are tests of the seasonal differences."
    if analysis.sample.calendar.times is not None:
        yield "These p-values are approximate, with the dates closed up; `tests` keeps the dates."


def cautions(analysis: SeriesAnalysis) -> Iterator[str]:
    """Yield what could mislead, each with what to do about it."""
    found, sample, options = analysis.found, analysis.sample, analysis.options
    brief = rows_of(options.given(sample).brief, sample)
    excused = (brief[np.count_nonzero(brief, axis=1) == 1] != 0).any(axis=0)
    y = sample.values[None] / analysis.stack.units
    excused |= ((without_bad_points(y, sample.calendar.period) != y) & ~analysis.stack.bridged)[0]
    for caution in data_cautions(sample, np.flatnonzero(excused)):
        if caution.kind != "spacing":  # the verdict keeps the dates, and says so itself
            yield caution
    if found.shift and found.shift.rows[0] in (1, len(sample) - 1):
        alone = sample.label_text(0 if found.shift.rows[0] == 1 else -1)
        yield Caution(
            f"The shift rests on the one value at {alone}, which could as well be a spike. If it "
            "is, add Impulse at that date to the trend.",
            "spike",
        )
    if intermittent.are_intermittent(sample.values[None])[0]:
        yield Caution(intermittent.CAUTION, "intermittent")
    yield from second_opinions(analysis)
    if sample.times.dtype.kind == "f":
        yield Caution(
            "The dates are uneven. The trend follows elapsed time, but lags count observations. "
            "Resample to even dates for a model of the short run.",
            "spacing",
        )
    period = options.period or sample.calendar.period
    if period is None and found.seasons.period > 1:
        guess = f"The period of {found.seasons.period} is a guess. Pass period= if you know it."
        yield Caution(guess, "period")
    if contradicted := sample.calendar.period_caution(options.period or 1):
        yield Caution(contradicted, "period")
    if period and len(sample) < 2 * period and not found.seasons.terms:
        yield Caution(
            f"Seasons of period {period} need {2 * period} observations to show, and can pass for "
            "a trend or a root. Use adjusted data, or pass period=1 if there are none.",
            "season",
        )
    level, own_scale = analysis.stack.y[0], options.transform is None
    steady = found.verdict is not Verdict.EXPLOSIVE
    if own_scale and steady and wants_logarithms(level, sample, options, found.seasons.period):
        yield Caution(
            "The series grows in proportion to its level, or its spread does. Take logarithms with "
            "transform='log', or weigh both scales with transform='auto'.",
            "logarithms",
        )
    if (
        found.flags["autocorrelation"]
        and found.order < 2
        and not (found.seasons.terms or found.memory)
    ):
        yield (
            "A short autoregression leaves correlated residuals. Check those of your model, and "
            "raise its ARMA orders if need be."
        )
