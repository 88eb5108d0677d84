"""Quantiles of mixtures of normal distributions."""

import numpy as np

from ..numerics import Array


def normal_quantiles(weights: Array, means: Array, errors: Array, levels: Array) -> Array:
    """Return the quantiles, shaped (mixture, level), of components shaped (mixture, component)."""
    from scipy.special import ndtr, ndtri

    used = (weights > 0).any(axis=0)
    weights, means, errors = (x[:, None, used] for x in (weights, means, errors))
    # A quantile of the mixture lies between those of its components.
    own = np.where(weights > 1e-4, means + errors * ndtri(levels)[:, None], np.nan)
    low, high = (
        np.fmin.reduce(own, axis=2, initial=np.inf),
        np.fmax.reduce(own, axis=2, initial=-np.inf),
    )
    for _ in range(16):
        middle = (low + high) / 2
        short = np.vecdot(weights, ndtr((middle[..., None] - means) / errors)) < levels
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return (low + high) / 2
