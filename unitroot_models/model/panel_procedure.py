"""The procedure of a panel test, whose independent units need be simulated only once."""

from collections.abc import Hashable, Mapping
from typing import Protocol

import numpy as np

from ..inference.null import DEFAULT_REPS
from ..inference.options import FitOptions
from ..inference.simulation import Draws
from ..inference.workers import Workers
from ..numerics import Array
from ..strategies.span import Span
from .cohorts import Cohort
from .procedure import TestProcedure
from .protocol import Test

# Null panels are resampled from a pool of simulated units. With this many a unit, the error in
# the pool's mean is a fortieth of the statistic's standard deviation.
_POOL_A_UNIT = 1600


class Panel(Test, Protocol):
    """What the procedure reads of a `PanelTest`."""

    cohorts: tuple[Cohort, ...]
    count: int
    separable: bool

    def null_units(self, span: Span, count: int, seed: int, workers: Workers) -> Draws: ...

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]: ...


class PanelProcedure(TestProcedure):
    """It draws null panels from a pool of units, unless the test ties the units together."""

    test: Panel

    @property
    def null_work(self) -> float:
        """About how many operations on one number one of `null_draws` takes."""
        return self.work * (_POOL_A_UNIT / DEFAULT_REPS if self.test.separable else 1)

    def null_draws(self, reps: int, options: FitOptions) -> Draws:
        """Return the statistics of panels of independent units."""
        test = self.test
        if not test.separable:
            return super().null_draws(reps, options)
        spans: dict[Hashable, Span] = {}
        counts: dict[Hashable, int] = {}
        for cohort in test.cohorts:
            spans[cohort.span.key] = cohort.span
            counts[cohort.span.key] = counts.get(cohort.span.key, 0) + len(cohort.units)
        rng, sums = np.random.default_rng(options.seed), Draws()
        for key, count in counts.items():
            wanted = count * _POOL_A_UNIT * min(reps, DEFAULT_REPS) // DEFAULT_REPS
            size = max(wanted, reps // len(counts), 100)
            pool = test.null_units(spans[key], size, int(rng.integers(2**62)), options.workers)
            rows, total = np.column_stack(list(pool.values())), np.zeros((reps, len(pool)))
            for _ in range(count):
                total += rows[rng.integers(len(rows), size=reps)]
            sums = {name: sums.get(name, 0) + x for name, x in zip(pool, total.T, strict=True)}
        return test.combine({name: x / test.count for name, x in sums.items()})
