"""How often a test would reject at a given autoregressive root."""

from dataclasses import replace
from functools import partial

import numpy as np

from .calibration import Simulated
from .null.lookup import LONGEST_SIMULATED, null_distributions, null_pvalues
from .null.processes import FirstOrder, RandomWalk
from .null.simulation import Budget, Draws, Paths, draw_statistics, simulate
from .options import FitOptions
from .procedure import LAGS, Procedure


def rejection_rate(
    procedure: Procedure, rho: float, alpha: float, stationary: bool, reps: int, options: FitOptions
) -> float:
    """Return the share of Gaussian AR(1) series for which the procedure rejects."""
    long = procedure.nobs > LONGEST_SIMULATED
    if long and procedure.self_contained and procedure.null_process == RandomWalk():
        # Power depends on the root through T * (rho - 1).
        rho = float(np.sign(rho) * abs(rho) ** (procedure.nobs / LONGEST_SIMULATED))
        procedure = procedure.resized(LONGEST_SIMULATED)
    nulls = null_distributions(procedure, options)
    process = FirstOrder(rho, getattr(procedure.null_process, "period", 1), stationary)
    times = procedure.span.times
    paths = partial((process if times is None else process.observed_at(times)).draw, procedure.nobs)
    reps = Budget(reps).draws(procedure.name, procedure.work, replace(options, reps=reps))
    if options.robust:
        block = partial(_robust_block, procedure, paths, alpha, options)
        pvalues = simulate(block, procedure.nobs, reps, options.seed + 1, options.workers)["p"]
    else:
        name = procedure.deciding(nulls)
        draws = draw_statistics(procedure, paths, reps, options.seed + 1, options.workers)
        pvalues = nulls[name].pvalues(draws[name], draws.get(LAGS))
    return float(np.mean(pvalues < alpha))


def _robust_block(
    procedure: Procedure,
    paths: Paths,
    alpha: float,
    options: FitOptions,
    rng: np.random.Generator,
    count: int,
) -> Draws:
    y = paths(rng, count)
    with np.errstate(all="ignore"):
        pvalues = null_pvalues(procedure, procedure.evaluate(y), options)
        # A robust p-value is never the smaller, so only rejections need one.
        if len(rejected := y[pvalues < alpha]):
            evaluation = procedure.evaluate(rejected)
            pvalues[pvalues < alpha] = Simulated(procedure).pvalues(rejected, evaluation, options)
    return {"p": pvalues}
