"""A map of one value a place, with a mark on the places where it is a finding."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..grids.output import Places
from ..numerics import Array
from . import plots
from .findings import CONDITIONAL, CONFIRMED, REJECTED, UNCHECKED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection

# Beyond this many cells dots would merge, and the regions are hatched instead.
_MOST_DOTS = 5000
# Places that fill less of a lattice than this are stations, and are drawn as points.
_LATTICE_SHARE = 0.2
# Each finding's marker, its fill, and its hatching on a fine lattice.
_MARKS = {
    CONFIRMED: ("o", "black", "...."),
    REJECTED: ("o", "black", "...."),
    CONDITIONAL: ("o", "none", "///"),
    UNCHECKED: ("s", "none", "|||"),
}


def draw_map(
    ax: "Axes", places: Places, values: Array, found: Array, label: str, title: str, signed: bool
) -> None:
    """Colour each place by its value, and leave blank those that have none.

    The colours of `signed` values diverge from white at zero. `found` is each place's finding.
    """
    from matplotlib.colors import Normalize

    x, y = (_positions(axis) for axis in (places.x, places.y))
    if pd.MultiIndex.from_arrays([x, y]).has_duplicates and _is_lattice(x, y):
        raise UnitRootError(
            "A map takes one series a place, but these data have a further dimension. Select one "
            "level or variable before fitting, or draw from to_xarray()."
        )
    known = values[np.isfinite(values)]
    # A few extreme cells would leave all the others one colour.
    low, high = np.quantile(known, [0.01, 0.99]) if len(known) else (-1.0, 1.0)
    reach = max(abs(low), abs(high)) or np.abs(known).max() or 1.0
    norm = Normalize(-reach, reach) if signed else Normalize(low, high)
    scale: dict[str, Any] = {"norm": norm, "cmap": "RdBu_r" if signed else None}
    if _is_lattice(x, y):
        colours = _lattice(ax, x, y, values, found, **scale)
    else:
        size = float(np.clip(20_000 / len(x), 2, 80))
        colours = ax.scatter(x, y, size, values, linewidths=0, **scale)
        _mark(ax, x, y, found, size / 5)
    ax.set_facecolor((0.5, 0.5, 0.5, 0.3))  # so that a blank is not taken for a zero
    bar = ax.figure.colorbar(colours, ax=ax, extend="both")
    bar.set_label(plots.plain(label), fontsize="small")
    bar.ax.tick_params(labelsize="small")
    plots.finish(ax, title, places.x.name, places.y.name)
    if ax.get_legend():
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.15)}
        ax.legend(fontsize="x-small", ncols=len(_MARKS), frameon=False, **below)


def _positions(axis: pd.Index) -> Array:
    return axis.to_numpy(dtype=float) if axis.dtype.kind in "iuf" else 1.0 * pd.factorize(axis)[0]


def _is_lattice(x: Array, y: Array) -> bool:
    columns, rows = len(np.unique(x)), len(np.unique(y))
    regular = max(columns, rows) <= len(x) / 2 and _LATTICE_SHARE * columns * rows <= len(x)
    return regular and bool(np.isfinite(x + y).all())


def _lattice(
    ax: "Axes", x: Array, y: Array, values: Array, found: Array, **scale: Any
) -> "Collection":
    (across, column), (up, row) = _edges(x), _edges(y)
    field = np.full((len(up) - 1, len(across) - 1), np.nan)
    field[row, column] = values
    mesh = ax.pcolormesh(across, up, field, rasterized=True, **scale)
    if field.size <= _MOST_DOTS:
        _mark(ax, x, y, found, min(4000 / field.size, 16))
        return mesh
    for kind, (*_, hatch) in _MARKS.items():
        if (marked := found == kind).any():
            cells = np.zeros(field.shape)
            cells[row, column] = marked
            # Each cell is given at both of its edges, so that no hatching spreads over a gap.
            corners = cells.repeat(2, axis=0).repeat(2, axis=1)
            sides = (edges.repeat(2)[1:-1] for edges in (across, up))
            ax.contourf(*sides, corners, [0.5, 1.5], colors="none", hatches=[hatch])
            ax.fill([], [], fill=False, hatch=hatch, label=kind)
    return mesh


def _edges(positions: Array) -> tuple[Array, Array]:
    """Return the edges of the cells along an axis, and the cell of each position.

    Neighbours meet halfway. A step much longer than the one on either side is a gap in the
    lattice, which gets an empty cell.
    """
    centres, cell = np.unique(positions, return_inverse=True)
    steps = np.diff(centres) if len(centres) > 1 else np.ones(1)
    beside = np.pad(steps, 1, constant_values=np.inf)
    usual = np.maximum(np.minimum(beside[:-2], beside[2:]), np.median(steps))
    gaps = steps > 1.75 * usual
    half = np.where(gaps, usual, steps) / 2
    upper = centres + np.append(half, half[-1])[: len(centres)]
    after = np.flatnonzero(gaps) + 1
    edges = np.sort(np.concatenate([centres[:1] - half[0], upper, centres[after] - half[gaps]]))
    return edges, (np.searchsorted(edges, centres) - 1)[cell]


def _mark(ax: "Axes", x: Array, y: Array, found: Array, size: float) -> None:
    for kind, (marker, fill, _) in _MARKS.items():
        if (marked := found == kind).any():
            style: dict[str, Any] = {"marker": marker, "facecolors": fill, "edgecolors": "black"}
            ax.scatter(x[marked], y[marked], size, linewidths=0.4, label=kind, **style)
