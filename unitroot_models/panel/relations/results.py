"""The results of a test for cointegration in a panel."""

import warnings
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...cointegration.long_run import warn_if_unrelated
from ...display import formatting, plots
from ...display.findings import LEVEL
from ...display.layout import Table
from ...display.references import distinct
from ...errors import Caution, UnitRootError, UnitRootWarning
from ...inference.null.distribution import StandardNormal
from ...inputs.arguments import as_choice, as_integer, as_level
from ...inputs.labels import listed, show
from ...numerics import Array
from ...numerics.dependence import cross_section_dependence
from ...results.several import SeveralResults
from ...strategies.dickey_fuller import looks_stationary
from ...strategies.long_run_variance import Bartlett
from ...strategies.span import Span
from ..published import ShiftedNormal
from ..results import histogram, panel_facts
from .estimators import METHODS, PanelEstimates, estimate
from .inference import combined_z, unit_pvalues, unit_residuals
from .reading import RelationPanelData

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED, _MOST_LINES = 25, 200


class PanelRelationResults(SeveralResults):
    """:class:`TestResults` with each unit's part, their dependence and the long-run relation."""

    _data: RelationPanelData

    @property
    def units(self) -> pd.DataFrame:
        """One row a unit: its ``statistic``, ``lags``, ``nobs``, ``eg_pvalue`` and estimates.

        ``eg_pvalue`` is the robust p-value of its own :class:`EngleGranger` test. The estimates are
        the :meth:`unit_estimates` of the method in the summary: ``"cce-ardl"`` or, for a panel that
        cannot bear it, ``"ardl"`` or ``"mg"``.
        """
        parts = self.evaluation.details
        columns = {"statistic": parts["statistic"][0], "lags": parts["lags"][0].astype(int)}
        columns |= {"nobs": self._lengths, "eg_pvalue": self._unit_pvalues[0]}
        return self._by_unit(self._usual, columns)

    @property
    def resid(self) -> pd.DataFrame:
        """The residuals of each unit's own least-squares regression, one unit a column."""
        return pd.DataFrame(self.deviations().T, self.sample.index, self._unit_index)

    @cached_property
    def cd_statistic(self) -> float:
        """Pesaran's CD statistic of the changes in `resid`; standard normal if independent."""
        return cross_section_dependence(np.diff(self._residuals))

    @property
    def cd_pvalue(self) -> float:
        """The two-sided p-value of `cd_statistic`."""
        return float(StandardNormal("two-sided").pvalue(self.cd_statistic))

    @property
    def robust_z(self) -> float:
        """The units' ``eg_pvalue`` combined into a normal score, allowing for their correlation.

        The robust p-value is no less than the area to its left.
        """
        return float(combined_z(self._data.panel[None], self.model.cohorts, self._unit_pvalues)[0])

    @property
    def standardized(self) -> dict[str, float]:
        """After ``fit("published")``, each statistic as the normal score that programs print."""
        scores = {
            name: (self.statistics[name] - null.mean) / null.sd
            for name, null in self._default.items()
            if isinstance(null, ShiftedNormal)
        }
        if not scores:
            raise UnitRootError("Only the paper's test is standardised. Use fit('published').")
        return {name: float(z) for name, z in scores.items()}

    @property
    def estimates(self) -> dict[str, float]:
        """Any slopes that the test takes to be common, as ``beta1``, ``beta2`` and so on."""
        ratios = self._data.scales[0] / self._data.scales[1:]
        slopes = zip(super().estimates.items(), ratios.tolist(), strict=False)
        return {name: slope * ratio for (name, slope), ratio in slopes}

    @property
    def references(self) -> tuple[str, ...]:
        """Citations: the test's paper first, and last that of any long run in the summary."""
        shown = METHODS[self._usual.method].references if self._holds(LEVEL) else ()
        return distinct([*super().references, *shown])

    def long_run(
        self, method: str = "cce-ardl", alpha: float = 0.05, *, lags: int = 0
    ) -> pd.DataFrame:
        """Return each regressor's long-run ``coef``, its ``lower`` and ``upper`` bounds and ``se``.

        It presumes that there is a relation, and warns unless the test rejects at 10%. It also
        warns if one unit swamps a mean.

        Parameters
        ----------
        method : {"cce-ardl", "ardl", "cce", "mg", "pmg"}, default "cce-ardl"
            ``"mg"`` is the mean of the units' least-squares slopes, and ``"ardl"`` that of the long
            runs of their error-correction regressions. ``"cce"`` and ``"cce-ardl"`` add the means
            over the units to those regressions, to allow for common factors. ``"pmg"`` is the
            pooled mean group, whose units share one long run. Its ``se`` is the likelihood's, which
            is too small, so its interval is from a jackknife over the units.
        alpha : float, default 0.05
            One minus the coverage.
        lags : int, default 0
            Lagged changes in an error-correction regression. 0 is an ARDL(1, 1).

        Returns
        -------
        DataFrame
            One row a regressor. Its ``attrs`` hold ``references`` and, for ``"pmg"``, ``loglik``.
        """
        alpha, found = as_level(alpha), self._estimated(method, lags)
        warn_if_unrelated(self)
        for caution in self._swamped(found):
            warnings.warn(caution, UnitRootWarning, stacklevel=2)
        return self._table(found, alpha)

    def unit_estimates(self, method: str = "cce-ardl", *, lags: int = 0) -> pd.DataFrame:
        """Return each unit's own long-run coefficients, and its speed of ``adjustment``.

        Parameters
        ----------
        method, lags
            As for :meth:`long_run`.

        Returns
        -------
        DataFrame
            One row a unit. ``adjustment`` is the coefficient of the change in y on last period's
            deviation, so -0.2 corrects a fifth of it. Only the error-correction methods have one,
            and for ``"pmg"`` the deviation is from the common relation.
        """
        return self._by_unit(self._estimated(method, lags))

    def deviations(self) -> Array:
        """Return the residuals, one unit a row."""
        return self._residuals * self._data.scales[0]

    def facts(self) -> dict[str, object]:
        """Return the rows at the top of the summary."""
        rows = panel_facts(
            super().facts(), pd.Series(self._lengths), self.cd_statistic, self.cd_pvalue
        )
        slopes = zip(self.estimates, self._regressors, strict=False)
        labels = {name: f"Common slope of {show(regressor)}" for name, regressor in slopes}
        return {labels.get(name, name): row for name, row in rows.items()}

    def tables(self) -> list[Table]:
        """Return the statistics, with their normal scores if the test is the published one."""
        (table,) = super().tables()
        if not self.options.published:
            return [table]
        scores = (formatting.number(self.standardized[name]) for name in self._labels)
        header, *rows = (
            [*row[:2], z, *row[2:]] for row, z in zip(table.cells, ["z", *scores], strict=True)
        )
        return [Table(rows, header)]

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions, with any on stationary series, drift, a mean and dependence."""
        if names := self._variables(self._mostly_stationary):
            yield Caution(
                f"{names} shows no unit root in most units: Dickey-Fuller tests reject one at 1%. "
                "A stationary series is a stationary combination by itself, so this test says "
                "nothing of a relation. Check each variable with CIPS.",
                "stationary series",
            )
        if drifting := self._variables(self._in_most_units(_drifts)):
            yield Caution(
                f"There is a drift in {drifting} in most units, but the p-values assume none, and "
                "may be far too small. Pass trend='ct', or add trend to a formula.",
                "trend",
            )
        if self._holds(LEVEL):  # the summary then shows the long run
            yield from self._swamped(self._usual)
        for caution in super().find_cautions():
            if not (drifting and Caution(caution).kind == "trend"):  # which has been said
                yield caution
        if self._data.left_out:
            yield f"Some units were left out. {self._data.left_out}"
        if self.cd_pvalue < LEVEL and self.inference != "bootstrap" and not self.options.robust:
            yield (
                "The units are correlated with one another, which this p-value does not allow for. "
                "Go by fit(), which does."
            )

    def panels(self) -> plots.Panels:
        """Return the ``"units"``' statistics, their ``"coefficients"``, ``"resid"`` and ``"null"``.

        The coefficients are those of the first regressor.
        """

        def units(ax: "Axes") -> None:
            values = pd.Series(self.evaluation.details["statistic"][0], self._unit_index)
            _draw_units(ax, values, "The units' own statistics", "t-ratio")

        def coefficients(ax: "Axes") -> None:
            found = self._usual
            coef, reach = found.coef[0], found.reach(LEVEL)[0]
            ax.axvspan(coef - reach, coef + reach, color=plots.FITTED, alpha=0.15, linewidth=0)
            ax.axvline(coef, label="mean", **plots.FIT)
            title = f"Long run ({METHODS[found.method].title})"
            _draw_units(ax, self._by_unit(found).iloc[:, 0], title, self._regressors[0])

        def resid(ax: "Axes") -> None:
            x, lines = plots.times(self.sample.index), self.deviations()[:_MOST_LINES]
            ax.plot(x, lines.T, color=plots.DATA, alpha=0.4, linewidth=0.7)
            ax.axhline(0, color=plots.MUTED, linewidth=0.8)
            plots.finish(ax, "Each unit's residual")

        null = super().panels()["null"]
        return {"units": units, "coefficients": coefficients, "resid": resid, "null": null}

    # The long run

    def _estimated(self, method: str, lags: int) -> PanelEstimates:
        method, lags = as_choice(method, "method", METHODS), as_integer(lags, "lags", 0)
        if lags and not METHODS[method].dynamic:
            raise UnitRootError(f"method={method!r} has no lags. Remove lags=.")
        with np.errstate(all="ignore"):
            return estimate(self._data, self.model.cohorts, method, lags)

    @cached_property
    def _usual(self) -> PanelEstimates:
        """The default estimates, or the nearest that the panel can bear."""
        for method in ("cce-ardl", "ardl"):
            with suppress(UnitRootError):
                return self._estimated(method, 0)
        return self._estimated("mg", 0)

    def _table(self, found: PanelEstimates, alpha: float) -> pd.DataFrame:
        coef, reach = found.coef, found.reach(alpha)
        columns = {"coef": coef, "lower": coef - reach, "upper": coef + reach, "se": found.se}
        table = pd.DataFrame(columns, self._regressors)
        table.attrs["references"] = METHODS[found.method].references
        if found.loglik is not None:
            table.attrs["loglik"] = found.loglik
        return table

    def _by_unit(
        self, found: PanelEstimates, first: dict[str, Array] | None = None
    ) -> pd.DataFrame:
        """Return each unit's estimates, after any columns that come `first`."""
        first = first or {}
        last = {} if found.adjustment is None else {"adjustment": found.adjustment}
        names = (f"{name} coef" if name in first | last else name for name in self._regressors)
        columns = {**first, **dict(zip(names, found.own.T, strict=True)), **last}
        return pd.DataFrame(columns, self._unit_index)

    def _swamped(self, found: PanelEstimates) -> Iterator[str]:
        for j, i, others in found.swamping():
            yield (
                f"'{show(self._data.unit_names[i])}' swamps the mean coefficient of "
                f"{show(self._regressors[j])}: its own is {found.own[i, j]:.3g}, and without it "
                f"the mean is {others:.3g}, not {found.coef[j]:.3g}. See unit_estimates(), and "
                "consider leaving it out."
            )

    def _tables_at(self, alpha: float) -> list[Table]:
        if not self._holds(alpha):
            return []
        found = self._usual
        table = self._table(found, LEVEL).drop(columns="se")
        rows = [[show(name), *map(formatting.number, row)] for name, row in table.iterrows()]
        if found.adjustment is not None:
            rows.append(["Mean adjustment", formatting.number(found.adjustment.mean()), "", ""])
        heading = f"Long run ({METHODS[found.method].title})"
        return [Table(rows, [heading, "coef", "95% lower", "95% upper"])]

    # The assumptions

    @cached_property
    def _mostly_stationary(self) -> Array:
        return self._in_most_units(looks_stationary)

    @property
    def _breaks_an_assumption(self) -> bool:
        return bool(self._mostly_stationary[0])

    def _qualified(self, claim: str, alpha: float) -> str:
        if self.options.published or not self._breaks_an_assumption:
            return super()._qualified(claim, alpha)
        return (
            f"{claim} ({formatting.stated('p', self.pvalue_text)}), if "
            f"{show(self._data.variables[0])} has a unit root. It looks stationary by itself, "
            "which would also have done this, so the finding is conditional."
        )

    def _doubt(self, alpha: float) -> str | None:
        return None if self._breaks_an_assumption else super()._doubt(alpha)

    def _in_most_units(self, holds: Callable[[Array, Span], Array]) -> Array:
        """Tell of which variables something holds in more than half of the units."""
        counts = np.zeros(len(self._data.variables))
        for cohort in self.model.cohorts:
            y = cohort.of(self._data.panel[None]).reshape(-1, len(cohort.columns))
            counts += holds(y, cohort.span).reshape(len(cohort.units), -1).sum(axis=0)
        return counts > self.model.count / 2

    def _variables(self, which: Array) -> str:
        names = [show(self._data.variables[j]) for j in np.flatnonzero(which)]
        return listed(names) if names else ""

    # The units

    def _spans(self) -> list[Span]:
        spans = {unit: c.span for c in self.model.cohorts for unit in c.units.tolist()}
        return [spans[unit] for unit in sorted(spans) for _ in self._data.variables]

    @property
    def _unit_index(self) -> pd.Index:
        return pd.Index(self._data.unit_names)

    @property
    def _regressors(self) -> pd.Index:
        return pd.Index(self._data.variables[1:], tupleize_cols=False)

    @property
    def _lengths(self) -> Array:
        return np.isfinite(self._data.panel[:, 0]).sum(axis=1)

    @cached_property
    def _residuals(self) -> Array:
        return unit_residuals(self._data.panel[None], self.model.cohorts)[0]

    @cached_property
    def _unit_pvalues(self) -> Array:
        return unit_pvalues(self._data.panel[None], self.model.cohorts, self.options)


def _drifts(y: Array, span: Span) -> Array:
    """Tell which series have a mean change that the terms lack, each at the 5% level."""
    if span.has_slope:
        return np.zeros(len(y), dtype=bool)
    changes = np.diff(span.detrend(y, 0.0))
    mean = changes.mean(axis=1)
    variance = Bartlett().estimate(changes - mean[:, None]) / changes.shape[1]
    return np.abs(mean) > NormalDist().inv_cdf(1 - LEVEL / 2) * np.sqrt(variance)


def _draw_units(ax: "Axes", values: pd.Series, title: str, label: Hashable) -> None:
    """Draw a point for each unit by name or, if they are many, a histogram."""
    if len(values) > _MOST_NAMED:
        histogram(ax, values, title, label)
        return
    values, rows = values.sort_values(), np.arange(len(values))
    ax.plot(values.to_numpy(), rows, "o", color=plots.DATA, markersize=3)
    ax.set_yticks(rows, [plots.plain(show(name), 16) for name in values.index])
    plots.finish(ax, title, label)
    ax.tick_params(axis="y", labelsize=min(8, 110 / len(values)))
