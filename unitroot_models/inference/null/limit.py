"""Distributions for samples too long to simulate, the infinite one included.

The same paths are observed at two lengths. Quantiles approach their limit at the rate 1/T, so
the two are extrapolated along that line. Their spreads also show how the statistic scales with
T, which lets a statistic such as the von Neumann ratio be used as it is.
"""

from functools import partial

import numpy as np

from ...errors import UnitRootError
from ...numerics import Array
from ..procedure import Procedure
from ..workers import Workers
from .distribution import Tabulated
from .simulation import Draws, simulate, usable

_THINNING = 4


class NoLimitError(UnitRootError):
    """The statistic does not settle down as the sample grows."""


def extrapolate(
    procedure: Procedure, length: int, reps: int, seed: int, workers: Workers, *, limit: bool
) -> dict[str, Tabulated]:
    """Return distributions at the procedure's own length or, with `limit`, in the limit."""
    length = _THINNING * max(length // _THINNING, 10 * procedure.span.size)
    fine = procedure.resized(length, limit=limit)
    coarse = procedure.resized(length // _THINNING, limit=limit)
    block = partial(_paired_block, fine, coarse)
    draws = simulate(block, fine.draw_size, reps, seed, workers, threads=procedure.vectorized)
    usable(draws)
    remaining = 1.0 if limit else 1 - length / procedure.nobs
    distributions = {}
    for name, pairs in draws.items():
        pairs, tail = pairs[np.isfinite(pairs).all(axis=1)], procedure.tail(name)
        long, short = (Tabulated.from_draws(side, tail, "") for side in pairs.T)
        rate = _rate(long, short)
        step = long.quantiles - short.quantiles * float(_THINNING) ** rate
        quantiles = np.sort(long.quantiles + remaining * step / (_THINNING - 1))
        quantiles *= (procedure.nobs / length) ** rate
        kind = "asymptotic" if limit else "finite sample, extrapolated"
        description = f"{kind} ({reps:,} draws)"
        distributions[name] = Tabulated(quantiles, long.probabilities, tail, description)
    return distributions


def _paired_block(
    fine: Procedure, coarse: Procedure, rng: np.random.Generator, count: int
) -> Draws:
    *series, needed = coarse.null_process.shape(coarse.nobs)
    used, paired = fine.null_process.shape(fine.nobs)[-1], _THINNING * needed
    shocks = rng.standard_normal((count, *series, max(used, paired)))
    summed = sum(shocks[..., j:paired:_THINNING] for j in range(_THINNING)) / np.sqrt(_THINNING)
    long = fine.statistics(fine.null_process.paths(shocks[..., :used]))
    short = coarse.statistics(coarse.null_process.paths(summed))
    return {name: np.column_stack([long[name], short[name]]) for name in long}


def _rate(long: Tabulated, short: Tabulated) -> float:
    """Return the power of T, a multiple of one half, at which the statistic grows."""
    levels = np.array([0.1, 0.5, 0.9])
    a: Array = long.ppf(levels)
    b: Array = short.ppf(levels)
    if a[2] > a[0] and b[2] > b[0]:
        rate = round(2 * np.log((a[2] - a[0]) / (b[2] - b[0])) / np.log(_THINNING)) / 2
        noise = 4 * np.sqrt(long.resolution)
        if np.abs(a - b * float(_THINNING) ** rate).max() < (0.2 + noise) * (a[2] - a[0]):
            return rate
    raise NoLimitError(
        "the statistic has no limit distribution, however it is scaled. Use inference='finite'."
    )
