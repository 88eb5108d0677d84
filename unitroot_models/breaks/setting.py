"""What is settled before breaks are counted: the seasons, and any break too near an end to test."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..inference.omitted_season import Season
from ..inputs.sample import Sample
from ..numerics import Array
from ..numerics.least_squares import orthonormalize, project_out
from ..strategies.resolve import resolve
from ..strategies.span import Span
from .sequential import shortest_regime
from .shortlist import Break, Shortlist, best

# Kass and Raftery's (1995) Bayes factors for strong and for very strong evidence.
STRONG, VERY_STRONG = float(np.log(20)), float(np.log(150))
_SINGLE_KINDS = ("level", "trend")
_NEAREST_END, _SHORTEST_TESTED = 2, 15


@dataclass(frozen=True)
class Stretch:
    """The observations in which breaks are counted, in safe units and less their seasons."""

    sample: Sample
    trend: str
    #: The seasonal terms that were taken out, as orthonormal rows.
    seasons: Array
    #: Where it starts in the whole series, and the breaks that cut it short, by rows of the whole.
    start: int = 0
    end_breaks: tuple[Break, ...] = ()

    @classmethod
    def settle(
        cls, sample: Sample, trend: str, seasons: list[Season], most: int, trim: float
    ) -> "Stretch":
        """Take the seasons out of a series, and cut off what lies beyond a break in a trimmed end.

        Left in, such a break shows as one at the nearest date allowed, and its misfit as others.
        """
        rows = np.vstack([np.empty((0, len(sample))), *(each.rows(sample) for each in seasons)])
        whole = cls(sample, trend, rows[:0])
        if seasons:  # a large break that is left out would bend the seasons
            rough = whole.without_seasons(rows, ())
            whole = whole.without_seasons(rows, rough.likeliest(most))
        return whole.without_ends(most, shortest_regime(len(sample), trim))

    @cached_property
    def span(self) -> Span:
        """The unbroken terms."""
        return resolve(self.trend, self.sample).spanned(len(self.sample))

    @cached_property
    def shortlist(self) -> Shortlist:
        """The comparison of broken trends."""
        return Shortlist(self.sample.values, self.span)

    def likeliest(self, most: int) -> tuple[Break, ...]:
        """Return the breaks of any kind and at any date that fit best: `most`, and two for ends."""
        proposals = self.shortlist.search(_SINGLE_KINDS, most + 2, _NEAREST_END, 0)
        return best([self.shortlist.unbroken, *proposals]).breaks

    def without_seasons(self, rows: Array, breaks: tuple[Break, ...]) -> "Stretch":
        """Return it less the seasonal terms `rows`, estimated beside a line with these breaks."""
        others = orthonormalize(
            np.vstack([self.span.with_slope.basis, self.shortlist.terms(breaks)])
        )
        rows, y = rows - rows.mean(axis=1, keepdims=True), self.sample.values
        purged = project_out(rows, others)
        pattern = np.linalg.lstsq(purged.T, project_out(y - y[0], others))[0] @ rows
        return replace(
            self, sample=replace(self.sample, values=y - pattern), seasons=orthonormalize(rows)
        )

    def without_ends(self, most: int, end: int) -> "Stretch":
        """Cut it at breaks within `end` rows of either end, if no breaks further in fit as well."""
        nobs, shortlist, breaks = len(self.sample), self.shortlist, self.likeliest(most)
        early = [each for each in breaks if each.row < end][-1:]
        late = [each for each in breaks if each.row > nobs - end][:1]
        start, stop = early[0].row if early else 0, late[0].row if late else nobs
        if not _SHORTEST_TESTED <= stop - start < nobs:
            return self
        inner = best([shortlist.unbroken, *shortlist.search(_SINGLE_KINDS, most + 2, end, 0)])
        if shortlist.weigh(breaks).score - inner.score < VERY_STRONG:
            return self
        part, seasons = self.sample.part(start, stop), self.seasons[:, start:stop]
        return Stretch(part, self.trend, seasons, start, (*early, *late))
