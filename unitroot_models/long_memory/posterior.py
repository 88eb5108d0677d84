"""The posterior of d, when the noise that is integrated follows the ARMA prior."""

from dataclasses import dataclass

import numpy as np

from ..inference.robust.bayes_factor import HARDEST_MA
from ..inference.robust.prior import ArmaPrior, log_total, normalized
from ..numerics import Array
from ..strategies.span import Span
from .objective import BOUNDS

_SHORT_RUN = ArmaPrior((0.0,))


def cell_edges(nobs: int) -> Array:
    """Return a grid about as fine as the standard error of d in one model, ``0.78 / sqrt(T)``."""
    step = np.clip(0.78 / np.sqrt(nobs), 0.005, 0.04)
    return np.linspace(*BOUNDS, 1 + round(np.ptp(BOUNDS) / step))


@dataclass(frozen=True)
class Posterior:
    """Distribution functions of d at `edges`, shaped (prior, series, edge).

    Of several priors, the least favourable sets each tail.
    """

    edges: Array
    cdf: Array

    @classmethod
    def fit(cls, y: Array, span: Span, strict: bool) -> "Posterior":
        """Weigh each d with each model. `strict` adds a prior of the hardest moving average."""
        edges, u = cell_edges(span.nobs), span.detrend(y, 0.0)
        whittle, log_prior = _SHORT_RUN.whittle(span), np.log(_SHORT_RUN.probabilities)
        priors = [slice(None), _SHORT_RUN.models.ma == HARDEST_MA][: 1 + strict]
        cells = []
        for d in (edges[:-1] + edges[1:]) / 2:
            joint = whittle.integrated(d).log_likelihoods(u) + log_prior
            cells.append([log_total(joint[:, models]) for models in priors])
        weights = normalized(np.stack(cells, axis=-1))
        return cls(edges, np.insert(weights.cumsum(axis=-1), 0, 0.0, axis=-1))

    def pvalues(self, value: float, above: Array) -> Array:
        """Return twice the probability that d is not on the side of `value` that is claimed."""
        below = np.array([[np.interp(value, self.edges, row) for row in x] for x in self.cdf])
        return np.minimum(2 * np.where(above, below, 1 - below).max(axis=0), 1.0)

    def interval(self, alpha: float) -> tuple[Array, Array]:
        """Return the equal-tailed credible interval."""
        tails = [alpha / 2, 1 - alpha / 2]
        ends = np.array([[np.interp(tails, row, self.edges) for row in x] for x in self.cdf])
        return ends[..., 0].min(axis=0), ends[..., 1].max(axis=0)
