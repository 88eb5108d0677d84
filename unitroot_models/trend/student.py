"""Quantiles of mixtures of Student's distributions."""

import numpy as np

from ..numerics import Array

# Beside the probability that is sought, a weight this small changes no digit that matters.
_NEGLIGIBLE = 1e-10
# Newton's method squares its error, so a step this small leaves none that matters.
_LAST_STEP = 1e-6
_MOST_STEPS = 80


@np.errstate(all="ignore")
def mixture_quantiles(
    weights: Array, centres: Array, scales: Array, df: Array, probability: Array
) -> Array:
    """Return what each row's mixture exceeds with its probability.

    Arrays are shaped (mixture, component). The logarithm of the tail is nearly straight in the
    inverse hyperbolic sine of the error, so a few steps of Newton's method suffice. Bisection
    takes over from any that would leave the bracket.
    """
    from scipy.special import betaln, ndtri, stdtr

    counts = ~(weights < _NEGLIGIBLE * probability[:, None])
    middle, unit = np.vecdot(weights, centres), np.where(counts, scales, np.inf).min(axis=1)
    centres, scales = (centres - middle[:, None]) / unit[:, None], scales / unit[:, None]
    # Every component's quantile lies between the normal's and Cauchy's.
    normal, cauchy = -ndtri(probability[:, None]), 1 / np.tan(np.pi * probability[:, None])
    ends = np.arcsinh([centres + scales * normal, centres + scales * cauchy])
    low = np.where(counts, ends, np.inf).min(axis=(0, 2)) - 0.01
    high = np.where(counts, ends, -np.inf).max(axis=(0, 2)) + 0.01
    x = np.arcsinh(np.vecdot(weights, scales * normal * (1 + (normal**2 + 1) / (4 * df))))
    x, heights = x.clip(low, high), np.zeros(weights.shape)
    heights[counts] = np.exp(-betaln(df[counts] / 2, 0.5)) / np.sqrt(df[counts]) / scales[counts]
    open_rows = np.isfinite(x)
    for _ in range(_MOST_STEPS):
        if not open_rows.any():
            break
        used = counts & open_rows[:, None]
        rows, nu, weight = used.nonzero()[0], df[used], weights[used]
        t = (np.sinh(x)[rows] - centres[used]) / scales[used]
        density = weight * heights[used] * np.exp(-(nu + 1) / 2 * np.log1p(t**2 / nu))
        tail = np.bincount(rows, weight * stdtr(nu, -t), len(x))
        step = np.log(tail / probability) * tail / np.bincount(rows, density, len(x)) / np.cosh(x)
        low, high = np.where(tail > probability, x, low), np.where(tail > probability, high, x)
        settled = np.abs(step) < _LAST_STEP
        inside = settled | ((x + step > low) & (x + step < high))
        x = np.where(open_rows, np.where(inside, x + step, (low + high) / 2), x)
        open_rows &= ~settled
    return middle + unit * np.sinh(x)
