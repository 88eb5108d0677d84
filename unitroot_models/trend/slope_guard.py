"""``robust=True`` for a slope: intervals that also hold under two hard kinds of error."""

import numpy as np

from ..inference import volatility
from ..inference.moving_average import THETAS, evidence_pvalues
from ..inference.uncertainty import Bonferroni, Uncertainty
from ..numerics import Array
from ..numerics.spectral import Arma, SpectralModels
from ..strategies.deterministics import Deterministics
from ..strategies.span import Span

# Under milder ones the default test is close to its size already.
_GUARDED = np.array(THETAS) < -0.2


def under_moving_averages(u: Array, trend: Deterministics, params: Array) -> Uncertainty:
    """Return the errors of `params` under each moving-average walk that the data leave plausible.

    Given the coefficient, GLS has an exact t-ratio. Half of the level goes to ruling the walk out
    and half to that ratio.
    """
    span = trend.spanned(u.shape[1])
    walks = Arma.of(1.0, ma=np.array(THETAS)[_GUARDED])
    gls, cov = SpectralModels(walks, span.basis).regress(u, span.basis)
    plausibility = evidence_pvalues(u, trend)[:, _GUARDED] / 2  # for each side of an interval
    return Bonferroni(plausibility, params[:, None] - gls, cov, span.nobs - span.size, 0.5, "")


def changing_variances(u: Array, span: Span) -> Array | None:
    """Return each row's relative variance: 1 in series that show no change, None if none does."""
    shocks = volatility.shocks(u, span)
    shocks[:, 0] = shocks[:, 1]
    changes = volatility.change_pvalues(shocks[:, 1:]) < volatility.LEVEL
    return (
        np.where(changes[:, None], volatility.relative_variances(shocks), 1.0)
        if changes.any()
        else None
    )
