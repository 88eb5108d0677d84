"""The panels from which every ``plot`` method is composed. matplotlib is loaded on first use."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, optional_import
from ..inputs.arguments import as_choice
from ..inputs.dates import read_dates
from ..numerics import Array
from .formatting import one_line, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panels = dict[str, Callable[["Axes"], None]]
DATA, FITTED, ALARM, MUTED = "C0", "C1", "C3", "0.45"


def compose(
    panels: Panels,
    kind: str | None,
    ax: "Axes | None",
    fig: "Figure | None",
    title: str | None = None,
    height: float = 2.9,
) -> "Figure":
    """Draw one panel by name, the first if given only `ax`, or else all of them."""
    if not panels:
        raise UnitRootError("These results have nothing to draw.")
    names = list(panels) if kind is None else [as_choice(kind, "kind", panels)]
    if ax is not None:
        if fig is not None:
            raise UnitRootError("Pass ax for one panel or fig for several, not both.")
        panels[names[0]](ax)
        root: Any = ax.figure
        return root.figure
    if fig is None:
        pyplot = optional_import("matplotlib.pyplot", "plot")
        fig = pyplot.figure(figsize=(8, 1 + height * len(names)), layout="constrained")
    for name, axes in zip(names, fig.subplots(len(names), squeeze=False)[:, 0], strict=True):
        panels[name](axes)
    if title:
        fig.suptitle(plain(title, 70))
    return fig


def plain(text: object, longest: int = 48) -> str:
    """Shorten a user's text and keep matplotlib from reading it as mathematics or as hidden."""
    line = one_line(text)
    line = line if len(line) <= longest else line[: longest - 3] + "..."
    return (" " if line.startswith("_") else "") + line.replace("$", r"\$")


def times(index: pd.Index) -> Any:
    """Return labels that matplotlib can place on an axis, or else positions."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.dtype.kind in "iufM":
        return index
    with suppress(UnitRootError):
        if (dates := read_dates(index)) is not None and dates.wall is not None:
            return dates.wall
    return np.arange(len(index))


def finish(ax: "Axes", title: str, xlabel: object = None, ylabel: object = None) -> None:
    """Add the title, the axis labels and a legend of whatever was labelled."""
    ax.set_title(plain(title, 70), loc="left", fontsize="medium")
    ax.set(xlabel=plain(xlabel or ""), ylabel=plain(ylabel or ""))
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small", framealpha=0.8)


def series_and_trend(ax: "Axes", series: pd.Series, trend: Array | None, label: str) -> None:
    """Draw a series over its fitted trend."""
    x = times(series.index)
    ax.plot(x, series.to_numpy(), color=DATA, linewidth=1.2, label=plain(series.name))
    if trend is not None:
        ax.plot(x, trend, color=FITTED, linestyle="--", label=label)
    finish(ax, "Series" if trend is None else "Series and trend", series.index.name)


def null_density(ax: "Axes", null: Any, alpha: float, statistic: float | None = None) -> None:
    """Draw a null density with its rejection region, and the observed statistic."""
    critical = null.critical_value(alpha)
    q1, q3, low, high = null.ppf([0.25, 0.75, 0.001, 0.999])
    reach = 5 * (q3 - q1) or 1.0
    edge = critical if np.isfinite(critical) else q1
    low, high = min(max(low, q1 - reach), edge), max(min(high, q3 + reach), edge)
    x, step = np.linspace(low, high, 400), (q3 - q1) / 8 or 0.1
    # Averaging over several widths smooths the noise of a simulated distribution.
    widths = step * np.linspace(0.3, 1.7, 8)[:, None]
    density = (null.cdf(x + widths) - null.cdf(x - widths)).sum(axis=0) / (2 * widths.sum())
    beyond = {"left": x <= critical, "right": x >= critical, "two-sided": np.abs(x) >= critical}
    ax.plot(x, density, color=DATA)
    label = f"rejects at {percent(alpha)}"
    ax.fill_between(x, density, where=beyond[null.tail], color=ALARM, alpha=0.35, label=label)
    if statistic is not None:
        # A statistic far in the tail would squash the density into a line.
        shown = float(np.clip(statistic, 2 * low - high, 2 * high - low))
        label = f"statistic {statistic:.4g}" + ("" if shown == statistic else " (off the scale)")
        ax.axvline(shown, color="black", label=label)
    ax.set_ylim(bottom=0)
    finish(ax, f"Null distribution: {null.description}", "statistic", "density")
    ax.legend(fontsize="small", framealpha=0.8, loc="upper right")


def lag_criterion(ax: "Axes", table: pd.DataFrame, chosen: int) -> None:
    """Draw what the lag rule looked at, and its choice."""
    column = "criterion" if "criterion" in table else "last_lag_t"
    ax.plot(table.index, table[column], "o-", color=DATA, markersize=4)
    ax.axvline(chosen, color=FITTED, linestyle="--", label=f"chosen: {chosen}")
    ax.locator_params(axis="x", integer=True)
    finish(ax, "Lag search", "lags", "criterion" if column == "criterion" else "|t| of last lag")


def plot_path(
    ax: "Axes",
    values: pd.Series,
    title: str,
    threshold: float | pd.Series | None = None,
    label: str = "",
) -> None:
    """Draw a quantity through time, against a threshold if it has one."""
    ax.plot(times(values.index), values.to_numpy(dtype=float), color=DATA, linewidth=1.2)
    if isinstance(threshold, pd.Series):
        ax.plot(
            times(threshold.index), threshold.to_numpy(), color=ALARM, linestyle="--", label=label
        )
    elif threshold is not None:
        ax.axhline(threshold, color=ALARM, linestyle="--", label=label)
    finish(ax, title, values.index.name, values.name)


def intervals(
    ax: "Axes", labels: Sequence[object], centres: Array, bounds: Array | None, reference: float
) -> None:
    """Draw one estimate a row, top down, with its interval if it has one."""
    rows = np.arange(len(labels))
    if bounds is not None:
        finite = np.concatenate([bounds[np.isfinite(bounds)], centres[np.isfinite(centres)]])
        low, high = min(finite.min(), reference), max(finite.max(), reference)
        shown = bounds.clip(low - 0.1 * (high - low), high + 0.1 * (high - low))
        ax.hlines(rows, shown[:, 0], shown[:, 1], color=DATA, linewidth=2)
    ax.plot(centres, rows, "o", color=DATA)
    ax.axvline(reference, color=ALARM, linestyle="--", linewidth=1)
    ax.set_yticks(rows, [plain(label, 32) for label in labels])
    ax.set_ylim(len(labels) - 0.4, -0.6)


def pvalue_dots(ax: "Axes", labels: Sequence[object], pvalues: Array, alpha: float) -> None:
    """Draw p-values on a logarithmic scale against the significance level."""
    intervals(ax, labels, np.maximum(pvalues, 1e-4), None, alpha)
    ax.set(xscale="log", xlim=(7e-5, 1.3))
    ax.set_xticks(
        [1e-4, 1e-3, 0.01, 0.05, 0.2, 1], ["<0.0001", "0.001", "0.01", "0.05", "0.2", "1"]
    )
    finish(ax, f"Left of the line rejects at {percent(alpha)}", "p-value")
