"""The cointegrating rank in successive windows."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from ...batch.relations import RelationJob
from ...batch.results import RollingResults
from ...display import plots
from ...display.findings import CONDITIONAL
from ...inputs.labels import show
from ...numerics import Array
from ...results.input_cautions import input_cautions

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class RankJob(RelationJob):
    """Johansen's tests, with the rank that they find at the 5% level."""

    counts = (*RelationJob.counts, "rank")

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the rank."""
        return {"Rank": "" if pd.isna(row["rank"]) else str(row["rank"])}


class RollingRankResults(RollingResults):
    """:class:`RollingResults` of the test of rank 0, with each window's ``rank`` at 5%."""

    def panels(self) -> plots.Panels:
        """Return the paths of the ``"rank"``, the ``"statistic"`` and the ``"pvalue"``."""

        def rank(ax: "Axes") -> None:
            ranks = self._table["rank"].astype(float)
            ax.step(plots.times(ranks.index), ranks, ".-", where="post", color=plots.DATA)
            ax.set_yticks(range(int(ranks.fillna(0).max()) + 2))
            plots.finish(ax, "Rank at 5%, by the window's last date")

        return {"rank": rank} | super().panels()

    def _notes(self, found: Array, alpha: float, adjust: str | None) -> list[str]:
        notes = super()._notes(found, alpha, adjust)
        if count := ((found == CONDITIONAL) & self.run.doubted).sum():
            notes.insert(
                1,
                f"A series seems to drift in {count:,} of the conditional ones, and the terms "
                "allow none. That can pass for a relation, and so raise the rank. Use trend='ct'.",
            )
        return notes

    def _cautions_on_row(self, position: int) -> list[str]:
        model: Any = self.run.job.model(self.run.collection.original(position))
        span = model.as_procedure().span
        return [
            f"Series {show(member.name)}: {caution}"
            for member in model.members
            for caution in input_cautions(member, span, model)
        ]
