"""How much a break at each date would lower one series' sum of squares, from running sums."""

import numpy as np

from ..numerics import Array
from ..numerics.least_squares import orthonormalize, project_out

_IMPULSE, _STEP, _RAMP = -1, 0, 1


def break_gains(
    y: Array, terms: Array, clock: Array, shapes: tuple[int, ...], *, differenced: bool
) -> Array:
    """Return the gain over `terms` from a step (shape 0), a ramp (1) or both, by its first row.

    Differences suit a series with a unit root. In them a ramp is a step, and a step an impulse.
    """
    if differenced:
        steps, lowered = np.diff(clock), tuple(shape - 1 for shape in shapes)
        gains = _gains(np.diff(y) / steps, np.diff(terms) / steps, clock[1:], lowered)
        return np.concatenate([[0.0], gains])
    return _gains(y, terms, clock, shapes)


def _gains(y: Array, terms: Array, clock: Array, shapes: tuple[int, ...]) -> Array:
    basis = orthonormalize(terms)
    clock = clock - clock[-1]  # counted from the end, short tails lose no digits

    def against(x: Array, shape: int) -> Array:
        """Return the product of x with the term that starts at each row."""
        if shape == _IMPULSE:
            return x
        if shape == _STEP:
            return x[..., ::-1].cumsum(axis=-1)[..., ::-1]
        return against(x * clock, _STEP) - (clock - 1) * against(x, _STEP)

    def product(first: int, second: int) -> Array:
        """Return that of two terms with one start, once the basis is projected out."""
        whole = against(np.ones(len(y)), _IMPULSE if first == _IMPULSE else second)
        if first == _RAMP:
            whole = against(clock, _RAMP) - (clock - 1) * whole
        left = whole - (against(basis, first) * against(basis, second)).sum(axis=0)
        return np.where(np.abs(left) > 1e-12 * whole, left, 0.0)

    u, first, last = project_out(y, basis), shapes[0], shapes[-1]
    load, length = against(u, first), product(first, first)
    with np.errstate(all="ignore"):
        gains = load**2 / length
        if last != first:
            share = product(first, last) / length
            rest = product(last, last) - share**2 * length
            gains += np.where(rest > 1e-9, (against(u, last) - share * load) ** 2 / rest, 0.0)
    return np.where(np.isfinite(gains), gains, 0.0)
