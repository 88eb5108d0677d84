"""Labels as points in time."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...numerics import Array

DAY = np.timedelta64(86_400_000_000, "us")


class Trust(IntEnum):
    """How much the rows must show before a reading of their labels is believed."""

    GUESS = 0  # they run evenly as given
    LIKELY = 1  # they run one way as given, or evenly once sorted
    CERTAIN = 2  # nothing


@dataclass(frozen=True)
class Dates:
    """One reading of some labels, with a point in time for each row that is `known`."""

    instants: Array  # numbers that order the rows and measure the time between them
    known: Array
    wall: Array | None = None  # the local date and time, unless the numbers only count time
    months: int = 0  # in each label, if it is a period such as a quarter
    trust: Trust = Trust.CERTAIN
    note: str = ""  # what the summary says was assumed
    format: str = "month first"  # under which text was read
    ranked: bool = False  # the instants give the order alone
    modelled: bool = False  # the years are a climate model's, so `wall` is only near

    @classmethod
    def at(cls, wall: Array, months: int = 0) -> "Dates":
        """Return dates that have no time zone."""
        wall = wall.astype("M8[us]")
        return cls(wall.view(np.int64), ~np.isnat(wall), wall, months)

    @classmethod
    def by_rank(cls, *keys: Array, trust: Trust = Trust.GUESS) -> "Dates":
        """Return the order of some keys, the first foremost, as times one step apart."""
        ranks = np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()
        return cls(ranks, ranks >= 0, trust=trust, note="taken one step apart", ranked=True)

    def take(self, rows: slice | Array) -> "Dates":
        """Return those of some rows."""
        wall = None if self.wall is None else self.wall[rows]
        return replace(self, instants=self.instants[rows], known=self.known[rows], wall=wall)

    def among(self, present: Array) -> "Dates":
        """Return these as the dates of the rows that are `present` among others."""
        spread = self.take(present.cumsum() - 1)
        return replace(spread, known=spread.known & present)

    def assuming(self, trust: Trust, note: str = "") -> "Dates":
        """Return the same dates, trusted no more than this."""
        notes = ", ".join(filter(None, [note, self.note]))
        return replace(self, trust=min(trust, self.trust), note=notes)


def direction(values: Array) -> int:
    """Return 1 if values never fall, -1 if they never rise, and 0 if they do both."""
    if (values[1:] >= values[:-1]).all():
        return 1
    return -1 if (values[1:] <= values[:-1]).all() else 0
