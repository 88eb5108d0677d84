"""How a count of breaks came out, and sentences on whatever may make it mislead."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ..breaks.dating import Dating
from ..breaks.minimum import SHAPES
from ..breaks.one_more import Settings, Step
from ..breaks.shortlist import Break, Proposal, best
from ..display import formatting
from ..inputs.labels import listed
from ..inputs.sample import Sample
from .break_setting import STRONG, Stretch

_CHANGES = {
    "level": "a shift in level",
    "trend": "a change of slope",
    "both": "a break in level and slope",
}


@dataclass(frozen=True)
class Count:
    """The steps that were taken, and the `rows` of the stretch at which new regimes start."""

    stretch: Stretch
    settings: Settings
    alpha: float
    most: int
    #: Whether the kind of break was chosen from the data.
    chosen: bool
    steps: list[Step]
    rows: list[int]
    dating: Dating


def break_cautions(count: Count, whole: Sample) -> Iterator[str]:
    """Yield the sentences."""
    for each in count.stretch.end_breaks:
        yield _in_the_trimmed_end(each, whole, count.settings)
    yield from _at_the_limit(count)
    yield from _another_kind(count)
    if count.steps and count.steps[-1].default_pvalue < count.alpha <= count.steps[-1].pvalue:
        default = formatting.pvalue(count.steps[-1].default_pvalue, 1e-3)
        yield (
            f"The default test would find {'another' if count.rows else 'a'} break (p-value "
            f"{default}), but the short-run behaviour of the series, such as a moving average or a "
            "few large shocks, could explain it."
        )
    if len(count.rows) == count.most:
        yield f"That is the most allowed, so there may be more than {count.most}."


def _in_the_trimmed_end(found: Break, whole: Sample, settings: Settings) -> str:
    beyond = min(found.row, len(whole) - found.row)
    side = "before it" if beyond == found.row else "from then on"
    trim = float(f"{0.7 * beyond / len(whole):.1g}")
    remedy = f"trim={trim:g}"
    if settings.break_in not in (found.kind, "both"):
        remedy += f", break_in={found.kind!r}"
        remedy += ", trend='ct'" if settings.trend == "c" else ""
    return (
        f"There seems to be {_CHANGES[found.kind]} at {whole.label_text(found.row)}, which lies in "
        f"the trimmed end and so is not tested or counted. The {beyond:,} observations {side} are "
        f"left out of the dates and slopes. To test it, pass {remedy}."
    )


def _at_the_limit(count: Count) -> Iterator[str]:
    """Yield a sentence on dates that the shortest regime holds where they are."""
    sample, edges = count.stretch.sample, [0, *count.rows, len(count.stretch.sample)]
    short = [pair for pair in pairwise(edges) if pair[1] - pair[0] == count.dating.shortest]
    if pressed := [row for row in count.rows if any(row in pair for pair in short)]:
        yield (
            f"The regime beside {listed([sample.label_text(row) for row in pressed])} is as short "
            "as is allowed, so the true date may lie in the trimmed end or nearer the next break, "
            "and outside its interval. Pass a smaller trim."
        )


def _another_kind(count: Count) -> Iterator[str]:
    """Yield a sentence if the data are far likelier with another kind of break, or with a trend."""
    shortlist, shortest = count.stretch.shortlist, count.dating.shortest

    def proposals(kind: str) -> list[Proposal]:
        return shortlist.search([kind], max(len(count.rows), 1), shortest, shortest)

    kind = count.settings.break_in
    own = best([shortlist.unbroken, *proposals(kind)])
    if count.settings.trend == "c":
        if shortlist.with_line().score - own.score > STRONG:
            yield "A linear trend fits far better than shifts in the mean. Use trend='ct'."
        return
    others = [each for other in SHAPES if other != kind for each in proposals(other)]
    if count.chosen or not others:
        return
    rival, broken = best(others), best(proposals(kind))
    if rival.score > own.score and rival.score - broken.score > STRONG:
        dates = listed([count.stretch.sample.label_text(each.row) for each in rival.breaks])
        other = rival.breaks[0].kind
        yield (
            f"{_CHANGES[other].capitalize()} at {dates} fits far better than {_CHANGES[kind]}. "
            f"Pass break_in={other!r}, or 'auto'."
        )
