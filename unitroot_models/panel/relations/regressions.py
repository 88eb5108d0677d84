"""Stacks of regressions given as their columns, shaped (regression, column, row), with y last."""

from dataclasses import dataclass

import numpy as np

from ...errors import UnitRootError
from ...inference.robust.var import best_fit, suits_systems
from ...numerics import Array
from ...numerics.error_correction import triangular
from ...numerics.least_squares import combine, inverse
from ...strategies.lags import LagSelector


@dataclass(frozen=True)
class ColumnFit:
    """Least-squares fits, NaN where the columns are collinear."""

    params: Array
    #: Each regressor's sum of squares, once it is purged of all the others.
    squares: Array
    s2: Array
    df_resid: int

    @classmethod
    def of(cls, columns: Array) -> "ColumnFit":
        """Regress the last column on the others."""
        factor, df_resid = triangular(columns), columns.shape[2] - columns.shape[1] + 1
        back = inverse(factor[:, :-1, :-1])
        params, squares = combine(factor[:, -1, :-1], back), 1 / np.square(back).sum(axis=1)
        return cls(params, squares, factor[:, -1, -1] ** 2 / df_resid, df_resid)

    def t_ratio(self, column: int) -> Array:
        """Return one regressor's t-ratio."""
        return self.params[:, column] * np.sqrt(self.squares[:, column] / self.s2)


def require_criterion(rule: LagSelector) -> None:
    """Refuse a lag rule that is made for the Dickey-Fuller regression of one series."""
    if not suits_systems(rule):
        raise UnitRootError(
            f"{type(rule).__name__} chooses the lags of one series. Use 'aic', 'bic', 'hqic' or a "
            "number, or Pedroni."
        )


def chosen_lags(rule: LagSelector, longest: int, columns: Array, each: int) -> Array:
    """Return the order that a rule prefers in each regression; -1 if none can be fitted.

    The regressors end with those of lags 1 to `longest`, `each` of them a lag.
    """
    if longest == rule.min_lags:
        return np.full(len(columns), longest)
    orders = np.arange(rule.min_lags, longest + 1)
    squares = triangular(columns)[:, -1, ::-1] ** 2
    rss = squares.cumsum(axis=1)[:, each * (longest - orders)]
    best = best_fit(rule, rss, columns.shape[2], each * orders)
    return np.where(best < 0, -1, orders[best])
