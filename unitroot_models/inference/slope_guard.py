"""``robust=True`` for a slope: intervals that hold at any root, and under hard kinds of error."""

from dataclasses import replace

import numpy as np

from ..numerics import Array
from ..numerics.spectral import Arma, SpectralModels
from ..strategies.deterministics import Deterministics
from ..strategies.span import Span
from . import causes, volatility
from .moving_average import THETAS, evidence_pvalues
from .root_mixture import mix_over_roots
from .uncertainty import Bonferroni, Uncertainty

# Under milder ones the average over the root is close to its size already.
_GUARDED = np.array(THETAS) < -0.2


def hard_errors(
    u: Array, trend: Deterministics, params: Array, lags: Array, searched: bool
) -> dict[str, Uncertainty]:
    """Return the errors of `params` under each hard kind of noise, by a phrase that names it.

    `u` holds the least-squares residuals, and `lags` their autoregressive orders.
    """
    span = trend.spanned(u.shape[1])
    errors: dict[str, Uncertainty] = {
        "noise whose root is at or near 1": mix_over_roots(u, span, lags, params, searched),
        causes.MOVING_AVERAGE: _under_moving_averages(u, trend, params),
    }
    if (variances := _changing_variances(u, span)) is not None:
        weighted = mix_over_roots(u, span, lags, params, searched, variances)
        steady = (variances == 1).all(axis=1)  # such series keep to the other parts
        errors[causes.VOLATILITY] = replace(weighted, weights=weighted.weights * ~steady[:, None])
    return errors


def _under_moving_averages(u: Array, trend: Deterministics, params: Array) -> Uncertainty:
    """Return the errors of `params` under each moving-average walk that the data leave plausible.

    Given the coefficient, GLS has an exact t-ratio. Half of the level goes to ruling the walk out
    and half to that ratio.
    """
    span = trend.spanned(u.shape[1])
    walks = Arma.of(1.0, ma=np.array(THETAS)[_GUARDED])
    gls, cov = SpectralModels(walks, span.basis).regress(u, span.basis)
    plausibility = evidence_pvalues(u, trend)[:, _GUARDED] / 2  # for each side of an interval
    return Bonferroni(plausibility, params[:, None] - gls, cov, span.nobs - span.size, 0.5, "")


def _changing_variances(u: Array, span: Span) -> Array | None:
    """Return each row's relative variance: 1 in series that show no change, None if none does."""
    shocks = volatility.shocks(u, span)
    shocks[:, 0] = shocks[:, 1]
    changes = volatility.change_pvalues(shocks[:, 1:]) < volatility.LEVEL
    if not changes.any():
        return None
    return np.where(changes[:, None], volatility.relative_variances(shocks), 1.0)
