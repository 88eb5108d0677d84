"""A change-point test on many series or windows, whose table has the date of each break."""

from dataclasses import dataclass, field, replace
from typing import Any, Self, cast

import numpy as np
import pandas as pd

from ..batch.frames import SeriesJob
from ..batch.reading import read_collection
from ..batch.regressors import SharedRegressors
from ..batch.results import ManyResults, RollingResults
from ..batch.run import Run
from ..batch.windows import Windows
from ..display import formatting
from ..inputs.collection import Collection
from ..inputs.labels import show
from ..inputs.sample import Sample
from ..inputs.several import read_regression


class BreakColumns:
    """The columns of a table that describe each series' break."""

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the break, as a summary shows it."""
        date = "" if pd.isna(row["statistic"]) else show(row["break_date"])
        return {"Break": date, "Shift": formatting.number(row["shift"])}

    def notes(self, table: pd.DataFrame) -> list[str]:
        """Return a caution on the series that a steady trend explains better."""
        if not (count := table["line_fits_better"].sum()):
            return []
        return [
            f"Caution: In {count:,} of them a straight line fits better than the break, so any "
            "change may be a steady trend. See the column line_fits_better of to_frame()."
        ]

    def dated(self, run: Run) -> Run:
        """Return a run with each break's position turned into its label."""
        dates, lines = break_labels(run, "break_date"), run.table["line_fits_better"]
        table = run.table.assign(break_date=dates, line_fits_better=lines.astype("boolean"))
        return replace(run, table=table)


@dataclass(frozen=True)
class ChangePointJob(SeriesJob):
    """A test of one series, which may have regressors among its settings as ``x``."""

    breaks: BreakColumns = field(default_factory=BreakColumns)

    def fit_many(self, frame: Any, by: Any, time: Any, value: Any) -> ManyResults:
        """Implement ``UnitRootTest.fit_many``."""
        job = self
        if (x := self.settings.get("x")) is not None:
            given = read_collection(frame, by, time, value)
            shared = SharedRegressors.of(
                given, x, frame, time, self.settings.get("missing", "raise")
            )
            job = self._on(shared.x, shared.names)
        return ManyResults(self.breaks.dated(SeriesJob.fit_many(job, frame, by, time, value).run))

    def rolling(self, y: Any, window: Any, step: Any, expanding: Any, time: Any) -> RollingResults:
        """Implement ``UnitRootTest.rolling``."""
        job = self
        if (x := self.settings.get("x")) is not None:
            missing = "drop" if self.settings.get("missing") == "drop" else "keep"
            both = read_regression(y, x, missing, time)
            y, job = both.sample, self._on(Windows.of(both, True).frame.iloc[:, 1:], both.names[1:])
        run = SeriesJob.rolling(job, y, window, step, expanding, time).run
        return RollingResults(self.breaks.dated(run))

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the breaks, as a summary shows them."""
        return self.breaks.cells(row)

    def notes(self, table: pd.DataFrame) -> list[str]:
        """Return what a summary says of the breaks."""
        return self.breaks.notes(table)

    def _on(self, x: Any, names: list[Any]) -> Self:
        return replace(
            self, settings=self.settings | {"x": x}, regressors=tuple(names), unasked=("x",)
        )

    def _depends_on_dates(self, collection: Collection) -> bool:
        return bool(self.regressors) or super()._depends_on_dates(collection)

    def _check_settings(self, collection: Collection) -> None:
        if not self.regressors:
            super()._check_settings(collection)
        elif not self.traits.users_constructor:  # a stand-in has no dates to match x to
            settings = {k: v for k, v in self.settings.items() if k not in ("x", "trend")}
            model = self.test(Sample.placeholder(100), **settings)
            model.as_procedure(self.options.published).calibration.check(self.options)


def break_labels(run: Run, column: str, which: int = 0) -> pd.Series:
    """Return the labels at a column of positions, those of each fit's ``break_dates[which]``."""
    table, collection = run.table, run.collection
    rows = np.flatnonzero(table[column].notna())
    places = collection.starts[rows] + table[column].to_numpy()[rows].astype(int)
    # Where observations were dropped, only the series' own fit knows which rows are left.
    whole = table["nobs"].to_numpy(dtype=int, na_value=0)[rows] == collection.lengths[rows]
    labels = np.full(len(table), None, dtype=object)
    labels[rows[whole]] = collection.labels[places[whole]].to_numpy(dtype=object)
    for i in rows[~whole].tolist():
        labels[i] = cast(Any, run.refit(i)).break_dates[which]
    return pd.Series(labels.tolist(), table.index, dtype=object).infer_objects().convert_dtypes()
