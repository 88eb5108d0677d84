"""The posterior of a trend's coefficients: a mixture of the ARMA models' GLS t distributions.

The prior on the noise is then the whole assumption. The robust one allows a unit root.
"""

from dataclasses import dataclass

import numpy as np

from ..inference.robust.bayes_factor import HARDEST_MA
from ..inference.robust.prior import WALKS, ArmaPrior, normalized, slow_terms
from ..inference.robust.whittle import Arma, WhittleLikelihood
from ..numerics import Array
from ..strategies.span import Span
from .student import shifted_mixture_quantiles
from .uncertainty import Tail, Uncertainty, f_tails, variance_of

#: The prior probability of a unit root in the noise, for a robust p-value. It is set so that about
#: 6% of walks with real dynamics are rejected; the benchmark `short_samples` measures that.
UNIT_ROOT_PROBABILITY = 0.7
# Models whose estimates have nearly the same variance are merged, keeping their first two moments.
_GROUPS = 32


@dataclass(frozen=True)
class Posterior(Uncertainty):
    """A mixture of t distributions, with arrays shaped (series, component, ...).

    `offsets` is how far the estimates lie from each component's centre. `unit_root` is each series'
    posterior probability of a unit root in its noise.
    """

    weights: Array
    offsets: Array
    cov: Array
    df: float
    unit_root: Array
    description = "averaged over the ARMA prior"
    symmetric = False

    def tail(self, contrast: Array) -> Tail:
        """Return the weighted tail areas."""
        from scipy.special import stdtr

        offsets, scales = self._components(contrast)
        return lambda x: np.vecdot(stdtr(self.df, (offsets - x[:, None]) / scales), self.weights)

    def margin(self, contrast: Array, probability: Array | float, scale: Array) -> Array:
        """Return the error that is exceeded with this probability."""
        *parts, chances = np.broadcast_arrays(
            self.weights, *self._components(contrast), np.reshape(probability, (-1, 1))
        )
        return shifted_mixture_quantiles(parts[0], parts[1], parts[2], self.df, chances[:, 0])

    def joint_pvalue(self, contrasts: Array, errors: Array) -> Array:
        """Return the weighted tail areas of the F ratios."""
        misses = errors[:, None] - self.offsets @ contrasts.T
        with np.errstate(all="ignore"):
            tails = f_tails(contrasts, self.cov, misses, np.array(self.df))
        return np.vecdot(np.nan_to_num(tails), self.weights)

    def _components(self, contrast: Array) -> tuple[Array, Array]:
        # A term that the likelihood leaves out has no variance.
        return self.offsets @ contrast, np.fmax(np.sqrt(variance_of(contrast, self.cov)), 1e-150)


def posterior(u: Array, span: Span, params: Array, unit_root: float) -> Posterior:
    """Return the errors of `params`, the coefficients on the basis of the residuals `u`.

    `unit_root` is the prior probability that the noise has one.
    """
    priors = [
        (ArmaPrior.against_unit_root(span, trending=False), 1 - unit_root),
        (WALKS, unit_root),
    ]
    return _mixture(
        u, span, params, [(p.whittle(span), p.probabilities * x) for p, x in priors if x]
    )


def under_hardest_walk(u: Array, span: Span, params: Array) -> Posterior:
    """Return their exact distribution if the noise is a walk with a moving average of -0.8."""
    likelihood = WhittleLikelihood(Arma.of(1.0, ma=HARDEST_MA), slow_terms(span))
    return _mixture(u, span, params, [(likelihood, np.ones(1))])


def _mixture(
    u: Array, span: Span, params: Array, parts: list[tuple[WhittleLikelihood, Array]]
) -> Posterior:
    """Mix the models of some likelihoods, each with its prior. Any after the first are walks."""
    rest, slow = span.detrend(u, 0.0), slow_terms(span)
    fits = [likelihood.regress(rest, slow) for likelihood, _ in parts]
    logs, gls, rss = (np.concatenate([fit[j] for fit in fits], axis=1) for j in range(3))
    unscaled = np.concatenate([fit[3] for fit in fits])
    weights = normalized(logs + np.log(np.concatenate([prior for _, prior in parts])))
    sizes, df = np.log(unscaled.trace(axis1=1, axis2=2)), span.nobs - span.size
    groups = ((sizes - sizes.min()) * (_GROUPS - 1) / max(np.ptp(sizes), 1e-9)).round()
    shares, centres, covs = [], [], []
    for members in (np.flatnonzero(groups == group) for group in np.unique(groups)):
        own = weights[:, members] + 1e-300
        shares.append(own.sum(axis=1))
        own /= shares[-1][:, None]
        centres.append(np.einsum("sm,smq->sq", own, gls[:, members]))
        spread = gls[:, members] - centres[-1][:, None]
        within = np.tensordot(own * rss[:, members] / df, unscaled[members], 1)
        covs.append(within + (own[..., None] * spread).mT @ spread)
    to_basis = slow @ span.basis.T
    offsets = (params - (u - rest) @ span.basis.T)[:, None] - np.stack(centres, 1) @ to_basis
    cov, walks = to_basis.T @ np.stack(covs, 1) @ to_basis, weights[:, len(parts[0][1]) :]
    return Posterior(np.stack(shares, 1), offsets, cov, df, walks.sum(axis=1))
