"""The base class of tests whose stacks are shaped (draw, series, time)."""

from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about
from ..inputs.sample import Sample
from ..inputs.several import Together
from ..numerics.screening import magnitudes, rescale
from ..strategies.lags import LagsLike, as_selector
from ..strategies.resolve import TrendLike, resolve
from ..strategies.screening import Data
from .base import Results, UnitRootTest


class SeveralSeriesTest(UnitRootTest[Results]):
    """A test of several series on one calendar.

    A subclass implements :meth:`evaluate` for a stack shaped (draw, series, time), and sets a
    `null_process` such as :class:`Several`. Its statistics must not depend on the units.
    """

    def __init__(self, data: Together, trend: TrendLike, lags: LagsLike) -> None:
        self._sample, self._together, self.nobs = data.sample, data, len(data.sample)
        with about(data.sample.subject):
            self.trend, self.lags = resolve(trend, data.sample), as_selector(lags)
        # One unit for all comes first, since a mean over the series needs their relative sizes.
        sizes = magnitudes(np.nan_to_num(data.values))
        values, units = rescale(data.values, np.full(len(sizes), sizes.max()))
        values = rescale(values, sizes / units)[0]
        self._data = Data(data.sample, values[None], 1.0)

    @property
    def names(self) -> list[Any]:
        """The names of the series."""
        return list(self._together.names)

    @property
    def members(self) -> list[Sample]:
        """Each series as it was read."""
        return list(self._together.members)

    @property
    def endog(self) -> Any:
        """The observations used, one series a column."""
        return pd.DataFrame(self._together.values.T, self._sample.index, pd.Index(self.names))

    @classmethod
    def fit_many(cls, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the test takes several series already."""
        raise UnitRootError(
            f"{cls.__name__} tests several series together. Pass them to it, and fit."
        )

    @classmethod
    def rolling(cls, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: windows are of one series."""
        raise UnitRootError(
            f"rolling is for tests of one series. Fit {cls.__name__} to each window."
        )
