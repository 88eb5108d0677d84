"""Minimising many small smooth functions at once."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from ..numerics import Array

_STEP = 1e-4
_TOLERANCE = 1e-7
_ITERATIONS = 40


def minimize_each(objective: Callable[[Array, Array], Array], start: Array) -> Array:
    """Run Newton's method from each row of `start`, on numerical derivatives.

    ``objective(x, rows)`` evaluates the functions numbered `rows` at the rows of `x`. Each stops
    on its own, so its answer does not depend on the others.
    """
    x, rows = start.copy(), np.arange(len(start))
    value = objective(x, rows)
    for _ in range(_ITERATIONS):
        step = _newton_step(objective, x[rows], rows, value[rows])
        moving = np.abs(step).max(axis=1) > _TOLERANCE
        rows, step = rows[moving], step[moving]
        pending = np.arange(len(rows))
        for _ in range(12):
            if not len(pending):
                break
            trying = rows[pending]
            trial = objective(x[trying] + step[pending], trying)
            better = trial < value[trying]
            x[trying[better]] += step[pending[better]]
            value[trying[better]] = trial[better]
            pending = pending[~better]
            step[pending] /= 3
        rows = np.delete(rows, pending)
        if not len(rows):
            break
    return x


def _newton_step(
    objective: Callable[[Array, Array], Array], x: Array, rows: Array, value: Array
) -> Array:
    size = x.shape[1]
    shifts = _STEP * np.eye(size)
    up = np.column_stack([objective(x + shift, rows) for shift in shifts])
    down = np.column_stack([objective(x - shift, rows) for shift in shifts])
    hessian = (up + down - 2 * value[:, None])[:, None] * np.eye(size)
    for i, j in combinations(range(size), 2):
        both = objective(x + shifts[i] + shifts[j], rows)
        hessian[:, i, j] = hessian[:, j, i] = both - up[:, i] - up[:, j] + value
    # Absolute curvatures make the step go downhill at a saddle too.
    curvature, axes = np.linalg.eigh(np.nan_to_num(hessian / _STEP**2, posinf=0, neginf=0))
    slopes = np.vecdot(axes.mT, ((up - down) / (2 * _STEP))[:, None])
    step = -np.vecdot(axes, (slopes / np.maximum(np.abs(curvature), 1e-8))[:, None, :])
    return np.nan_to_num(step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 0.5, 1.0))
