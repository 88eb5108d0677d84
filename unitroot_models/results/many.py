"""The results of one test on many series or windows."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, abridged, report
from ..display.layout import Table, facts
from ..errors import UnitRootError
from ..grids.cells import Grid
from ..grids.output import as_dataset
from ..inference.calibration import Calibration
from ..inference.kendall_null import PLAUSIBLE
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
from .gridded import TimeUnits, map_panels, survive

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary
    from xarray import Dataset

_ADJUSTMENTS = {
    "fdr": "fdr_bh",
    **{name: name for name in ("holm", "bonferroni", "fdr_bh", "fdr_by", "sidak", "holm-sidak")},
}
_HIDDEN = ["resolution", "critical", "time_power"]
_IN_TIME = ["slope", "bse", "lower", "upper"]
_MOST_DRAWN = 40
_MOST_CAUTIONS = 3
# A summary checks as many rejections as about half a second allows, in operations on one number.
_CHECKING_WORK, _FEWEST_CHECKED = 4e8, 5


@runtime_checkable
class _ChecksSeasons(Protocol):
    def season_caution(self) -> str | None: ...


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
    #: The unit of time in which slopes are shown, unless a method is given another.
    per: Any = None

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
        self._draws_slopes, self._per = "slope" in run.table, run.per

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

    def to_frame(self, adjust: str | None = None, *, per: Any = None) -> pd.DataFrame:
        """Return the columns ``statistic``, ``pvalue``, ``lags``, ``nobs`` and ``error``.

        Slope tests add ``slope`` and its 95% interval, ``lower`` and ``upper``, in units of `per`:
        ``"year"``, ``"decade"`` or a number of observations. `adjust` names a method of
        :meth:`adjusted_pvalues`, and adds ``pvalue_adjusted``.
        """
        return self._frame(adjust, self._time_units(per))

    def to_xarray(self, adjust: str | None = "fdr", *, per: Any = None) -> "Dataset":
        """Return the columns of :meth:`to_frame` on the dimensions and coordinates of the input.

        Blank cells, and those that could not be tested, hold NaN.
        """
        units = self._time_units(per)
        dataset = as_dataset(self._frame(adjust, units), self.run.collection)
        for name in dataset.keys() & _IN_TIME:
            dataset[name].attrs["units"] = units.label
        return dataset.assign_attrs(test=self._words.title if self._words else self.run.name)

    def summary(
        self, alpha: float = 0.05, adjust: str | None = None, max_rows: int = 30, *, per: Any = None
    ) -> "Summary":
        """Return the settings, up to `max_rows` rows, and how many reject at level `alpha`."""
        units, rejected = self._time_units(per), self.reject(alpha, adjust)
        table, filled = self._frame(adjust, units), np.flatnonzero(~self.run.collection.blank)
        places = abridged(len(filled), as_integer(max_rows, "max_rows", 1))
        shown = [None if place is None else int(filled[place]) for place in places]
        blocks = [facts(self._facts()), self._rows(table, rejected, shown)]
        notes = self._notes(rejected, alpha, adjust)
        if "slope" in table:
            notes[0] += f" Slopes are per {units.word}."
        notes += self._shown_cautions([i for i in shown if i is not None])
        return report(self._caption(), blocks, notes)

    def panels(self) -> plots.Panels:
        """Return the ``"overview"`` of the p-values or slopes, after the ``"map"`` of a grid."""
        units = self._time_units(None)
        table, collection = self._frame(None, units), self.run.collection
        if "slope" in table:
            maps = map_panels(collection, table["slope"], table["pvalue"], f"slope, {units.label}")
        else:
            maps = map_panels(collection, table["statistic"], table["pvalue"], self.run.label, False)
        return maps | {"overview": self._overview}

    def _time_units(self, per: Any) -> TimeUnits:
        if per is not None and "slope" not in self._table:
            raise UnitRootError(f"{self.run.name} estimates no slope. Remove per=.")
        return TimeUnits.of(self._per if per is None else per, self.run.collection, self._tested)

    def _frame(self, adjust: str | None, units: TimeUnits) -> pd.DataFrame:
        table = self._table.drop(columns=_HIDDEN, errors="ignore")
        scale = units.steps ** np.asarray(self._table.get("time_power", 1))
        for name in table.columns.intersection(_IN_TIME):
            table[name] = table[name] * scale
        if adjust is not None:
            table.insert(2, "pvalue_adjusted", self.adjusted_pvalues(adjust).to_numpy())
        return table

    def _rows(self, table: pd.DataFrame, rejected: pd.Series, shown: list[int | None]) -> Table:
        numbers = ["slope", "lower", "upper"] if "slope" in table else ["statistic"]
        pvalues = [name for name in ("pvalue", "pvalue_adjusted") if name in table]
        counts = [name for name in ("lags", "nobs") if table[name].notna().any()]
        if self._words and self._words.inherited:
            counts = []
        names = [*numbers, *pvalues, *counts]
        rows: list[list[object]] = []
        for i in shown:
            if i is None:
                rows.append(["...", *[""] * (len(names) + 1)])
                continue
            row, resolution = table.iloc[i], self._table.iloc[i].get("resolution", 1e-4)
            outcome = "error"
            if self._tested[i]:
                outcome = "yes" if rejected.iloc[i] else "no"
            rows.append(
                [
                    show(table.index[i]),
                    *(formatting.number(row[name]) for name in numbers),
                    *(formatting.pvalue(row[name], resolution) for name in pvalues),
                    *("" if pd.isna(row[name]) else int(row[name]) for name in counts),
                    outcome,
                ]
            )
        titles = {"pvalue": "p-value", "pvalue_adjusted": "Adjusted", "nobs": "Rows"}
        return Table(rows, [self._heading, *(titles.get(n, n.title()) for n in names), "Reject"])

    def _shown_cautions(self, shown: list[int]) -> list[str]:
        """Return the first cautions on the rows that a summary shows."""

        def season(i: int) -> list[str]:
            results = self._refit(i)
            found = results.season_caution() if isinstance(results, _ChecksSeasons) else None
            return [found] if found else []

        read = self.run.collection.original
        cautions = self._cautions(shown if "slope" in self._table else (), season)
        cautions += self._cautions(shown, lambda i: data_cautions(Sample.read(read(i), "drop")))
        notes = [f"Caution: {caution}" for caution in cautions[:_MOST_CAUTIONS]]
        if len(cautions) > _MOST_CAUTIONS:
            notes.append("results.cautions lists every caution.")
        return notes

    def _listed(self) -> int:
        return len(self) if len(self) <= _MOST_DRAWN else 0

    def _overview(self, ax: "Axes") -> None:
        units = self._time_units(None)
        table = self._frame(None, units).dropna(subset="pvalue")
        if not 0 < len(table) <= _MOST_DRAWN:
            if "slope" in table:
                ax.hist(table["slope"], bins=20, color=plots.DATA)
                plots.finish(ax, "", f"slope {units.label}", self._noun)
            else:
                ax.hist(table["pvalue"], bins=20, range=(0, 1), color=plots.DATA)
                ax.axhline(len(table) / 20, label="if every null held", **plots.THRESHOLD)
                plots.finish(ax, "", "p-value", self._noun)
            return
        labels = list(map(show, table.index))
        if "slope" in table:
            bounds = table[["lower", "upper"]].to_numpy()
            plots.intervals(ax, labels, table["slope"].to_numpy(), bounds, 0.0)
            plots.finish(ax, "95% intervals", f"slope {units.label}")
        else:
            plots.pvalue_bars(ax, labels, table["pvalue"].to_numpy(), 0.05)

    def __getitem__(self, name: Any) -> Any:
        position = self._table.index.get_loc(name)
        if not isinstance(position, int | np.integer):
            matches = np.arange(len(self))[position]
            if len(matches) != 1:
                raise KeyError(f"{show(name)} matches {len(matches)} rows, not one.")
            position = matches[0]
        return self._refit(int(position))

    def _refit(self, position: int) -> TestResults:
        results = self.run.fit(self.run.collection.original(position))
        if not np.isclose(results.statistic, self._table["statistic"].iloc[position], rtol=1e-6):
            name = show(self._table.index[position])
            raise UnitRootError(f"The data of '{name}' have changed since they were fitted.")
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
        rejections = np.flatnonzero(rejected.fillna(False))
        if len(rejections) and adjust is None and isinstance(self.run.collection, Grid):
            kept = survive(self._table["pvalue"].to_numpy(), alpha).sum()
            notes[0] += f" After false-discovery control, {kept:,} do."
        if "unit_root_weight" in self._table:  # the p-values are those of a fitted null already
            if wandering := (self._table["unit_root_weight"].iloc[rejections] > PLAUSIBLE).sum():
                notes.append(
                    f"Caution: a unit root is plausible in {wandering:,} of those that reject. "
                    "Use RobustTrendSlope, which is made for that case."
                )
        elif len(rejections) and not self.run.options.robust:
            notes.append(self._survivors(rejections, alpha))
        notes += self._words.notes if self._words else ()
        if blank := self.run.collection.blank.sum():
            notes.append(f"Blank cells, which are left out: {blank:,}.")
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
        units = self._time_units(None)
        table = self._table.assign(**self._frame(None, units))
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
            path = table[first].rename(units.label if first == "slope" else first)
            plots.plot_path(ax, path, f"{first.title()}, by the window's last date")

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
