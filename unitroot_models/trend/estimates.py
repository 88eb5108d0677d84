"""What a slope test finds in a stack of series."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..inference.procedure import Evaluation
from ..numerics import Array


@dataclass(frozen=True)
class TrendEstimates:
    """What :meth:`SlopeTest.estimate` found in a stack. Arrays have one entry a series.

    Parameters
    ----------
    params, cov : ndarray
        The coefficients on ``span.basis``, and their covariance matrices.
    lags, rho, rho_used : ndarray, optional
        The lags, the estimated root, and the root at which the series was quasi-differenced.
    details : dict, optional
        Anything else that :meth:`SlopeTest.uncertainty` needs.
    """

    params: Array
    cov: Array
    lags: Array | None = None
    rho: Array | None = None
    rho_used: Array | None = None
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class SlopeFit:
    """The trends of a stack, in multiples of `units`, and which coefficient is tested."""

    params: Array
    cov: Array
    position: int
    value: float
    quantity: str
    #: The least-squares residuals, and what the test estimated from them.
    u: Array
    estimates: TrendEstimates
    units: Array | float = 1.0

    @staticmethod
    def of(evaluation: Evaluation) -> "SlopeFit":
        """Return the findings that an evaluation carries."""
        return evaluation.details["slope"]

    def as_evaluation(self) -> Evaluation:
        """Return the evaluation that carries these findings."""
        lags, nobs = self.estimates.lags, self.u.shape[1]
        return Evaluation({"t": self.t}, lags=lags, nobs=nobs, details={"slope": self})

    @property
    def contrast(self) -> Array:
        """The combination that picks the tested coefficient."""
        return np.eye(self.params.shape[1])[self.position]

    @property
    def slope(self) -> Array:
        """The tested coefficient."""
        return self.params[:, self.position]

    @property
    def bse(self) -> Array:
        """Its standard error."""
        return np.sqrt(self.cov[:, self.position, self.position])

    @property
    def t(self) -> Array:
        """Its t-ratio against the null value."""
        return (self.slope - self.value / self.units) / self.bse
