"""The posterior of a trend's coefficients: a mixture of the ARMA models' GLS t distributions.

The prior on the noise is then the whole assumption. The robust one allows a unit root.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..inference.robust.bayes_factor import HARDEST_MA
from ..inference.robust.prior import WALKS, ArmaPrior, normalized, slow_terms
from ..inference.robust.whittle import Arma, Weighed, WhittleLikelihood, cosine_transform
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
    rest, slow, df = span.detrend(u, 0.0), slow_terms(span), span.nobs - span.size
    z, loadings = cosine_transform(rest), [likelihood.loadings(slow) for likelihood, _ in parts]
    sizes = [np.log((each**2).sum(axis=(1, 2))) for each in loadings]
    least, extent = min(map(np.min, sizes)), max(np.ptp(np.concatenate(sizes)), 1e-9)
    groups = [((each - least) * (_GROUPS - 1) / extent).round() for each in sizes]
    labels = np.unique(np.concatenate(groups))
    sums = [
        _moments(likelihood.posterior(z, prior), own, group[:, None] == labels, df)
        for (likelihood, prior), own, group in zip(parts, loadings, groups, strict=True)
    ]
    shares = normalized(np.column_stack([each[0] for each in sums]))
    weights, first, second = (
        np.einsum("sp,ps...->s...", shares, [each[j] for each in sums]) for j in (1, 2, 3)
    )
    centres = first / weights[..., None]
    covs = second / weights[..., None, None] - centres[..., None] * centres[..., None, :]
    to_basis, norms = slow @ span.basis.T, np.linalg.norm(z, axis=1)[:, None, None]
    offsets = (params - (u - rest) @ span.basis.T)[:, None] - norms * centres @ to_basis
    covs = norms[..., None] ** 2 * (to_basis.T @ covs @ to_basis)
    return Posterior(weights, offsets, covs, df, shares[:, 1:].sum(axis=1))


def _moments(
    fits: Iterable[Weighed], loadings: Array, members: Array, df: int
) -> tuple[Array, Array, Array, Array]:
    """Return the log marginal likelihood, and the posterior's moments of order 0 to 2 by group.

    `members` says which group each model is in. A sum over a group is then a product of matrices.
    """
    models, terms = loadings.shape[:2]
    # The level has no loadings, which leaves few directions to sum along.
    directions = np.linalg.svd(loadings[0])[2][:terms]
    reduced = loadings @ directions.T
    linear = np.einsum("mg,mja->jmga", members, reduced).reshape(terms, models, -1)
    square = np.einsum("mg,mja,mkb->jkmgab", members, reduced, reduced)
    square, members = square.reshape(terms, terms, models, -1), members.astype(float)
    within, blocks = square.trace() / df, []
    for fit in fits:
        weights = fit.weights.astype(float)
        weighted = [weights * x for x in fit.params]
        first = sum(x @ each for x, each in zip(weighted, linear, strict=True))
        second = (weights * fit.rss) @ within
        for j, k in product(range(terms), repeat=2):
            second += (weighted[j] * fit.params[k]) @ square[j, k]
        blocks.append((fit.log_marginal, weights @ members, first, second))
    log_marginal, weights, first, second = map(np.concatenate, zip(*blocks, strict=True))
    total, shape = weights.sum(axis=1, keepdims=True), (*weights.shape, terms)
    first = (first / total).reshape(shape) @ directions
    second = directions.T @ (second / total).reshape(*shape, terms) @ directions
    return log_marginal, weights / total, first, second
