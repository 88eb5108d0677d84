"""What the results of `analyze` and `integration_order` have in common."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
import pandas as pd

from ..display import formatting
from ..display.base import Displayed, abridged, report
from ..display.layout import Table
from ..inputs.labels import show
from .case import Case, verdict_of
from .caseload import Caseload

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary


def orders_of(found: dict[str, Any]) -> dict[str, Any]:
    """Return the verdict and the advice on differencing."""
    return {"verdict": verdict_of(found)} | {
        key: found[key] for key in ("order", "seasonal_order", "period", "has_trend")
    }


class Advice(Displayed):
    """The decision on one series.

    Attributes
    ----------
    order, seasonal_order : int
        The ordinary and the seasonal differences to take.
    period : int
        The seasonal period; 1 if there is none.
    has_trend : bool
        Whether the series has a linear trend; under a unit root, a drift.
    verdict : str
        ``"stationary"``, ``"trend-stationary"``, ``"unit root"``, ``"explosive"`` or
        ``"inconclusive"``.
    reason : str
        Why, in a sentence or two.
    break_date : label or None
        The first observation of the new regime, if the series is stationary around a break.
    """

    def __init__(self, case: Case) -> None:
        self._case, self._found, self._sample = case, case.found, case.sample
        self.order: int = case.found["order"]
        self.seasonal_order: int = case.found["seasonal_order"]
        self.period: int = case.found["period"]
        self.has_trend: bool = case.found["has_trend"]
        self.verdict = verdict_of(case.found)
        self.reason = case.reason
        self.break_date = case.break_date

    @property
    def endog(self) -> Any:
        """The series as it was read, ready for SARIMAX: in time order, with NaN where absent."""
        return self._sample.by_period()

    @property
    def differenced(self) -> Any:
        """The series after those differences, with the index of pandas input."""
        sample = self._case.differences(self.order)
        return sample.like_input(sample.values.copy())

    @property
    def sarimax(self) -> dict[str, Any]:
        """The matching ``order``, ``seasonal_order`` and ``trend`` of statsmodels' SARIMAX."""
        return self._case.sarimax

    @property
    def next_step(self) -> str:
        """What to do with the series."""
        return self._case.next_step

    @property
    def cautions(self) -> list[str]:
        """The features found that could mislead, and what was done about each."""
        return list(self._case.cautions)

    def to_dict(self) -> dict[str, Any]:
        """Return the main findings as plain Python values."""
        return orders_of(self._found)

    def to_frame(self) -> pd.DataFrame:
        """Return those findings as one row."""
        return pd.DataFrame([self.to_dict()], [self._sample.title])

    def _facts(self) -> dict[str, object]:
        seasonal = f", and {self.seasonal_order} at lag {self.period}" * (self.period > 1)
        return {
            **self._sample.facts,
            "Verdict": self.verdict.upper(),
            "Differences": f"{self.order}{seasonal}",
        }

    def _pvalues(self) -> list[tuple[str, str, float]]:
        """Return the null, the name and the p-value of each test that the decision rests on."""
        tests = {
            "stable_pvalue": ("Stable seasons", "Canova-Hansen"),
            "seasonal_pvalue": ("Seasonal unit roots", "HEGY"),
            "slope_pvalue": ("No trend", "Perron-Yabu, robust"),
            "plain_pvalue": ("Unit root", "Union of rejections"),
            "unit_root_pvalue": ("Unit root, hard errors", "The same, robust"),
            "stationarity_pvalue": ("Stationary", "KPSS"),
            "break_unit_root_pvalue": ("Unit root with a break", "Lee-Strazicich"),
            "break_pvalue": ("No break", "Perron-Yabu Exp-W"),
            "second_root_pvalue": ("A second unit root", "ADF on the differences"),
        }
        if self.verdict == "explosive":
            tests["explosive_pvalue"] = ("Not explosive", "Right-tailed ADF")
        found = ((*words, self._found.get(key, np.nan)) for key, words in tests.items())
        return [row for row in found if not pd.isna(row[2])]

    def _evidence(self) -> Table:
        alpha = self._case.question.alpha
        rows = [
            [null, test, formatting.pvalue(pvalue, 1e-3), "yes" if pvalue < alpha else "no"]
            for null, test, pvalue in self._pvalues()
        ]
        return Table(rows, ["Null hypothesis", "Test", "p-value", "Rejected"], left=2)

    def _paragraphs(self) -> list[str]:
        cautions = [f"Caution: {caution}" for caution in self.cautions]
        return [
            f"Verdict: {self.verdict}. {self.reason}",
            *cautions,
            f"Next step: {self.next_step}",
        ]


One = TypeVar("One", bound=Advice)


class AdviceTable(Displayed, Generic[One]):
    """The decisions on several series. Indexing by name gives one series' own results."""

    _title: str

    def __init__(self, caseload: Caseload) -> None:
        self._caseload, self._names = caseload, caseload.collection.names

    @abstractmethod
    def __getitem__(self, name: Any) -> One: ...

    def to_frame(self) -> pd.DataFrame:
        """Return one row a series, with the fields of its ``to_dict`` and ``error``."""
        table = self._caseload.table(
            self._row, dict.fromkeys(("verdict", "order", "seasonal_order", "period", "has_trend"))
        )
        return table.astype({"order": "Int64", "seasonal_order": "Int64", "period": "Int64"})

    @property
    def verdict(self) -> pd.Series:
        """The verdict of each series; missing where there is none, as are the columns below."""
        return self.to_frame()["verdict"]

    @property
    def order(self) -> pd.Series:
        """The ordinary differences of each series."""
        return self.to_frame()["order"]

    @property
    def seasonal_order(self) -> pd.Series:
        """The seasonal differences of each series."""
        return self.to_frame()["seasonal_order"]

    @property
    def period(self) -> pd.Series:
        """The seasonal period of each series."""
        return self.to_frame()["period"]

    @property
    def has_trend(self) -> pd.Series:
        """Whether each series has a trend or a drift."""
        return self.to_frame()["has_trend"]

    def summary(self, max_rows: int = 30) -> "Summary":
        """Return up to `max_rows` verdicts with their main evidence."""
        rows: list[list[object]] = []
        outcomes = self._caseload.outcomes
        for i in abridged(len(self), max_rows):
            found = None if i is None else outcomes[i]
            cells: list[object] = ["error" if found else "", *[""] * 6]
            if isinstance(found, dict):
                pvalues = (
                    formatting.pvalue(found[f"{key}_pvalue"], 1e-3)
                    for key in ("unit_root", "stationarity")
                )
                cautions = len(self._caseload.case(self._names[i]).cautions)
                cells = [
                    verdict_of(found),
                    found["order"],
                    found["seasonal_order"],
                    "yes" if found["has_trend"] else "no",
                    *pvalues,
                    cautions,
                ]
            rows.append(["..." if i is None else show(self._names[i]), *cells])
        header = ["Series", "Verdict", "d", "D", "Trend", "Union p", "KPSS p", "Cautions"]
        notes = [
            "d and D are the ordinary and seasonal differences to take. Select a series, as in "
            "results[name].summary(), for its reason, cautions and next step."
        ]
        notes += [outcome for outcome in outcomes if isinstance(outcome, str)][:3]
        return report(f"{self._title}: {len(self):,} series", [Table(rows, header, left=2)], notes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return str(self)

    def _row(self, found: dict[str, Any]) -> dict[str, Any]:
        return orders_of(found)
