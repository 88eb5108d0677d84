"""The cautions that depend on a series and a test's settings, and not on the test's outcome."""

from typing import Any

import numpy as np

from ..errors import Caution
from ..inference.omitted_season import omitted_seasons
from ..inputs.bad_points import data_cautions
from ..inputs.sample import Sample
from ..strategies.span import Span
from ..strategies.terms import Seasonal


def input_cautions(sample: Sample, span: Span, test: Any) -> list[Caution]:
    """Return sentences on seasons, dates and bad points, with remedies that `test` can take."""
    periods = {term.period for term in test.trend.summands() if isinstance(term, Seasonal)}
    if test.reads_calendar:
        periods.add(getattr(test, "period", None) or 1)
    seasons = {
        "period": map(sample.calendar.period_caution, sorted(periods)),
        "season": [season_caution(sample, span, test)],
    }
    return [
        *(Caution(text, kind) for kind, texts in seasons.items() for text in texts if text),
        *data_cautions(sample, span.pulses, impulses=_adds_terms(test)),
    ]


def _adds_terms(test: Any) -> bool:
    return bool(test.against != "explosive")  # a test for a bubble takes a constant alone


def season_caution(sample: Sample, span: Span, test: Any) -> str | None:
    """Return a sentence on a strong season that the terms leave out."""
    if test.reads_calendar:  # a test of the seasons themselves has seen to them
        return None
    with np.errstate(all="ignore"):
        y = sample.values / np.abs(sample.values).max()
        if not (seasons := omitted_seasons(y, sample, span, strong=True)):
            return None
    terms, (first, *others) = " + ".join(season.call for season in seasons), seasons
    remedy = f"Add {terms} to the trend, or {terms.lower()} to a formula."
    if not _adds_terms(test):
        remedy = "Adjust the series for it first."
    elif hasattr(test, "period") and not others and isinstance(first.term, Seasonal):
        remedy = f"Pass period={first.period}."
    harm = "make a false finding or hide a true one"
    if test.null == "slope":
        harm = f"make the estimated {test.results_class.estimate_name} and its interval badly wrong"
    return f"The series has a strong season that the terms leave out, which can {harm}. {remedy}"
