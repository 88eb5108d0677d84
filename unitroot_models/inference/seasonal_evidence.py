"""Evidence against seasonal roots that a negative seasonal moving average nearly cancels.

A test's own statistic can hardly tell such roots from a fixed pattern, but the likelihood can.
Once the short-run dynamics are filtered out, each season is a yearly series of its own. Its cosine
transform has independent coefficients, so their squares have a known law and need no paths.
"""

from collections.abc import Sequence

import numpy as np

from ..numerics import Array
from ..numerics.spectral import Arma, cosine_transform

# The stationary seasonal roots and their weights decide where the power goes, and not the size.
_ROOTS, _WEIGHTS = (0.0, 0.3, 0.6, 0.85), np.array([0.85, 0.05, 0.05, 0.05])
_DRAWS, _SEED = 3999, 1990
# The evidence is decisive long before this, and the cost of its distribution grows with it.
_MOST_YEARS = 200


def seasonal_evidence_pvalue(x: Array, period: int, moving_averages: Sequence[float]) -> float:
    """Return the largest p-value of a seasonal walk with any of these moving averages.

    `x` is one series without its short-run dynamics, of which the last whole years are used.
    """
    years = min(len(x) // period, _MOST_YEARS)
    if years < 3:
        return 1.0
    table = x[-years * period :].reshape(years, period)
    # Without each year's mean, a trend or a root in the long run has no say.
    squares = (cosine_transform((table - table.mean(axis=1, keepdims=True)).T) ** 2).sum(axis=0)
    frequencies, df = np.pi * np.arange(1, years) / years, period - 1
    stationary = Arma.of(_ROOTS).precisions(frequencies)
    variates = np.random.default_rng(_SEED).chisquare(df, (_DRAWS, years - 1))
    pvalues = []
    for walk in Arma.of(1.0, ma=moving_averages).precisions(frequencies).T:
        logs = _log_evidence(np.vstack([squares, variates / walk]), stationary, walk, df)
        pvalues.append(float(np.mean(~(logs < logs[0]))))
    return max(pvalues)


def _log_evidence(squares: Array, stationary: Array, walk: Array, df: int) -> Array:
    """Return the stationary models' mean likelihood over the walk's, from their precisions."""
    precisions = np.column_stack([stationary, walk])
    logs = df / 2 * (np.log(precisions).sum(axis=0) - len(walk) * np.log(squares @ precisions))
    return np.logaddexp.reduce(logs[:, :-1] + np.log(_WEIGHTS), axis=1) - logs[:, -1]
