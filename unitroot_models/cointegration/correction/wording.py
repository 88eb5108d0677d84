"""Relations and estimates as text, and the labels of their tables."""

from collections.abc import Callable, Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from ...display import formatting
from ...display.layout import Table
from ...inputs.labels import show
from ...numerics import Array


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, as in ``2 relations``."""
    return f"{number} {noun}{'s' * (number != 1)}"


def nested_index(keys: Iterable[Sequence[Hashable]], names: Sequence[str]) -> pd.MultiIndex:
    """Return an index whose levels are not sorted, as names of mixed kinds could not be."""
    parts = (pd.Index(level, tupleize_cols=False).factorize() for level in zip(*keys, strict=True))
    codes, levels = zip(*parts, strict=True)
    return pd.MultiIndex(levels, codes, names=names)


def combination(
    coefficients: Array, names: Sequence[Hashable], digits: Callable[[float], str] = "{:g}".format
) -> str:
    """Return a sum such as ``a - 2 b``, without the coefficients that are zero or missing."""
    text = ""
    for value, name in zip(np.where(np.isnan(coefficients), 0.0, coefficients), names, strict=True):
        if value:
            factor = "" if np.isclose(abs(value), 1, 1e-12, 0) else f"{digits(abs(value))} "
            text += f" {'-' if value < 0 else '+'} {factor}{show(name)}"
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


def equation(vector: pd.Series, left: int) -> str:
    """Return a relation with the entry at position `left` on the left of the equals sign."""
    values, names = vector.to_numpy(), list(vector.index)
    is_left = np.arange(len(values)) == (left if values[left] else np.flatnonzero(values)[0])
    sides = (
        combination(x, names, formatting.number)
        for x in np.where([is_left, ~is_left], [values, -values], 0.0)
    )
    return " = ".join(sides)


def with_errors(title: str, estimates: pd.DataFrame, errors: pd.DataFrame | None = None) -> Table:
    """Return a table with a column for each relation, and one for its standard errors if given."""
    frames = [estimates] if errors is None else [estimates, errors]
    numbers = np.stack(frames, axis=-1).reshape(len(estimates), -1)
    header = [x for name in estimates for x in (name, "std. error")[: len(frames)]]
    each = zip(estimates.index, numbers, strict=True)
    return Table(
        [[show(name), *map(formatting.number, row)] for name, row in each], [title, *header]
    )
