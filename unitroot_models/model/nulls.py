"""From a test's null hypothesis to the processes that stand for it."""

import numpy as np

from ..inference.null.processes import (
    FirstOrder,
    IndependentNoise,
    NullProcess,
    RandomWalk,
    Several,
)
from ..inference.procedure import BAYES_FACTOR, BOOTSTRAP, POSTERIOR, SEASONAL_BAYES_FACTOR
from ..inference.robust import model_averaged
from ..inference.robust.prior import WALKS, ArmaPrior
from ..inputs.arguments import as_choice
from ..numerics import Array
from ..numerics.windows import fastest_stretch
from ..strategies.span import Span
from .protocol import EXPLOSIVE, SLOPE, STATIONARY, UNIT_ROOT, Test

WALK = RandomWalk()
_USUAL = {UNIT_ROOT: WALK, STATIONARY: IndependentNoise()}


def null_processes(test: Test) -> tuple[NullProcess, ...]:
    """Return the Gaussian processes on which a test is calibrated."""
    if isinstance(test.null_process, tuple):
        return test.null_process
    if test.null_process is not None:
        return (test.null_process,)
    return (WALK if test.null == SLOPE else _USUAL[as_choice(test.null, "null", _USUAL)],)


def robust_method(test: Test) -> str:
    """Return the method that a test declares; the bootstrap if the Bayes factor lacks its null."""
    if test.null == SLOPE:
        return POSTERIOR
    methods = BAYES_FACTOR, SEASONAL_BAYES_FACTOR, BOOTSTRAP
    if (declared := as_choice(test.robust_method, "robust_method", methods)) != BAYES_FACTOR:
        return declared
    if test.against is not None or not test.guarded:
        return BOOTSTRAP
    processes = null_processes(test)
    if test.null == UNIT_ROOT and len(processes) == 1:
        process = processes[0]
        if (process.process if isinstance(process, Several) else process) == WALK:
            return BAYES_FACTOR
        if isinstance(process, RandomWalk) and process.period > 1:
            return SEASONAL_BAYES_FACTOR
    stationary = all(_root(process) not in (None, 1.0) for process in processes)
    return BAYES_FACTOR if test.null == STATIONARY and stationary else BOOTSTRAP


def fit_null(test: Test, y: Array, span: Span) -> NullProcess | None:
    """Return the test's null with a stack's short-run behaviour; None if the prior lacks it."""
    first, *others = processes = null_processes(test)
    if isinstance(first, RandomWalk) and first.period > 1 and not others:
        return model_averaged.SeasonalPosterior.fit(y, span, first.period).bootstrap()
    roots = tuple(root for root in map(_root, processes) if root is not None)
    if len(roots) < len(processes):
        return None
    if roots == (1.0,) and test.against == EXPLOSIVE:
        episode = fastest_stretch(span.detrend(y, 0.0))
        return model_averaged.fit_roots(y, span, WALKS, episode[:, None])
    if roots == (1.0,) and test.against is None and not test.guarded:
        return model_averaged.fit_plain_walks(y, span)
    prior = ArmaPrior(roots) if 1.0 in roots else ArmaPrior.stationary(span.nobs, finely=True)
    with np.errstate(all="ignore"):
        searched = test.evaluate(y.copy()).terms if len(y) == 1 else None
    return model_averaged.fit_roots(y, span, prior, None if searched is None else searched())


def _root(process: NullProcess) -> float | None:
    """Return the root of a first-order autoregression, and None for any other process."""
    if isinstance(process, IndependentNoise):
        return 0.0
    if isinstance(process, RandomWalk) and process.period == 1:
        return 1.0
    if isinstance(process, FirstOrder) and process.period == 1 and abs(process.root) <= 1:
        return process.root
    return None
