"""Several results as one table for a paper."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.base import Displayed, report
from ..display.layout import Table
from ..errors import UnitRootError
from ..inputs.arguments import as_choice
from ..inputs.labels import show
from ..results.base import TestResults
from ..results.many import ManyResults
from ..strategies.resolve import as_deterministics
from .sequential import SequentialResults

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_TRENDS = {as_deterministics(name).in_words(): name for name in ("n", "c", "ct", "ctt")}


def compare(results: Iterable[Any] | Mapping[str, Any], *, layout: str = "long") -> "Comparison":
    """Put several results in one table.

    Parameters
    ----------
    results : list or dict
        Results of ``fit`` or ``fit_many``. The keys of a dict name the tests.
    layout : {"long", "wide"}, default "long"
        One row a result, or one row a series and one column a test.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> data = ur.datasets.load_nelson_plosser()
    >>> table = ur.compare([test.fit_many(data, trend="ct") for test in (ur.ADF, ur.KPSS)])
    >>> len(table.to_frame())
    28
    """
    layout = as_choice(layout, "layout", ("long", "wide"))
    if isinstance(results, Displayed):
        results = [results]
    pairs = results.items() if isinstance(results, Mapping) else ((None, r) for r in results)
    rows = [row for label, result in pairs for row in _rows(label, result)]
    if not rows:
        raise UnitRootError("compare needs at least one result.")
    return Comparison(pd.DataFrame(rows).astype({"lags": "Int64", "nobs": "Int64"}), layout)


def _rows(label: Any, result: Any) -> Iterator[dict[str, Any]]:
    if isinstance(result, SequentialResults):
        result = result.unit_root_results
    if isinstance(result, TestResults):
        words, name = result.description, result.label
        inference = result.options.in_words
        rows = [(result.sample.title, result.as_row())]
    elif isinstance(result, ManyResults) and result.run.description is not None:
        words, inference = result.run.description, result.run.options.in_words
        name = result.run.label
        rows = list(zip(map(show, result), result.run.table.to_dict("records"), strict=True))
    else:
        raise UnitRootError(
            f"compare takes fitted results, not {type(result).__name__}. Call .fit() on a model."
        )
    for series, row in rows:
        slope = f"{words.title.partition(' test')[0]} slope" if "slope" in row else None
        numbers = {key: row[key] for key in ("lags", "nobs", "statistic", "pvalue", "resolution")}
        yield {
            "series": series,
            "test": (slope or name) if label is None else str(label),
            "trend": _TRENDS.get(words.terms, words.terms),
            **{key: row[key] for key in ("slope", "lower", "upper") if key in row},
            **numbers | (dict.fromkeys(("lags", "nobs")) if words.inherited else {}),
            "inference": inference,
            "null": words.short_null,
        }


def _starred(row: Any) -> str:
    """Return the statistic or, for a slope test, the slope."""
    stars = "*" * sum(row.pvalue < level for level in (0.10, 0.05, 0.01))
    shown = formatting.number(row.slope) if _interval(row) else formatting.number(row.statistic, 3)
    return "error" if np.isnan(row.pvalue) else shown + stars


def _interval(row: Any) -> str:
    return "" if np.isnan(getattr(row, "slope", np.nan)) else f"[{row.lower:.3g}, {row.upper:.3g}]"


class Comparison(Displayed):
    """The result of :func:`compare`. It prints, and converts to HTML, LaTeX, CSV and a frame."""

    def __init__(self, table: pd.DataFrame, layout: str) -> None:
        self._table, self._layout = table, layout

    def to_frame(self) -> pd.DataFrame:
        """Return one row a result, with unrounded numbers, whatever the layout."""
        return self._table.drop(columns="resolution")

    def summary(self) -> "Summary":
        """Return the table, with notes on the stars and on each test's null hypothesis."""
        table = self._table
        nulls = table.groupby("null", sort=False)["test"].unique()
        notes = [
            "Stars mark rejection at 10% (*), 5% (**) and 1% (***); "
            f"{' and '.join(table['inference'].unique())} inference.",
            " ".join(f"Null of {', '.join(tests)}: {null}." for null, tests in nulls.items()),
        ]
        if "slope" in table:
            notes.append("A slope test shows the slope per observation, over its 95% interval.")
        if self._layout == "wide":
            notes.insert(0, "Each cell is the statistic, with its p-value in parentheses.")
        block = self._wide() if self._layout == "wide" else self._long()
        return report("Comparison of tests", [block], notes)

    def _long(self) -> Table:
        rows = []
        for row in self._table.itertuples():
            counts = ("" if pd.isna(count) else count for count in (row.lags, row.nobs))
            pvalue = formatting.pvalue(row.pvalue, row.resolution)
            rows.append([row.series, row.test, row.trend, *counts, _starred(row), pvalue])
            rows += [[*[""] * 5, _interval(row), ""]] * bool(_interval(row))
        return Table(
            rows, ["Series", "Test", "Trend", "Lags", "Rows", "Statistic", "p-value"], left=3
        )

    def _wide(self) -> Table:
        several = self._table["trend"].nunique() > 1
        cells: dict[tuple[str, str], tuple[str, str]] = {}
        seen: Counter[tuple[str, str]] = Counter()
        for row in self._table.itertuples():
            test = f"{row.test} ({row.trend})" if several else row.test
            seen[row.series, test] += 1
            test += f" #{seen[row.series, test]}" * (seen[row.series, test] > 1)
            pvalue = formatting.pvalue(row.pvalue, row.resolution)
            cells[row.series, test] = _starred(row), _interval(row) or (pvalue and f"({pvalue})")
        names, tests = (list(dict.fromkeys(keys)) for keys in zip(*cells, strict=True))
        rows = [
            [name * (line == 0), *(cells.get((name, test), ("", ""))[line] for test in tests)]
            for name in names
            for line in (0, 1)
        ]
        return Table(rows, ["Series", *tests])

    def as_text(self) -> str:
        """Return plain text."""
        return str(self)

    def as_html(self) -> str:
        """Return an HTML fragment."""
        return self._repr_html_()

    def as_latex(self) -> str:
        """Return LaTeX that needs no package."""
        return str(self.summary().as_latex())

    def as_csv(self) -> str:
        """Return the printed table as CSV."""
        return str(self.summary().as_csv())

    def panels(self) -> plots.Panels:
        """Return each result's ``"pvalue"``."""
        labels = [f"{row.test}: {row.series}" for row in self._table.itertuples()]
        pvalues = self._table["pvalue"].to_numpy()
        return {"pvalue": lambda ax: plots.pvalue_bars(ax, labels, pvalues, 0.05)}

    def _listed(self) -> int:
        return min(len(self._table), 200)

    def __repr__(self) -> str:
        return str(self)
