"""How often a test would reject at a given autoregressive root."""

from functools import partial

import numpy as np

from ..numerics import Array
from ..numerics.filters import ar_filter, stationary_filter
from .null import LONGEST_SIMULATED, null_distributions
from .options import FitOptions
from .procedure import Procedure
from .processes import NullProcess, RandomWalk
from .simulation import draw_statistics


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
    process, times = _Autoregression(rho, stationary), procedure.span.times
    paths = partial((process if times is None else process.observed_at(times)).draw, procedure.nobs)
    name = procedure.deciding(nulls)
    draws = draw_statistics(procedure, paths, reps, options.seed + 1, options.workers)
    return float(np.mean(nulls[name].pvalue(draws[name]) < alpha))


class _Autoregression(NullProcess):
    def __init__(self, rho: float, stationary: bool) -> None:
        self.rho, self.stationary = rho, stationary

    def paths(self, shocks: Array) -> Array:
        return (stationary_filter if self.stationary else ar_filter)(np.array([self.rho]), shocks)
