"""The cautions on whatever may make a count of breaks mislead."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..display.formatting import begun
from ..errors import Caution
from ..inference.robust import volatility
from ..inputs.labels import listed
from ..inputs.sample import Sample
from ..numerics import Array
from .dating import shortest_regime
from .decision import Decision, Rival, Step
from .setting import STRONG, EndBreak

#: One break of each kind, and several.
CHANGES = {
    "level": ("a shift in level", "shifts in level"),
    "trend": ("a change of slope", "changes of slope"),
    "both": ("a break in level and slope", "breaks in level and slope"),
}


def break_cautions(found: Decision, whole: Sample) -> Iterator[Caution]:
    """Yield the cautions on a count of breaks in the series `whole`."""
    if found.rival is not None:
        yield _on_the_rival(found, found.rival)
    for each in found.stretch.end_breaks:
        yield Caution(_in_the_trimmed_end(each, whole, found), "trimming")
    yield from (Caution(text, "trimming") for text in _at_the_limit(found))
    yield from (Caution(text, "trimming") for text in _beyond_room(found))
    yield from (Caution(text, "trend") for text in _line_instead(found))
    last = found.steps[len(found.if_stationary) :]
    if last and last[0].pvalue < found.stretch.settings.alpha and found.rival is None:
        rows = found.counts.dates[len(found.if_stationary) + 1][0]
        yield Caution(
            f"There could be {rival_in_words(found, Rival(found.kind, rows))}. Series without "
            f"{'so many' if len(rows) > 1 else 'one'} seldom look so much like it, but "
            f"{odds_against(last[0])}, so it is not counted.",
            "finding",
        )
    if len(more := found.if_stationary) > len(found.rows):
        yield Caution(
            f"If the noise is stationary there are {len(more)} breaks, at {_dates(found, more)}. "
            "A unit root could explain those beyond the count above, so they are conditional.",
            "finding",
        )
    if (
        len(found.rows)
        and not found.is_exact
        and volatility.change_pvalues(np.diff(found.resid)) < volatility.STRICTER_LEVEL
    ):
        yield Caution(
            "The size of the shocks changes, which the p-values and intervals do not allow for. A "
            "marginal break in a turbulent stretch may be chance."
        )
    if len(found.rows) == (most := found.stretch.settings.most):
        yield Caution(f"That is the most allowed, so there may be more than {most}.")


def _dates(found: Decision, rows: Array | list[int]) -> str:
    return listed([found.stretch.sample.label_text(int(row)) for row in rows], 10)


def _in_the_trimmed_end(end: EndBreak, whole: Sample, found: Decision) -> str:
    beyond = min(end.row, len(whole) - end.row)
    side = "before it" if beyond == end.row else "from then on"
    remedy = f"trim={_trim_for(beyond / len(whole)):g}"
    if found.kind not in (end.kind, "both"):
        remedy += f", break_in={end.kind!r}"
        remedy += ", trend='ct'" if found.stretch.settings.trend == "c" else ""
    return (
        f"There seems to be {CHANGES[end.kind][0]} at {whole.label_text(end.row)}, which lies in "
        f"the trimmed end and so is not tested or counted. The {beyond:,} observations {side} are "
        f"left out of the dates and slopes. To test it, pass {remedy}."
    )


def _at_the_limit(found: Decision) -> Iterator[str]:
    """Yield a sentence on dates that the shortest regime holds where they are."""
    edges = [0, *found.rows, len(found.stretch.sample)]
    short = [pair for pair in pairwise(edges) if pair[1] - pair[0] == found.stretch.shortest]
    pressed = [row for row in found.rows if any(row in pair for pair in short)]
    if pressed and not found.is_exact:
        yield (
            f"The regime beside {_dates(found, pressed)} is as short as is allowed, so the true "
            "date may lie in the trimmed end or nearer the next break, and outside its interval. "
            "Pass a smaller trim."
        )


def _beyond_room(found: Decision) -> Iterator[str]:
    """Yield a sentence if the shortest regime leaves no room for `max_breaks`."""
    stretch, most = found.stretch, found.stretch.settings.most
    if most <= stretch.room:
        return
    nobs, fewest = len(stretch.sample), shortest_regime(stretch.span, 0.0)
    remedy = f"No trim could hold more than {nobs // fewest - 1:,}."
    if most < nobs // fewest:
        remedy = f"Pass trim={_trim_for(1 / (most + 1)):g} to allow them all."
    yield (
        f"max_breaks={most:,} cannot be reached: regimes of at least {stretch.shortest:,} "
        f"observations leave room for {stretch.room:,}. {remedy}"
    )


def _line_instead(found: Decision) -> Iterator[str]:
    """Yield a sentence if a trend that the terms leave out explains the series better."""
    stretch, own = found.stretch, found.stretch.scores(found.kind).max()
    if stretch.line_score > own + (0.0 if len(found.rows) else STRONG) and found.rival is None:
        yield "A linear trend without a break fits better. Use trend='ct'."


def odds_against(step: Step) -> str:
    """Return the odds of a step that does not favour a further break, as a clause."""
    return f"the odds are {np.exp(-step.statistic):,.1f} to 1 against"


def rival_in_words(found: Decision, rival: Rival) -> str:
    """Return a rival's breaks as a phrase, such as "a shift in level at 1899"."""
    words = ("a break", "breaks") if found.stretch.x else CHANGES[rival.kind]
    return f"{words[len(rival.rows) > 1]} at {_dates(found, rival.rows)}"


def _on_the_rival(found: Decision, rival: Rival) -> Caution:
    """Return a sentence on better breaks than the search allows, and the call that finds them."""
    stretch, several = found.stretch, len(rival.rows) > 1
    text = f"{begun(rival_in_words(found, rival))} {'fit' if several else 'fits'} far better"
    arguments = []
    if rival.kind != found.kind:
        text += f" than {CHANGES[found.kind][0]}"
        arguments.append(f"break_in={rival.kind!r}")
    shortest = np.diff([0, *rival.rows, len(stretch.sample)]).min()
    if too_short := shortest < stretch.shortest:
        text += f", but {'leave' if several else 'leaves'} a regime that is shorter than is allowed"
        arguments.append(f"trim={_trim_for(shortest / len(stretch.sample)):g}")
    if len(rival.rows) > stretch.settings.most:
        arguments.append(f"max_breaks={len(rival.rows)}")
    return Caution(
        f"{text}. Pass {', '.join(arguments)}.", "trimming" if too_short else "assumption"
    )


def _trim_for(share: float) -> float:
    """Return a round trim that leaves a regime of this share of the sample some room to move."""
    return float(f"{0.7 * share:.1g}")
