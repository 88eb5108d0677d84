"""The results of a test of cointegration on every pair of some series, or in windows."""

from contextlib import suppress
from typing import TYPE_CHECKING

import pandas as pd

from ..batch.pairs_results import PairwiseResults
from ..batch.results import RollingResults
from ..batch.run import Run
from ..display import formatting, plots
from ..errors import UnitRootError
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.dickey_fuller import looks_stationary
from ..strategies.resolve import resolve
from .relations import ratio_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PairsResults(PairwiseResults):
    """:class:`ManyResults` with a row for each pair. ``results[y, x]`` is that pair's full results.

    :meth:`to_frame` adds ``hedge_ratio``, the coefficient of `x` in the cointegrating regression,
    and the residual's ``half_life``.
    """

    def _cautions_on_rejections(self, rejections: Array) -> list[str]:
        stationary = [show(s.name) for s in self._series_of(rejections) if self._is_stationary(s)]
        if not stationary:
            return []
        return [
            f"{listed(stationary)} shows no unit root: a Dickey-Fuller test rejects one at 1%. "
            "A stationary series can reject with any partner, which says nothing of a "
            "relation. Leave it out."
        ]

    def _is_stationary(self, sample: Sample) -> bool:
        with suppress(UnitRootError):  # terms may suit a pair's dates, and not the series' own
            span = resolve(self.run.job.terms, sample).spanned(len(sample))
            return bool(looks_stationary(sample.values[None], span)[0])
        return False


class RollingRelationResults(RollingResults):
    """:class:`RollingResults` of one relation, with its ``hedge_ratio`` and ``half_life``.

    Several regressors each have a column, such as ``hedge_ratio[cpi]``.
    """

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        names = run.job.regressors
        self._ratios = dict(zip(ratio_columns(names), map(show, names), strict=True))

    def panels(self) -> plots.Panels:
        """Return the paths of the ``"statistic"``, the ``"pvalue"`` and the ``"hedge_ratio"``."""

        def hedge_ratio(ax: "Axes") -> None:
            for j, (column, name) in enumerate(self._ratios.items()):
                path, dashes = self._table[column], plots.line_style(j)["linestyle"]
                ax.plot(
                    plots.times(path.index), path, linestyle=dashes, label=plots.plain(name, 24)
                )
            plots.finish(ax, "Hedge ratio")

        return super().panels() | {"hedge_ratio": hedge_ratio}

    def _cells(self, row: pd.Series) -> dict[str, str]:
        return {}  # the facts give the range of each ratio

    def _facts(self) -> dict[str, object]:
        rows = super()._facts()
        for column, name in self._ratios.items() if self._tested.any() else ():
            low, high = (formatting.number(x) for x in self._table[column].agg(["min", "max"]))
            rows[f"Hedge ratio of {name}"] = f"{low} to {high}"
        return rows
