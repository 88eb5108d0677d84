"""Null distributions from resamples of one series."""

from functools import partial

import numpy as np

from ...numerics import Array
from ..null.distribution import Tabulated
from ..null.processes import NullProcess, WildWalk
from ..null.simulation import Budget, Draws, draw_statistics, tabulate
from ..options import FitOptions
from ..procedure import Procedure
from .model_averaged import ModelAveragedBootstrap

_BUDGET = Budget(most=1999, fewest=1000)


def bootstrap_distributions(
    procedure: Procedure,
    process: NullProcess,
    y: Array,
    options: FitOptions,
    budget: Budget = _BUDGET,
) -> dict[str, Tabulated]:
    """Return each statistic's distribution under `process`, which was fitted to the series `y`."""
    reps = budget.draws(procedure.name, procedure.work, options)
    draws = resampled_statistics(procedure, process, y, reps, options)
    sieve = ""
    if isinstance(process, WildWalk) and process.ar.shape[-1]:
        sieve = f"AR({process.ar.shape[-1]}) sieve, "
    return tabulate(procedure, draws, f"wild bootstrap ({sieve}{reps:,} draws)")


def resampled_statistics(
    procedure: Procedure, process: NullProcess, y: Array, reps: int, options: FitOptions
) -> Draws:
    """Return the statistics of `reps` paths of `process`."""
    # Without a constant the starting level matters. The wild bootstrap has it as its first shock.
    from_zero = isinstance(process, ModelAveragedBootstrap) or procedure.span.has_constant
    start = 0.0 if from_zero else np.nan_to_num(y[..., :1])
    paths = partial(_paths, process, procedure.nobs, start)
    return draw_statistics(procedure, paths, reps, options.seed, options.workers)


def _paths(
    process: NullProcess, nobs: int, start: Array | float, rng: np.random.Generator, count: int
) -> Array:
    return start + process.draw(nobs, rng, count)
