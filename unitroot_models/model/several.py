"""The base class of tests whose stacks are shaped (draw, series, time)."""

from collections.abc import Hashable

import pandas as pd

from ..inputs.sample import Sample
from ..strategies.screening import SeveralData
from .base import Results, UnitRootTest
from .traits import Supports


class SeveralSeriesTest(UnitRootTest[Results]):
    """A test of several series on one calendar, which its constructor takes as `SeveralData`.

    A subclass implements :meth:`evaluate` for a stack shaped (draw, series, time), and sets a
    `null_process` such as :class:`Several`. Its statistics must not depend on the units.
    """

    _supports = Supports(one_series=False)
    _data: SeveralData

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
