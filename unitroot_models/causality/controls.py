"""Reading the controls: further series, or the names of some of the regressors."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..inputs.labels import listed, show
from ..inputs.several import Together, read_regression


def are_series(controls: Any) -> bool:
    """Tell whether controls were given as data, and not by name or not at all."""
    names = controls if isinstance(controls, list | tuple) else [controls]
    return controls is not None and not all(isinstance(name, str) for name in names)


def read_with_controls(
    y: Any, x: Any, controls: Any, missing: str, time: Any
) -> tuple[Together, list[str]]:
    """Return `y`, `x` and the controls on their common rows, and the names of the controls."""
    first = read_regression(y, x, missing, time)
    if not are_series(controls):
        names = [controls] if isinstance(controls, str) else list(controls or ())
        known = [show(name) for name in first.names[1:]]
        if unknown := [name for name in names if name not in known]:
            raise UnitRootError(
                f"The control '{unknown[0]}' is not among the regressors, {listed(known, 8)}. Add "
                "it to x or to the formula, or pass the series itself as controls=."
            )
        if set(names) == set(known):
            raise UnitRootError("Every regressor is a control, so none is left to test.")
        return first, names
    with about("The controls"):
        more = read_regression(first.sample, controls, missing, time)
    names = [show(name) for name in more.names[1:]]
    if set(names) & set(map(show, first.names)):  # as those of two arrays do
        names = [f"control{j + 1}" for j in range(len(names))]
    kept = pd.Index(np.r_[first.sample.rows]).get_indexer(np.r_[more.sample.rows])
    values = np.vstack([first.values[:, kept], more.values[1:]])
    return replace(more, names=[*first.names, *names], values=values), names
