"""How often a test would reject at a given autoregressive root."""

from dataclasses import replace
from functools import partial

import numpy as np

from .null.lookup import LONGEST_SIMULATED
from .null.processes import FirstOrder, RandomWalk
from .null.simulation import Budget, Draws, Paths, simulate
from .options import FitOptions
from .procedure import Procedure


def rejection_rate(
    procedure: Procedure, rho: float, alpha: float, stationary: bool, reps: int, options: FitOptions
) -> float:
    """Return the share of Gaussian AR(1) series for which the procedure rejects."""
    long = procedure.nobs > LONGEST_SIMULATED
    if long and procedure.self_contained and procedure.null_process == RandomWalk():
        # Power depends on the root through T * (rho - 1).
        rho = float(np.sign(rho) * abs(rho) ** (procedure.nobs / LONGEST_SIMULATED))
        procedure = procedure.resized(LONGEST_SIMULATED)
    process = FirstOrder(rho, getattr(procedure.null_process, "period", 1), stationary)
    times = procedure.span.times
    paths = partial((process if times is None else process.observed_at(times)).draw, procedure.nobs)
    reps = Budget(reps).draws(procedure.name, procedure.work, replace(options, reps=reps))
    block = partial(_pvalue_block, procedure, paths, alpha, options)
    work = 1.0 if options.robust else procedure.work
    draws = simulate(block, procedure.nobs, reps, options.seed + 1, options.workers, work=work)
    return float(np.mean(draws["p"] < alpha))


def _pvalue_block(
    procedure: Procedure,
    paths: Paths,
    alpha: float,
    options: FitOptions,
    rng: np.random.Generator,
    count: int,
) -> Draws:
    y, calibration = paths(rng, count), procedure.calibration
    with np.errstate(all="ignore"):
        pvalues = calibration.pvalues(y, procedure.evaluate(y), replace(options, robust=False))
        # A robust p-value is never the smaller, so only rejections need one.
        if options.robust and len(rejected := y[pvalues < alpha]):
            evaluation = procedure.evaluate(rejected)
            pvalues[pvalues < alpha] = calibration.pvalues(rejected, evaluation, options)
    return {"p": pvalues}
