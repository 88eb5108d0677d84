"""The table of unit-root tests in levels and in differences."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..batch import driver
from ..batch.reading import read_collection
from ..batch.results import ManyResults
from ..display.base import first_cautions, report
from ..display.findings import CONDITIONAL, CONFIRMED, NONE, UNCHECKED
from ..display.layout import Table
from ..errors import Caution, UnitRootError, warn_of_failures
from ..inputs.arguments import as_integer
from ..inputs.collection import Collection
from ..inputs.labels import show
from ..inputs.sample import Sample
from ..model.base import UnitRootTest
from ..model.protocol import STATIONARY, UNIT_ROOT
from ..model.several import SeveralSeriesTest
from ..stationarity.kpss import KPSS
from ..strategies.terms import as_deterministics
from ..unit_root.adf import ADF
from ..unit_root.phillips_perron import PhillipsPerron
from .comparison_rows import ERROR, MARKS, Row, rows_of, short_name
from .latex import Statistic
from .paper import PaperTable

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_PANELS = ("Levels", "Differences", "2nd differences")
_TERMS = {"n": "no terms", "c": "constant", "ct": "linear trend", "ctt": "quadratic trend"}
_TITLE, _LONGEST_NAME = "Unit-root tests", 8
#: The number of differences, the test and the terms.
Column = tuple[int, str, str]


def unit_root_table(
    frame: Any,
    tests: Any = (ADF, PhillipsPerron, KPSS),
    trend: Any = ("c", "ct"),
    differences: int = 1,
    *,
    by: Any = None,
    time: Any = None,
    value: Any = None,
    **options: Any,
) -> "UnitRootTable":
    """Test each series in levels and in differences, and give the order that the tests imply.

    A test's order is the fewest differences that it finds stationary at 5%, with any of the terms.
    For one verdict from all the evidence, use :func:`analyze`.

    Parameters
    ----------
    frame, by, time, value
        The series, as for :meth:`UnitRootTest.fit_many`.
    tests : test class, or a sequence or dict of them
        Tests of a unit root or of stationarity. ``functools.partial(ADF, lags="aic")`` gives one
        settings of its own, and the keys of a dict name the columns.
    trend : str or Deterministics, or a sequence of them, default ("c", "ct")
        The terms, which are the same in levels and in differences.
    differences : {0, 1, 2}, default 1
        How often to difference.
    **options
        For every test's ``fit_many``, such as ``robust=True`` or ``missing="drop"``.

    Returns
    -------
    UnitRootTable

    Examples
    --------
    >>> table = ur.unit_root_table(ur.datasets.load_nelson_plosser()[["unemploy", "wages"]])
    >>> table.to_frame()["order"].tolist()
    [0, 1]
    """
    if (differences := as_integer(differences, "differences", 0)) >= len(_PANELS):
        raise UnitRootError(f"differences must be 0, 1 or 2, not {differences}.")
    named, trends = _named(tests), list(trend) if isinstance(trend, list | tuple) else [trend]
    if not trends:
        raise UnitRootError("trend must name at least one set of terms.")
    terms = {short_name(as_deterministics(each).in_words()): each for each in trends}
    collection = read_collection(frame, by, time, value)
    results = {}
    with driver.silently():  # one warning serves all the columns
        for d in range(differences + 1):
            series = dict(_differenced(collection, d, options.get("missing", "raise")))
            for name, test in named.items():
                for short, each in terms.items():
                    settings = options | test.keywords | {"trend": each}
                    results[d, name, short] = test.func.fit_many(series, **settings)
    table = UnitRootTable(collection.names, results)
    warn_of_failures(list(filter(None, table.errors)), len(collection.names), "series", 2)
    return table


def _named(tests: Any) -> dict[str, Any]:
    """Return each test with its own settings, under a name that fits a column."""
    given = list(tests.values()) if isinstance(tests, Mapping) else tests
    given = list(given) if isinstance(given, list | tuple) else [given]
    if not given or not all(map(_tests_the_order, given)):
        wrong = next((test for test in given if not _tests_the_order(test)), tests)
        raise UnitRootError(
            "tests must be classes that test one series for a unit root or for stationarity, such "
            f"as ADF and KPSS, not {getattr(wrong, '__name__', repr(wrong))}."
        )
    given = [partial(test) for test in given]
    if any("trend" in test.keywords for test in given):
        raise UnitRootError("The terms are the same for every test. Pass them as trend=.")
    names = list(map(str, tests)) if isinstance(tests, Mapping) else list(map(_initials, given))
    if len(set(names)) < len(names):
        raise UnitRootError(f"The tests' names {names} repeat. Pass a dict that names them.")
    return dict(zip(names, given, strict=True))


def _tests_the_order(test: Any) -> bool:
    test = test.func if isinstance(test, partial) else test
    if not (isinstance(test, type) and issubclass(test, UnitRootTest)):
        return False
    ordinary = test.against is None and not test.reads_calendar and test.guarded
    return (
        test.null in (UNIT_ROOT, STATIONARY)
        and ordinary
        and not issubclass(test, SeveralSeriesTest)
    )


def _initials(test: "partial[Any]") -> str:
    name = test.func.__name__
    capitals = "".join(filter(str.isupper, name))
    return capitals if len(name) > _LONGEST_NAME and len(capitals) > 1 else name


def _differenced(
    collection: Collection, times: int, missing: str
) -> Iterator[tuple[Hashable, Any]]:
    """Yield each series' differences. One that cannot be read is left for the tests to explain."""
    for i, name in enumerate(collection.names):
        series = collection.original(i)
        with suppress(UnitRootError):
            sample = Sample.read(series, missing)
            for _ in range(times if len(sample) > times + 1 else 0):
                sample = sample.difference()
                series = sample.series(sample.values, name)
        yield name, series


class UnitRootTable(PaperTable):
    """The result of :func:`unit_root_table`. It converts to HTML, LaTeX, CSV and a frame.

    Attributes
    ----------
    results : dict
        Each column's :class:`ManyResults`, by the number of differences, the test and the terms.
    """

    def __init__(self, names: pd.Index, results: dict[Column, ManyResults]) -> None:
        self._names, self.results = names, results
        self._depth = 1 + max(d for d, _, _ in results)
        self._rows: dict[Column, Sequence[Row | None]] = {
            column: list(rows_of(None, many)) if many.run.description else [None] * len(names)
            for column, many in results.items()
        }
        self._tests: dict[str, Any] = {
            test: many.run.job.test for (_, test, _), many in results.items()
        }
        #: Each series' distinct orders, and whether they rest on a finding that is not confirmed.
        self._orders = [self._implied(i) for i in range(len(names))]
        self._conditional = [
            own != self._implied(i, confirmed_only=True) for i, own in enumerate(self._orders)
        ]

    @property
    def errors(self) -> list[str | None]:
        """For each series, the first reason that one of its tests failed, if any did."""
        reasons = zip(*(many.run.table["error"] for many in self.results.values()), strict=True)
        return [next(filter(None, own), None) for own in reasons]

    @cached_property
    def cautions(self) -> list[str]:
        """Sentences on seasons, dates and bad points in the series, each under its name."""
        many = next(iter(self.results.values()))
        return [
            Caution(f"Series {show(name)}: {caution}", Caution(caution).kind)
            for name in many.pvalue.dropna().index
            for caution in many[name].input_cautions()
        ]

    def to_frame(self) -> pd.DataFrame:
        """Return a row a series, with unrounded numbers.

        Under each of ``statistic``, ``pvalue``, ``lags`` and ``finding`` are the panel, the test
        and the terms. ``order`` is missing if the tests ``conflict`` or none of the differences is
        stationary. ``conditional`` says that it rests on a finding that is not confirmed.
        """
        tables = {
            (_PANELS[d], test, terms): many.to_frame(finding=True).set_axis(self._names)
            for (d, test, terms), many in self.results.items()
        }
        columns: dict[tuple[str, ...], Any] = {
            (field, *column): table[field]
            for field in ("finding", "lags", "pvalue", "statistic")
            for column, table in tables.items()
        }
        orders = self._orders
        agreed = [own[0] if len(own) == 1 and own[0] < self._depth else None for own in orders]
        whole = {
            "order": pd.array(agreed, "Int64"),
            "conflict": [len(own) > 1 for own in orders],
            "conditional": self._conditional,
            "error": self.errors,
        }
        columns |= {(name, "", "", ""): values for name, values in whole.items()}
        # Sorted codes let pandas select by several levels without a warning.
        factorized = [pd.factorize(pd.Index(level)) for level in zip(*columns, strict=True)]
        codes, levels = zip(*factorized, strict=True)
        index = pd.MultiIndex(levels, codes, names=[None, "panel", "test", "trend"])
        return pd.DataFrame(columns, self._names).set_axis(index, axis=1)

    def summary(self) -> "Summary":
        """Return the table with its lags on lines of their own, and any failures and cautions."""
        blocks = []
        for d in range(self._depth):
            rows = []
            for name, cells in zip(self._names, self._panel(d), strict=True):
                rows.append([show(name), *(cell.number + cell.marks for cell in cells)])
                rows.append(["", *(cell.lags for cell in cells)])
            blocks.append(Table(rows, [_PANELS[d], *self._headings]))
        blocks.append(Table(self._order_rows, ["", "T", "Order"]))
        return report(_TITLE, blocks, [self._note(), *self._remarks()])

    def _content(self) -> tuple[str, Table, Sequence[str]]:
        rows: list[list[object]] = []
        for d in range(self._depth):
            rows.append([_PANELS[d], *[""] * (len(self._headings) + 2)])
            for (name, nobs, order), cells in zip(self._order_rows, self._panel(d), strict=True):
                rows.append([name, "", *cells, ""] if d else [name, nobs, *cells, order])
        return _TITLE, Table(rows, ["", "T", *self._headings, "Order"]), [self._note()]

    def _repr_html_(self) -> str:
        remarks = self._remarks()
        return super()._repr_html_() + (report("", [], remarks).as_html() if remarks else "")

    @property
    def _headings(self) -> list[str]:
        return [f"{test} ({terms})" for d, test, terms in self.results if d == 0]

    def _panel(self, differences: int) -> list[tuple[Statistic, ...]]:
        """Return each series' cells."""
        columns = [_cells(rows) for (d, _, _), rows in self._rows.items() if d == differences]
        return list(zip(*columns, strict=True))

    def _implied(self, i: int, confirmed_only: bool = False) -> list[int]:
        """Return the distinct orders that the tests imply; none if one that matters failed."""
        orders = set()
        for name, test in self._tests.items():
            for order in range(self._depth + 1):
                own = [rows[i] for key, rows in self._rows.items() if key[:2] == (order, name)]
                found = [row and row.finding for row in own]
                if None in found:
                    return []
                rejects = [x == CONFIRMED if confirmed_only else x != NONE for x in found]
                if not own or (any(rejects) if test.null == UNIT_ROOT else not all(rejects)):
                    orders.add(order)
                    break
        return sorted(orders)

    @cached_property
    def _order_rows(self) -> list[list[str]]:
        """Each series' name, length and order."""
        collection, rows = next(iter(self.results.values())).run.collection, []
        for i, name in enumerate(self._names):
            order = "/".join(f"I({d}{'+' * (d == self._depth)})" for d in self._orders[i])
            order += MARKS[CONDITIONAL] if self._conditional[i] else ""
            rows.append([show(name), str(pd.notna(collection.original(i)).sum()), order])
        return rows

    def _note(self) -> str:
        nulls = {"unit root": UNIT_ROOT, "stationarity": STATIONARY}
        tests = {
            words: ", ".join(name for name, test in self._tests.items() if test.null == null)
            for words, null in nulls.items()
        }
        terms = dict.fromkeys(key for _, _, key in self.results if key in _TERMS)
        marks = {row.level_finding for rows in self._rows.values() for row in rows if row}
        stars = "*, **, ***: rejects at 10%, 5%, 1%"
        if CONDITIONAL in marks:
            stars += f"; {MARKS[CONDITIONAL]}: by the default p-value, not the robust one"
        if UNCHECKED in marks:
            stars += f"; {MARKS[UNCHECKED]}: not checked"
        parts = [
            "Null: " + "; ".join(f"{words} ({names})" for words, names in tests.items() if names),
            "; ".join(f"{key}: {_TERMS[key]}" for key in terms),
            "[Lags or bandwidth]",
            stars,
            "/: the tests conflict at 5%" if any(len(own) > 1 for own in self._orders) else "",
        ]
        return " ".join(f"{part}." for part in parts if part)

    def _remarks(self) -> list[str]:
        """Return what the author should know and the paper leaves out: failures and cautions."""
        reasons = list(filter(None, self.errors))[:3]
        return reasons + first_cautions(self.cautions, "table.cautions lists every caution.")


def _cells(rows: Sequence[Row | None]) -> list[Statistic]:
    """Return a column. Small positive statistics, such as KPSS's, get a third decimal."""
    small = all(0 < row.numbers["statistic"] < 10 for row in rows if row and row.finding)
    return [
        row.cell(f"{row.numbers['statistic']:z.{3 if small else 2}f}") if row else ERROR
        for row in rows
    ]
