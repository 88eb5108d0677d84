"""How a count of breaks came out, and sentences on whatever may make it mislead."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from ..display import formatting
from ..errors import UnitRootError
from ..inputs.labels import listed
from ..inputs.sample import Sample
from .dating import Dating
from .minimum import SHAPES
from .sequential import Regime, Settings, Step, Steps
from .setting import STRONG, Stretch
from .shortlist import Break, Proposal, best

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

    def proposals(self, kind: str, most: int) -> list[Proposal]:
        """Return the likeliest 1 to `most` breaks of one kind, with regimes as long as those."""
        shortest = self.dating.shortest
        return self.stretch.shortlist.search([kind], most, shortest, shortest)

    def in_words(self, proposal: Proposal) -> str:
        """Return some breaks of one kind as a phrase."""
        dates = listed([self.stretch.sample.label_text(each.row) for each in proposal.breaks])
        return f"{_CHANGES[proposal.breaks[0].kind]} at {dates}"


def break_cautions(count: Count, whole: Sample) -> Iterator[str]:
    """Yield the sentences."""
    for each in count.stretch.end_breaks:
        yield _in_the_trimmed_end(each, whole, count.settings)
    yield from _at_the_limit(count)
    yield from _another_kind(count)
    yield from _unconfirmed(count)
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
    shortlist, kind = count.stretch.shortlist, count.settings.break_in
    most = max(len(count.rows), 1)
    own = count.proposals(kind, most)
    if count.settings.trend == "c":
        if shortlist.with_line().score - best([shortlist.unbroken, *own]).score > STRONG:
            yield "A linear trend fits far better than shifts in the mean. Use trend='ct'."
        return
    if count.chosen or not own:
        return
    rival = best([each for other in SHAPES for each in count.proposals(other, most)])
    other = rival.breaks[0].kind
    if rival.score <= max(shortlist.unbroken.score, best(own).score + STRONG):
        return
    if count.rows or _is_confirmed(count, other):  # a lone large shock fits a shift well too
        change = count.in_words(rival)
        yield (
            f"A{change.removeprefix('a')} fits far better than {_CHANGES[kind]}. Pass "
            f"break_in={other!r}, or 'auto'."
        )


def _is_confirmed(count: Count, kind: str) -> bool:
    settings, stretch = replace(count.settings, break_in=kind), count.stretch
    with suppress(UnitRootError):  # too short for more terms
        steps = Steps(stretch.shortlist, kind, count.dating.shortest, count.alpha)
        whole = Regime(stretch.sample, stretch.seasons, settings)
        return steps.take([whole], 0).pvalue < count.alpha
    return False


def _unconfirmed(count: Count) -> Iterator[str]:
    """Yield a sentence on further breaks that only weaker evidence supports."""
    if not count.steps or count.steps[-1].pvalue < count.alpha:
        return
    proposals = count.proposals(count.settings.break_in, count.most)
    more = [each for each in proposals if len(each.breaks) > len(count.rows)]
    if not more:
        return
    support = []
    if best(more) is best([count.stretch.shortlist.unbroken, *proposals]):
        support.append("Schwarz's criterion")
    if (default := count.steps[-1].default_pvalue) < count.alpha:
        support.append(f"the default p-value ({formatting.pvalue(default, 1e-3)})")
    if support:
        yield (
            f"By {listed(support)} there may be {count.in_words(best(more))}. But the robust test "
            "cannot tell that from short-run behaviour, such as a unit root with a moving average "
            "or a few large shocks."
        )
