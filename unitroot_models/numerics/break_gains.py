"""How much a break at each date would lower a sum of squares, from running sums."""

import numpy as np

from . import Array

_STEP, _RAMP = 0, 1


def break_gains(u: Array, basis: Array, clock: Array, shapes: tuple[int, ...]) -> Array:
    """Return the gain from a step (shape 0), a ramp (1) or both, by its first row.

    `u` is a stack less its fit on the orthonormal `basis`, which may be each series' own.
    """
    clock = clock - clock[-1]  # counted from the end, short tails lose no digits

    def against(x: Array, shape: int) -> Array:
        """Return the product of x with the term that starts at each row."""
        if shape == _STEP:
            return x[..., ::-1].cumsum(axis=-1)[..., ::-1]
        return against(x * clock, _STEP) - (clock - 1) * against(x, _STEP)

    on_basis = {shape: against(basis, shape) for shape in shapes}

    def product(first: int, second: int) -> Array:
        """Return that of two terms with one start, once the basis is projected out."""
        whole = against(np.ones(len(clock)), second)
        if first == _RAMP:
            whole = against(clock, _RAMP) - (clock - 1) * whole
        left = whole - (on_basis[first] * on_basis[second]).sum(axis=-2)
        return np.where(np.abs(left) > 1e-12 * whole, left, 0.0)

    first, last = shapes[0], shapes[-1]
    load, length = against(u, first), product(first, first)
    with np.errstate(all="ignore"):
        gains = load**2 / length
        if last != first:
            share = product(first, last) / length
            rest = product(last, last) - share**2 * length
            gains += np.where(rest > 1e-9, (against(u, last) - share * load) ** 2 / rest, 0.0)
    return np.where(np.isfinite(gains), gains, 0.0)


def best_break(
    u: Array, basis: Array, clock: Array, shapes: tuple[int, ...], edge: int
) -> tuple[Array, Array]:
    """Return the least-squares date of one break in each series, with `edge` rows on each side.

    `u` is a stack less its fit on `basis`. Second comes the mean likelihood of all the dates over
    that of the best, for white noise.
    """
    gains = break_gains(u, basis, clock, shapes)[:, edge : len(clock) - edge + 1]
    total = np.vecdot(u, u)[:, None]
    rss = np.maximum(total - gains, 1e-15 * total)
    ratios = (rss.min(axis=1, keepdims=True) / rss) ** (len(clock) / 2)
    return edge + gains.argmax(axis=1), ratios.mean(axis=1)
