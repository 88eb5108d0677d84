"""Toda and Yamamoto's VAR in levels, for stacks shaped (draw, series, time).

The first series is y, and `tested` holds the positions of x. Lags are those of the levels.
"""

from collections.abc import Sequence

import numpy as np

from ..inference.robust.var import correction_terms, residual_df
from ..numerics import Array
from ..numerics.error_correction import least_squares, triangular
from ..numerics.lagged import difference, lag_view
from ..numerics.least_squares import combine, inverse, orthonormalize
from ..numerics.reduced_rank import Vecm
from ..strategies.span import Span

# How far an explosive root of the fitted VAR may multiply a shock over the sample.
_MOST_GROWTH = 1e4


def score_and_wald(
    y: Array, span: Span, tested: Sequence[int], lags: int, extra: int
) -> tuple[Array, Array]:
    """Test the first `lags` of x in the regression of y on ``lags + extra`` of every series."""
    lagged = lag_view(y, lags + extra)
    of_x = np.zeros(lagged.shape[1:3], dtype=bool)
    of_x[list(tested), 1 : lags + 1] = True
    others = ~of_x
    others[:, 0] = False
    columns = np.concatenate([lagged[:, others], lagged[:, of_x], lagged[:, :1, 0]], axis=1)
    columns = _less_terms(columns, span, lags + extra)

    # What the other columns leave of x's lags and of y: an orthonormal basis, and y's coordinates.
    factor, last = triangular(columns), slice(others.sum(), None)
    basis, coordinates = inverse(factor)[:, last] @ columns, factor[:, -1, last]
    explained, rss = (coordinates[:, :-1] ** 2).sum(axis=1), coordinates[:, -1] ** 2
    wald = explained / rss * residual_df(span, y.shape[1], lags + extra)

    # The score statistic is the sum of squares that the scores explain of a column of ones.
    basis[:, :-1] *= combine(coordinates, basis)[:, None]
    basis[:, -1] = 1.0
    return (triangular(basis)[:, -1, :-1] ** 2).sum(axis=1), wald


def restricted_var(y: Array, span: Span, tested: Sequence[int], lags: int) -> Vecm:
    """Fit the VAR of one system with no x in y's equation, as a VECM of full rank."""
    count = len(y)
    # The lagged levels, then each lag of the changes, and last the changes themselves.
    changes = np.roll(lag_view(difference(y), lags - 1).swapaxes(0, 1), -1, axis=0)
    columns = _less_terms(np.vstack([y[:, lags - 1 : -1], *changes]), span, lags)
    regressors, left = columns[:-count], columns[-count:]
    params, kept = least_squares(left, regressors), np.tile(~np.isin(range(count), tested), lags)
    params[0] = 0.0
    params[0, kept] = least_squares(left[0], regressors[kept])
    resid = np.pad(left - params @ regressors, [(0, 0), (lags, 0)])
    by_lag = params.reshape(count, lags, count).swapaxes(0, 1)
    var = Vecm(beta=np.eye(count), alpha=by_lag[0], gamma=by_lag[1:], resid=resid)
    if var.largest_root <= _MOST_GROWTH ** (1 / span.nobs):
        return var
    # Its paths would be collinear to rounding error. Dividing lag j by root^j makes that root 1.
    levels = -var.polynomial[1:] / var.largest_root ** np.arange(1, lags + 1)[:, None, None]
    sums = np.cumsum(levels[::-1], axis=0)[::-1]
    return Vecm(beta=np.eye(count), alpha=sums[0] - np.eye(count), gamma=-sums[1:], resid=resid)


def _less_terms(columns: Array, span: Span, lags: int) -> Array:
    """Return what the terms and their `lags` leave of a regression's columns."""
    terms = correction_terms(span, lags - 1)
    basis = orthonormalize(np.vstack([terms.free, terms.restricted]))
    return columns - (columns @ basis.T) @ basis
