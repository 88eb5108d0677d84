"""How often a test would reject at a given autoregressive root."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..numerics import Array
from ..numerics.filters import ar_filter, stationary_filter
from ..values import is_builtin
from .null import LONGEST_SIMULATED
from .options import FitOptions
from .simulation import draw_statistics

if TYPE_CHECKING:
    from ..base import UnitRootTest


def rejection_rate(
    model: "UnitRootTest",
    rho: float,
    alpha: float,
    stationary: bool,
    reps: int,
    options: FitOptions,
) -> float:
    """Return the share of Gaussian AR(1) series for which the model rejects."""
    if model._nobs > LONGEST_SIMULATED and model.null == "unit root" and is_builtin(type(model)):
        # Power depends on the root through T * (rho - 1).
        rho = float(np.sign(rho) * abs(rho) ** (model._nobs / LONGEST_SIMULATED))
        model = model._resized(LONGEST_SIMULATED)
    null = model._distributions(options)[model._statistic]
    paths = partial(_paths, rho, stationary, model._nobs)
    draws = draw_statistics(model, paths, reps, options.seed + 1, options.workers)
    return float(np.mean(null.pvalue(draws[model._statistic]) < alpha))


def _paths(rho: float, stationary: bool, nobs: int, rng: np.random.Generator, count: int) -> Array:
    shocks = rng.standard_normal((count, nobs))
    return (stationary_filter if stationary else ar_filter)(np.array([rho]), shocks)
