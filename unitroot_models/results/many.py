"""The results of one test on many series or windows."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, abridged, report
from ..display.layout import facts
from ..errors import UnitRootError
from ..grids.cells import Grid
from ..grids.output import as_dataset
from ..inference.kendall_null import PLAUSIBLE
from ..inputs.arguments import as_choice, as_integer, as_level
from ..inputs.bad_points import data_cautions
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from .base import TestResults
from .gridded import TimeUnits, map_panels, survive
from .many_views import MOST_DRAWN, draw_overview, rows_table
from .run import IN_TIME
from .run import Run as Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary
    from xarray import Dataset

_ADJUSTMENTS = {
    "fdr": "fdr_bh",
    **{name: name for name in ("holm", "bonferroni", "fdr_bh", "fdr_by", "sidak", "holm-sidak")},
}
_HIDDEN = ["resolution", "critical", "time_power"]
_MOST_CAUTIONS = 3
# A summary checks as many rejections as about half a second allows, in operations on one number.
_CHECKING_WORK, _FEWEST_CHECKED = 4e8, 5


@runtime_checkable
class _ChecksSeasons(Protocol):
    def season_caution(self) -> str | None: ...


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
        for name in dataset.keys() & IN_TIME:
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
        blocks = [facts(self._facts()), rows_table(self.run, table, rejected, shown, self._heading)]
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
            maps = map_panels(
                collection, table["statistic"], table["pvalue"], self.run.label, False
            )
        return maps | {"overview": self._overview}

    def _time_units(self, per: Any) -> TimeUnits:
        if per is not None and "slope" not in self._table:
            raise UnitRootError(f"{self.run.name} estimates no slope. Remove per=.")
        return TimeUnits.of(self._per if per is None else per, self.run.collection, self._tested)

    def _frame(self, adjust: str | None, units: TimeUnits) -> pd.DataFrame:
        table = self.run.in_units(units).drop(columns=_HIDDEN, errors="ignore")
        if adjust is not None:
            table.insert(2, "pvalue_adjusted", self.adjusted_pvalues(adjust).to_numpy())
        return table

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
        return len(self) if len(self) <= MOST_DRAWN else 0

    def _overview(self, ax: "Axes") -> None:
        units = self._time_units(None)
        draw_overview(ax, self.run.in_units(units), units, self._noun)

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
    def _fitted(self) -> bool:
        """Whether the p-values are those of Mann-Kendall's fitted null, and so robust already."""
        return "unit_root_weight" in self._table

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
            "Inference": "fitted null" if self._fitted else self.run.options.in_words,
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
        if self._fitted:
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
        table = self.run.in_units(units)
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
