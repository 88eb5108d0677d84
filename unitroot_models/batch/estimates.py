"""What a table shows of a test that estimates a number."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..numerics import Array
from ..results.base import TestResults
from ..results.estimate import EstimateResults
from .gridded import TimeUnits


@dataclass(frozen=True)
class Estimate:
    """The column of an estimate, whose interval is in ``lower`` and ``upper``."""

    name: str
    per_unit_of_time: bool

    @classmethod
    def of(cls, results: type[TestResults]) -> "Estimate | None":
        """Return what a class of results declares; None if it estimates nothing."""
        if not issubclass(results, EstimateResults):
            return None
        return cls(results.estimate_name, results.per_unit_of_time)

    @property
    def columns(self) -> list[str]:
        """The estimate and its bounds."""
        return [self.name, "lower", "upper"]

    def in_time(self, table: pd.DataFrame) -> list[str]:
        """Return the columns that depend on the unit of time."""
        return [n for n in (*self.columns, "bse") if n in table] if self.per_unit_of_time else []

    def scale(self, table: pd.DataFrame, units: TimeUnits) -> Array:
        """Return what turns each row's estimate into these units."""
        return units.steps ** np.asarray(table.get("time_power", int(self.per_unit_of_time)))

    def label(self, units: TimeUnits) -> str:
        """Return the name of an axis."""
        return f"{self.name}, {units.label}" if self.per_unit_of_time else self.name
