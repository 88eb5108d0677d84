"""Several results as one table for a paper."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..inputs.arguments import as_choice
from ..inputs.labels import show
from ..many.results import ManyResults
from ..results import formatting, plots
from ..results.base import TestResults
from ..results.display import Displayed, report
from ..results.layout import Table
from .sequential import SequentialResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

_TRENDS: dict[int | None, str] = {-1: "n", 0: "c", 1: "ct", 2: "ctt"}
_NULLS = {"unit root": "a unit root", "stationary": "stationarity"}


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
        model, inference = result.model, result.inference
        rows = [(model._data.sample.title, result._row())]
    elif isinstance(result, ManyResults) and result._model is not None:
        model, inference = result._model, result._job.options.inference
        rows = list(zip(map(show, result), result._table.to_dict("records"), strict=True))
    else:
        raise UnitRootError(
            f"compare takes fitted results, not {type(result).__name__}. Call .fit() on a model."
        )
    common: dict[str, Any] = {
        "test": model._short_name if label is None else str(label),
        "trend": _TRENDS.get(model._span.degree) or model.trend._describe(),
    }
    common["slope_test"] = model.null == "slope"
    plain = model.null in _NULLS and model.tail != "two-sided"
    null = (
        _NULLS[model.null] if plain else model.null_hypothesis.rstrip(".").replace("The", "the", 1)
    )
    for name, row in rows:
        numbers = {key: row[key] for key in ("lags", "nobs", "statistic", "pvalue", "resolution")}
        yield {"series": name, **common, **numbers, "inference": inference, "null": null}


def _starred(statistic: float, pvalue: float) -> str:
    stars = sum(pvalue < level for level in (0.10, 0.05, 0.01))
    return "error" if np.isnan(pvalue) else formatting.number(statistic, 3) + "*" * stars


class Comparison(Displayed):
    """The result of :func:`compare`. It prints, and converts to HTML, LaTeX, CSV and a frame."""

    def __init__(self, table: pd.DataFrame, layout: str) -> None:
        self._table, self._layout = table, layout

    def to_frame(self) -> pd.DataFrame:
        """Return one row a result, with unrounded numbers, whatever the layout."""
        return self._table.drop(columns=["resolution", "slope_test"])

    def summary(self) -> "Summary":
        """Return the table, with notes on the stars and on each test's null hypothesis."""
        table = self._table
        nulls = table.groupby("null", sort=False)["test"].unique()
        notes = [
            "Stars mark rejection at 10% (*), 5% (**) and 1% (***); "
            f"{' and '.join(table['inference'].unique())} inference.",
            " ".join(f"Null of {', '.join(tests)}: {null}." for null, tests in nulls.items()),
        ]
        if table["slope_test"].any():
            notes.append(
                "A slope's critical values widen when a unit root cannot be ruled out, so a large "
                "t-ratio need not be significant."
            )
        if self._layout == "wide":
            notes.insert(0, "Each cell is the statistic, with its p-value in parentheses.")
        block = self._wide() if self._layout == "wide" else self._long()
        return report("Comparison of tests", [block], notes)

    def _long(self) -> Table:
        rows = [
            [
                row.series,
                row.test,
                row.trend,
                *("" if pd.isna(count) else count for count in (row.lags, row.nobs)),
                _starred(row.statistic, row.pvalue),
                formatting.pvalue(row.pvalue, row.resolution),
            ]
            for row in self._table.itertuples()
        ]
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
            cells[row.series, test] = _starred(row.statistic, row.pvalue), pvalue and f"({pvalue})"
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

    def plot(
        self, kind: str | None = None, *, ax: "Axes | None" = None, fig: "Figure | None" = None
    ) -> "Figure":
        """Draw each result's ``"pvalue"``. Arguments are those of :meth:`TestResults.plot`."""
        labels = [f"{row.test}: {row.series}" for row in self._table.itertuples()]
        pvalues = self._table["pvalue"].to_numpy()
        panels = {"pvalue": lambda ax: plots.pvalue_dots(ax, labels, pvalues, 0.05)}
        return plots.compose(panels, kind, ax, fig, height=min(max(2, 0.2 * len(labels)), 40))

    def __repr__(self) -> str:
        return str(self)
