"""A test of cointegration on many pairs, series or windows: its job and its results."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..batch.pairs_results import PairwiseResults
from ..batch.protocols import TestProcedure
from ..batch.relations import RelationJob
from ..batch.results import RollingResults
from ..batch.run import Run
from ..display import formatting, plots
from ..display.findings import LEVEL
from ..errors import UnitRootError
from ..inference.calibration import Columns
from ..inference.procedure import Evaluation
from ..inputs.collection import Collection
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..numerics.least_squares import combine, inverse
from ..strategies.dickey_fuller import looks_stationary
from ..strategies.terms import resolve
from .estimators import first_order_root, half_life
from .results import STATIONARY_Y

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ratio_columns(regressors: Sequence[Hashable]) -> list[str]:
    """Return the columns of the coefficients. Only several need their regressors' names."""
    if len(regressors) < 2:
        return ["hedge_ratio"]
    return [f"hedge_ratio[{show(name)}]" for name in regressors]


class CointegrationJob(RelationJob):
    """A `CointegrationTest`, with the cointegrating regression of each relation."""

    @property
    def names(self) -> list[str]:
        """The columns that the table has even if every relation fails."""
        return [*super().names, *ratio_columns(self.regressors), "half_life"]

    def row_of(self, results: Any) -> dict[str, float]:
        """Return some results as a row."""
        slopes = dict(zip(ratio_columns(self.regressors), results.params, strict=False))
        return super().row_of(results) | slopes | {"half_life": results.half_life}

    def detrended(self, procedure: TestProcedure, y: Array) -> Array:
        """Return some series less their terms, at the test's local alternative if it has one."""
        return procedure.span.detrend(y, procedure.test.c)

    def further(self, evaluation: Evaluation, u: Array, gram: Array) -> Columns | None:
        """Return the slopes and half-lives, unless the regression has terms of its own."""
        if evaluation.terms is not None:
            return None
        slopes = combine(gram[:, 0, 1:], inverse(gram[:, 1:, 1:]))
        resid = u[:, 0] - combine(slopes, u[:, 1:])
        ratios: Columns = dict(zip(ratio_columns(self.regressors), slopes.T, strict=True))
        return ratios | {"half_life": half_life(first_order_root(resid))}

    def columns(self, procedure: TestProcedure, y: Array, evaluation: Evaluation) -> Columns:
        """Return the columns of a stack. As in a single fit, a stationary `y` is not confirmed."""
        columns = super().columns(procedure, y, evaluation)
        if not self.options.robust:  # the check of its rejections will look, and only at those
            return columns
        stationary = looks_stationary(y[:, 0], procedure.span)
        if self.checking:
            return {"pvalue": np.where(stationary, 1.0, columns["pvalue"])}
        return columns | {"doubted": stationary}

    def robust_pvalues(self, collection: Collection, positions: Array) -> Array:
        """Return those of some relations, with 1 for a stationary `y` that no stack could take."""
        pvalues = super().robust_pvalues(collection, positions)
        for j in np.flatnonzero(np.isnan(pvalues)):
            if self.fit(collection.original(positions[j])).as_row()["doubted"]:
                pvalues[j] = 1.0
        return pvalues

    def notes(self, table: pd.DataFrame) -> list[str]:
        """Return the reason for the findings that are in doubt, if there are any."""
        doubted = "doubted" in table and ((table["doubted"] == 1) & (table["pvalue"] < LEVEL)).any()
        return [STATIONARY_Y] if doubted else []

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the half-life, after the hedge ratio if there is only one."""
        single = len(self.regressors) < 2
        cells = {"Hedge": formatting.number(row["hedge_ratio"], 3)} if single else {}
        periods = row["half_life"]
        return cells | {"Half-life": "" if np.isnan(periods) else f"{periods:.3g}"}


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
