"""The least-squares date of one break, in time proportional to the length."""

import numpy as np

from ..numerics import Array


def best_break(
    u: Array, basis: Array, clock: Array, shapes: tuple[int, ...], edge: int
) -> tuple[Array, Array]:
    """Return the row from which a step (shape 0), a ramp (1) or both fit each series best.

    `u` is a stack less its fit on the orthonormal `basis`, and `edge` rows stay on each side.
    Second comes the mean likelihood of all the dates over that of the best, for white noise.
    """
    time, rows = (clock - clock[-1]) / len(clock), slice(edge, len(clock) - edge + 1)
    start = time[rows] - 1 / len(clock)

    def products(x: Array) -> list[Array]:
        """Return the products of each row of `x` with the step and with the ramp at each date."""
        step, timed = (
            np.cumsum(a[..., ::-1], axis=-1)[..., ::-1][..., rows] for a in (x, x * time)
        )
        return [step, timed - start * step]

    count, ramp = products(np.ones(len(clock)))
    own = [[count, ramp], [ramp, products(time)[1] - start * ramp]]
    on_basis, on_series = products(basis), products(u)
    gram = [[own[a][b] - (on_basis[a] * on_basis[b]).sum(axis=0) for b in shapes] for a in shapes]
    first = on_series[shapes[0]]
    gains = first**2 / gram[0][0]
    if len(shapes) == 2:
        ratio = gram[0][1] / gram[0][0]
        gains += (on_series[shapes[1]] - ratio * first) ** 2 / (gram[1][1] - ratio * gram[0][1])
    total = np.vecdot(u, u)[:, None]
    rss = np.maximum(total - gains, 1e-15 * total)
    ratios = (rss.min(axis=1, keepdims=True) / rss) ** (len(clock) / 2)
    return edge + gains.argmax(axis=1), ratios.mean(axis=1)
