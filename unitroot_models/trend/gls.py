"""Estimates of trend coefficients, and the quasi-difference regression that most of them use."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..deterministics.span import Span
from ..numerics import Array
from ..numerics.least_squares import quasi_difference, regress


@dataclass(frozen=True)
class Estimates:
    """Trend coefficients of a stack. Inside a procedure they refer to the orthonormal basis."""

    params: Array
    cov: Array
    lags: Array | None = None
    rho: Array | None = None
    details: dict[str, Any] = field(default_factory=dict)


def first_row_weight(root: Array, first_row: str) -> Array | float:
    """Return the weight of the first observation: 1, or Prais and Winsten's.

    At a unit root theirs is zero and leaves the constant undetermined. Any weight then gives the
    same slope, so 1 is used.
    """
    if first_row == "plain":
        return 1.0
    return np.where(np.abs(root) < 1, np.sqrt(np.abs(1 - root**2)), 1.0)


def quasi_gls(u: Array, span: Span, root: Array, first_row: str) -> tuple[Array, Array, Array]:
    """Regress quasi-differences of each series, at its own root, on those of the basis.

    Returns the coefficients, the residuals and the inverse Gram matrix.
    """
    root = root[:, None]
    first = np.broadcast_to(first_row_weight(root, first_row), root.shape)
    regressors = quasi_difference(span.basis, root[:, None], first[:, None])
    return regress(quasi_difference(u, root, first), regressors)
