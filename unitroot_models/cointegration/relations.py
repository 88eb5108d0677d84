"""The hedge ratios and the half-life, as columns of a table of many relations."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..batch.protocols import TestProcedure
from ..batch.relations import RelationJob
from ..display import formatting
from ..inference.calibration import Columns
from ..inference.procedure import Evaluation
from ..inputs.labels import show
from ..numerics import Array
from ..numerics.least_squares import combine, inverse
from .estimators import first_order_root, half_life


def ratio_columns(regressors: Sequence[Hashable]) -> list[str]:
    """Return the columns of the coefficients. Only several need their regressors' names."""
    if len(regressors) < 2:
        return ["hedge_ratio"]
    return [f"hedge_ratio[{show(name)}]" for name in regressors]


class CointegrationJob(RelationJob):
    """A `CointegrationTest`, with the cointegrating regression of each relation."""

    @property
    def names(self) -> list[str]:
        """The columns that the table has even if every relation fails."""
        return [*super().names, *ratio_columns(self.regressors), "half_life"]

    def row_of(self, results: Any) -> dict[str, float]:
        """Return some results as a row."""
        slopes = dict(zip(ratio_columns(self.regressors), results.params, strict=False))
        return super().row_of(results) | slopes | {"half_life": results.half_life}

    def detrended(self, procedure: TestProcedure, y: Array) -> Array:
        """Return some series less their terms, at the test's local alternative if it has one."""
        return procedure.span.detrend(y, procedure.test.c)

    def further(self, evaluation: Evaluation, u: Array, gram: Array) -> Columns | None:
        """Return the slopes and half-lives, unless the regression has terms of its own."""
        if evaluation.terms is not None:
            return None
        slopes = combine(gram[:, 0, 1:], inverse(gram[:, 1:, 1:]))
        resid = u[:, 0] - combine(slopes, u[:, 1:])
        ratios: Columns = dict(zip(ratio_columns(self.regressors), slopes.T, strict=True))
        return ratios | {"half_life": half_life(first_order_root(resid))}

    def cells(self, row: pd.Series) -> dict[str, str]:
        """Return the half-life, after the hedge ratio if there is only one."""
        single = len(self.regressors) < 2
        cells = {"Hedge": formatting.number(row["hedge_ratio"], 3)} if single else {}
        periods = row["half_life"]
        return cells | {"Half-life": "" if np.isnan(periods) else f"{periods:.3g}"}
