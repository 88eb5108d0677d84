"""The count of breaks in one series, with the cautions on whatever may make it mislead."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..display.findings import findings
from ..errors import Caution
from ..inference.robust import volatility
from ..inputs.labels import listed
from ..inputs.sample import Sample
from ..numerics import Array
from .counting import Counts, either, parameters
from .dating import shortest_regime
from .no_break import NoBreak
from .setting import STRONG, VERY_STRONG, EndBreak, Stretch

_CHANGES = {
    "level": "a shift in level",
    "trend": "a change of slope",
    "both": "a break in level and slope",
}


class Step(NamedTuple):
    """The test of at most n breaks against more. The statistic is the default's log odds."""

    statistic: float
    pvalue: float
    robust_pvalue: float


@dataclass(frozen=True)
class Decision:
    """The steps for one `kind` of break, up to the first whose default p-value does not reject."""

    stretch: Stretch
    kind: str
    steps: list[Step]

    @classmethod
    def of(cls, stretch: Stretch) -> "Decision":
        """Choose the kind of break, and test the counts."""
        settings, steps = stretch.settings, list[Step]()
        counts = stretch.counts[kind := stretch.likeliest(settings.kinds)]
        null = NoBreak(counts.dating, len(counts.dates) - 1, settings.trim, settings.seed)
        for odds, robust_odds in zip(*(counts.log_odds(r)[0] for r in (False, True)), strict=True):
            tries = 1 if steps else len(settings.kinds)  # Bonferroni's correction for the choice
            default = tries * null.pvalue(odds, False, settings.alpha / tries)
            robust = null.pvalue(robust_odds, True, settings.alpha / tries)
            robust = tries * max(robust, float(counts.shock_pvalue(len(steps))[0]))
            steps.append(Step(float(odds), min(default, 1.0), min(max(default, robust), 1.0)))
            if default >= settings.alpha:
                break
        return cls(stretch, kind, steps)

    @property
    def counts(self) -> Counts:
        """Every count of that kind."""
        return self.stretch.counts[self.kind]

    @property
    def finding(self) -> str:
        """That of the first step."""
        first = self.steps[0]
        return str(findings(first.pvalue, first.robust_pvalue, self.stretch.settings.alpha))

    @property
    def if_stationary(self) -> Array:
        """The rows at which regimes start, if the noise is stationary."""
        alpha = self.stretch.settings.alpha
        return self.counts.dates[sum(step.pvalue < alpha for step in self.steps)][0]

    @property
    def rows(self) -> Array:
        """Those of the confirmed breaks or, if there are none, of the conditional ones."""
        rejected = [step.robust_pvalue < self.stretch.settings.alpha for step in self.steps]
        confirmed = [*rejected, False].index(False)
        return self.counts.dates[confirmed][0] if confirmed else self.if_stationary

    @property
    def has_unit_root(self) -> bool:
        """Whether the noise beside those breaks fits a unit root better, penalties aside."""
        stretch, dating = self.stretch, self.counts.dating
        terms = dating.basis(self.rows[None])[:, stretch.span.size :]
        stationary, walk = stretch.likelihoods.with_terms(terms, 0, 0)[:, 0]
        return bool(walk > stationary)


def break_cautions(found: Decision, whole: Sample) -> Iterator[Caution]:
    """Yield the cautions on a count of breaks in the series `whole`."""
    for each in found.stretch.end_breaks:
        yield Caution(_in_the_trimmed_end(each, whole, found), "trimming")
    yield from (Caution(text, "trimming") for text in _at_the_limit(found))
    yield from map(Caution, _another_kind(found))
    if len(more := found.if_stationary) > len(found.rows):
        yield Caution(
            f"If the noise is stationary there are {len(more)} breaks, at {_dates(found, more)}. "
            "A unit root could explain those beyond the count above, so they are conditional.",
            "finding",
        )
    u = found.counts.dating.resid(found.stretch.sample.values, found.rows)
    if len(found.rows) and volatility.change_pvalues(np.diff(u)) < volatility.STRICTER_LEVEL:
        yield Caution(
            "The size of the shocks changes, which the p-values and intervals do not allow for. A "
            "marginal break in a turbulent stretch may be chance."
        )
    if len(found.rows) == (most := found.stretch.settings.most):
        yield Caution(f"That is the most allowed, so there may be more than {most}.")


def _dates(found: Decision, rows: Array | list[int]) -> str:
    return listed([found.stretch.sample.label_text(int(row)) for row in rows], 6)


def _in_the_trimmed_end(end: EndBreak, whole: Sample, found: Decision) -> str:
    beyond = min(end.row, len(whole) - end.row)
    side = "before it" if beyond == end.row else "from then on"
    trim = float(f"{0.7 * beyond / len(whole):.1g}")
    remedy = f"trim={trim:g}"
    if found.kind not in (end.kind, "both"):
        remedy += f", break_in={end.kind!r}"
        remedy += ", trend='ct'" if found.stretch.settings.trend == "c" else ""
    return (
        f"There seems to be {_CHANGES[end.kind]} at {whole.label_text(end.row)}, which lies in "
        f"the trimmed end and so is not tested or counted. The {beyond:,} observations {side} are "
        f"left out of the dates and slopes. To test it, pass {remedy}."
    )


def _at_the_limit(found: Decision) -> Iterator[str]:
    """Yield a sentence on dates that the shortest regime holds where they are, or rules out."""
    edges = [0, *found.rows, len(found.stretch.sample)]
    short = [pair for pair in pairwise(edges) if pair[1] - pair[0] == found.stretch.shortest]
    if pressed := [row for row in found.rows if any(row in pair for pair in short)]:
        yield (
            f"The regime beside {_dates(found, pressed)} is as short as is allowed, so the true "
            "date may lie in the trimmed end or nearer the next break, and outside its interval. "
            "Pass a smaller trim."
        )
    elif len(found.rows):
        stretch, dating = found.stretch, found.counts.dating
        finer = replace(dating, shortest=shortest_regime(dating.span, stretch.settings.trim / 3))
        y, most = stretch.sample.values[None], len(found.rows) + 1
        counts = Counts.weigh(y, finer, most, stretch.seasons)
        scores, own = either(counts.logs)[0], either(found.counts.logs).max()
        if scores.max() > max(own, scores[0]) + VERY_STRONG:
            yield (
                f"Breaks at {_dates(found, counts.dates[scores.argmax()][0])} fit far better, but "
                "leave a regime that is shorter than is allowed. Pass a smaller trim."
            )


def _another_kind(found: Decision) -> Iterator[str]:
    """Yield a sentence if the data are far likelier with another kind of break, or with a trend."""
    stretch, own = found.stretch, found.stretch.scores(found.kind).max()
    if not stretch.span.has_slope:
        line = stretch.likelihoods.with_terms(stretch.span.clock[None, None], parameters(0, 1), 0)
        if either(line)[0] > own + (0.0 if len(found.rows) else STRONG):
            yield "A linear trend without a break fits better. Use trend='ct'."
        return
    scores = stretch.scores(other := stretch.likeliest(stretch.counts))
    if (count := scores.argmax()) and scores[count] > max(own, scores[0]) + STRONG:
        dates = _dates(found, stretch.counts[other].dates[count][0])
        yield (
            f"A{_CHANGES[other].removeprefix('a')} at {dates} fits far better than "
            f"{_CHANGES[found.kind]}. Pass break_in={other!r}, or 'auto'."
        )
