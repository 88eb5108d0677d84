"""The base class of tests whose stacks are shaped (draw, series, time)."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ..batch.reading import read_collection
from ..errors import UnitRootError, about
from ..inputs.arguments import as_choice
from ..inputs.bad_points import check_range
from ..inputs.dates.matching import share_rows
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..inputs.several import Together, on_common_rows, read_regression
from ..numerics import Array
from ..numerics.least_squares import clearly_independent
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike, as_polynomial
from ..strategies.screening import SeveralData, screen
from .base import Results, UnitRootTest
from .traits import Supports

if TYPE_CHECKING:
    from .formula import Formula

# A series that keeps less than this share of its length beside the others is one of their sums.
_COLLINEAR = 1e-6


class SeveralSeriesTest(UnitRootTest[Results]):
    """A test of several series on one calendar, such as :class:`Johansen`.

    A subclass implements :meth:`evaluate` for a stack shaped (draw, series, time), and sets a
    `null_process` such as :class:`Several`. Its statistics must not depend on the units.

    Parameters
    ----------
    frame : DataFrame, 2-D array or mapping
        One series a column. Rows at either end that one of them lacks are trimmed.
    trend, lags, missing, time
        See :class:`UnitRootTest`.

    Attributes
    ----------
    has_regressors : bool
        Whether the constructor takes `y` and `x` in place of `frame`.
    """

    has_regressors = False
    _supports = Supports(one_series=False)
    _data: SeveralData

    def __init__(
        self,
        frame: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        if not isinstance(frame, Together | SeveralData):  # as a subclass may have read them
            frame = _read_system(frame, missing, time)
        data = _in_safe_units(frame) if isinstance(frame, Together) else frame
        super().__init__(data, trend, lags)

    @property
    def names(self) -> list[Hashable]:
        """The names of the series."""
        return list(self._data.together.names)

    @property
    def members(self) -> list[Sample]:
        """Each series as it was read."""
        together = self._data.together
        rows = zip(together.names, together.values, strict=True)
        return together.members.copy() or [
            replace(together.sample, values=x, name=n) for n, x in rows
        ]

    @property
    def endog(self) -> pd.DataFrame:
        """The observations used, one series a column."""
        together = self._data.together
        return pd.DataFrame(together.values.T, together.sample.index, pd.Index(self.names))

    def refuse_exact_series(self) -> None:
        """Refuse a series that is not random, or that the others and the terms give exactly."""
        names = self._data.together.names
        values, _, faults = screen(self._data.together.values, self.trend)
        if faults:
            j, fault = min(faults.items())
            with about(self.members[j].subject):
                check_range(self.members[j])
            remedy = "Remove it, or if it is a fixed term, move it from x to trend= in Regressors."
            if not self.has_regressors:
                remedy = "Remove it."
            elif j == 0:
                remedy = "There is no random variation to test."
            raise UnitRootError(f"Series '{names[j]}': it {fault}. {remedy}")
        u = self.trend.spanned(self.nobs).detrend(values)
        if clearly_independent(u @ u.T):
            return
        u = np.roll(u, -1, axis=0)
        kept = np.abs(np.diagonal(np.linalg.qr(u.T, mode="r"))) / np.sqrt(np.vecdot(u, u))
        if (collinear := kept < _COLLINEAR).any():
            name = names[(collinear.argmax() + 1) % len(u)]
            raise UnitRootError(
                f"Series '{name}': it is exactly collinear with the other series and the terms, as "
                "in an accounting identity, so there is no residual to test. Remove one of them."
            )

    @classmethod
    def from_evaluated(cls, formula: "Formula", options: dict[str, Any]) -> Self:
        """Build the test with a formula's fixed columns as terms, and the rest as series."""
        x, terms = _split(formula)
        if cls.has_regressors:
            options = options | {"trend": terms}
            return cls(formula.sample, x, **options)
        together = read_regression(formula.sample, x, options.get("missing", "raise"), None)
        return cls(_named_for_all(together), trend=terms, **options)


def side_by_side(series: list[Sample]) -> tuple[pd.Index, Array]:
    """Return labels for all of some series, and their values as rows, NaN where one is absent."""
    with about("The data"):
        labels, places = share_rows(series)
    values = np.full((len(series), len(labels)), np.nan)
    for j, place in enumerate(places):
        values[j, place] = series[j].values
    return labels, values


def _read_system(frame: Any, missing: str, time: Any) -> Together:
    """Read the columns of a frame on their common rows."""
    given = read_collection(frame, None, time, None)
    if len(given.names) < 2:
        raise UnitRootError("A system needs at least two series, one a column. For one, use ADF.")
    columns = [Sample.with_blanks(given.original(i)) for i in range(len(given.names))]
    labels, values = side_by_side(columns)
    labelled = columns[0].labelled
    name, *others = (name if labelled else f"y{name + 1}" for name in given.names)
    first = Sample.with_blanks(pd.Series(values[0], labels))
    first = replace(first, name=name, notes=given.notes, labelled=labelled)
    first.calendar.doubt = columns[0].calendar.doubt
    missing = as_choice(missing, "missing", ("raise", "drop"))
    places = np.concatenate(share_rows(columns)[1])
    shared = np.bincount(places, minlength=len(labels))[first.rows] == len(columns)
    together = on_common_rows(first, others, values[1:, first.rows], shared, missing)
    return _named_for_all(replace(together, names=[name, *others]))


def _named_for_all(together: Together) -> Together:
    name = listed([show(name) for name in together.names], 8)
    return replace(together, sample=replace(together.sample, name=name))


def _in_safe_units(together: Together) -> SeveralData:
    """Return the data of series that have no missing values."""
    if all(1e-19 < size < 1e19 for size in np.abs(together.values).max(axis=1).tolist()):
        units = np.ones(len(together.values))  # as below, without the cost
        return SeveralData(together.sample, together.values[None], 1.0, together, units, "")
    return SeveralData.of(together)


def _split(formula: "Formula") -> tuple[pd.DataFrame, TrendLike]:
    """Return the series on a formula's right, and its fixed columns as terms."""
    fixed = formula.fixed
    if fixed.all():
        raise UnitRootError("The formula needs a series on its right, as in 'y ~ x + trend'.")
    terms = formula.terms(fixed)
    # However a polynomial is spelled, a `case` can go with it.
    polynomial = as_polynomial(terms.on_sample(formula.sample), formula.sample)
    return formula.columns.iloc[:, ~fixed], polynomial or terms
