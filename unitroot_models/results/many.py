"""The results of one test on many series or windows."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, abridged, report
from ..display.layout import Table, facts
from ..errors import UnitRootError
from ..inference.calibration import Calibration
from ..inference.options import FitOptions
from ..inference.procedure import Procedure
from ..inputs.arguments import as_choice, as_integer, as_level
from ..inputs.bad_points import data_cautions
from ..inputs.collection import Collection
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from .base import TestResults
from .description import Description

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary

_ADJUSTMENTS = {
    "fdr": "fdr_bh",
    **{name: name for name in ("holm", "bonferroni", "fdr_bh", "fdr_by", "sidak", "holm-sidak")},
}
_MOST_DRAWN = 40
# A summary checks as many rejections as about half a second allows, in operations on one number.
_CHECKING_WORK, _FEWEST_CHECKED = 4e8, 5


@dataclass(frozen=True)
class Run:
    """A test run over a collection. It has no calibration or description if every series failed."""

    name: str
    settings: dict[str, Any]
    options: FitOptions
    fit: Callable[[Any], TestResults]
    collection: Collection
    table: pd.DataFrame
    calibration: Calibration | None
    description: Description | None

    @property
    def procedure(self) -> Procedure | None:
        """That of one of the series."""
        return self.calibration.procedure if self.calibration else None

    @property
    def label(self) -> str:
        """The name of the statistic that decides."""
        labels = self.description.labels if self.description else {}
        return labels[self.procedure.deciding(labels)] if self.procedure and labels else self.name


class ManyResults(Displayed):
    """One row of results a series. ``results[name]`` is that series' full :class:`TestResults`.

    Iterating gives the names.
    """

    _noun = "series"

    def __init__(self, run: Run) -> None:
        self.run, self._table, self._words = run, run.table, run.description
        self._tested = run.table["pvalue"].notna().to_numpy()

    @property
    def statistic(self) -> pd.Series:
        """The statistic of each series; NaN where it could not be tested."""
        return self._table["statistic"].copy()

    @property
    def pvalue(self) -> pd.Series:
        """The p-value of each series; NaN where it could not be tested."""
        return self._table["pvalue"].copy()

    @property
    def errors(self) -> pd.Series:
        """The reason for each series that could not be tested."""
        return self._table["error"].dropna()

    @cached_property
    def cautions(self) -> list[str]:
        """The cautions of every series, each under its name. Finding them refits the series."""
        return self._cautions(range(len(self)), lambda i: self._refit(i).cautions)

    def adjusted_pvalues(self, method: str = "fdr") -> pd.Series:
        """Return p-values adjusted for the number of series tested, by statsmodels.

        Parameters
        ----------
        method : str, default "fdr"
            ``"fdr"`` (Benjamini-Hochberg) controls the share of false rejections, and ``"holm"``
            the chance of any. ``"fdr_by"``, ``"bonferroni"``, ``"sidak"`` and ``"holm-sidak"``
            are also accepted.
        """
        from statsmodels.stats.multitest import multipletests

        method = _ADJUSTMENTS[as_choice(method, "method", _ADJUSTMENTS)]
        adjusted = self.pvalue.rename("pvalue_adjusted")
        tested = adjusted.notna().to_numpy()
        if tested.any():
            with np.errstate(divide="ignore"):
                adjusted[tested] = multipletests(adjusted[tested].to_numpy(), method=method)[1]
        return adjusted

    def reject(self, alpha: float = 0.05, adjust: str | None = None) -> pd.Series:
        """Tell which series reject at level `alpha`, after the adjustment `adjust` if given.

        A series that could not be tested is missing, not False.
        """
        pvalues = self.pvalue if adjust is None else self.adjusted_pvalues(adjust)
        return (pvalues < as_level(alpha)).astype("boolean").mask(pvalues.isna()).rename("reject")

    def to_frame(self, adjust: str | None = None) -> pd.DataFrame:
        """Return the columns ``statistic``, ``pvalue``, ``lags``, ``nobs`` and ``error``.

        Slope tests add ``slope``, ``bse`` and the 95% interval, ``lower`` and ``upper``. `adjust`
        names a method of :meth:`adjusted_pvalues`, and adds ``pvalue_adjusted``.
        """
        table = self._table.drop(columns=["resolution", "critical"], errors="ignore")
        if adjust is not None:
            table.insert(2, "pvalue_adjusted", self.adjusted_pvalues(adjust).to_numpy())
        return table

    def summary(
        self, alpha: float = 0.05, adjust: str | None = None, max_rows: int = 30
    ) -> "Summary":
        """Return the settings, up to `max_rows` rows, and how many reject at level `alpha`."""
        table, rejected = self.to_frame(adjust), self.reject(alpha, adjust)
        numbers = ["slope", "lower", "upper"] if "slope" in table else ["statistic"]
        pvalues = ["pvalue"] if adjust is None else ["pvalue", "pvalue_adjusted"]
        rows: list[list[object]] = []
        shown = abridged(len(table), as_integer(max_rows, "max_rows", 1))
        for i in shown:
            if i is None:
                rows.append(["...", *[""] * (len(numbers) + len(pvalues) + 3)])
                continue
            row, resolution = table.iloc[i], self._table.iloc[i].get("resolution", 1e-4)
            if self._words and self._words.inherited:
                row = row.mask(row.index.isin(["lags", "nobs"]))
            outcome = "error" if pd.notna(row["error"]) else "yes" if rejected.iloc[i] else "no"
            rows.append(
                [
                    show(table.index[i]),
                    *(formatting.number(row[name]) for name in numbers),
                    *(formatting.pvalue(row[name], resolution) for name in pvalues),
                    *("" if pd.isna(row[name]) else int(row[name]) for name in ("lags", "nobs")),
                    outcome,
                ]
            )
        titles = {"pvalue": "p-value", "pvalue_adjusted": "Adjusted"}
        header = [titles.get(name, name.title()) for name in [*numbers, *pvalues]]
        blocks = [
            facts(self._facts()),
            Table(rows, [self._heading, *header, "Lags", "Rows", "Reject"]),
        ]
        notes = self._notes(rejected, alpha, adjust)
        read = self.run.collection.original
        cautions = self._cautions(
            (i for i in shown if i is not None),
            lambda i: data_cautions(Sample.read(read(i), "drop")),
        )
        notes += [f"Caution: {caution}" for caution in cautions[:3]]
        if len(cautions) > 3:
            notes.append("results.cautions lists every caution.")
        return report(self._caption(), blocks, notes)

    def panels(self) -> plots.Panels:
        """Return the ``"overview"``: each p-value or slope, or a histogram if there are many."""
        return {"overview": self._overview}

    def _listed(self) -> int:
        return len(self) if len(self) <= _MOST_DRAWN else 0

    def _overview(self, ax: "Axes") -> None:
        table = self._table.dropna(subset="pvalue")
        slopes, labels = "slope" in table, list(map(show, table.index))
        if not 0 < len(table) <= _MOST_DRAWN:
            column = "slope" if slopes else "pvalue"
            ax.hist(table[column], bins=20, range=None if slopes else (0, 1), color=plots.DATA)
            if not slopes:
                ax.axhline(len(table) / 20, label="if every null held", **plots.THRESHOLD)
            plots.finish(ax, "", "slope" if slopes else "p-value", "series")
        elif slopes:
            bounds = table[["lower", "upper"]].to_numpy()
            plots.intervals(ax, labels, table["slope"].to_numpy(), bounds, 0.0)
            plots.finish(ax, "95% intervals", "slope per observation")
        else:
            plots.pvalue_bars(ax, labels, table["pvalue"].to_numpy(), 0.05)

    def __getitem__(self, name: Any) -> Any:
        position = self._table.index.get_loc(name)
        if not isinstance(position, int | np.integer):
            matches = np.arange(len(self))[position]
            if len(matches) != 1:
                raise KeyError(f"{name!r} matches {len(matches)} rows, not one.")
            position = matches[0]
        return self._refit(int(position))

    def _refit(self, position: int) -> TestResults:
        results = self.run.fit(self.run.collection.original(position))
        if not np.isclose(results.statistic, self._table["statistic"].iloc[position], rtol=1e-6):
            name = self._table.index[position]
            raise UnitRootError(f"The data of {name!r} have changed since they were fitted.")
        return results

    def _cautions(self, positions: Iterable[int], find: Callable[[int], list[str]]) -> list[str]:
        names: dict[str, list[str]] = {}
        for i in positions:
            with suppress(UnitRootError):
                for caution in find(i) if self._tested[i] else ():
                    names.setdefault(caution, []).append(show(self._table.index[i]))
        return [f"{self._heading} {listed(some)}: {text}" for text, some in names.items()]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._table.index)

    def __len__(self) -> int:
        return len(self._table)

    def __contains__(self, name: Any) -> bool:
        return name in self._table.index

    def __repr__(self) -> str:
        return (
            f"<{self.run.name} results for {len(self):,} {self._noun}: "
            f"{self.reject().sum():,} reject at 5%, {len(self.errors):,} could not be tested>"
        )

    @property
    def _heading(self) -> str:
        return "Series"

    def _caption(self) -> str:
        test = self._words.title if self._words else self.run.name
        return f"{test}: {len(self):,} {self._noun}"

    def _facts(self) -> dict[str, object]:
        if self._words is None:
            return {}
        settings = [f"{k}={v!r}" for k, v in self.run.settings.items() if k != "trend"]
        assumed = "; ".join(self.run.collection.notes)
        return {
            **({"Dates": assumed} if assumed else {}),
            "Deterministic terms": self._words.terms,
            "Settings": ", ".join(settings) or "defaults",
            "Inference": self.run.options.in_words,
            "Null hypothesis": self._words.null,
        }

    def _notes(self, rejected: pd.Series, alpha: float, adjust: str | None) -> list[str]:
        adjustment = f", after the {adjust} adjustment" if adjust else ""
        notes = [
            f"{rejected.sum():,} of {rejected.count():,} {self._noun} reject the null at the "
            f"{formatting.percent(alpha)} level{adjustment}."
        ]
        if rejected.any() and not self.run.options.robust:
            notes.append(self._survivors(np.flatnonzero(rejected.fillna(False)), alpha))
        notes += self._words.notes if self._words else ()
        errors = self.errors
        if len(errors):
            notes.append(f"{len(errors):,} could not be tested; results.errors has the reasons.")
        return notes + list(errors[:3])

    def _survivors(self, rejections: Array, alpha: float) -> str:
        """Say how many of the rejections in these rows the robust p-value supports."""
        work = self.run.calibration.robust_work if self.run.calibration else _CHECKING_WORK
        count = min(max(int(_CHECKING_WORK / work), _FEWEST_CHECKED), len(rejections))
        sample = np.random.default_rng(self.run.options.seed).choice(
            rejections, count, replace=False
        )
        pvalues = []
        for position in sample.tolist():
            with suppress(UnitRootError):
                pvalues.append(self._refit(position).checked_pvalue)
        checked = [pvalue for pvalue in pvalues if pvalue is not None]
        if not checked:
            return "Caution: these rejections assume white noise, and were not checked further."
        survivors, among = sum(pvalue < alpha for pvalue in checked), f"{len(checked):,}"
        if len(checked) < len(rejections):
            among = f"a random sample of {len(checked):,}"
        found = (
            f"Of {among} rejections, {survivors:,} survive the robust p-value at "
            f"{formatting.percent(alpha)}, which allows for short-run dynamics."
        )
        if survivors == len(checked):
            return found
        return f"{found} The others are no finding: pass robust=True for a table without them."


class RollingResults(ManyResults):
    """:class:`ManyResults` for windows of one series, indexed by each window's last label."""

    _noun = "windows"

    def panels(self) -> plots.Panels:
        """Return the paths of the ``"statistic"`` (or ``"slope"``) and of the ``"pvalue"``."""
        table = self._table
        first = "slope" if "slope" in table else "statistic"

        def estimate(ax: "Axes") -> None:
            if first == "slope":
                band = plots.times(table.index), table["lower"], table["upper"]
                ax.fill_between(*band, color=plots.DATA, alpha=0.2, label="95% interval")
            elif self.run.procedure and "critical" in table:
                x = plots.times(table.index)
                ax.plot(x, table["critical"], label="5% critical value", **plots.THRESHOLD)
                if self.run.procedure.tail("") == "two-sided":
                    ax.plot(x, -table["critical"], **plots.THRESHOLD)
            plots.plot_path(ax, table[first], f"{first.title()}, by the window's last date")

        def pvalue(ax: "Axes") -> None:
            plots.plot_path(ax, table["pvalue"].clip(1e-4).rename("p-value"), "p-value", 0.05, "5%")
            ax.set_yscale("log")

        return {first: estimate, "pvalue": pvalue}

    def _listed(self) -> int:
        return 0

    @property
    def _heading(self) -> str:
        return "Window ending"

    def _facts(self) -> dict[str, object]:
        name, lengths = self.run.collection.original(0).name, self.run.collection.lengths
        size = f"{lengths[0]:,}" + (f" to {lengths[-1]:,}" if lengths[-1] > lengths[0] else "")
        own = {"Series": "y" if name is None else name, "Window": f"{size} observations"}
        return own | super()._facts()

    def _notes(self, rejected: pd.Series, alpha: float, adjust: str | None) -> list[str]:
        caution = "Each p-value is for one window. Among many windows, some reject by chance."
        return [*super()._notes(rejected, alpha, adjust), caution]
