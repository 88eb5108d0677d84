"""Null distributions from resamples of one series."""

from functools import partial

import numpy as np

from ..numerics import Array
from .distribution import Tabulated
from .options import FitOptions
from .procedure import Procedure
from .processes import NullProcess
from .simulation import affordable_reps, draw_statistics, tabulate

DEFAULT_REPS = 1999


def bootstrap_distributions(
    procedure: Procedure, process: NullProcess, y: Array, options: FitOptions
) -> dict[str, Tabulated]:
    """Return each statistic's distribution under `process`, which was fitted to the series `y`."""
    # Without a constant the starting level matters, so the data's is kept.
    start = 0.0 if procedure.span.has_constant else np.nan_to_num(y[..., :1])
    paths = partial(_paths, process, procedure.nobs, start)
    reps = affordable_reps(procedure, options.reps, DEFAULT_REPS)
    draws = draw_statistics(procedure, paths, reps, options.seed, options.workers)
    order = np.shape(getattr(process, "ar", ()))[-1]
    sieve = f"AR({order}) sieve, " if order else ""
    return tabulate(procedure, draws, f"wild bootstrap ({sieve}{reps:,} draws)")


def _paths(
    process: NullProcess, nobs: int, start: Array | float, rng: np.random.Generator, count: int
) -> Array:
    return start + process.draw(nobs, rng, count)
