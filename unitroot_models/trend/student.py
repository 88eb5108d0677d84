"""Quantiles of mixtures of Student's distributions."""

import numpy as np

from ..numerics import Array

# Beside the probability that is sought, a weight this small changes no digit that matters.
_NEGLIGIBLE = 1e-12
# Newton's method squares its error, so a step this small leaves none that matters.
_LAST_STEP = 1e-6
_MOST_STEPS = 80


@np.errstate(all="ignore")
def mixture_quantiles(weights: Array, scales: Array, df: Array, probability: Array) -> Array:
    """Return what each row's mixture exceeds with its probability, which is below one half.

    Arrays are shaped (mixture, component). The logarithm of the tail is nearly straight in that
    of the error, so a few steps of Newton's method suffice. Bisection takes over from any that
    would leave the bracket.
    """
    from scipy.special import betaln, ndtri, stdtr

    counts = ~(weights < _NEGLIGIBLE * probability[:, None])
    normal = -ndtri(probability)
    # Every component's quantile lies between the normal's and Cauchy's.
    low = np.log(np.where(counts, scales, np.inf).min(axis=1) * normal) - 0.01
    high = np.log(np.where(counts, scales, 0).max(axis=1) / np.tan(np.pi * probability)) + 0.01
    x = np.log(np.vecdot(weights, scales * (1 + (normal[:, None] ** 2 + 1) / (4 * df))) * normal)
    x, heights = x.clip(low, high), np.zeros(weights.shape)
    heights[counts] = np.exp(-betaln(df[counts] / 2, 0.5)) / np.sqrt(df[counts])
    open_rows = np.isfinite(x)
    for _ in range(_MOST_STEPS):
        if not open_rows.any():
            break
        used = counts & open_rows[:, None]
        rows = used.nonzero()[0]
        t, nu, weight = np.exp(x)[rows] / scales[used], df[used], weights[used]
        density = heights[used] * np.exp(-(nu + 1) / 2 * np.log1p(t**2 / nu))
        tail = np.bincount(rows, weight * stdtr(nu, -t), len(x))
        step = np.log(tail / probability) * tail / np.bincount(rows, weight * density * t, len(x))
        low, high = np.where(tail > probability, x, low), np.where(tail > probability, high, x)
        settled = np.abs(step) < _LAST_STEP
        inside = settled | ((x + step > low) & (x + step < high))
        x = np.where(open_rows, np.where(inside, x + step, (low + high) / 2), x)
        open_rows &= ~settled
    return np.exp(x)


@np.errstate(all="ignore")
def shifted_mixture_quantiles(
    weights: Array, centres: Array, scales: Array, df: float, probability: Array
) -> Array:
    """Return what each row's mixture exceeds with its probability, if the centres differ.

    Newton's method works on the logarithm of the tail, within the bracket of the components' own
    quantiles.
    """
    from scipy.special import betaln, stdtr, stdtrit

    counts = ~(weights < 1e-8 * probability[:, None])
    own = centres - scales * stdtrit(df, probability)[:, None]
    low, high = (
        np.where(counts, own, np.inf).min(axis=1),
        np.where(counts, own, -np.inf).max(axis=1),
    )
    x, size = np.vecdot(weights, own).clip(low, high), np.vecdot(weights, scales)
    open_rows, height = np.isfinite(x), np.exp(-betaln(df / 2, 0.5)) / np.sqrt(df)
    for _ in range(_MOST_STEPS):
        if not open_rows.any():
            break
        used = counts & open_rows[:, None]
        rows, weight, scale = used.nonzero()[0], weights[used], scales[used]
        t = (x[rows] - centres[used]) / scale
        density = weight * height * np.exp(-(df + 1) / 2 * np.log1p(t**2 / df)) / scale
        tail = np.bincount(rows, weight * stdtr(df, -t), len(x))
        step = np.log(tail / probability) * tail / np.bincount(rows, density, len(x))
        low, high = np.where(tail > probability, x, low), np.where(tail > probability, high, x)
        settled = np.abs(step) < _LAST_STEP * size
        inside = settled | ((x + step > low) & (x + step < high))
        x = np.where(open_rows, np.where(inside, x + step, (low + high) / 2), x)
        open_rows &= ~settled
    return x
