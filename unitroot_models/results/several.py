"""The results of a test on several series at once."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..display import formatting, plots
from ..display.base import report
from ..display.layout import Table, facts
from ..errors import UnitRootError, UnitRootWarning
from ..inference.long_run import Relation
from ..inference.omitted_season import omitted_seasons, season_in_words
from ..inference.systems import has_second_root
from ..inputs.arguments import as_level
from ..inputs.bad_points import data_cautions
from ..inputs.labels import listed, show
from ..numerics import Array
from ..strategies.dickey_fuller import looks_stationary
from ..strategies.screening import SeveralData
from ..strategies.span import Span
from .base import TestResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary

_MOST_CAUTIONS = 5
_LOOSEST_LEVEL = 0.10


class SeveralResults(TestResults):
    """:class:`TestResults` of a :class:`SeveralSeriesTest`, with cautions on each series."""

    _data: SeveralData

    def summary(self, alpha: float = 0.05) -> "Summary":
        """Return the settings, the statistics, and the findings and verdict at level `alpha`."""
        alpha = as_level(alpha)
        blocks = [facts(self.facts()), *self.tables(), *self._tables_at(alpha)]
        return report(self.description.title, blocks, self.paragraphs(alpha))

    def _tables_at(self, alpha: float) -> list[Table]:
        """Return the tables that depend on the verdict."""
        return []

    def _cautions_on_the_data(self) -> Iterator[str]:
        """Yield the cautions on each series, under its name."""
        names: dict[str, list[str]] = {}
        for name, member, span in zip(
            self.model.names, self.model.members, self._spans(), strict=True
        ):
            cautions = data_cautions(member, span.pulses)
            values = member.values / np.abs(member.values).max()
            if seasons := omitted_seasons(values, member, span, strong=True):
                cautions.insert(0, season_in_words(seasons, period=hasattr(self.model, "period")))
            for caution in cautions:
                names.setdefault(caution, []).append(show(name))
        for caution, some in list(names.items())[:_MOST_CAUTIONS]:
            yield f"Series {listed(some)}: {caution}"
        if len(names) > _MOST_CAUTIONS:
            yield (
                f"There are {len(names) - _MOST_CAUTIONS:,} more such cautions; "
                "ADF.fit_many of the same series lists them."
            )

    def _spans(self) -> list[Span]:
        """Return the terms of each series. The units of a panel may have dates of their own."""
        cohorts = getattr(self.model, "cohorts", ())
        own = {unit: cohort.span for cohort in cohorts for unit in cohort.units.tolist()}
        return [own.get(j) or self._procedure.span for j in range(len(self.model.names))]

    # For tests of relations among the series

    def _named(self, which: Array) -> list[str]:
        return [show(self.model.names[j]) for j in np.flatnonzero(which)]

    @cached_property
    def _stationary(self) -> list[str]:
        """The series for which a Dickey-Fuller test rejects a unit root at 1%."""
        return self._named(looks_stationary(self._data.stack[0], self._procedure.span))

    def _cautions_on_second_roots(self) -> Iterator[str]:
        """Yield a caution on series that may need differencing twice."""
        y = self._data.stack[0]
        if names := self._named(has_second_root(y, self._procedure.span)):
            yield (
                f"The changes of {listed(names)} are themselves very persistent, but this test "
                "allows each series one unit root at most. See integration_order."
            )

    def _long_run_tables(self, relation: Relation, half_life: float) -> list[Table]:
        """Return the default long-run estimates, unless the sample cannot bear them."""
        try:
            estimates = relation.estimate("ardl", 0.05)[["coef", "lower", "upper"]]
        except UnitRootError:
            return []
        rows = [[show(name), *map(formatting.number, row)] for name, row in estimates.iterrows()]
        rows.append(["Half-life, in periods", f"{half_life:.3g}", "", ""])
        return [Table(rows, ["Long run (ARDL)", "coef", "95% lower", "95% upper"])]

    def _relation_panels(self, fit_label: str, resid_title: str) -> plots.Panels:
        """Return the first ``"series"`` with its fit to the others, and the ``"resid"``."""

        def series(ax: "Axes") -> None:
            values = self.sample.series(self.sample.values, self.sample.title)
            plots.series_and_trend(ax, values, self.sample.values - self.deviations(), fit_label)

        def resid(ax: "Axes") -> None:
            ax.axhline(0, color=plots.MUTED, linewidth=0.8)
            plots.plot_path(ax, self.sample.series(self.deviations(), ""), resid_title)

        return {"series": series, "resid": resid}

    def _warn_if_unrelated(self) -> None:
        if not self.reject(_LOOSEST_LEVEL):
            warnings.warn(
                f"The test finds no relation (p-value {self.pvalue_text}). Without one, these "
                "coefficients and their intervals are spurious.",
                UnitRootWarning,
                stacklevel=3,
            )
