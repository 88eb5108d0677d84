"""The rows of many series, as a summary lists them and as a plot draws them."""

from typing import TYPE_CHECKING

import pandas as pd

from ..display import formatting, plots
from ..display.layout import Table
from ..inputs.labels import show
from ..numerics import Array
from .gridded import TimeUnits
from .run import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DRAWN = 40
_TITLES = {"pvalue": "p-value", "pvalue_adjusted": "Adjusted", "nobs": "Rows"}


def rows_table(
    run: Run, table: pd.DataFrame, found: Array, shown: list[int | None], heading: str
) -> Table:
    """Return the rows `shown` of a run's public `table`. None stands for those left out."""
    numbers = ["slope", "lower", "upper"] if "slope" in table else ["statistic"]
    pvalues = [name for name in ("pvalue", "pvalue_adjusted") if name in table]
    counts = [name for name in ("lags", "nobs") if table[name].notna().any()]
    if run.description and run.description.inherited:
        counts = []
    names = [*numbers, *pvalues, *counts]
    rows: list[list[object]] = []
    for i in shown:
        if i is None:
            rows.append(["...", *[""] * (len(names) + 1)])
            continue
        row, resolution = table.iloc[i], run.table.iloc[i].get("resolution", 1e-4)
        rows.append(
            [
                show(table.index[i]),
                *(formatting.number(row[name]) for name in numbers),
                *(formatting.pvalue(row[name], resolution) for name in pvalues),
                *("" if pd.isna(row[name]) else int(row[name]) for name in counts),
                found[i] or "error",
            ]
        )
    return Table(rows, [heading, *(_TITLES.get(name, name.title()) for name in names), "Finding"])


def draw_overview(ax: "Axes", table: pd.DataFrame, units: TimeUnits, noun: str) -> None:
    """Draw each p-value or slope, or a histogram if there are many."""
    table = table.dropna(subset="pvalue")
    few = 0 < len(table) <= MOST_DRAWN
    labels = list(map(show, table.index)) if few else []
    if "slope" in table and few:
        bounds = table[["lower", "upper"]].to_numpy()
        plots.intervals(
            ax, labels, table["slope"].to_numpy(), bounds, 0.0, table["finding"].to_numpy()
        )
        plots.finish(ax, "95% intervals", f"slope, {units.label}")
    elif "slope" in table:
        ax.hist(table["slope"], bins=20, color=plots.DATA)
        plots.finish(ax, "", f"slope, {units.label}", noun)
    elif few:
        plots.pvalue_bars(ax, labels, table["pvalue"].to_numpy(), 0.05, table["finding"].to_numpy())
    else:
        ax.hist(table["pvalue"], bins=20, range=(0, 1), color=plots.DATA)
        ax.axhline(len(table) / 20, label="if every null held", **plots.THRESHOLD)
        plots.finish(ax, "", "p-value", noun)
