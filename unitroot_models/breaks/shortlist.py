"""Comparing broken trends by Schwarz's criterion, whatever the noise around them.

Dates are proposed by least squares, in levels and in differences. Each proposal's likelihood is
then averaged over the ARMA prior, so that persistence does not pass for a break.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..inference.robust.prior import ArmaPrior
from ..numerics import Array
from ..numerics.break_gains import break_gains
from ..strategies.span import Span
from .minimum import SHAPES
from .trend_break import ROOTS

PRIOR = ArmaPrior(ROOTS)
# A searched date gains about as much likelihood by chance as this many parameters do.
_DATE_PARAMETERS = 2
# Schwarz's penalty is half the logarithm of a term's information. That grows as T for most terms,
# but as T³ for a ramp in stationary noise.
_RAMP_PARAMETERS = np.where(PRIOR.models.root < 1, 3, 1)
# The heaviest tails that a shock is taken to have, in Student's degrees of freedom.
_TAIL_DF = 5


@dataclass(frozen=True, order=True)
class Break:
    """The first row of a new regime, and what breaks there: a key of `SHAPES`."""

    row: int
    kind: str


@dataclass(frozen=True)
class Proposal:
    """Some breaks, and the logarithm of each posterior probability with them, less the penalty."""

    breaks: tuple[Break, ...]
    logs: Array

    @property
    def score(self) -> float:
        """Its difference from another's is about the logarithm of their Bayes factor."""
        return float(np.logaddexp.reduce(self.logs))


def best(proposals: Sequence[Proposal]) -> Proposal:
    """Return the one with the highest score."""
    return max(proposals, key=lambda proposal: proposal.score)


class Shortlist:
    """Proposals for one series around the terms `span`."""

    def __init__(self, y: Array, span: Span) -> None:
        self._y, self._span = span.detrend(y), span
        self.unbroken = Proposal((), PRIOR.log_joint(self._y[None], span)[0])
        self._weighed: dict[tuple[Break, ...], Proposal] = {}

    def search(self, kinds: Sequence[str], most: int, end: int, gap: int) -> list[Proposal]:
        """Propose 1 to `most` breaks, at least `end` rows from the ends and `gap` apart."""
        found = {
            breaks: None
            for differenced in (False, True)
            for breaks in self._one_by_one(kinds, most, end, gap, differenced)
        }
        return [self.weigh(breaks) for breaks in found]

    def weigh(self, breaks: tuple[Break, ...]) -> Proposal:
        """Return the proposal of these breaks. Searches often agree, so it is kept."""
        if breaks not in self._weighed:
            shapes = [shape for each in breaks for shape in SHAPES[each.kind]]
            parameters = shapes.count(0) + shapes.count(1) * _RAMP_PARAMETERS
            parameters += _DATE_PARAMETERS * len(breaks)
            self._weighed[breaks] = Proposal(breaks, self._logs(self.terms(breaks), parameters))
        return self._weighed[breaks]

    def evidence(self, more: Proposal, fewer: Proposal) -> float:
        """Return the logarithm of the Bayes factor of more breaks against fewer.

        A shift in level may be one large shock, so it gains only what that costs with heavy tails.
        """
        evidence, added = more.score - fewer.score, len(more.breaks) - len(fewer.breaks)
        if all(each.kind == "trend" for each in more.breaks):
            return evidence
        penalty = added * (1 + _DATE_PARAMETERS) * np.log(self._span.nobs) / 2
        squared_size = 2 * max(evidence + penalty, 0) / added
        gain = added * (_TAIL_DF + 1) / 2 * np.log1p(squared_size / (_TAIL_DF - 2))
        return min(evidence, float(gain - penalty))

    def with_line(self) -> Proposal:
        """Return the proposal of an unbroken linear trend, for terms that have none."""
        return Proposal((), self._logs(self._span.clock[None], _RAMP_PARAMETERS))

    def terms(self, breaks: Sequence[Break]) -> Array:
        """Return the terms of some breaks, one a row."""
        rows = [self._span.breaks(np.array([each.row]), SHAPES[each.kind]) for each in breaks]
        return np.vstack([np.empty((0, self._span.nobs)), *rows])

    def _logs(self, terms: Array, parameters: Array) -> Array:
        with np.errstate(all="ignore"):
            gains = PRIOR.gains(self._y[None], self._span, terms[None])[0]
        gains = np.nan_to_num(gains, nan=0.0, posinf=0.0, neginf=0.0)
        return self.unbroken.logs + gains - parameters * np.log(self._span.nobs) / 2

    def _one_by_one(
        self, kinds: Sequence[str], most: int, end: int, gap: int, differenced: bool
    ) -> Iterator[tuple[Break, ...]]:
        """Add the best break to those before, and then date each again given the others."""
        span, rows = self._span, np.arange(self._span.nobs)

        def best_beside(others: list[Break]) -> list[Break]:
            allowed = (rows >= end) & (rows <= span.nobs - end)
            for other in others:
                allowed &= np.abs(rows - other.row) >= gap
            terms = np.vstack([span.basis, self.terms(others)])
            gains = allowed * [
                break_gains(self._y, terms, span.clock, SHAPES[kind], differenced=differenced)
                for kind in kinds
            ]
            which, row = np.unravel_index(gains.argmax(), gains.shape)
            return [Break(int(row), kinds[which])] if gains.max() > 0 else []

        breaks: list[Break] = []
        while len(breaks) < most and (added := best_beside(breaks)):
            breaks += added
            for j in 2 * list(range(len(breaks))):
                breaks[j] = (*best_beside(breaks[:j] + breaks[j + 1 :]), breaks[j])[0]
            yield tuple(sorted(breaks))
