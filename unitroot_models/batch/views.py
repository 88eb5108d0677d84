"""The rows of many series, as a summary lists them and as a plot draws them."""

from collections.abc import Callable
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
    run: Run,
    table: pd.DataFrame,
    found: Array,
    shown: list[int | None],
    heading: str,
    cells: Callable[[pd.Series], dict[str, str]],
) -> Table:
    """Return the rows `shown` of a run's public `table`. None stands for those left out.

    `cells` gives any further columns of a row, by heading.
    """
    numbers = run.job.estimate.columns if run.job.estimate else ["statistic"]
    pvalues = [name for name in ("pvalue", "pvalue_adjusted") if name in table]
    counts = [name for name in ("lags", "nobs") if table[name].notna().any()]
    if run.description and run.description.inherited:
        counts = []
    names = [*numbers, *pvalues, *counts]
    header = [*(_TITLES.get(name) or heading_of(name) for name in names), *cells(table.iloc[0])]
    rows: list[list[object]] = []
    for i in shown:
        if i is None:
            rows.append(["...", *[""] * (len(header) + 1)])
            continue
        row, resolution = table.iloc[i], run.table.iloc[i].get("resolution", 1e-4)
        rows.append(
            [
                show(table.index[i]),
                *(formatting.number(row[name]) for name in numbers),
                *(formatting.pvalue(row[name], resolution) for name in pvalues),
                *("" if pd.isna(row[name]) else int(row[name]) for name in counts),
                *cells(row).values(),
                found[i] or "error",
            ]
        )
    return Table(rows, [heading, *header, "Finding"])


def heading_of(column: str) -> str:
    """Return a column's name as a heading. A symbol, such as ``d``, keeps its case."""
    return column.title() if len(column) > 1 else column


def draw_overview(ax: "Axes", run: Run, found: Array, units: TimeUnits, noun: str) -> None:
    """Draw each p-value or estimate, or a histogram if there are many."""
    table = run.in_units(units).assign(finding=found).dropna(subset="pvalue")
    few, estimate = 0 < len(table) <= MOST_DRAWN, run.job.estimate
    labels = list(map(show, table.index)) if few else []
    if estimate and few:
        centres, bounds = table[estimate.name].to_numpy(), table[["lower", "upper"]].to_numpy()
        found = table["finding"].to_numpy()
        plots.intervals(ax, labels, centres, bounds, run.null_value(units), found)
        plots.finish(ax, "95% intervals", estimate.label(units))
    elif estimate:
        ax.hist(table[estimate.name], bins=20, color=plots.DATA)
        plots.finish(ax, "", estimate.label(units), noun)
    elif few:
        plots.pvalue_bars(ax, labels, table["pvalue"].to_numpy(), 0.05, table["finding"].to_numpy())
    else:
        ax.hist(table["pvalue"], bins=20, range=(0, 1), color=plots.DATA)
        ax.axhline(len(table) / 20, label="if every null held", **plots.THRESHOLD)
        plots.finish(ax, "", "p-value", noun)
