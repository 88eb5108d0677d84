"""What the results of many series or windows are made from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..inference.calibration import Calibration
from ..inference.options import FitOptions
from ..inference.procedure import Procedure
from ..inputs.collection import Collection
from .base import TestResults
from .description import Description
from .gridded import TimeUnits

#: The columns that depend on the unit of time.
IN_TIME = ["slope", "bse", "lower", "upper"]


@dataclass(frozen=True)
class Run:
    """A test run over a collection. It has no calibration or description if every series failed."""

    name: str
    settings: dict[str, Any]
    options: FitOptions
    fit: Callable[[Any], TestResults]
    collection: Collection
    table: pd.DataFrame
    calibration: Calibration | None
    description: Description | None
    #: The unit of time in which slopes are shown, unless a method is given another.
    per: Any = None

    @property
    def procedure(self) -> Procedure | None:
        """That of one of the series."""
        return self.calibration.procedure if self.calibration else None

    @property
    def label(self) -> str:
        """The name of the statistic that decides."""
        labels = self.description.labels if self.description else {}
        return labels[self.procedure.deciding(labels)] if self.procedure and labels else self.name

    def in_units(self, units: TimeUnits) -> pd.DataFrame:
        """Return the table with any slopes in these units of time."""
        scale = units.steps ** np.asarray(self.table.get("time_power", 1))
        names = IN_TIME if "slope" in self.table else []
        return self.table.assign(**{n: self.table[n] * scale for n in names if n in self.table})
