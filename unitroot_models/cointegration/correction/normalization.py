"""Scaling the cointegrating vectors on some of the series, and the standard errors that follow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import UnitRootError
from ...inputs.labels import listed, show
from ...numerics import Array
from ...numerics.error_correction import triangular
from ...numerics.least_squares import inverse, orthonormalize
from .likelihood import NEGLIGIBLE, LongRun, Restrictions, complement, likelihood_ratios
from .system import CointegratedSystem, Moments

# The usual threshold of pivoting (Duff, Erisman and Reid), which keeps the given order unless a
# pivot is below this share of the largest.
_SMALL = 0.1
# The chi-square test rejects too often, so a small weight must pass it at this level to count.
_LEVEL = 0.01
_SINGULAR = 1e-7


@dataclass(frozen=True)
class Normalization:
    """The series on which each relation is scaled, which identifies the vectors.

    A relation has a 1 for its own series and a 0 for those of the others. Known vectors come first,
    and keep the coefficients that they were given.
    """

    system: CointegratedSystem
    restrictions: Restrictions
    series: tuple[int, ...]

    @cached_property
    def target(self) -> Array:
        """The vectors' rows for those series, in the data's units."""
        known = self.restrictions.known[list(self.series)]
        return np.hstack([known, np.eye(len(self.series))[:, known.shape[1] :]])

    @cached_property
    def relation_scales(self) -> Array:
        """What each scaled relation is multiplied by to give it in the data's units."""
        scaled = self.target * self.system.scales[list(self.series), None]
        return np.abs(scaled).max(axis=0, initial=0.0)

    @cached_property
    def free_directions(self) -> list[Array]:
        """For each vector, an orthonormal basis of the ways in which its estimate can vary."""
        rules, known = self.restrictions, self.restrictions.known.shape[1]
        spaces = [rules.K] * known + [rules.H] * (rules.rank - known)
        return [space @ complement(space[list(self.series)].T) for space in spaces]

    @property
    def fixed(self) -> tuple[Array, Array]:
        """Which entries of the vectors, and which of the loadings, are not estimated."""
        rules = self.restrictions
        lengths = np.reshape(
            [np.linalg.norm(x, axis=1) for x in self.free_directions], (-1, len(rules.H))
        )
        passive = np.linalg.norm(rules.A, axis=1, keepdims=True) < NEGLIGIBLE
        return lengths.T < NEGLIGIBLE, np.repeat(passive, rules.rank, axis=1)

    def apply(self, fit: LongRun) -> LongRun:
        """Return the same fit with its vectors normalised."""
        rows = list(self.series)
        target = self.target * self.system.scales[rows, None] / self.relation_scales
        rotation = inverse(fit.beta[:, rows]) @ target
        return replace(fit, beta=fit.beta @ rotation, alpha=fit.alpha @ inverse(rotation).mT)

    def in_units(self, beta: Array, alpha: Array) -> tuple[Array, Array]:
        """Return scaled vectors and loadings, or their standard errors, in the data's units."""
        with np.errstate(over="ignore"):  # the ratio of two extreme units can be beyond a float
            scales, own = self.system.scales[:, None], self.relation_scales
            return beta / scales * own, alpha / own * scales[: self.system.count]

    def standard_errors(self, fit: LongRun, moments: Moments) -> tuple[Array, Array]:
        """Return those of a normalised fit's vectors and loadings, from the information matrix."""
        levels = moments.purged[0]
        whitening = inverse(fit.shock_factor(moments))
        pulls = triangular((whitening @ fit.alpha).mT)  # the root of alpha' inv(Omega) alpha
        roots = [
            (pulls[:, None, j, :, None] * (free.T @ levels)[:, :, None]).reshape(
                len(levels), free.shape[1], pulls.shape[1] * levels.shape[2]
            )
            for j, free in enumerate(self.free_directions)
        ]
        of_beta = np.zeros(fit.beta.shape)
        if (root := np.concatenate(roots, axis=1)).size:
            ends = np.cumsum([free.shape[1] for free in self.free_directions])
            parts = np.split(inverse(triangular(root)), ends[:-1], axis=2)
            for j, (part, free) in enumerate(zip(parts, self.free_directions, strict=True)):
                of_beta[..., j] = np.linalg.norm(part @ free.T, axis=1)
        by_series, by_relation = self.loading_roots(fit, moments)
        return of_beta, by_series[..., None] * np.linalg.norm(by_relation, axis=1)[:, None]

    def loading_roots(self, fit: LongRun, moments: Moments) -> tuple[Array, Array]:
        """Return s and R, where ``s[i]**2 R'R`` is the covariance of series i's loadings."""
        a = self.restrictions.A
        adjusting = inverse(triangular((inverse(fit.shock_factor(moments)) @ a).mT))
        relations = inverse(triangular(fit.beta.mT @ moments.purged[0]))
        return np.linalg.norm(adjusting @ a.T, axis=1), relations


def by_default(
    system: CointegratedSystem, restrictions: Restrictions, beta: Array, first: Sequence[int] = ()
) -> Normalization:
    """Normalise on the first series, passing over any that is plainly outside the relations.

    With several relations, a series is also passed over if it enters them only together with the
    series that were taken before it. Any series in `first` are tried before the others.
    """
    order = [*first, *(j for j in range(system.count) if j not in first)]
    known = _weights(system, restrictions.known * system.scales[: system.count, None])
    weights, taken = _weights(system, beta), list[int]()
    while len(taken) < known.shape[1]:
        left = _further_weights(known, taken)
        taken.append(next(j for j in order if left[j] > _SINGULAR))
    while len(taken) < restrictions.rank:
        rest = (j for j in order if j not in taken)
        taken.append(
            next(j for j in rest if not _is_outside(system, restrictions, weights, taken, j))
        )
    return Normalization(system, restrictions, tuple(taken))


def as_chosen(
    system: CointegratedSystem, restrictions: Restrictions, beta: Array, series: Sequence[int]
) -> Normalization:
    """Normalise on these series, unless that cannot be done."""
    if len(series) != (rank := restrictions.rank):
        raise UnitRootError(
            f"normalize needs one series for each relation: {rank}, not {len(series)}."
        )
    if np.linalg.svd(_weights(system, beta)[list(series)], compute_uv=False)[-1] < _SINGULAR:
        names = listed([show(system.names[j]) for j in series])
        raise UnitRootError(
            f"The normalisation on {names} is singular: a relation leaves out "
            f"{'it' if rank == 1 else 'all of them'}. Choose other series, or omit normalize."
        )
    return Normalization(system, restrictions, tuple(series))


def _weights(system: CointegratedSystem, beta: Array) -> Array:
    """Return an orthonormal basis of the vectors, on series that have the same variance."""
    return orthonormalize(beta[: system.count].T * _spreads(system)).T


def _further_weights(weights: Array, taken: list[int]) -> Array:
    """Return each series' weight in the relations that leave out the series `taken`."""
    return np.linalg.norm(weights @ complement(weights[taken].T), axis=1)


def _is_outside(
    system: CointegratedSystem, restrictions: Restrictions, weights: Array, taken: list[int], j: int
) -> bool:
    """Tell whether a series' further weight is small, and a likelihood ratio allows it to be 0."""
    from scipy.special import chdtrc

    left = _further_weights(weights, taken)
    if left[j] >= _SMALL * left.max():
        return False
    if left[j] < _SINGULAR:
        return True
    # The hypothesis is that its row of the vectors is this combination of the rows taken.
    tie, rank = np.eye(len(restrictions.H))[j], restrictions.rank
    tie[taken] = -np.linalg.lstsq(weights[taken].T, weights[j])[0]
    tie[: system.count] *= _spreads(system)
    tied = replace(Restrictions.none(system, rank), H=complement(orthonormalize(tie[None]).T))
    return bool(chdtrc(rank, likelihood_ratios(system.observed, tied)[0]) > _LEVEL)


def _spreads(system: CointegratedSystem) -> Array:
    return np.linalg.norm(system.span.detrend(system.stack[0]), axis=1)
