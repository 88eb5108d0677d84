"""What any table with one row a series needs, to show its slopes in units of time and on a map."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.maps import draw_map
from ..grids.cells import Grid
from ..grids.output import layout_of, places_of
from ..inputs.calendar import undated
from ..inputs.collection import Collection
from ..inputs.sample import Sample
from ..inputs.time_units import as_time_unit, check_per
from ..numerics import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FALSE_DISCOVERIES = 0.05


@dataclass(frozen=True)
class TimeUnits:
    """One unit of time, in steps of each series' own calendar."""

    steps: Array
    word: str
    #: What the slopes are measured in, such as ``K per decade``.
    label: str

    @classmethod
    def of(cls, per: Any, collection: Collection, tested: Array) -> "TimeUnits":
        """Return the unit that `per` names. Series that were not `tested` may have no dates."""
        steps = np.ones(len(tested))
        if isinstance(per, str):
            check_per(per)
            word = per.lower()
            for members in _sharing_dates(collection, tested):
                calendar = Sample.read(collection.original(members[0]), "drop").calendar
                steps[members] = as_time_unit(per, calendar).steps
        else:
            unit = as_time_unit(per, undated(pd.RangeIndex(0)))
            steps, word = steps * unit.steps, unit.word
        layout = layout_of(collection)
        return cls(steps, word, f"{layout.units if layout else ''} per {word}".strip())


def map_panels(
    collection: Collection, values: pd.Series, pvalues: pd.Series, label: str, signed: bool = True
) -> plots.Panels:
    """Return the ``"map"`` of `values`, if the series have places.

    It marks those whose `pvalues` survive Benjamini and Hochberg's control of false discoveries.
    """
    if (places := places_of(collection)) is None:
        return {}

    def draw(ax: "Axes") -> None:
        marked, tested = survive(pvalues.to_numpy(dtype=float)), pvalues.count()
        title = (
            f"Dots: {marked.sum():,} of {tested:,} survive false-discovery control at "
            f"{formatting.percent(_FALSE_DISCOVERIES)}"
        )
        draw_map(ax, places, values.to_numpy(dtype=float), marked, label, title, signed)

    return {plots.MAP: draw}


def survive(pvalues: Array, alpha: float = _FALSE_DISCOVERIES) -> Array:
    """Tell which p-values survive false-discovery control. Missing ones do not count."""
    from statsmodels.stats.multitest import fdrcorrection

    marked, tested = np.zeros(len(pvalues), dtype=bool), ~np.isnan(pvalues)
    if tested.any():
        marked[tested] = fdrcorrection(pvalues[tested])[1] < alpha
    return marked


def _sharing_dates(collection: Collection, tested: Array) -> list[Array]:
    """Return the tested series, in sets that have one frequency."""
    if isinstance(collection, Grid) and not collection.uneven.any():
        groups = [np.arange(len(tested))]
    else:
        groups = [*collection.groups(dated=True), *np.argwhere(collection.lengths == 0)]
    return [members[tested[members]] for members in groups if tested[members].any()]
