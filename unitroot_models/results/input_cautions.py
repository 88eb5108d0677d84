"""The cautions that depend on a series and a test's settings, and not on the test's outcome."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..display.findings import LEVEL
from ..errors import Caution
from ..inference.omitted_season import Season, omitted_seasons
from ..inference.omitted_terms import OmittedTerms, TermsCheck
from ..inputs.bad_points import data_cautions
from ..inputs.sample import Sample
from ..strategies.span import Span
from ..strategies.terms import Seasonal


def input_cautions(sample: Sample, span: Span, test: Any, among: int = 1) -> list[Caution]:
    """Return sentences on omitted terms, dates and bad points, with remedies that `test` can take.

    `among` counts the series that are tested together, any of which could raise a false alarm.
    """
    periods = {term.period for term in test.trend.summands() if isinstance(term, Seasonal)}
    if test.reads_calendar:
        periods.add(getattr(test, "period", None) or 1)
    contradicted = map(sample.calendar.period_caution, sorted(periods))
    return [
        *(Caution(text, "period") for text in contradicted if text),
        *omitted_cautions(omitted_terms(sample, span, test, among), sample, test),
        *data_cautions(sample, span.pulses, impulses=_adds_terms(test)),
    ]


def omitted_terms(sample: Sample, span: Span, test: Any, among: int = 1) -> OmittedTerms:
    """Return the terms that a series clearly has, and that a test does not allow for."""
    if not _adds_terms(test):  # a bubble itself looks like a trend or a shift
        return OmittedTerms(_strong_seasons(sample, span))
    # A test of the seasons themselves has seen to them.
    period = getattr(test, "period", None) if test.reads_calendar else None
    check = TermsCheck.of(sample.values, sample, span, period=period)
    found, allows_drift = check.clear(among), getattr(test, "allows_drift", False)
    return OmittedTerms(
        () if test.reads_calendar else found.seasons,
        found.trend and (not allows_drift or check.possible(LEVEL).trend),
        found.shifts if len(found.shifts) > _breaks_sought(test) else (),
    )


def omitted_cautions(omitted: OmittedTerms, sample: Sample, test: Any) -> Iterator[Caution]:
    """Yield a caution on each kind of omitted term, with its harm and its remedy."""
    if omitted.seasons:
        yield Caution(_on_seasons(omitted.seasons, test), "season")
    if omitted.trend:
        plain = test.trend.polynomial_degree in (-1, 0)
        remedy = "Pass trend='ct'." if plain else "Add LinearTrend() to the trend."
        yield Caution(
            "The series seems to have a trend or a drift that the terms leave out, which can "
            f"{_harm(test)}. {remedy}",
            "trend",
        )
    if omitted.shifts:
        shifts = OmittedTerms(shifts=omitted.shifts)
        remedy = (
            f"Add {shifts.calls(sample)} to the trend, if you know of a cause: p-values take "
            "a date as given. See find_breaks."
        )
        if _breaks_sought(test) or test.by_ranks:
            remedy = "Count and date them with find_breaks, and test each regime by itself."
        yield Caution(
            f"The series seems to have {shifts.in_words(sample)} that the terms leave out, which "
            f"can {_harm(test)}. {remedy}",
            "level shift",
        )


def season_caution(sample: Sample, span: Span, test: Any) -> str | None:
    """Return a sentence on a strong season that the terms leave out."""
    seasons = [] if test.reads_calendar else _strong_seasons(sample, span)
    return _on_seasons(seasons, test) if seasons else None


def _strong_seasons(sample: Sample, span: Span) -> list[Season]:
    with np.errstate(all="ignore"):
        y = sample.values / np.abs(sample.values).max()
        return omitted_seasons(y, sample, span, strong=True)


def _on_seasons(seasons: Sequence[Season], test: Any) -> str:
    terms, (first, *others) = " + ".join(season.call for season in seasons), seasons
    remedy = f"Add {terms} to the trend, or {terms.lower()} to a formula."
    if not _adds_terms(test):
        remedy = "Adjust the series for it first."
    elif hasattr(test, "period") and not others and isinstance(first.term, Seasonal):
        remedy = f"Pass period={first.period}."
    harm = _harm(test)
    return f"The series has a strong season that the terms leave out, which can {harm}. {remedy}"


def _harm(test: Any) -> str:
    """Return what an omitted term does to a test, as words that follow "can"."""
    if test.null == "slope":
        return f"make the estimated {test.results_class.estimate_name} and its interval badly wrong"
    return "make a false finding or hide a true one"


def _adds_terms(test: Any) -> bool:
    return bool(test.against != "explosive")  # a test for a bubble takes a constant alone


def _breaks_sought(test: Any) -> int:
    """Return how many breaks a test looks for by itself."""
    one = int(hasattr(test, "break_in") or test.against == "break")
    return getattr(test, "breaks", getattr(test, "max_breaks", one))
