"""``robust=True``: a unit root is rejected only if neither of two hard kinds of error explains it.

The null is a union, so the p-value is the largest of its parts' and needs no correction.

- For each negative moving average, the evidence against it must pass a threshold. That is set by
  simulating the test itself, from the strongest moving average to the mildest, so that the test
  and the thresholds so far reject such a walk at just the stated level. Where the test holds its
  size by itself, there is no threshold.
- If volatility seems to change, the test must also reject under the wild bootstrap.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..numerics import Array
from . import moving_average, tables, volatility
from .bootstrap import bootstrap_distributions
from .cache import remembered
from .distribution import Floored, NullDistribution, Tabulated
from .moving_average import DRAWS, LONGEST, THETAS, log_evidence
from .null import Distributions, null_distributions, null_pvalues
from .options import FitOptions
from .procedure import Evaluation, Procedure
from .processes import WildWalk
from .simulation import Draws, affordable_reps, simulate
from .workers import Workers

_WILD_DRAWS = 499
# A larger p-value rejects at no usual level, so a bootstrap would be wasted on it.
_WORTH_A_BOOTSTRAP = 0.25


def robust_distributions(
    procedure: Procedure,
    y: Array,
    evaluation: Evaluation,
    nulls: Distributions,
    options: FitOptions,
) -> dict[str, NullDistribution]:
    """Return the distributions of one series, given those without the guard."""
    name, guarded = procedure.deciding(nulls), dict(nulls)
    statistic = evaluation.statistics[name][0]
    pvalue = nulls[name].pvalue(statistic)
    floor = float(moving_average_pvalues(procedure, y, evaluation, options, np.array([pvalue]))[0])
    if options.inference != "bootstrap" and max(pvalue, floor) < _WORTH_A_BOOTSTRAP:
        for _, wild in _wild_distributions(procedure, y, options):
            lags = None if evaluation.lags is None else int(np.ravel(evaluation.lags)[0])
            if wild[name].given(lags).pvalue(statistic) > pvalue:
                guarded = {key: null.given(lags) for key, null in wild.items()}
    return {
        key: Floored(null, floor, f"{null.description}, robust") for key, null in guarded.items()
    }


def robust_pvalues(
    procedure: Procedure, y: Array, evaluation: Evaluation, options: FitOptions
) -> Array:
    """Return the p-values of a stack."""
    name = procedure.deciding(evaluation.statistics)
    pvalues = null_pvalues(procedure, evaluation, options)
    pvalues = np.maximum(
        pvalues, moving_average_pvalues(procedure, y, evaluation, options, pvalues)
    )
    rows = np.flatnonzero(pvalues < _WORTH_A_BOOTSTRAP)
    for i, wild in _wild_distributions(procedure, y[rows], options) if len(rows) else ():
        lags = (
            None if evaluation.lags is None else np.broadcast_to(evaluation.lags, len(y))[rows[i]]
        )
        own = wild[name].given(lags).pvalue(evaluation.statistics[name][rows[i]])
        pvalues[rows[i]] = max(pvalues[rows[i]], own)
    return pvalues


def _wild_distributions(
    procedure: Procedure, y: Array, options: FitOptions
) -> list[tuple[int, Mapping[str, Tabulated]]]:
    """Return the wild bootstrap of each series whose volatility seems to change."""
    shocks = volatility.shocks(y, procedure.span)
    options = replace(options, reps=options.reps or _WILD_DRAWS)
    return [
        (int(i), bootstrap_distributions(procedure, WildWalk(shocks[i]), y[i : i + 1], options))
        for i in np.flatnonzero(volatility.change_pvalues(shocks[:, 1:]) < volatility.LEVEL)
    ]


def moving_average_pvalues(
    procedure: Procedure, y: Array, evaluation: Evaluation, options: FitOptions, known: Array
) -> Array:
    """Return the largest p-value of any moving average, or a bound on it below those `known`."""
    if not procedure.guarded:
        return np.zeros(len(y))
    extra = evaluation.terms and evaluation.terms()
    logs = log_evidence(y, procedure.span, extra)
    # Terms that were searched for favour the stationary models, so the bound does not hold.
    pvalues = np.exp(-np.maximum(logs, 0)) if extra is None else np.ones(logs.shape)
    if (doubtful := pvalues.max(axis=1) > np.maximum(known, 1 / DRAWS)).any():
        thresholds = _thresholds(procedure, options, procedure.deciding(evaluation.statistics))
        pvalues[doubtful] = np.minimum(pvalues[doubtful], _pvalues(thresholds, logs[doubtful]))
    return pvalues.max(axis=1)


def _pvalues(thresholds: Sequence[Array], logs: Array) -> Array:
    nulls = (Tabulated(row, tables.PROBABILITIES, "right", "", heavy=True) for row in thresholds)
    return np.array([null.sf(x) for null, x in zip(nulls, logs.T, strict=False)]).T


def _thresholds(procedure: Procedure, options: FitOptions, name: str) -> Sequence[Array]:
    if options.inference == "bootstrap":  # the finite distribution stands in for it
        options = replace(options, inference="finite", reps=None)

    def compute() -> Sequence[Array]:
        shipped = list(tables.read(f"guard|{procedure.table}|{name}").values())
        if options.inference == "finite" and shipped and procedure.nobs >= shipped[0][0, 0]:
            return [tables.interpolate(rows, procedure.nobs)[1] for rows in shipped]
        long = procedure.nobs > LONGEST and procedure.self_contained
        simulated = procedure.resized(LONGEST) if long else procedure
        return simulate_thresholds(simulated, options, affordable_reps(simulated, None, DRAWS))

    scope = None if procedure.self_contained else options.call
    return remembered(("guard", procedure.key, name, scope, options.source), compute)


def simulate_thresholds(procedure: Procedure, options: FitOptions, reps: int) -> list[Array]:
    """Return the log evidence needed against each walk, at levels of one minus `PROBABILITIES`."""
    null_distributions(procedure, options)
    thresholds: list[Array] = []
    for j, theta in enumerate(THETAS):
        block = partial(_block, procedure, replace(options, workers=Workers()), theta)
        draws = simulate(
            block,
            procedure.nobs,
            reps,
            options.seed + 2,
            options.workers,
            threads=procedure.vectorized,
        )
        usable = np.flatnonzero(np.isfinite(draws["logs"][:, j]))
        order = usable[np.argsort(-draws["logs"][usable, j])]
        logs, pvalues = draws["logs"][order], draws["pvalue"][order]
        if thresholds:
            pvalues = np.maximum(pvalues, _pvalues(thresholds, logs).max(axis=1))
        needed = []
        for level in tables.PROBABILITIES:
            passing = np.append(logs[pvalues < max(level, 20 / reps), j], logs[-1, j])
            rank = level * (reps + 1) - 1
            # Beyond the draws, the chance falls at least as fast as one over the evidence.
            needed.append(np.interp(rank, range(len(passing)), passing) - np.log(min(rank + 1, 1)))
        thresholds.append(np.maximum.accumulate(needed[::-1]))
    return thresholds


def _block(
    procedure: Procedure, options: FitOptions, theta: float, rng: np.random.Generator, count: int
) -> Draws:
    y = moving_average.walk(theta, procedure.span).draw(procedure.nobs, rng, count)
    with np.errstate(all="ignore"):
        evaluation = procedure.evaluate(y)
        logs = log_evidence(y, procedure.span, evaluation.terms and evaluation.terms())
        return {"logs": logs, "pvalue": null_pvalues(procedure, evaluation, options)}
