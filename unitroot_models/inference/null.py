"""Finding a procedure's null distributions: in memory, in the tables, or by simulation."""

import warnings
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ..errors import UnitRootWarning
from ..numerics import Array
from . import tables
from .cache import remembered
from .distribution import NullDistribution, StandardNormal, Tabulated, least_favourable
from .limit import NoLimitError, extrapolate
from .options import FitOptions
from .procedure import Evaluation, Procedure
from .simulation import Budget, tabulate

Distributions = Mapping[str, NullDistribution]

DEFAULT_REPS = 20_000
_BUDGET = Budget(DEFAULT_REPS)
#: Longer samples are extrapolated from this length, or the limit from `_LIMIT_LENGTH`.
LONGEST_SIMULATED = 2000
_LIMIT_LENGTH = 640


def null_distributions(procedure: Procedure, options: FitOptions) -> Distributions:
    """Return the finite or asymptotic distribution of each statistic."""
    if (prepared := procedure.prepared.get(options.source)) is not None:
        return prepared
    key = procedure.key, options.scope(procedure.self_contained), options.source
    return remembered(
        key, lambda: _shipped(procedure, options) or _simulated(procedure, options), 4
    )


def null_pvalues(procedure: Procedure, evaluation: Evaluation, options: FitOptions) -> Array:
    """Return the p-values of the deciding statistics of a stack."""
    name = procedure.deciding(evaluation.statistics)
    null = null_distributions(procedure, options)[name]
    return null.pvalues(evaluation.statistics[name], evaluation.lags)


def _shipped(procedure: Procedure, options: FitOptions) -> Distributions | None:
    if options.inference == "asymptotic" and procedure.normal_limit:
        return {name: StandardNormal(procedure.tail(name)) for name in _probe(procedure)}
    if options.reps is not None:
        return None
    return tables.lookup(procedure, finite=options.inference == "finite")


def _simulated(procedure: Procedure, options: FitOptions) -> Distributions:
    _warn_if_units_matter(procedure)
    cases = procedure.cases
    first, *others = (_under_one_process(case, options, len(cases)) for case in cases)
    return {
        name: least_favourable([null, *(each[name] for each in others)])
        for name, null in first.items()
    }


def _under_one_process(
    procedure: Procedure, options: FitOptions, cases: int
) -> dict[str, Tabulated]:
    def draws_of(simulated: Procedure) -> int:
        return _BUDGET.draws(simulated.name, simulated.null_work * cases, options)

    def at(length: int, limit: bool) -> dict[str, Tabulated]:
        reps = draws_of(procedure.resized(length, limit=limit))
        return extrapolate(procedure, length, reps, options.seed, options.workers, limit=limit)

    if options.inference == "asymptotic":
        try:
            return at(_LIMIT_LENGTH, True)
        except NoLimitError:  # it may only be slow to settle
            return at(10 * _LIMIT_LENGTH, True)
    if procedure.nobs > LONGEST_SIMULATED and procedure.resizable:
        with suppress(NoLimitError):
            return at(LONGEST_SIMULATED, False)
    reps = draws_of(procedure)
    draws = procedure.null_draws(reps, options)
    return tabulate(procedure, draws, f"finite sample (simulated, {reps:,} draws)")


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
