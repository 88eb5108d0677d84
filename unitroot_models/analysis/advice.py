"""What the results of `analyze` and `integration_order` have in common."""

import warnings
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
import pandas as pd

from ..batch import driver
from ..display import forecasts, formatting, plots
from ..display.base import Displayed, abridged, report
from ..display.findings import CONDITIONAL, CONFIRMED, NONE, UNCHECKED
from ..display.layout import Table, facts
from ..errors import Caution, UnitRootError, UnitRootWarning
from ..grids.output import as_dataset
from ..inference.progress import UNASKED
from ..inference.workers import Workers
from ..inputs.arguments import as_length, as_level
from ..inputs.collection import Collection
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.terms import Regressors
from . import wording
from .batch import AnalysisJob, ForecastJob
from .conclusions import Conclusions
from .forecast import averaging
from .forecast.handoff import HandOff
from .series import SeriesAnalysis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary
    from xarray import Dataset

_ORDERS = ("verdict", "order", "seasonal_order", "period", "has_trend")
_EXCLUSIVE = ("stationary", "unit root", "explosive")
_CHANCES = ("stationary_probability", "trend_probability")
_REJECTED = {CONFIRMED: "yes", CONDITIONAL: "conditional", UNCHECKED: "unchecked", NONE: "no"}


def _pvalue(pvalue: float) -> str:
    return "" if np.isnan(pvalue) else formatting.pvalue(pvalue, 1e-3)


def orders_of(found: Conclusions) -> dict[str, object]:
    """Return the verdict, the advice on differencing, and the main probabilities."""
    orders = found.verdict.value, found.order, found.seasonal_order, found.seasons.period
    chances = found.probabilities["stationary"], found.probabilities["trend"]
    return dict(zip(_ORDERS + _CHANCES, (*orders, found.has_trend, *chances), strict=True))


class Advice(Displayed):
    """The decision on one series.

    Attributes
    ----------
    verdict : str
        ``"stationary"``, ``"trend-stationary"``, ``"unit root"``, ``"explosive"`` or
        ``"inconclusive"``.
    reason : str
        Why, in a sentence or two.
    probabilities : dict
        Those of ``"stationary"``, ``"unit root"`` and ``"explosive"``, which sum to 1, and of a
        ``"trend"``. Where they were weighed, also of a ``"second unit root"``, a ``"break"``,
        ``"seasons"`` at `period` and ``"evolving seasons"``. If the seasons are probably fixed,
        the others are given that they are.
    order : int
        The ordinary differences to take.
    seasonal_order : int
        The seasonal differences to take.
    period : int
        The seasonal period; 1 if there is none.
    cycles : tuple of Cycle
        The smooth cycles that were found, such as the day, the week and the year.
    has_trend : bool
        Whether there is a linear trend, which needs the probability of a verdict; under a unit
        root, whether a drift is more probable than not.
    break_date : label or None
        The first observation of the new regime, if the series is stationary around a break.
    """

    _by_name_only: tuple[str, ...] = ("forecast",)

    def __init__(self, analysis: SeriesAnalysis) -> None:
        self._analysis, self._found, self._sample = analysis, analysis.found, analysis.sample
        found = analysis.found
        self.verdict, self.reason = found.verdict.value, wording.reason(analysis)
        self.probabilities = dict(found.probabilities)
        self.order, self.seasonal_order = found.order, found.seasonal_order
        self.period, self.cycles = found.seasons.period, found.seasons.cycles
        self.has_trend = found.has_trend
        broken = found.shift if found.stationary else None
        self.break_date = None if broken is None else analysis.sample.label(broken[1])

    def forecast(self, steps: int, alpha: float = 0.05, exog: Any = None) -> pd.DataFrame:
        """Forecast the series by Bayesian model averaging.

        The likely models are fitted with statsmodels' SARIMAX, and their forecasts are mixed by
        their posterior probabilities. The result does not depend on the level or the units.

        Parameters
        ----------
        steps : int
            How many periods ahead.
        alpha : float, default 0.05
            One minus the coverage of the intervals. They allow for future shocks, for the doubt
            about the model and for the error in its trend, seasons and regressors.
        exog : DataFrame, Series or array_like, optional
            The future values of your own :class:`Regressors`. Columns are matched by name and rows
            by date, or else by position.

        Returns
        -------
        DataFrame
            Columns ``mean``, ``se``, ``lower`` and ``upper``. The index continues the series' own,
            or counts horizons if that has no regular step.

        Examples
        --------
        >>> ur.analyze(ur.datasets.load_nelson_plosser()["unemploy"]).forecast(3).index.tolist()
        [1989, 1990, 1991]
        """
        return averaging.forecast(self._analysis, as_length(steps, "steps"), as_level(alpha), exog)

    def plot_forecast(
        self, steps: int, alpha: float = 0.05, exog: Any = None, *, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw :meth:`forecast` after the end of the series, and return the figure."""
        future = self.forecast(steps, alpha, exog)
        series, title = self._sample.series(self._sample.values), self._sample.title
        panel = {"forecast": forecasts.panel(series, future, alpha, title)}
        return plots.compose(panel, None, ax, None)

    @property
    def endog(self) -> pd.Series | Array:
        """The series in time order with NaN where absent, on an index that SARIMAX can extend."""
        return self._hand_off.endog

    @property
    def exog(self) -> pd.DataFrame | Array | None:
        """The regressors that go with :attr:`sarimax`; None if there are none.

        They are the seasons, cycles, break, spikes and your own terms, and the constant and trend
        where SARIMAX would not find its own. A column that was rescaled says so in its name.
        """
        return self._hand_off.regressors()

    def future_exog(self, steps: int, exog: Any = None) -> pd.DataFrame | Array | None:
        """Return :attr:`exog` for the next `steps` periods. `exog` is as for :meth:`forecast`."""
        return self._hand_off.regressors(as_length(steps, "steps"), exog)

    @property
    def sarimax(self) -> dict[str, object]:
        """The best model's arguments for ``SARIMAX(endog, exog, **sarimax)`` of statsmodels."""
        return self._hand_off.sarimax

    @property
    def differenced(self) -> pd.Series | Array:
        """The series after the differences, with the index of pandas input."""
        sample = self._analysis.differences(self.order)
        return sample.like_input(sample.values.copy())

    @property
    def next_step(self) -> str:
        """What to do with the series."""
        return wording.next_step(self._analysis, self.sarimax, self.exog is not None)

    @property
    def cautions(self) -> list[str]:
        """What could mislead, and what to do about it."""
        return list(map(Caution, wording.cautions(self._analysis)))

    def to_dict(self) -> dict[str, object]:
        """Return the main findings as plain Python values."""
        return orders_of(self._found)

    def to_frame(self) -> pd.DataFrame:
        """Return those findings as one row."""
        return pd.DataFrame([self.to_dict()], [self._sample.title])

    @cached_property
    def _hand_off(self) -> HandOff:
        return HandOff(self._analysis)

    def _forecast_panel(self) -> plots.Panels:
        """Return the forecast at a usual horizon, unless it may need values from the user."""
        given = self._analysis.options.given(self._sample).lasting
        if any(isinstance(term, Regressors) for term in given):
            return {}

        def draw(ax: "Axes") -> None:
            self.plot_forecast(forecasts.usual_steps(len(self._sample), self.period), ax=ax)

        return {"forecast": draw}

    def _chances(self) -> tuple[dict[str, float], dict[str, float]]:
        """Return the probabilities worth showing: of the verdicts, and of separate questions."""
        main = "stationary", "unit root", "trend"
        shown = {name: p for name, p in self.probabilities.items() if name in main or p >= 0.1}
        verdicts = {name: self.probabilities[name] for name in _EXCLUSIVE}
        verdicts = {name: p for name, p in verdicts.items() if name in main or p >= 0.005}
        return verdicts, {name: p for name, p in shown.items() if name not in _EXCLUSIVE}

    def _report(self, title: str, estimates: dict[str, str], *more: str) -> "Summary":
        chances, others = (
            ", ".join(f"{name} {wording.chance(p)}" for name, p in some.items())
            for some in self._chances()
        )
        seasonal = f", and 1 at lag {self.period}" if self.seasonal_order else ""
        rows = self._sample.facts | {"Verdict": self.verdict.upper(), "Probabilities": chances}
        rows["Separately"] = others
        rows["Differences"] = f"{self.order}{seasonal}"
        if self._analysis.options.terms is not None:
            rows["Terms"] = self._analysis.options.terms.in_words()
        if seasons := wording.seasons(self._analysis):
            rows["Seasons"] = seasons
        tests = [
            [r.null, r.test, *map(_pvalue, (r.pvalue, r.robust_pvalue)), _REJECTED[r.finding]]
            for r in self._analysis.rows
        ]
        notes = [
            f"Verdict: {self.verdict}. {self.reason}",
            " ".join(wording.remarks(self._analysis)),
        ]
        notes += [f"Caution: {caution}" for caution in self.cautions]
        notes += [f"Next step: {self.next_step}", *more]
        table = Table(tests, ["Null hypothesis", "Test", "p-value", "Robust p", "Rejected"], left=2)
        return report(title, [facts(rows | estimates), table], [note for note in notes if note])


One = TypeVar("One", bound=Advice)


def _column(name: str, doc: str) -> property:
    return property(lambda self: self.to_frame()[name], doc=doc)


class AdviceTable(Displayed, Generic[One]):
    """The decisions on several series. Indexing by name gives one series' own results."""

    _title: str
    _single: type[One]

    verdict = _column("verdict", "The verdict of each series; missing where there is none.")
    order = _column("order", "The ordinary differences of each series.")
    seasonal_order = _column("seasonal_order", "The seasonal differences of each series.")
    period = _column("period", "The seasonal period of each series.")
    has_trend = _column("has_trend", "Whether each series has a trend or a drift.")
    stationary_probability = _column(_CHANCES[0], "The probability that each is stationary.")
    trend_probability = _column(_CHANCES[1], "The probability that each has a trend or a drift.")

    def __init__(self, job: AnalysisJob, collection: Collection, workers: Workers) -> None:
        self._job, self._collection, self._names = job, collection, collection.names
        self._table = driver.run(job, collection, workers)
        #: The conclusions on each series that has any, by its position.
        self._found: dict[int, Conclusions] = {
            i: self._table.columns["found"][i] for i in np.flatnonzero(self._table.done).tolist()
        }

    def __getitem__(self, name: Any) -> One:
        return self._single(self._analysis(self._names.get_loc(name)))

    def to_frame(self) -> pd.DataFrame:
        """Return one row a series, with the fields of its ``to_dict`` and ``error``."""
        found, blank = self._found, dict.fromkeys(_ORDERS + _CHANCES)
        rows = [self._row(found[i]) if i in found else blank for i in range(len(self))]
        errors = self._table.to_frame(self._names)["error"]
        table = pd.DataFrame(rows, self._names).assign(error=errors)
        return table.astype(dict.fromkeys(_ORDERS[1:4], "Int64") | dict.fromkeys(_CHANCES, float))

    def forecast(
        self,
        steps: int,
        alpha: float = 0.05,
        exog: Any = None,
        *,
        n_jobs: int | None = None,
        progress: bool = UNASKED,
    ) -> pd.DataFrame:
        """Return each series' :meth:`~Analysis.forecast` in one table, by series and date.

        `exog` serves all the series. One that cannot be forecast has no rows, and a warning names
        it. `n_jobs` and `progress` are as for :meth:`UnitRootTest.fit`.
        """
        job = ForecastJob(as_length(steps, "steps"), as_level(alpha), exog)
        ahead = driver.Table(len(self))
        driver.run_rows(ahead, job, self._analysis, self._table.done, Workers(n_jobs, progress))
        errors = sorted((self._table.errors | ahead.errors).items())
        if not ahead.done.any():
            raise UnitRootError(errors[0][1] if errors else "Every cell is blank.")
        if errors:
            failed = listed([show(self._names[i]) for i, _ in errors])
            message = f"There are no rows for {failed}. The first reason: {errors[0][1]}"
            warnings.warn(message, UnitRootWarning, stacklevel=2)
        tables = {self._names[i]: ahead.columns["forecast"][i] for i in np.flatnonzero(ahead.done)}
        return forecasts.by_series(tables, self._names)

    def to_xarray(self) -> "Dataset":
        """Return the columns of :meth:`to_frame` on the dimensions and coordinates of a grid."""
        return as_dataset(self.to_frame(), self._collection)

    def summary(self, max_rows: int = 30) -> "Summary":
        """Return up to `max_rows` verdicts with their probabilities."""
        header = ["Series", "Verdict", "P(stationary)", "P(trend)", "d", "D", "Cautions"]
        filled, rows = np.flatnonzero(~self._collection.blank), []
        for row in abridged(len(filled), max_rows):
            i = None if row is None else int(filled[row])
            cells = ["..."] if i is None else [show(self._names[i]), *self._cells(i)]
            rows.append(cells + [""] * (len(header) - len(cells)))
        notes = [
            "d and D are the ordinary and seasonal differences to take. Select a series, as in "
            "results[name].summary(), for its reason, tests, cautions and next step."
        ]
        notes += [reason for _, reason in sorted(self._table.errors.items())[:3]]
        return report(f"{self._title}: {len(self):,} series", [Table(rows, header, left=2)], notes)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return str(self)

    def _analysis(self, position: int) -> SeriesAnalysis:
        if position not in self._found:
            raise UnitRootError(self._table.errors.get(position, "The cell is blank."))
        sample = Sample.read(self._collection.original(position), self._job.missing)
        return SeriesAnalysis(sample, self._found[position], self._job.options)

    def _cells(self, position: int) -> list[str]:
        if (found := self._found.get(position)) is None:
            return ["error"]
        chances = (wording.chance(found.probabilities[name]) for name in ("stationary", "trend"))
        counts = found.order, found.seasonal_order, len(self[self._names[position]].cautions)
        return [found.verdict.value, *chances, *map(str, counts)]

    def _row(self, found: Conclusions) -> dict[str, object]:
        return orders_of(found)
