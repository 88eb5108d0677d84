"""Cautions on what the models of a verdict miss, and a closer look at one series finds."""

from collections.abc import Iterator
from contextlib import suppress
from statistics import NormalDist
from typing import cast

from ..breaks.find import find_breaks
from ..display import formatting
from ..display.findings import CONFIRMED
from ..errors import Caution, UnitRootError
from ..inference.omitted_terms import OmittedTerms, date_literal
from ..inputs.dates.time_units import as_time_unit
from ..long_memory.local_whittle import LocalWhittle
from ..long_memory.results import LocalWhittleResults
from .conclusions import Verdict
from .series import LONGEST_SEARCHED, SeriesAnalysis


def second_opinions(analysis: SeriesAnalysis) -> Iterator[Caution]:
    """Yield the cautions on a recent slope, on shifts in the mean, and on the estimate of d."""
    found = analysis.found
    if found.memory:
        yield from _on_the_fraction(analysis)
    elif found.order == 1 and not found.seasonal_order and found.verdict is not Verdict.EXPLOSIVE:
        yield from _on_the_recent_slope(analysis)
        yield from _on_shifts(analysis)


def _on_the_fraction(analysis: SeriesAnalysis) -> Iterator[Caution]:
    """Yield a caution if the low frequencies alone reject the d that all of them give."""
    battery, d = analysis.battery.closed_up(), analysis.found.d
    with suppress(UnitRootError):
        results = cast(LocalWhittleResults, battery.fit(LocalWhittle, trend=battery.trend, value=d))
        if results.reject(analysis.options.alpha):
            yield Caution(
                f"d = {d:.2f} rests on a model of the short run. LocalWhittle, which uses the low "
                f"frequencies alone, rejects it and finds {results.d:.2f}. Report both."
            )


def _on_shifts(analysis: SeriesAnalysis) -> Iterator[Caution]:
    """Yield a caution if `find_breaks` confirms shifts in a mean that the verdict does not name."""
    found, sample, battery = analysis.found, analysis.sample, analysis.battery.closed_up()
    if found.shift or battery.trend.polynomial_degree != 0 or len(sample) > LONGEST_SEARCHED:
        return
    with suppress(UnitRootError):  # too short for a break
        breaks = find_breaks(battery.x[0], trend="c", period=1, alpha=analysis.options.alpha)
        if breaks.finding == CONFIRMED:
            shifts = OmittedTerms(shifts=tuple(breaks.dates))
            yield Caution(
                f"find_breaks confirms {shifts.in_words(sample)}, though a verdict needs more "
                "evidence than a test. If you know of a cause, pass "
                f"trend=Constant() + {shifts.calls(sample)}.",
                "level shift",
            )


def _on_the_recent_slope(analysis: SeriesAnalysis) -> Iterator[Caution]:
    """Yield a caution if a walk's slope since its last bend is not the one that is forecast."""
    found, sample, options = analysis.found, analysis.sample, analysis.options
    bent = found.shift is not None and 1 in found.shift.kind.shapes
    if bent or (recent := analysis.recent_slope()) is None:
        return
    (row, slope, error), assumed = recent, found.slope[1] if found.has_trend else 0.0
    # The date was chosen to show a change, so the test is at half the level.
    if abs(slope - assumed) > NormalDist().inv_cdf(1 - options.alpha / 4) * error:
        unit = as_time_unit(options.per, sample.calendar).word
        drift = f"a drift of {formatting.number(assumed)}" if found.has_trend else "no drift"
        yield Caution(
            f"Since {sample.label_text(row)} the slope has been {formatting.number(slope)} per "
            f"{unit} (standard error {formatting.number(error)}), but the verdict and its forecast "
            f"have {drift}. If you expect that slope to last, pass trend=LinearTrend() + "
            f"TrendBreak({date_literal(sample, row)}).",
            "trend",
        )
