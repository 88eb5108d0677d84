"""Drawing a procedure's statistics from simulated series, in bounded memory."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..errors import UnitRootError
from ..numerics import Array, stack_size
from .distribution import Tabulated
from .procedure import Procedure
from .workers import Workers

#: Makes `count` series from a generator.
Paths = Callable[[np.random.Generator, int], Array]
Draws = dict[Any, Array]

_MOST_FAILURES = 0.02


def simulate(
    block: Callable[[np.random.Generator, int], Draws],
    nobs: int,
    reps: int,
    seed: int,
    workers: Workers,
    *,
    threads: bool = True,
    label: str = "simulating",
) -> Draws:
    """Join the arrays that ``block(generator, count)`` returns, over `reps` draws.

    Each block has its own stream and a size set by the length alone, so the result is the same
    for any number of workers.
    """
    size = stack_size(nobs)
    starts = range(0, reps, size)
    tasks = ((block, seed, start, min(size, reps - start)) for start in starts)
    results = workers.map(_run_block, tasks, count=len(starts), label=label, threads=threads)
    joined: Draws = {}
    for start, part in zip(starts, results, strict=True):
        for name, values in part.items():
            if name not in joined:
                joined[name] = np.empty((reps, *values.shape[1:]), dtype=values.dtype)
            joined[name][start : start + size] = values
    return joined


def _run_block(
    block: Callable[[np.random.Generator, int], Draws], seed: int, start: int, count: int
) -> Draws:
    return block(np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(start,))), count)


def draw_statistics(
    procedure: Procedure, paths: Paths, reps: int, seed: int, workers: Workers
) -> Draws:
    """Return the statistics of `reps` series from `paths`."""
    block = partial(_statistics_block, procedure, paths)
    size = math.prod(procedure.null_process.shape(procedure.nobs))
    return usable(simulate(block, size, reps, seed, workers, threads=procedure.vectorized))


def tabulate(procedure: Procedure, draws: Draws, source: str) -> dict[str, Tabulated]:
    """Return the distribution of each statistic's draws."""
    return {
        name: Tabulated.from_draws(values, procedure.tail(name), source)
        for name, values in draws.items()
    }


def _statistics_block(
    procedure: Procedure, paths: Paths, rng: np.random.Generator, count: int
) -> Draws:
    with np.errstate(all="ignore"):
        return procedure.statistics(paths(rng, count))


def usable(draws: Draws) -> Draws:
    """Drop the rare draws that have no statistic, and refuse to go on if they are not rare."""
    kept = {name: values[np.isfinite(values)] for name, values in draws.items()}
    failed = max(1 - len(kept[name]) / len(draws[name]) for name in draws)
    if failed > _MOST_FAILURES:
        raise UnitRootError(
            f"the statistic is undefined for {failed:.0%} of simulated series, so it has no "
            "usable distribution. Use fewer lags or terms, or check the test's code."
        )
    return kept
