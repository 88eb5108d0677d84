"""The results of the Mann-Kendall test."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np

from unitroot_models.extend import Array, Table, TestResults, UnitRootError

from ..display import formatting, plots
from ..display.base import report
from ..display.layout import facts
from ..inference.kendall_null import CLASSIC, PLAUSIBLE, ScoreDistribution, ScoreNull
from ..inference.omitted_season import omitted_seasons
from ..inputs.arguments import as_level
from ..inputs.bad_points import data_cautions
from ..inputs.time_units import TimeUnit, as_time_unit
from .kendall_procedure import KendallFindings, kendall_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary


class MannKendallResults(TestResults):
    """:class:`TestResults` with Sen's slope. `statistics` holds ``S``, ``tau`` and ``z``."""

    null_distribution: ScoreDistribution
    row_names = (*TestResults.row_names, "slope", "lower", "upper", "tau", "classic_pvalue")
    _draws_slopes = True

    @property
    def slope(self) -> float:
        """Sen's slope, per observation. That holds for the seasonal test too."""
        return self._slopes(CLASSIC, 0.05)[0]

    @property
    def classic_pvalue(self) -> float:
        """The p-value of the classic test, which takes the observations to be independent."""
        return float(self._found.pvalues(CLASSIC)[0])

    @property
    def unit_root_weight(self) -> float:
        """The share of the fitted null's weight that is on models with a unit root."""
        return float(cast(Array, self._found.fitted_null.walk_weights)[0])

    @property
    def fittedvalues(self) -> Any:
        """Sen's line, through the median of the series and of time."""
        return self.sample.like_input(self.sample.values - self.deviations(), "trend")

    def conf_int(
        self, alpha: float = 0.05, *, per: Any = None, per_year: bool | float = False
    ) -> tuple[float, float]:
        """Return the slopes that the test does not reject; infinite if the series is too short.

        Parameters are those of :meth:`SlopeResults.conf_int`.
        """
        unit = as_time_unit(per, self.sample.calendar, per_year)
        return self._interval(self.null_distribution.null, as_level(alpha), unit)

    def power(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the root is not what a slope test is about."""
        raise UnitRootError("power(rho) is for unit-root tests. For slopes, use ur.power.study.")

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values, with the slope and its 95% interval."""
        own = {"slope": self.slope, "conf_int": list(self.conf_int())}
        return super().to_dict() | self.statistics | own | {"classic_pvalue": self.classic_pvalue}

    def summary(
        self, alpha: float = 0.05, *, per: Any = None, per_year: bool | float = False
    ) -> "Summary":
        """Return the statistics, the slope by the fitted null and by the classic test, and verdict.

        Parameters are those of :meth:`SlopeResults.conf_int`.
        """
        alpha, unit = as_level(alpha), as_time_unit(per, self.sample.calendar, per_year)
        slope = formatting.number(self.slope * unit.steps)
        lower, upper = map(formatting.number, self.conf_int(alpha, per=per, per_year=per_year))
        verdict, *rest = self.paragraphs(alpha)
        finding = (
            f"Sen's slope is {slope} per {unit.word}, with {formatting.percent(1 - alpha)} "
            f"interval {lower} to {upper}. {verdict}"
        )
        blocks = [facts(self.facts()), self._slope_table(alpha, unit), *self.tables()]
        return report(self.description.title, blocks, [finding, *rest])

    def facts(self) -> dict[str, object]:
        """Return the rows at the top of the summary, with the pairs that were compared."""
        pairs, tied = f"{self._found.pairs.count:,}", int(self._found.tied[0])
        return super().facts() | {"Pairs": f"{pairs}, of which {tied:,} tied" if tied else pairs}

    def tables(self) -> list[Table]:
        """Return the three statistics, and the value that z must pass."""
        score, tau, z = (self.statistics[name] for name in ("S", "tau", "z"))
        numbers = map(formatting.number, (tau, z, self.critical_values["5%"]))
        return [
            Table([["Score", f"{score:,.0f}", *numbers]], ["", "S", "tau", "z", "5% crit. |z|"])
        ]

    def paragraphs(self, alpha: float) -> list[str]:
        """Return the closing paragraphs, with one on a classic p-value that disagrees."""
        verdict, *rest = super().paragraphs(alpha)
        if self.classic_pvalue < alpha <= self.pvalue:
            verdict += (
                " The classic test finds one, but it takes the observations to be independent, "
                "and serial correlation could explain what it finds."
            )
        return [verdict, *rest]

    def season_caution(self) -> str | None:
        """Return a sentence on a strong season that the plain test leaves out."""
        if len(self._found.pairs.seasons) > 1:
            return None
        seasons = omitted_seasons(self._found.y[0], self.sample, self._found.span, strong=True)
        if not seasons:
            return None
        return (
            "The series has a strong season, which the plain test leaves out, and which can hide a "
            f"trend or distort the slope. Pass period={max(each.period for each in seasons)}."
        )

    def deviations(self) -> Array:
        """Return the series less Sen's line."""
        y, times = self.sample.values, self.sample.times
        return y - np.median(y) - self.slope * (times - np.median(times))

    def panels(self) -> plots.Panels:
        """Return the panels, with the intervals of the ``"slope"``."""
        sample, unit = self.sample, as_time_unit(self._per, self.sample.calendar)

        def series(ax: "Axes") -> None:
            values = sample.series(sample.values, sample.title)
            plots.series_and_trend(ax, values, sample.values - self.deviations(), "Sen's line")

        def slopes(ax: "Axes") -> None:
            def interval(alpha: float) -> tuple[float, float]:
                return self._interval(self.null_distribution.null, alpha, unit)

            plots.pvalue_curve(ax, interval, self.slope * unit.steps, 0.0, unit.word)

        return {"series": series, "slope": slopes, "null": super().panels()["null"]}

    def as_row(self) -> dict[str, float]:
        """Return these results as a row of `fit_many`."""
        columns = kendall_columns(self._found, self.null_distribution.null)
        return super().as_row() | {name: float(np.ravel(x)[0]) for name, x in columns.items()}

    @cached_property
    def _found(self) -> KendallFindings:
        return KendallFindings.of(self.evaluation)

    @cached_property
    def _known_slopes(self) -> dict[tuple[bool, float], list[float]]:
        return {}

    def _slopes(self, null: ScoreNull, alpha: float) -> list[float]:
        """Return Sen's slope and its bounds, which in a long series are worth keeping."""
        if (key := (null.walk_weights is None, alpha)) not in self._known_slopes:
            self._known_slopes[key] = np.ravel(self._found.slopes(null, alpha)).tolist()
        return self._known_slopes[key]

    def _interval(self, null: ScoreNull, alpha: float, unit: TimeUnit) -> tuple[float, float]:
        _, lower, upper = self._slopes(null, alpha)
        return lower * unit.steps, upper * unit.steps

    def _slope_table(self, alpha: float, unit: TimeUnit) -> Table:
        rows = []
        nulls = {"Fitted null": self._found.fitted_null, "Classic, if independent": CLASSIC}
        for name, null in nulls.items():
            numbers = self.slope * unit.steps, *self._interval(null, alpha, unit)
            pvalue, resolution = self._found.pvalues(null)[0], ScoreDistribution(null).resolution
            rows.append(
                [name, *map(formatting.number, numbers), formatting.pvalue(pvalue, resolution)]
            )
        return Table(rows, ["", "Sen's slope", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]", "p-value"])

    def _cautions_on_the_data(self) -> Iterator[str]:
        if (season := self.season_caution()) is not None:
            yield season
        elif self.unit_root_weight > PLAUSIBLE:  # a season that is left out passes for persistence
            yield (
                f"A unit root is plausible: such models have {self.unit_root_weight:.0%} of the "
                "weight. Ranks then say little, and this test finds a trend in about one in ten "
                "series that only wander. Use RobustTrendSlope, which is made for that case."
            )
        if self._found.tied[0] and (self.slope == 0 or 0 in self.conf_int()):
            yield (
                "So many pairs are tied that Sen's slope, or an end of its interval, is exactly 0. "
                "That need not mean that there is no trend: go by tau and the p-value."
            )
        yield from data_cautions(self.sample)
