"""Quantiles of mixtures of Student's distributions."""

import numpy as np

from ..numerics import Array

# Beside the probability that is sought, a weight this small changes no digit that matters.
_NEGLIGIBLE = 1e-10
# Halley's method cubes its error, so a step this small leaves none that matters.
_LAST_STEP = 1e-4
_MOST_STEPS = 80


@np.errstate(all="ignore")
def mixture_quantiles(
    weights: Array, centres: Array, scales: Array, df: Array, probability: Array
) -> Array:
    """Return what each row's mixture exceeds with its probability.

    Arrays are shaped (mixture, component). The logarithm of the tail is nearly straight in the
    inverse hyperbolic sine of the error, so two steps of Halley's method often suffice. Bisection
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
        densities = weight * heights[used] * np.exp(-(nu + 1) / 2 * np.log1p(t**2 / nu))
        decays = densities * (nu + 1) * t / (nu + t**2) / scales[used]
        tail, density, decay = (
            np.bincount(rows, each, len(x)) for each in (weight * stdtr(nu, -t), densities, decays)
        )
        newton = np.log(tail / probability) * tail / density / np.cosh(x)
        # The second derivative of the tail's logarithm, over the first.
        bend = np.tanh(x) + np.cosh(x) * (density / tail - decay / density)
        step = newton / np.maximum(1 + newton * bend / 2, 0.5)
        low, high = np.where(tail > probability, x, low), np.where(tail > probability, high, x)
        settled = np.abs(newton) * np.maximum(np.abs(bend), 1) < _LAST_STEP
        inside = settled | ((x + step > low) & (x + step < high))
        x = np.where(open_rows, np.where(inside, x + step, (low + high) / 2), x)
        open_rows &= ~settled
    return middle + unit * np.sinh(x)
