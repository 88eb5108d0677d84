"""Finding a procedure's null distributions: in memory, in the tables, or by simulation."""

import warnings
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import partial

import numpy as np

from ...errors import UnitRootWarning
from ...numerics import Array
from ...strategies.values import fingerprint
from ..cache import cached
from ..options import FitOptions
from ..procedure import Evaluation, Procedure
from ..workers import Workers
from . import anchored, tables
from .distribution import NullDistribution, StandardNormal, Tabulated, least_favourable
from .limit import NoLimitError, extrapolate
from .simulation import Budget, Draws, simulate, tabulate

Distributions = Mapping[str, NullDistribution]

DEFAULT_REPS = 20_000
_BUDGET = Budget(DEFAULT_REPS)
#: Longer samples are extrapolated from this length, or the limit from `_LIMIT_LENGTH`.
LONGEST_SIMULATED = 2000
_LIMIT_LENGTH = 640
_CHECKED_DRAWS = 200


def null_distributions(procedure: Procedure, options: FitOptions) -> Distributions:
    """Return the finite or asymptotic distribution of each statistic."""
    if (prepared := procedure.prepared.get(options.source)) is not None:
        return prepared
    key = procedure.key, scope(procedure, options), options.source
    return cached(key, lambda: _shipped(procedure, options) or _simulated(procedure, options), 4)


def scope(procedure: Procedure, options: FitOptions) -> Hashable:
    """Return the part of a cache key that stands for a user's code.

    That code can read globals, closures and class attributes, which no key shows. So what it
    simulated serves a later call only if it still gives the very same draws. A simulation that is
    hardly longer than that check, or is made at other lengths, serves one call.
    """
    if procedure.self_contained:
        return None
    return cached(("scope", procedure.key, options.call), partial(_behaviour, procedure, options))


def _behaviour(procedure: Procedure, options: FitOptions) -> Hashable:
    _warn_if_units_matter(procedure)
    if options.inference != "finite" or (options.reps or DEFAULT_REPS) < 2 * _CHECKED_DRAWS:
        return options.call
    count = max(round(_CHECKED_DRAWS * procedure.null_work / procedure.work), 2)
    block = partial(_checked_block, procedure)
    draws = simulate(block, procedure.draw_size, count, options.seed, Workers())
    return fingerprint(
        [procedure.by_lag, draws, [procedure.tail(name.partition("|")[2]) for name in draws]]
    )


def _checked_block(procedure: Procedure, rng: np.random.Generator, count: int) -> Draws:
    return {
        f"{j}|{name}": values
        for j, case in enumerate(procedure.cases)
        for name, values in case.draws(case.null_process.draw(case.nobs, rng, count)).items()
    }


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
    cases = procedure.cases
    costly = _BUDGET.fewest * procedure.null_work > 2 * _BUDGET.work
    by_default = options.inference == "finite" and not (options.reps or options.fewest_draws)
    if costly and by_default and (moved := anchored.from_tabled_relative(procedure, options)):
        return moved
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
    plain, scaled = (list(_probe(procedure, scale).values()) for scale in (1.0, 4.0))
    if not np.allclose(plain, scaled, rtol=1e-4, equal_nan=True):
        warnings.warn(
            f"The statistic of {procedure.name} changes with the units of the series, so its "
            "p-values hold only for shocks of variance 1. Divide it by a measure of scale.",
            UnitRootWarning,
            stacklevel=2,
        )
