"""How many periods lie between successive dates."""

from dataclasses import dataclass

import numpy as np

from ...numerics import Array
from .instants import DAY, Dates

# The longest closure, in working days, that is a holiday: China's and Japan's longest.
_LONGEST_HOLIDAY = 7
# A step this far from a whole number of periods is off the grid. A week moved by two days is not.
_SLACK = 0.3
# A calendar longer than this, in periods and in periods a row, costs too much to lay out.
LONGEST, SPARSEST = 10_000, 20


@dataclass(frozen=True)
class Spacing:
    """The position of each date: whole periods on a regular calendar, else elapsed time.

    An absence of up to `holiday` periods is a closure, not a gap.
    """

    positions: Array
    holiday: int = 0

    def times(self) -> Array | None:
        """Return the times of the rows from 0, or None if they follow one another evenly.

        Rows on one date share their time, and the dates then count as uneven.
        """
        steps = np.diff(self.positions)
        if not steps.all():
            distinct, date = np.unique(self.positions, return_inverse=True)
            times = Spacing(distinct, self.holiday).times()
            return 1.0 * (date if times is None else times[date])
        if self.positions.dtype.kind == "f" or steps.sum() > max(LONGEST, SPARSEST * len(steps)):
            steps = steps / steps.mean() if len(steps) and not is_even(steps) else steps[:0]
        else:
            steps = np.where(steps <= self.holiday + 1, 1, steps)
        return np.concatenate([[0], steps.cumsum()]) if (steps != 1).any() else None


def is_even(steps: Array) -> bool:
    """Tell whether steps run forward and differ no more than months or shifted weeks do."""
    return not len(steps) or 0 < float(steps.max()) < 1.5 * float(steps.min())


def find_spacing(dates: Dates) -> Spacing:
    """Return the spacing of dates that run forward."""
    steps = np.diff(dates.instants).astype(float)
    if not steps.all():
        _, first, date = np.unique(dates.instants, return_index=True, return_inverse=True)
        distinct = find_spacing(dates.take(first))
        return Spacing(distinct.positions[date], distinct.holiday)
    if is_even(steps):
        return Spacing(np.arange(len(dates.instants)))
    counts, holiday = None, 0
    if dates.wall is not None and not dates.modelled:
        typical = np.median(np.diff(dates.wall) / DAY)
        if typical > 25:
            counts = _in_months(dates.wall)
        elif typical < 1.5:
            counts, holiday = _in_open_periods(dates.wall, typical)
    if counts is None:
        counts, holiday = _on_a_grid(steps), 0
    # A calendar on which most periods are absent is no calendar.
    if counts is None or np.mean(counts <= holiday + 1) < 0.5:
        return Spacing(np.concatenate([[0.0], steps.cumsum()]))
    return Spacing(np.concatenate([[0], counts.cumsum()]).astype(int), holiday)


def count_gaps(dates: Dates) -> float:
    """Return how many gaps some dates have once sorted; infinitely many if they are uneven."""
    rows = np.flatnonzero(dates.known)
    spacing = find_spacing(dates.take(rows[np.unique(dates.instants[rows], return_index=True)[1]]))
    if spacing.positions.dtype.kind == "f":
        return np.inf
    return float((np.diff(spacing.positions) > spacing.holiday + 1).sum())


def clock_steps(wall: Array) -> tuple[Array, int, Array]:
    """Return the steps between dates in open days or times of day, holidays included.

    Also return how many such steps make a week or a day, and the steps in open days alone.
    """
    days = wall.astype("M8[D]")
    weekdays = np.bincount((np.unique(days).astype(int) + 3) % 7, minlength=7)
    # Only a weekend closes, which is at most three days running; a short sample shows just ours.
    closed = weekdays <= 0.1 * weekdays.max()
    closed &= closed.sum() <= 3 if weekdays.max() > 3 else np.arange(7) >= 5
    open_days = np.busday_count(days[:-1], days[1:], weekmask=(~closed).tolist())
    if np.median(np.diff(wall) / DAY) > 0.9:
        return open_days, int((~closed).sum()), open_days
    slots, rank = np.unique(wall - days, return_inverse=True)
    return open_days * len(slots) + np.diff(rank), len(slots), open_days


def _on_a_grid(steps: Array) -> Array | None:
    ratios = steps / steps[steps < 1.3 * np.quantile(steps, 0.3)].mean()
    counts = np.rint(ratios)
    return counts if counts.min() >= 1 and np.abs(ratios - counts).max() < _SLACK else None


def _in_months(wall: Array) -> Array | None:
    """Count months, quarters or years, if the dates keep to one part of the month."""
    months = wall.astype("M8[M]")
    steps, days = np.diff(months).astype(int), (wall - months) / DAY
    return steps // np.gcd.reduce(steps) if steps.min() > 0 and np.ptp(days) < 10 else None


def _in_open_periods(wall: Array, typical: float) -> tuple[Array | None, int]:
    """Count days or hours that are open, if some weekdays or times of day never are."""
    steps, cycle, open_days = clock_steps(wall)
    days = np.diff(wall.astype("M8[D]")).astype(int)
    if typical > 0.9:
        return (np.maximum(steps, 1), _LONGEST_HOLIDAY) if days.all() and cycle < 7 else (None, 0)
    if len(wall) < 1.5 * cycle or not ((open_days < days).any() or cycle * typical < 0.99):
        return None, 0
    overnight = np.where(open_days <= _LONGEST_HOLIDAY + 1, 1, open_days * cycle)
    return np.where(days == 0, np.maximum(steps, 1), overnight), 0
