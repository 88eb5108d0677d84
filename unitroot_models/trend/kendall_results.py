"""The results of the Mann-Kendall test."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np

from unitroot_models.extend import Array, Table, TestResults, UnitRootError

from ..display import formatting, plots
from ..display.base import report
from ..display.findings import NONE
from ..display.layout import facts
from ..inference.kendall_null import CLASSIC, ScoreDistribution, ScoreNull
from ..inference.null import Distributions
from ..inference.omitted_season import omitted_seasons
from ..inputs.arguments import as_level
from ..inputs.bad_points import data_cautions
from ..inputs.time_units import TimeUnit, as_time_unit
from .kendall_procedure import KendallFindings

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
        """The posterior probability of a unit root in the noise, from a prior one of 0.85."""
        return float(self._found.posterior.unit_root[0])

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
        """Return the statistics, the slope under each assumption on the noise, and the verdict.

        Parameters are those of :meth:`SlopeResults.conf_int`.
        """
        alpha, unit = as_level(alpha), as_time_unit(per, self.sample.calendar, per_year)
        blocks = [facts(self.facts()), self._slope_table(alpha, unit), *self.tables()]
        notes = [self._verdict(alpha, unit), *self.paragraphs(alpha)[1:]]
        return report(self.description.title, blocks, notes)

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
            nulls = {"95% interval": self._default}
            if self._checked and self.finding != NONE:
                nulls["robust"] = self._checked.distributions
            intervals = {
                k: partial(self._interval, _null_of(x), unit=unit) for k, x in nulls.items()
            }
            plots.pvalue_curves(ax, intervals, self.slope * unit.steps, 0.0, unit.word)

        return {"series": series, "slope": slopes, "null": super().panels()["null"]}

    def as_row(self) -> dict[str, float]:
        """Return these results as a row of `fit_many`."""
        columns = self._calibration.columns(self._data.stack, self.evaluation, self.options)
        return super().as_row() | {name: float(np.ravel(x)[0]) for name, x in columns.items()}

    @cached_property
    def _found(self) -> KendallFindings:
        return KendallFindings.of(self.evaluation)

    @cached_property
    def _known_slopes(self) -> dict[tuple[str, float], list[float]]:
        return {}

    def _slopes(self, null: ScoreNull, alpha: float) -> list[float]:
        """Return Sen's slope and its bounds, which in a long series are worth keeping."""
        if (key := (null.description, alpha)) not in self._known_slopes:
            self._known_slopes[key] = np.ravel(self._found.slopes(null, alpha)).tolist()
        return self._known_slopes[key]

    def _interval(self, null: ScoreNull, alpha: float, unit: TimeUnit) -> tuple[float, float]:
        _, lower, upper = self._slopes(null, alpha)
        return lower * unit.steps, upper * unit.steps

    def _verdict(self, alpha: float, unit: TimeUnit | None = None) -> str:
        unit = unit or as_time_unit(None, self.sample.calendar)
        level, slope = f"At the {formatting.percent(alpha)} level", self.slope * unit.steps
        if self._finding(alpha) != NONE:
            claim = f"{self.sample.title} {'rises' if self.statistic > 0 else 'falls'}"
            if slope:
                claim += f" by {formatting.number(abs(slope))} per {unit.word}"
            return f"{level} {self._qualified(claim, alpha)}"
        lower, upper = map(
            formatting.number, self._interval(self.null_distribution.null, alpha, unit)
        )
        verdict = (
            f"{level} there is no evidence of a trend ({formatting.stated('p', self.pvalue_text)}). "
            f"The slope may be anything from {lower} to {upper} per {unit.word}."
        )
        if self.classic_pvalue < alpha:
            verdict += (
                " The classic test finds one, but it takes the observations to be independent, "
                "and serial correlation could explain what it finds."
            )
        return verdict

    def _slope_table(self, alpha: float, unit: TimeUnit) -> Table:
        rows, posterior = [], self._found.posterior
        nulls = {
            "independent (classic)": CLASSIC,
            "stationary": posterior.default(),
            "perhaps a walk (robust)": _null_of(self._check.compute().distributions),
        }
        for name, null in nulls.items():
            numbers = self.slope * unit.steps, *self._interval(null, alpha, unit)
            pvalue = formatting.pvalue(self._found.pvalues(null)[0], null.resolution)
            rows.append([name, *map(formatting.number, numbers), pvalue])
        bounds = f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"
        return Table(rows, ["If the noise is", f"Slope per {unit.word}", *bounds, "p-value"])

    def _cautions_on_the_data(self) -> Iterator[str]:
        if (season := self.season_caution()) is not None:
            yield season
        if self._found.tied[0] and (self.slope == 0 or 0 in self.conf_int()):
            yield (
                "So many pairs are tied that Sen's slope, or an end of its interval, is exactly 0. "
                "That need not mean that there is no trend: go by tau and the p-value."
            )
        yield from data_cautions(self.sample)


def _null_of(distributions: Distributions) -> ScoreNull:
    return cast(ScoreDistribution, distributions["z"]).null
