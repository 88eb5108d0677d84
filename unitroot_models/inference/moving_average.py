"""Evidence against a random walk whose changes are a negative moving average.

Such a walk looks stationary to a short autoregression. For each coefficient in `THETAS`, the
evidence is the mean likelihood of a set of stationary models over that of the walk. Under that walk
its mean is 1, so its inverse is a valid p-value that needs no simulation.
"""

from functools import lru_cache, partial

import numpy as np

from ..numerics import Array
from ..numerics.spectral import Arma, SpectralModels
from ..strategies.deterministics import Deterministics
from ..strategies.span import Span
from .cache import remembered, remembered_by_size
from .distribution import Tabulated
from .processes import NullProcess, RandomWalk
from .simulation import Draws, simulate
from .workers import Workers

THETAS = (-0.8, -0.7, -0.6, -0.5, -0.4, -0.25, -0.12)
#: The evidence has about reached its limiting distribution at this length.
LONGEST = 500
DRAWS = 4000
# The stationary models and their weights decide where the power goes. They cannot spoil the size.
_LOCAL = np.array([7, 11, 16, 23, 32])
_DISTANT = [0.6, 0.45, 0.25, 0.0, -0.3]
_ERRORS = {(0.0, 0.0): 0.7, (0.3, 0.0): 0.15, (0.6, 0.0): 0.05, (-0.3, 0.0): 0.02, (0.0, 0.5): 0.07}
# A stationary series measured with noise has a negative moving average too, which only a long
# sample can tell from the walk's.
_NOISY_SHARE = 0.01
_SEED = 1989


def log_evidence(y: Array, span: Span, extra: Array | None = None) -> Array:
    """Return the logarithm of the evidence, shaped (series, theta).

    `extra` holds further regressors of each series' own, shaped (series, regressor, time).
    """
    models, weights = _models(span.nobs)
    spectra = remembered_by_size(("guard", span.key), partial(SpectralModels, models, span.basis))
    logs = spectra.log_likelihoods(span.detrend(y), extra)
    walks, others = logs[:, : len(THETAS)], logs[:, len(THETAS) :]
    best = others.max(axis=1, keepdims=True)
    return best + np.log(np.exp(others - best) @ weights)[:, None] - walks


@lru_cache(maxsize=64)
def _models(nobs: int) -> tuple[Arma, Array]:
    """Return the walks followed by the stationary models, and the weights of those."""
    local = np.exp(-_LOCAL / nobs)
    between = 1 - np.geomspace(1 - local[-1], 1 - _DISTANT[0], 5)[1:-1]
    plain = [(root, *errors) for root in (*local, *between, *_DISTANT) for errors in _ERRORS]
    noisy = [(root, 0.0, theta) for root in (*local[::2], *between) for theta in THETAS]
    weights = [_ERRORS[model[1:]] * len(_ERRORS) / len(plain) for model in plain]
    weights += [_NOISY_SHARE / len(noisy)] * len(noisy)
    walks = [(1.0, 0.0, theta) for theta in THETAS]
    root, ar1, ma = np.transpose([*walks, *plain, *noisy])
    return Arma.of(root, ar1, ma=ma), np.array(weights)


def walk(theta: float, span: Span) -> NullProcess:
    """Return the walk with this moving average, on the calendar of `span`."""
    process = RandomWalk(ma=theta)
    return process if span.times is None else process.observed_at(span.times)


def evidence_pvalues(y: Array, trend: Deterministics) -> Array:
    """Return the p-value of the evidence against each walk, shaped (series, theta)."""
    span = trend.spanned(y.shape[-1])
    length = min(span.nobs, max(LONGEST, 10 * span.size))
    simulated = trend.stretched(span.nobs, length).spanned(length)
    logs = log_evidence(y, span)
    pvalues = np.exp(-np.maximum(logs, 0))
    for j, theta in enumerate(THETAS):
        if (doubtful := pvalues[:, j] > 1 / DRAWS).any():
            null = remembered(("evidence", simulated.key, theta), partial(_null, simulated, j))
            pvalues[doubtful, j] = np.minimum(pvalues[doubtful, j], null.sf(logs[doubtful, j]))
    return pvalues


def _null(span: Span, j: int) -> Tabulated:
    draws = simulate(partial(_block, span, j), span.nobs, DRAWS, _SEED, Workers())
    return Tabulated.from_draws(draws["log"], "right", "", heavy=True)


def _block(span: Span, j: int, rng: np.random.Generator, count: int) -> Draws:
    return {"log": log_evidence(walk(THETAS[j], span).draw(span.nobs, rng, count), span)[:, j]}
