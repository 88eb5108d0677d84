"""Finding a procedure's null distributions: in memory, in the tables, or by simulation."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from ..errors import UnitRootWarning
from . import tables
from .cache import remembered
from .distribution import NullDistribution, StandardNormal
from .limit import NoLimitError, extrapolate
from .options import FitOptions
from .procedure import Procedure
from .simulation import draw_statistics, tabulate

Distributions = Mapping[str, NullDistribution]

DEFAULT_REPS = 20_000
#: Longer samples are extrapolated from this length, or the limit from `_LIMIT_LENGTH`.
LONGEST_SIMULATED = 2000
_LIMIT_LENGTH = 640


def null_distributions(procedure: Procedure, options: FitOptions) -> Distributions:
    """Return the finite or asymptotic distribution of each statistic."""
    # A user's code can read globals, closures and class attributes, which no key shows. What it
    # simulated therefore serves one call only.
    scope = None if procedure.self_contained else options.call
    key = procedure.key, scope, options.inference, options.reps, options.seed
    return remembered(key, lambda: _shipped(procedure, options) or _simulated(procedure, options))


def _shipped(procedure: Procedure, options: FitOptions) -> Distributions | None:
    if options.inference == "asymptotic" and procedure.normal_limit:
        return {name: StandardNormal(procedure.tail(name)) for name in _probe(procedure)}
    if options.reps is not None:
        return None
    return tables.lookup(procedure, finite=options.inference == "finite")


def _simulated(procedure: Procedure, options: FitOptions) -> Distributions:
    settings = options.reps or DEFAULT_REPS, options.seed, options.workers
    _warn_if_units_matter(procedure)
    if options.inference == "asymptotic":
        try:
            return extrapolate(procedure, _LIMIT_LENGTH, *settings, limit=True)
        except NoLimitError:  # it may only be slow to settle
            return extrapolate(procedure, 10 * _LIMIT_LENGTH, *settings, limit=True)
    if procedure.nobs > LONGEST_SIMULATED and procedure.self_contained:
        with suppress(NoLimitError):
            return extrapolate(procedure, LONGEST_SIMULATED, *settings, limit=False)
    draws = draw_statistics(
        procedure, partial(procedure.null_process.draw, procedure.nobs), *settings
    )
    return tabulate(procedure, draws, f"finite sample (simulated, {settings[0]:,} draws)")


def _probe(procedure: Procedure, scale: float = 1.0) -> dict[str, np.ndarray]:
    paths = procedure.null_process.draw(procedure.nobs, np.random.default_rng(0), 2)
    return procedure.statistics(scale * paths)


def _warn_if_units_matter(procedure: Procedure) -> None:
    if procedure.self_contained:
        return
    plain, scaled = (list(_probe(procedure, scale).values()) for scale in (1.0, 4.0))
    if not np.allclose(plain, scaled, rtol=1e-4, equal_nan=True):
        warnings.warn(
            f"The statistic of {procedure.name} changes with the units of the series, so its "
            "p-values hold only for shocks of variance 1. Divide it by a measure of scale.",
            UnitRootWarning,
            stacklevel=2,
        )
