"""Bai and Perron's test on many series or windows, whose table has the counts and the dates."""

from dataclasses import replace
from itertools import count, takewhile
from typing import ClassVar

import pandas as pd

from ...batch.run import Run
from ...inputs.labels import show
from ..many import ChangePointJob, break_labels
from .names import COUNTS, count_column, date_column


class BaiPerronJob(ChangePointJob):
    """The test of one series, which may have regressors among its settings as ``x``."""

    counts: ClassVar[tuple[str, ...]] = (*ChangePointJob.counts, *map(count_column, COUNTS))

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the dates, as a summary shows them."""
        dates = row[_date_columns(row.index)].dropna()
        return {"New regimes": ", ".join(map(show, dates))}

    def notes(self, table: pd.DataFrame) -> list[str]:
        """Return what the dates are."""
        return [
            "The statistic is UDmax. The dates are those of the sequential count at 5%, and "
            "to_frame() has the counts of BIC and LWZ too."
        ]

    def _dated(self, run: Run) -> Run:
        columns = enumerate(_date_columns(run.table.columns))
        return replace(
            run, table=run.table.assign(**{c: break_labels(run, c, j) for j, c in columns})
        )


def _date_columns(names: pd.Index) -> list[str]:
    return list(takewhile(names.__contains__, map(date_column, count())))
