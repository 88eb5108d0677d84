"""Finding series that have no random variation, and taming extreme units."""

import numpy as np

from . import Array

_ROUNDING = 8 * np.finfo(float).eps


def magnitudes(y: Array) -> Array:
    """Return each series' largest absolute value; NaN or infinite if any value is."""
    if y.size < 2000:  # one call fewer, where a copy costs nothing
        return np.abs(y).max(axis=-1)
    return np.maximum(y.max(axis=-1), -y.min(axis=-1))


def rescale(y: Array, magnitude: Array) -> tuple[Array, Array]:
    """Bring series whose powers could overflow or underflow near 1, and return the units used.

    Units are powers of two, so no digit changes.
    """
    if len(y) == 1 and 1e-20 <= magnitude[0] <= 1e20:
        return y, np.ones(len(y))
    extreme = (magnitude > 1e20) | (magnitude < 1e-20)
    if not extreme.any():
        return y, np.ones(len(y))
    units = np.ldexp(1.0, np.where(extreme, np.frexp(magnitude)[1] - 1, 0))
    return y / units[:, None], units


def rescale_together(y: Array) -> tuple[Array, Array]:
    """Do the same for series whose relative sizes matter, as they do to a mean over the series.

    They share the largest one's unit, but for any that is far too small to count beside it.
    """
    own = magnitudes(np.nan_to_num(y))
    negligible = own < own.max() * 1e-20
    return rescale(y, np.where(negligible, own, own.max()))


def is_rounding_error(residuals: Array, magnitude: Array) -> Array:
    """Tell which residuals are only what rounding leaves of series of that magnitude."""
    return magnitudes(residuals) <= 8 * _ROUNDING * magnitude


def exact_patterns(y: Array, magnitude: Array) -> dict[int, str]:
    """Describe, by row, each series that is constant, a line, a cycle or a lone jump."""
    tolerance = _ROUNDING * magnitude[:, None]
    sizes = np.subtract(y[:, 1:], y[:, :-1])
    np.abs(sizes, out=sizes)
    # In a repeating pattern the largest step occurs twice. In real data it rarely does.
    largest = sizes >= sizes.max(axis=1, keepdims=True) - tolerance
    still = sizes[:, :4] <= tolerance
    if np.count_nonzero(largest) == len(y) and not np.count_nonzero(still):
        return {}
    suspects = np.flatnonzero((largest.sum(axis=1) >= 2) | (still.sum(axis=1) >= 2))
    found = {int(i): _pattern(np.diff(y[i]), tolerance[i, 0]) for i in suspects}
    return {i: pattern for i, pattern in found.items() if pattern}


def _pattern(steps: Array, tolerance: float) -> str:
    moves = np.count_nonzero(np.abs(steps) > tolerance)
    if moves == 0:
        return "is constant"
    if moves <= 2:
        return "is constant but for one or two changes"
    # Steps that drift by less than rounding each can still add up to real variation.
    if np.ptp(steps) <= tolerance:
        return "is an exact line"
    top = int(np.argmax(np.abs(steps) >= np.abs(steps).max() - tolerance))
    periods = np.flatnonzero(np.abs(steps[top:] - steps[top]) <= tolerance)
    periods = periods[(periods > 1) & (periods <= len(steps) // 3)]
    for offset in range(min(32, len(steps) // 2)):
        if not len(periods):
            break
        periods = periods[np.abs(steps[offset + periods] - steps[offset]) <= tolerance]
    for period in periods[:64]:
        if np.abs(steps - np.resize(steps[:period], len(steps))).max() <= tolerance:
            return f"repeats an exact cycle of {period} observations"
    return ""
