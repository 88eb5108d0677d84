"""``robust=True`` by the guard: a unit root is rejected only if no hard kind of error explains it.

The null is a union, so the p-value is the largest of its parts' and needs no correction.

- For each negative moving average, the evidence against it must pass a threshold. That is set by
  simulating the test itself, from the strongest moving average to the mildest, so that the test
  and the thresholds so far reject such a walk at just the stated level. Where the test holds its
  size by itself, there is no threshold.
- If volatility seems to change, the test must also reject under the wild bootstrap.

In a stack of several series a draw, the evidence is about the first, with the others as regressors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..numerics import Array
from . import causes, moving_average, tables, volatility
from .bootstrap import bootstrap_distributions
from .cache import remembered
from .distribution import MostCautious, Tabulated
from .moving_average import DRAWS, LONGEST, THETAS, log_evidence
from .null import Distributions, null_distributions, null_pvalues, scope
from .options import FitOptions
from .procedure import Evaluation, Procedure
from .processes import Several, WildWalk
from .robust import Robust
from .simulation import Budget, Draws, simulate
from .workers import Workers

_WILD = Budget(most=499, fewest=99, work=4e8)
_THRESHOLDS = Budget(most=DRAWS, fewest=200, work=8e7)
_EVIDENCE_WORK = 100.0  # an observation, for each series and term
# A larger p-value rejects at no usual level, so a bootstrap would be wasted on it.
_WORTH_A_BOOTSTRAP = 0.25


def guarded(
    procedure: Procedure,
    y: Array,
    evaluation: Evaluation,
    nulls: Distributions,
    options: FitOptions,
) -> Robust:
    """Return the distributions of one series, given those without the guard."""
    name = procedure.deciding(nulls)
    pvalue = nulls[name].pvalue(evaluation.statistics[name][0])
    floor = float(_moving_average_pvalues(procedure, y, evaluation, options, np.array([pvalue]))[0])
    parts, cause = {key: [null] for key, null in nulls.items()}, causes.MOVING_AVERAGE
    if options.inference != "bootstrap" and max(pvalue, floor) < _WORTH_A_BOOTSTRAP:
        for wild in _wild_distributions(procedure, y, options).values():
            for key, null in wild.items():
                parts[key].insert(0, null.given(evaluation.first_lags))
            if parts[name][0].pvalue(evaluation.statistics[name][0]) > floor:
                cause = f"a unit root with {causes.VOLATILITY}"
    source = f"{parts[name][0].description}, robust"
    return Robust({key: MostCautious(own, source, floor) for key, own in parts.items()}, cause)


def guarded_pvalues(
    procedure: Procedure, y: Array, evaluation: Evaluation, options: FitOptions
) -> Array:
    """Return the p-values of a stack."""
    name = procedure.deciding(evaluation.statistics)
    known = null_pvalues(procedure, evaluation, options)
    pvalues = np.maximum(known, _moving_average_pvalues(procedure, y, evaluation, options, known))
    rows = np.flatnonzero(pvalues < _WORTH_A_BOOTSTRAP)
    if len(rows):
        lags = np.broadcast_to(evaluation.lags, len(y))
        for i, wild in _wild_distributions(procedure, y[rows], options).items():
            own = wild[name].given(lags[rows[i]]).pvalue(evaluation.statistics[name][rows[i]])
            pvalues[rows[i]] = max(pvalues[rows[i]], own)
    return pvalues


def _wild_distributions(
    procedure: Procedure, y: Array, options: FitOptions
) -> dict[int, Mapping[str, Tabulated]]:
    """Return the wild bootstrap of each draw in which volatility seems to change, by its row."""
    shocks = volatility.shocks(y.reshape(-1, procedure.nobs), procedure.span).reshape(y.shape)
    steady = volatility.change_pvalues(shocks[..., 1:]).reshape(len(y), -1)
    changing = steady.min(axis=1) * steady.shape[1] < volatility.LEVEL
    return {
        i: bootstrap_distributions(procedure, WildWalk(shocks[i]), y[i : i + 1], options, _WILD)
        for i in np.flatnonzero(changing).tolist()
    }


def _moving_average_pvalues(
    procedure: Procedure, y: Array, evaluation: Evaluation, options: FitOptions, known: Array
) -> Array:
    """Return the largest p-value of any moving average, or a bound on it below those `known`."""
    if not procedure.guarded:
        return np.zeros(len(y))
    logs, searched = _evidence(procedure, y, evaluation)
    # Each term that was searched for is the best of at most T, which the bound allows for.
    pvalues = np.exp(-np.maximum(logs - searched * np.log(procedure.nobs), 0))
    doubtful = pvalues > np.maximum(known, 1 / DRAWS)[:, None]
    if doubtful.any():
        rows, count = doubtful.any(axis=1), np.flatnonzero(doubtful.any(axis=0))[-1] + 1
        thresholds = _thresholds(
            procedure, options, procedure.deciding(evaluation.statistics), count
        )
        simulated = np.minimum(pvalues[rows, :count], _pvalues(thresholds, logs[rows]))
        pvalues[rows, :count] = np.where(doubtful[rows, :count], simulated, pvalues[rows, :count])
    return pvalues.max(axis=1)


def _evidence(procedure: Procedure, y: Array, evaluation: Evaluation) -> tuple[Array, int]:
    """Return the log evidence against each walk, and how many terms the test searched for."""
    y = y.reshape(len(y), -1, procedure.nobs)
    terms = y[:, :0] if evaluation.terms is None else evaluation.terms()
    regressors = np.concatenate([procedure.span.detrend(y[:, 1:]), terms], axis=1)
    return log_evidence(y[:, 0], procedure.span, regressors), terms.shape[1]


def _pvalues(thresholds: Sequence[Array], logs: Array) -> Array:
    nulls = (Tabulated(row, tables.PROBABILITIES, "right", "", heavy=True) for row in thresholds)
    return np.array([null.sf(x) for null, x in zip(nulls, logs.T, strict=False)]).T


def _thresholds(procedure: Procedure, options: FitOptions, name: str, count: int) -> list[Array]:
    """Return the thresholds of the first `count` moving averages."""
    if options.inference == "bootstrap":  # the finite distribution stands in for it
        options = replace(options, inference="finite", reps=None)

    def shipped() -> list[Array]:
        tabled = list(tables.read(f"guard|{procedure.table}|{name}").values())
        if options.inference != "finite" or not tabled or procedure.nobs < tabled[0][0, 0]:
            return []
        return [tables.interpolate(rows, procedure.nobs)[1] for rows in tabled]

    key = "guard", procedure.key, name, scope(procedure, options), options.source
    if thresholds := remembered(key, shipped):
        return thresholds[:count]
    long = procedure.nobs > LONGEST and procedure.self_contained
    short = procedure.resized(LONGEST) if long else procedure
    work = short.work + _EVIDENCE_WORK * short.draw_size
    reps = _THRESHOLDS.draws(short.name, work, replace(options, reps=None), times=count)
    found: list[Array] = []
    for j in range(count):
        found.append(remembered((*key, j), partial(next_threshold, short, options, reps, found)))
    return found


def next_threshold(
    procedure: Procedure, options: FitOptions, reps: int, earlier: Sequence[Array]
) -> Array:
    """Return the log evidence needed against the next walk, at one minus `PROBABILITIES`."""
    null_distributions(procedure, options)  # once, with all the workers
    j = len(earlier)
    block = partial(_block, procedure, replace(options, workers=Workers()), THETAS[j])
    seed, threads = options.seed + 2, procedure.vectorized
    draws = simulate(block, procedure.draw_size, reps, seed, options.workers, threads=threads)
    usable = np.flatnonzero(np.isfinite(draws["logs"][:, j]))
    order = usable[np.argsort(-draws["logs"][usable, j])]
    logs, pvalues = draws["logs"][order], draws["pvalue"][order]
    if earlier:
        pvalues = np.maximum(pvalues, _pvalues(earlier, logs).max(axis=1))
    needed = []
    for level in tables.PROBABILITIES:
        passing = np.append(logs[pvalues < max(level, min(20 / reps, 0.02)), j], logs[-1, j])
        rank = level * (reps + 1) - 1
        # Beyond the draws, the chance falls at least as fast as one over the evidence.
        needed.append(np.interp(rank, range(len(passing)), passing) - np.log(min(rank + 1, 1)))
    return np.maximum.accumulate(needed[::-1])


def _block(
    procedure: Procedure, options: FitOptions, theta: float, rng: np.random.Generator, count: int
) -> Draws:
    process = moving_average.walk(theta, procedure.span)
    if isinstance(procedure.null_process, Several):
        process = Several(process, procedure.null_process.count)
    y = process.draw(procedure.nobs, rng, count)
    with np.errstate(all="ignore"):
        evaluation = procedure.evaluate(y)
        logs = _evidence(procedure, y, evaluation)[0]
        return {"logs": logs, "pvalue": null_pvalues(procedure, evaluation, options)}
