"""What the results of many series or windows are made from."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..display.findings import findings
from ..errors import UnitRootError
from ..inference.calibration import Calibration
from ..inference.options import FitOptions
from ..inference.procedure import Procedure
from ..inputs.collection import Collection
from ..inputs.labels import show
from ..numerics import Array
from ..results.base import TestResults
from ..results.description import Description
from .gridded import TimeUnits

#: The columns that depend on the unit of time.
IN_TIME = ["slope", "bse", "lower", "upper"]
# Rejections are checked for about two seconds, in operations on one number, and a few whatever
# they cost. A fit of one series has an overhead that a stack spreads over many.
_CHECKING_WORK, _FEWEST_CHECKED, _SINGLE_FIT = 2e9, 5, 2e6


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
    #: Returns the robust p-values of some rows by stacks, with NaN where a stack cannot.
    check_stacks: Callable[[Array], Array] | None = None

    @property
    def procedure(self) -> Procedure | None:
        """That of one of the series."""
        return self.calibration.procedure if self.calibration else None

    @property
    def label(self) -> str:
        """The name of the statistic that decides."""
        labels = self.description.labels if self.description else {}
        return labels[self.procedure.deciding(labels)] if self.procedure and labels else self.name

    @property
    def default_pvalues(self) -> Array:
        """Each row's default p-value, even if the table was fitted with ``robust=True``."""
        return self.table.get("default_pvalue", self.table["pvalue"]).to_numpy()

    def robust_pvalues(self, alpha: float) -> Array:
        """Return the robust p-values that decide a finding at `alpha`; NaN where time ran out.

        A row that the default p-value does not reject may keep that one, which is a lower bound.
        """
        if self.options.robust or "robust_pvalue" in self.table:
            return self.table["pvalue" if self.options.robust else "robust_pvalue"].to_numpy()
        default, known = self.default_pvalues, self._checked
        rejections = np.flatnonzero(default < alpha)
        if self.calibration and len(rejections):
            work = self.calibration.robust_work + (0 if self.check_stacks else _SINGLE_FIT)
            count = max(int(_CHECKING_WORK / work), _FEWEST_CHECKED)
            strongest = rejections[np.argsort(default[rejections], kind="stable")[:count]]
            self._check(np.array([i for i in strongest.tolist() if i not in known], dtype=int))
        robust = np.where(default < alpha, np.nan, default)
        robust[list(known)] = list(known.values())
        return robust

    def findings(self, alpha: float) -> Array:
        """Return each row's finding at a level."""
        if alpha not in self._findings:
            self._findings[alpha] = findings(
                self.default_pvalues, self.robust_pvalues(alpha), alpha
            )
        return self._findings[alpha]

    def refit(self, position: int) -> TestResults:
        """Return the full results of one row."""
        results = self.fit(self.collection.original(position))
        if not np.isclose(results.statistic, self.table["statistic"].iloc[position], rtol=1e-6):
            name = show(self.table.index[position])
            raise UnitRootError(f"The data of '{name}' have changed since they were fitted.")
        return results

    @cached_property
    def _checked(self) -> dict[int, float]:
        return {}

    @cached_property
    def _findings(self) -> dict[float, Array]:
        return {}

    def _check(self, positions: Array) -> None:
        pvalues = np.full(len(positions), np.nan)
        if self.check_stacks and len(positions):
            pvalues = self.check_stacks(positions)
        for j in np.flatnonzero(np.isnan(pvalues))[: int(_CHECKING_WORK / _SINGLE_FIT)]:
            with suppress(UnitRootError):
                pvalues[j] = self.refit(positions[j]).checked_pvalue or np.nan
        self._checked.update(zip(positions.tolist(), pvalues.tolist(), strict=True))

    def in_units(self, units: TimeUnits) -> pd.DataFrame:
        """Return the table with any slopes in these units of time."""
        scale = units.steps ** np.asarray(self.table.get("time_power", 1))
        names = IN_TIME if "slope" in self.table else []
        return self.table.assign(**{n: self.table[n] * scale for n in names if n in self.table})
