"""The base class of tests whose stacks are shaped (draw, series, time)."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..inputs.sample import Sample
from ..inputs.several import Together, read_regression, read_system
from ..numerics.relation import clearly_independent
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike
from ..strategies.screening import SeveralData, screen
from .base import Results, UnitRootTest
from .traits import Supports

if TYPE_CHECKING:
    from .formula import Formula

# A series that keeps less than this share of its length beside the others is one of their sums.
_COLLINEAR = 1e-6
_POLYNOMIALS = {("const",): "c", ("const", "trend"): "ct"}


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
            frame = read_system(frame, missing, time)
        data = _in_safe_units(frame) if isinstance(frame, Together) else frame
        super().__init__(data, trend, lags)

    @property
    def names(self) -> list[Hashable]:
        """The names of the series."""
        return list(self._data.together.names)

    @property
    def members(self) -> list[Sample]:
        """Each series as it was read."""
        return list(self._data.together.members)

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
        return cls(together.named_for_all(), trend=terms, **options)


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
    x, names = formula.columns.iloc[:, ~fixed], tuple(formula.columns.columns[fixed])
    if names in _POLYNOMIALS and formula.from_time[fixed].all():  # a `case` can go with these
        return x, _POLYNOMIALS[names]
    return x, formula.terms(fixed)
