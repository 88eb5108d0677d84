"""What the results of a single long-run relation share: a table, pictures and a warning."""

import warnings
from typing import TYPE_CHECKING

from ..display import formatting, plots
from ..display.layout import Table
from ..errors import UnitRootError, UnitRootWarning
from ..inputs.labels import show
from ..results.base import TestResults
from .long_run import Relation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOOSEST_LEVEL = 0.10


def long_run_tables(relation: Relation, half_life: float) -> list[Table]:
    """Return the default long-run estimates, unless the sample cannot bear them."""
    try:
        estimates = relation.estimate("ardl", 0.05)[["coef", "lower", "upper"]]
    except UnitRootError:
        return []
    rows = [[show(name), *map(formatting.number, row)] for name, row in estimates.iterrows()]
    rows.append(["Half-life, in periods", f"{half_life:.3g}", "", ""])
    return [Table(rows, ["Long run (ARDL)", "coef", "95% lower", "95% upper"])]


def relation_panels(results: TestResults, fit_label: str, resid_title: str) -> plots.Panels:
    """Return the first ``"series"`` with its fit to the others, and the ``"resid"``."""
    sample = results.sample

    def series(ax: "Axes") -> None:
        values = sample.series(sample.values, sample.title)
        plots.series_and_trend(ax, values, sample.values - results.deviations(), fit_label)

    def resid(ax: "Axes") -> None:
        ax.axhline(0, color=plots.MUTED, linewidth=0.8)
        plots.plot_path(ax, sample.series(results.deviations(), ""), resid_title)

    return {"series": series, "resid": resid}


def warn_if_unrelated(results: TestResults) -> None:
    """Warn that long-run estimates are spurious, unless the test rejects at 10%."""
    if not results.reject(_LOOSEST_LEVEL):
        warnings.warn(
            f"The test finds no relation (p-value {results.pvalue_text}). Without one, these "
            "coefficients and their intervals are spurious.",
            UnitRootWarning,
            stacklevel=3,
        )
