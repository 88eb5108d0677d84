"""``robust=True`` by a fitted null: the test is rerun on paths that behave as the data do.

It suits a test whose alternative does not resemble any model of its null. Where one does, as a
stationary series resembles a walk with a negative moving average, `guard` serves instead.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..numerics import Array
from . import causes
from .bootstrap import resampled_statistics
from .distribution import MostCautious, NullDistribution, OrEvidence, Tabulated
from .fitted import FittedNull
from .null import Distributions
from .options import FitOptions
from .procedure import Evaluation, Procedure
from .processes import NullProcess
from .simulation import Budget, Draws, tabulate

BUDGET = Budget(most=999, fewest=99, work=4e8)
# Besag and Clifford's (1991) rule: once this many draws are as extreme as the data, the p-value is
# known to a seventh of itself, and is valid without more. It is checked after the first draws.
_ENOUGH_AS_EXTREME, _FIRST_DRAWS = 50, 199
# Any split of the level is valid. Where there is evidence, most of the power comes from it.
_SHARE_OF_EVIDENCE = 0.75


@dataclass(frozen=True)
class Robust:
    """One series' robust distributions, and what most likely sets them apart from the default."""

    distributions: Mapping[str, NullDistribution]
    cause: str


def under_fitted_null(
    procedure: Procedure,
    y: Array,
    evaluation: Evaluation,
    nulls: Distributions,
    options: FitOptions,
) -> Robust:
    """Return distributions that reject only where both `nulls` and the fitted null do."""
    process = procedure.fitted_null(y)
    evidence, floor = (
        (process.evidence, process.floor) if isinstance(process, FittedNull) else (None, 0)
    )
    parts = {name: [null] for name, null in nulls.items()}
    source = f"{nulls[procedure.deciding(nulls)].description}, robust"
    if options.inference != "bootstrap" or process != procedure.bootstrap_process(y):
        fitted, count = _simulated(procedure, process, y, evaluation, options)
        source = f"robust (fitted short-run models, {count:,} draws)"
        for name in parts:
            own = fitted[name].given(evaluation.first_lags)
            if evidence is not None and name not in evidence.not_for:
                own = OrEvidence(own, evidence.pvalue, _SHARE_OF_EVIDENCE)
            parts[name].insert(0, own)
    distributions = {name: MostCautious(own, source, floor) for name, own in parts.items()}
    return Robust(distributions, _cause(procedure, process, y))


def _simulated(
    procedure: Procedure,
    process: NullProcess,
    y: Array,
    evaluation: Evaluation,
    options: FitOptions,
) -> tuple[dict[str, Tabulated], int]:
    """Return the distributions under `process`, and the number of draws that they took."""
    most = BUDGET.draws(procedure.name, procedure.work, options)
    first = most if options.reps else min(most, _FIRST_DRAWS)
    draws: Draws = resampled_statistics(procedure, process, y, first, options)
    nulls = tabulate(procedure, draws, "")
    smallest = min(null.pvalue(evaluation.statistics[name][0]) for name, null in nulls.items())
    if first == most or smallest * first >= _ENOUGH_AS_EXTREME:
        return nulls, first
    later = replace(options, seed=options.seed + 1)
    more = resampled_statistics(procedure, process, y, most - first, later)
    joined = {name: np.concatenate([draws[name], more[name]]) for name in draws}
    return tabulate(procedure, joined, ""), most


def _cause(procedure: Procedure, process: NullProcess, y: Array) -> str:
    if not isinstance(process, FittedNull):
        return causes.UNKNOWN
    shocks = np.array([each.shocks[each.picks].mean(axis=0) for each in process.readings])
    dynamics = [each.dynamics for each in process.readings]
    return causes.likely_cause(y.reshape(-1, procedure.nobs), shocks, dynamics)
