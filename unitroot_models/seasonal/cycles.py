"""What the seasonal tests share: words for cycles, and seasonal terms."""

import numpy as np

from ..inputs.labels import listed
from ..strategies.deterministics import Deterministics
from ..strategies.span import Span
from ..strategies.terms import Seasonal


def cycles(period: int, pair: str, alternating: str) -> dict[str, str]:
    """Return the length of the cycle that each statistic tests, by the statistic's name."""
    lengths = {f"{pair}_{j}": f"{period / j:.3g}" for j in range(1, (period + 1) // 2)}
    return lengths | ({} if period % 2 else {alternating: "2"})


def harmonics(period: int, pair: str, alternating: str) -> dict[str, int]:
    """Return how many times a period each statistic's cycle repeats."""
    return {name: j + 1 for j, name in enumerate(cycles(period, pair, alternating))}


def in_words(lengths: list[str]) -> str:
    """Name some cycles by their lengths."""
    noun = "cycles" if len(lengths) > 1 else "cycle"
    return f"the {noun} of {listed(lengths, 8)} periods"


def with_seasons(trend: Deterministics, nobs: int, period: int) -> Span:
    """Return the terms with seasonal means, unless they have them already."""
    span = trend.spanned(nobs)
    seasons = np.arange(nobs) if span.times is None or span.times.dtype.kind == "f" else span.times
    if span.size >= period and span.contains(
        1.0 * (seasons % period == np.arange(period)[:, None])
    ):
        return span
    return (trend + Seasonal(period)).spanned(nobs)
