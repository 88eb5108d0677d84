"""Reading the controls: further series, or the names of some of the regressors."""

from collections.abc import Set
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..inputs.labels import listed, show
from ..inputs.several import Together, read_regression, regressor_name


def are_series(controls: Any) -> bool:
    """Tell whether controls were given as data, and not by name or not at all."""
    return _as_names(controls) is None


def _as_names(controls: Any) -> list[str] | None:
    """Return the names in any collection of them, such as ``frame.columns[2:]``; None for data."""
    if isinstance(controls, pd.Index) and controls.dtype.kind != "f":
        return [show(regressor_name(name)) for name in controls.tolist()]
    if controls is None or isinstance(controls, str):
        return [] if controls is None else [controls]
    listing = isinstance(controls, list | tuple | Set) or (
        isinstance(controls, np.ndarray | pd.api.extensions.ExtensionArray) and controls.ndim == 1
    )
    return (
        list(map(str, controls)) if listing and all(isinstance(x, str) for x in controls) else None
    )


def read_with_controls(
    y: Any, x: Any, controls: Any, missing: str, time: Any
) -> tuple[Together, list[str]]:
    """Return `y`, `x` and the controls on their common rows, and the names of the controls."""
    first = read_regression(y, x, missing, time)
    if (names := _as_names(controls)) is not None:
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
