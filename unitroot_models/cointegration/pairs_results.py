"""The results of a test of cointegration on every pair of some series, or in windows."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from ..batch.results import ManyResults, RollingResults, Run
from ..display import formatting, plots
from ..display.base import report
from ..display.findings import NONE
from ..display.layout import Table, facts
from ..errors import UnitRootError
from ..inputs.arguments import as_integer, as_level
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.dickey_fuller import looks_stationary
from ..strategies.resolve import resolve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary

_MOST_LABELLED, _MOST_CAUTIONS = 30, 3


class PairsResults(ManyResults):
    """:class:`ManyResults` with a row for each pair. ``results[y, x]`` is that pair's full results.

    :meth:`to_frame` adds ``hedge_ratio``, the coefficient of `x` in the cointegrating regression,
    and the residual's ``half_life``.
    """

    _noun = "pairs"
    _by_name_only = ("overview",)

    def __init__(self, run: Run, samples: Mapping[int, Sample]) -> None:
        super().__init__(run)
        self._samples = samples

    def summary(
        self,
        alpha: float = 0.05,
        adjust: str | None = None,
        max_rows: int = 30,
        *,
        per: None = None,
    ) -> "Summary":
        """Return the `max_rows` pairs with the smallest p-values, and how many reject."""
        table, found = self.to_frame(adjust, per=per), self._findings(as_level(alpha), adjust)
        rejected = self._tested & (found != NONE)
        order = np.lexsort((table["statistic"], table["pvalue"]))[: self._tested.sum()]
        shown = order[: as_integer(max_rows, "max_rows", 1)]
        pvalues = {"pvalue": "p-value"}
        if adjust is not None:
            pvalues["pvalue_adjusted"] = "Adjusted"
        rows = []
        for i in shown:
            row, resolution = table.iloc[i], self._table["resolution"].iloc[i]
            rows.append(
                [
                    " on ".join(map(show, table.index[i])),
                    formatting.number(row["statistic"], 3),
                    *(formatting.pvalue(row[name], resolution) for name in pvalues),
                    formatting.number(row["hedge_ratio"], 3),
                    f"{row['half_life']:.3g}",
                    found[i],
                ]
            )
        header = ["Pair", "Statistic", *pvalues.values(), "Hedge", "Half-life", "Finding"]
        notes = self._notes(found, alpha, adjust)
        if len(shown) < len(order):
            notes.insert(0, f"These are the {len(shown):,} pairs with the smallest p-values.")
        if adjust is None and rejected.any():
            notes.append(
                f"Among {len(order):,} unrelated pairs, about {alpha * len(order):,.1f} would "
                "reject by chance. Pass adjust='fdr' to allow for that."
            )
        cautions = self._cautions_on_series(shown[rejected[shown]], shown)
        notes += [f"Caution: {caution}" for caution in cautions]
        return report(self._caption(), [facts(self._facts()), Table(rows, header)], notes)

    def panels(self) -> plots.Panels:
        """Return the p-values of the ``"pairs"`` as a matrix and, by name, the ``"overview"``."""
        return {"pairs": self._matrix, "overview": super().panels()["overview"]}

    def _listed(self) -> int:
        return int(np.clip(len(self._table.index.levels[0]), 18, _MOST_LABELLED))

    @property
    def _heading(self) -> str:
        return "Pair"

    def _matrix(self, ax: "Axes") -> None:
        from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgba

        names, (left, right) = self._table.index.levels[0], self._table.index.codes
        pvalues = np.full((len(names), len(names)), np.nan, dtype=np.float32)
        pvalues[left, right] = self._table["pvalue"].clip(1e-4)
        shades = LinearSegmentedColormap.from_list("", [to_rgba(plots.DATA, a) for a in (1, 0.06)])
        image = ax.imshow(pvalues, cmap=shades, norm=LogNorm(1e-4, 1), aspect="auto")
        bar = ax.figure.colorbar(image, ax=ax, ticks=[1, 0.05, 1e-3], format="%g")
        bar.ax.minorticks_off()
        bar.set_label("p-value", fontsize="small")
        if len(names) <= _MOST_LABELLED:
            labels = [plots.plain(show(name), 16) for name in names]
            ax.set_xticks(range(len(names)), labels, rotation=90)
            ax.set_yticks(range(len(names)), labels)
            plots.mark_findings(ax, 1.0 * right, 1.0 * left, self.finding.to_numpy(), 4)
        plots.finish(ax, "", "x", "y")
        if ax.get_legend():
            ax.legend(loc="lower left", fontsize="x-small")

    def _cautions_on_series(self, rejections: Array, shown: Array) -> list[str]:
        """Return cautions on the series in these rows, each of which is in many pairs."""
        stationary = [show(s.name) for s in self._series_of(rejections) if self._is_stationary(s)]
        cautions = []
        if stationary:
            cautions.append(
                f"{listed(stationary)} shows no unit root: a Dickey-Fuller test rejects one at 1%. "
                "A stationary series can reject with any partner, which says nothing of a "
                "relation. Leave it out."
            )
        names: dict[str, list[str]] = {}
        for sample in self._series_of(shown):
            with suppress(UnitRootError):
                for caution in self._input_cautions(sample):
                    names.setdefault(caution, []).append(show(sample.name))
        cautions += [f"Series {listed(some)}: {text}" for text, some in names.items()]
        if len(cautions) > _MOST_CAUTIONS:
            cautions[_MOST_CAUTIONS:] = ["There are more. results[y, x].cautions has one pair's."]
        return cautions

    def _series_of(self, rows: Array) -> Iterator[Sample]:
        """Yield each series of these pairs once, without its missing values."""
        for j in np.unique([codes[rows] for codes in self._table.index.codes]).tolist():
            sample = self._samples[j]
            if np.isnan(sample.values).any():
                sample = Sample.read(sample.series(sample.values), "drop")
            yield sample

    def _is_stationary(self, sample: Sample) -> bool:
        with suppress(UnitRootError):  # terms may suit a pair's dates, and not the series' own
            span = resolve(self.run.settings.get("trend", "c"), sample).spanned(len(sample))
            return bool(looks_stationary(sample.values[None], span)[0])
        return False


class RollingRelationResults(RollingResults):
    """:class:`RollingResults` of one relation, with its ``hedge_ratio`` and ``half_life``.

    Several regressors each have a column, such as ``hedge_ratio[cpi]``.
    """

    def __init__(self, run: Run, regressors: Sequence[Hashable], ratios: Sequence[str]) -> None:
        super().__init__(run)
        self._ratios = dict(zip(ratios, map(show, regressors), strict=True))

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

    def _facts(self) -> dict[str, object]:
        rows = super()._facts()
        rows["Series"] = f"{rows['Series']} on {listed(list(self._ratios.values()), 8)}"
        for column, name in self._ratios.items() if self._tested.any() else ():
            low, high = (formatting.number(x) for x in self._table[column].agg(["min", "max"]))
            rows[f"Hedge ratio of {name}"] = f"{low} to {high}"
        return rows
