"""What the accuracy benchmarks share: the seed, and rates over simulated series."""

import numpy as np
from joblib import Parallel, delayed

SEED = 2026


def over_series(function, process, nobs, count):
    """Return ``function(series, seed)`` for each of `count` series."""
    series = enumerate(process.simulate(nobs, count, rng=SEED))
    return np.array(Parallel(-1)(delayed(function)(y, seed) for seed, y in series))


def rate(test, process, nobs, count, alpha=0.05, **options):
    """Return the share of `count` series that a test rejects."""
    y = process.draw(nobs, np.random.default_rng(SEED), count)
    return float(test.fit_many(y.T, n_jobs=-1, **options).reject(alpha).mean())


def pair(size, power):
    return f"{size:.3f} / {power:.2f}"
