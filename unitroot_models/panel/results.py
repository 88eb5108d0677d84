"""The results of a panel test."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..inference.null.distribution import StandardNormal
from ..inputs.labels import listed, show
from ..numerics.dependence import cross_section_dependence
from ..results.several import SeveralResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DRAWN = 40


class PanelResults(SeveralResults):
    """:class:`TestResults` with each unit's part, and Pesaran's test of their dependence."""

    @property
    def units(self) -> pd.DataFrame:
        """One row a unit: its ``statistic``, ``lags``, ``nobs`` and any ``pvalue``."""
        parts, model = self.evaluation.details, self.model
        table = pd.DataFrame(
            {key: parts[key][0] for key in ("statistic", "pvalue", "lags") if key in parts},
            pd.Index(model.names),
        )
        table = table.assign(nobs=[len(member) for member in model.members])
        return table.astype({"lags": "Int64"}) if "lags" in table else table

    @cached_property
    def cd_statistic(self) -> float:
        """Pesaran's CD statistic of the units' differences; standard normal if independent."""
        return cross_section_dependence(np.diff(self._data.stack[0]))

    @property
    def cd_pvalue(self) -> float:
        """Its two-sided p-value."""
        return float(StandardNormal("two-sided").pvalue(self.cd_statistic))

    def facts(self) -> dict[str, object]:
        """Return the rows at the top of the summary."""
        return panel_facts(super().facts(), self.units["nobs"], self.cd_statistic, self.cd_pvalue)

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions, with one on dependence that the p-value does not allow for."""
        yield from super().find_cautions()
        if self.options.published:
            yield from self._procedure.test.published_cautions()
        if self._data.left_out:
            yield f"Some units were left out. {self._data.left_out}"
        changes = ~np.isnan(np.diff(self._data.stack[0]))
        alone = (changes & (changes.sum(axis=0) > 1)).sum(axis=1) < 3
        if alone.any():
            names = listed([show(self.model.names[i]) for i in np.flatnonzero(alone)])
            yield (
                f"Too few dates of {names} are shared with another unit, so dependence is "
                "unchecked there, and a p-value that assumes none may be too small."
            )
        allowed_for = self.options.robust or self.inference == "bootstrap"
        if self.cd_pvalue < 0.05 and self.model.separable and not allowed_for:
            kind = "published" if self.options.published else "default"
            yield (
                f"The units are correlated with one another, which the {kind} p-value does not "
                "allow for. Go by the robust one, from fit(robust=True), or use CIPS."
            )

    def panels(self) -> plots.Panels:
        """Return the ``"series"``, each of the ``"units"``' statistics, and the ``"null"``."""

        def series(ax: "Axes") -> None:
            frame = self.model.endog
            x = plots.times(frame.index)
            ax.plot(x, frame.iloc[:, :200].to_numpy(), color=plots.MUTED, alpha=0.5, linewidth=0.7)
            ax.plot(x, frame.mean(axis=1).to_numpy(), color=plots.DATA, label="mean")
            plots.finish(ax, self.sample.title)

        def units(ax: "Axes") -> None:
            histogram(ax, self.units["statistic"], "The units' own statistics", "statistic")

        return {"series": series, "units": units, "null": super().panels()["null"]}


def panel_facts(
    rows: dict[str, object], lengths: pd.Series, cd_statistic: float, cd_pvalue: float
) -> dict[str, object]:
    """Return the rows of a summary, with the lengths of a panel's units and their dependence."""
    rows = {name: row for name, row in rows.items() if name != "Rows"}
    if lengths.nunique() > 1:
        each = f"each with {lengths.min():,} to {lengths.max():,} observations"
        rows["Series"] = f"{rows['Series']}, {each}"
    dependence = f"{formatting.number(cd_statistic, 2)} (p-value {formatting.pvalue(cd_pvalue)})"
    return rows | {"Dependence (CD)": dependence}


def histogram(ax: "Axes", values: pd.Series, title: str, label: object) -> None:
    """Draw how one number is spread over the units."""
    ax.hist(values, bins=min(max(len(values) // 3, 8), _MOST_DRAWN), color=plots.DATA)
    ax.locator_params(axis="y", integer=True)
    plots.finish(ax, title, label, "units")
