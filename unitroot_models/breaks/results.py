"""The result of `find_breaks`."""

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, report
from ..display.layout import Table, facts
from ..errors import Caution, UnitRootError
from ..inference.omitted_season import Season
from ..inputs.bad_points import data_cautions
from ..inputs.dates.time_units import TimeUnit, as_time_unit
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.deterministics import Deterministics
from ..strategies.resolve import as_deterministics
from ..strategies.terms import LevelShift, TrendBreak
from ..trend.perron_yabu import RobustTrendSlope
from ..trend.results import SlopeResults
from .cautions import Count, break_cautions
from .minimum import SHAPES, WORDS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary


class Breaks(Displayed):
    """The result of :func:`find_breaks`.

    Attributes
    ----------
    tests : DataFrame
        Each step, by the breaks under its null: the largest Exp-W ``statistic``, and ``pvalue``.
        That is the robust p-value wherever the default one rejects.
    break_in : {"trend", "level", "both"}
        What breaks, as it was asked for or chosen.
    alpha : float
        The level of each step.
    """

    def __init__(
        self, count: Count, sample: Sample, scale: float, seasons: list[Season], unit: TimeUnit
    ) -> None:
        self.break_in, self.alpha = count.settings.break_in, count.alpha
        steps = [(step.statistic, step.pvalue) for step in count.steps]
        self.tests = pd.DataFrame(steps, columns=["statistic", "pvalue"]).rename_axis("breaks")
        self._count, self._rows, self._whole = count, count.rows, sample
        self._scale, self._seasons, self._unit = scale, seasons, unit
        self._has_slope, start = count.settings.trend == "ct", count.stretch.start
        self._sample = sample
        if count.stretch.end_breaks:
            self._sample = sample.part(start, start + len(count.stretch.sample))

    @property
    def count(self) -> int:
        """The number of breaks."""
        return len(self._rows)

    @property
    def dates(self) -> list[Any]:
        """The first observation of each new regime: index labels, or positions for an array."""
        return [self._sample.label(row) for row in self._rows]

    @property
    def intervals(self) -> pd.DataFrame:
        """Each break's ``date``, and the ``lower`` and ``upper`` end of its interval."""
        rows = [
            map(self._sample.label, (row, *ends))
            for row, ends in zip(self._rows, self._ends, strict=True)
        ]
        return pd.DataFrame(map(list, rows), columns=["date", "lower", "upper"])

    @property
    def trend(self) -> Deterministics:
        """The broken trend with any seasons, for a test that will take the dates as known."""
        kinds = [(LevelShift, TrendBreak)[shape] for shape in SHAPES[self.break_in]]
        terms = [kind(date) for date in self.dates for kind in kinds]
        unbroken = as_deterministics(self._count.settings.trend)
        return sum([*terms, *(season.term for season in self._seasons)], unbroken)

    @cached_property
    def slope_results(self) -> SlopeResults | None:
        """The fit of :class:`RobustTrendSlope` with that trend; None for ``trend="c"``."""
        return RobustTrendSlope(self._sample, self.trend).fit() if self._has_slope else None

    @property
    def slopes(self) -> pd.DataFrame:
        """Each regime's slope, as :meth:`SlopeResults.regime_slopes` has it, in units of ``per``.

        It has no rows for ``trend="c"``.
        """
        return self._slopes(self._unit)

    @property
    def means(self) -> pd.Series:
        """The mean of each regime, less any seasons."""
        sample, values = self._sample, self._count.stretch.sample.values
        means = {
            f"{sample.label_text(start)} to {sample.label_text(stop - 1)}": values[
                start:stop
            ].mean()
            for start, stop in pairwise([0, *self._rows, len(sample)])
        }
        return pd.Series(means, name="mean") * self._scale

    @cached_property
    def cautions(self) -> list[str]:
        """Sentences on whatever may make these results mislead."""
        with np.errstate(all="ignore"):
            return [
                *map(Caution, break_cautions(self._count, self._whole)),
                *data_cautions(self._whole),
            ]

    def summary(self, *, per: Any = None) -> "Summary":
        """Return the steps, the dates and the slopes, which `per` gives another unit of time."""
        unit = self._unit if per is None else as_time_unit(per, self._whole.calendar)
        level = formatting.percent(1 - self.alpha)
        steps = [
            [
                f"{n} against {n + 1}",
                formatting.number(step.statistic),
                formatting.pvalue(step.pvalue, step.resolution),
            ]
            for n, step in enumerate(self._count.steps)
        ]
        finding, regimes = self._finding(), Table([], [])
        if not self._has_slope:
            means = [[name, formatting.number(mean)] for name, mean in self.means.items()]
            regimes = Table(means, ["Regime", "Mean"])
        else:
            try:
                slopes = [
                    [name, *map(formatting.number, (row.coef, row.lower, row.upper))]
                    for name, row in self._slopes(unit).iterrows()
                ]
                regimes = Table(slopes, ["Regime", "Slope", f"{level} interval from", "to"])
                known = ", and their intervals take the dates as known" if self.count else ""
                finding += f" Slopes are per {unit.word}{known}."
            except UnitRootError as error:
                finding += f" The slopes cannot be estimated. {error}"
        blocks = [
            facts(self._facts()),
            Table(steps, ["Breaks", "Exp-W", "p-value"]),
            self._dates_table(level),
            regimes,
        ]
        notes = [finding, *(f"Caution: {caution}" for caution in self.cautions)]
        return report(f"Breaks in the {'trend' if self._has_slope else 'mean'}", blocks, notes)

    def panels(self) -> plots.Panels:
        """Return the ``"series"``, with its broken trend and the dates' intervals."""

        def series(ax: "Axes") -> None:
            whole, start = self._whole, self._count.stretch.start
            x, fitted = plots.times(whole.index), np.full(len(whole), np.nan)
            for row, (lower, upper) in zip(self._rows, self._ends, strict=True):
                ends = x[start + lower], x[start + upper]
                ax.axvspan(*ends, color=plots.MUTED, alpha=0.2, linewidth=0)
                ax.axvline(x[start + row], color=plots.MUTED, linestyle=":")
            for each in self._count.stretch.end_breaks:
                ax.axvline(x[each.row], label="break in the trimmed end", **plots.THRESHOLD)
            fitted[start : start + len(self._sample)] = self._fit[0]
            values = whole.series(whole.values, whole.title)
            plots.series_and_trend(ax, values, fitted, "least-squares trend")

        return {"series": series}

    def _slopes(self, unit: TimeUnit) -> pd.DataFrame:
        if self.slope_results is None:
            return pd.DataFrame(
                columns=["coef", "bse", "t", "pvalue", "lower", "upper"], dtype=float
            )
        return self.slope_results.regime_slopes(self.alpha, per=unit.steps)

    def _facts(self) -> dict[str, object]:
        kind = WORDS[self.break_in] if self._has_slope else "the mean"
        rows = {**self._whole.facts, "Breaks in": kind}
        if self._count.chosen:
            rows["Breaks in"] = f"{kind}, chosen by Schwarz's criterion"
        if self._seasons:
            rows["Seasons"] = ", ".join(season.term.in_words() for season in self._seasons)
        return rows | {"Inference": "robust wherever the default p-value rejects"}

    def _dates_table(self, level: str) -> Table:
        dates = [list(map(show, row)) for row in self.intervals.itertuples(index=False)]
        header = ["New regime from", f"{level} interval from", "to"]
        if self.break_in == "trend":
            return Table(dates, header)
        shifts = map(formatting.number, self._fit[1])
        rows = [[*row, shift] for row, shift in zip(dates, shifts, strict=False)]
        return Table(rows, [*header, "Shift in level"])

    def _finding(self) -> str:
        found = "no break is found"
        if self.count:
            verb = "the trend breaks" if self._has_slope else "the mean shifts"
            found = f"{verb} at {listed(list(map(show, self.dates)), 6)}"
        elif self._count.stretch.end_breaks:
            first, last = (self._sample.label_text(row) for row in (0, -1))
            found = (
                f"the only clear break is too near an end to test, and {first} to {last} has none"
            )
        return f"At the {formatting.percent(self.alpha)} level {found}."

    @cached_property
    def _fit(self) -> tuple[Array, Array]:
        """The least-squares trend without the seasons, and the coefficients of its breaks."""
        stretch = self._count.stretch
        y, basis = stretch.sample.values, stretch.span.basis
        terms = np.vstack([basis, self._count.dating.terms(self._rows)])
        params = np.linalg.lstsq(terms.T, y - y[0])[0]
        return (y[0] + params @ terms) * self._scale, params[len(basis) :] * self._scale

    @cached_property
    def _ends(self) -> list[tuple[int, int]]:
        count = self._count
        y, seed = count.stretch.sample.values[None], count.settings.seed
        with np.errstate(all="ignore"):
            return [
                count.dating.interval(y, self._rows, j, self.alpha, seed) for j in range(self.count)
            ]

    def _caption(self) -> str:
        noun = "break" if self.count == 1 else "breaks"
        return f"{self.count or 'No'} {noun} in {WORDS[self.break_in]}"

    def __repr__(self) -> str:
        return f"<Breaks in {self._sample.title}: {', '.join(map(show, self.dates)) or 'none'}>"
