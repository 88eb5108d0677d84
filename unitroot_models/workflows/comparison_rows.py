"""The rows of a comparison, and the check of their stars against the robust p-value."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..inference.options import FitOptions
from ..inputs.labels import show
from ..results.base import TestResults
from ..results.description import Description
from ..results.many import ManyResults, Run
from ..strategies.resolve import as_deterministics
from .sequential import SequentialResults

STAR_LEVELS = (0.10, 0.05, 0.01)
_TRENDS = {as_deterministics(name).in_words(): name for name in ("n", "c", "ct", "ctt")}
# About a second, in operations on one number. A few rows are checked whatever they cost.
_CHECKING_WORK, _FEWEST_CHECKED = 8e8, 5


@dataclass(frozen=True)
class Row:
    """One result."""

    series: str
    test: str
    #: The first and last labels, in words; empty for a series that could not be read.
    sample: str
    numbers: dict[str, float]
    words: Description
    options: FitOptions
    #: Returns the robust p-value if that is quick, at about the cost of `work`.
    check: Callable[[], float | None]
    work: float

    @property
    def pvalue(self) -> float:
        """The p-value of the inference that was fitted."""
        return self.numbers["pvalue"]

    @property
    def trend(self) -> str:
        """The short name of the terms, if they have one."""
        return _TRENDS.get(self.words.terms, self.words.terms)

    @property
    def lag_rule(self) -> str:
        """How the lags were chosen or, where they are a kernel's, what that is."""
        return self.words.lag_choice or str(self.words.facts.get("Long-run variance", "as shown"))

    @property
    def is_slope(self) -> bool:
        """Whether it shows a slope and its interval."""
        return not np.isnan(self.numbers.get("slope", np.nan))

    @property
    def needs_check(self) -> bool:
        """Whether it has a star that is not from the robust p-value."""
        return self.pvalue < STAR_LEVELS[0] and not self.options.robust

    def count(self, name: str) -> int | None:
        """Return the ``"lags"`` or ``"nobs"``, if the statistic has any of its own."""
        value = self.numbers[name]
        return None if self.words.inherited or pd.isna(value) else int(value)

    def is_supported_by(self, robust_pvalue: float) -> bool:
        """Tell whether a robust p-value rejects at 5% too, or at 10% for a single star."""
        loosest, usual, _ = STAR_LEVELS
        return robust_pvalue < (usual if self.pvalue < usual else loosest)

    def as_record(self) -> dict[str, object]:
        """Return it as a row of the frame."""
        numbers = self.numbers
        return {
            "series": self.series,
            "test": self.test,
            "trend": self.trend,
            **{key: numbers[key] for key in ("slope", "lower", "upper") if key in numbers},
            **{key: self.count(key) for key in ("lags", "nobs")},
            **{key: numbers[key] for key in ("statistic", "pvalue")},
            "inference": self.options.in_words,
            "null": self.words.short_null,
        }


def rows_of(label: object, result: object) -> Iterator[Row]:
    """Yield the rows of anything that `compare` takes. `label` replaces the test's name."""
    if isinstance(result, SequentialResults):
        result = result.unit_root_results
    if isinstance(result, TestResults):
        numbers, words, sample = result.as_row(), result.description, result.sample
        name, dates = (
            _name(label, result.label, words, numbers),
            _dates(sample.index, 0, len(sample)),
        )
        work = result.model.as_procedure().calibration.robust_work
        check = partial(getattr, result, "checked_pvalue")
        yield Row(sample.title, name, dates, numbers, words, result.options, check, work)
    elif isinstance(result, ManyResults) and result.run.description and result.run.calibration:
        run, words, work = result.run, result.run.description, result.run.calibration.robust_work
        for i, (series, numbers) in enumerate(
            zip(result, run.table.to_dict("records"), strict=True)
        ):
            name, dates = _name(label, run.label, words, numbers), _dates_in(run, i)
            check = partial(_checked_pvalue, run, i)
            yield Row(show(series), name, dates, numbers, words, run.options, check, work)
    else:
        raise UnitRootError(
            f"compare takes fitted results, not {type(result).__name__}. Call .fit() on a model."
        )


def robust_pvalues(rows: Sequence[Row]) -> dict[int, float]:
    """Return the robust p-values of as many starred rows as the budget allows, cheapest first."""
    found, spent = {}, 0.0
    starred = sorted(
        (i for i, row in enumerate(rows) if row.needs_check), key=lambda i: rows[i].work
    )
    for tried, i in enumerate(starred):
        spent += rows[i].work
        if spent > _CHECKING_WORK and tried >= _FEWEST_CHECKED:
            break
        with suppress(UnitRootError):
            if (pvalue := rows[i].check()) is not None:
                found[i] = pvalue
    return found


def _name(label: object, own: str, words: Description, numbers: dict[str, float]) -> str:
    if label is not None:
        return str(label)
    return f"{words.title.partition(' test')[0]} slope" if "slope" in numbers else own


def _dates(labels: pd.Index, start: int, length: int) -> str:
    return f"{show(labels[start])} to {show(labels[start + length - 1])}"


def _dates_in(run: Run, position: int) -> str:
    collection = run.collection
    if length := collection.lengths[position]:
        return _dates(collection.labels, collection.starts[position], length)
    with suppress(UnitRootError):  # only a single fit can read it
        sample = run.fit(collection.original(position)).sample
        return _dates(sample.index, 0, len(sample))
    return ""


def _checked_pvalue(run: Run, position: int) -> float | None:
    return run.fit(run.collection.original(position)).checked_pvalue
