"""The one object from which p-values, critical values and decisions all come."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np

from ..display import plots
from ..errors import UnitRootError
from ..inputs.arguments import as_level
from ..numerics import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TAILS = ("left", "right", "two-sided")
_SMALLEST = 1e-300
_KNOTS = 801


def never_zero(pvalue: Any) -> Any:
    """Keep a p-value above 0 and at most 1."""
    return np.minimum(np.maximum(pvalue, _SMALLEST), 1.0)


def tail_pvalue(tail: str, below: Callable[[], Any], above: Callable[[], Any]) -> Any:
    """Return the p-value from the two tail areas, computing only those that `tail` needs."""
    if tail == "two-sided":
        return never_zero(2 * np.minimum(below(), above()))
    return never_zero(below() if tail == "left" else above())


class NullDistribution(ABC):
    """The distribution of a test's statistic when its null hypothesis is true.

    Get one from :meth:`UnitRootTest.null_distribution`, :attr:`TestResults.null_distribution` or
    :func:`power.null_distribution`. A simulated two-sided distribution is made symmetric, since
    the test looks at the absolute value alone.

    Attributes
    ----------
    tail : {"left", "right", "two-sided"}
        Which values of the statistic count against the null.
    description : str
        Where the distribution comes from.
    resolution : float
        The smallest p-value that was simulated. Smaller ones extend the tail exponentially,
        and print as a bound.
    """

    tail: str
    description: str
    resolution: float = 1e-4

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _sf(self, x: Array) -> Array: ...

    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...

    def cdf(self, x: Any) -> Any:
        """Return the probability of a statistic at or below `x`, a number or an array."""
        return self._cdf(np.asarray(x, dtype=float))[()]

    def sf(self, x: Any) -> Any:
        """Return the probability of a statistic at or above `x`, a number or an array."""
        return self._sf(np.asarray(x, dtype=float))[()]

    def ppf(self, q: Any) -> Any:
        """Return the quantile at probability `q`, a number or an array."""
        q = np.asarray(q, dtype=float)
        if not ((q > 0) & (q < 1)).all():
            raise UnitRootError(f"q must be strictly between 0 and 1, not {q}.")
        return self._ppf(q)[()]

    def pvalue(self, statistic: Any) -> Any:
        """Return the p-value of a statistic, a number or an array."""
        return tail_pvalue(self.tail, lambda: self.cdf(statistic), lambda: self.sf(statistic))

    def critical_value(self, alpha: float = 0.05) -> float:
        """Return the value beyond which the test rejects; an absolute value if two-sided."""
        alpha = as_level(alpha)
        level = {"left": alpha, "right": 1 - alpha, "two-sided": 1 - alpha / 2}[self.tail]
        return float(self.ppf(level))

    def plot(
        self, ax: "Axes | None" = None, fig: "Figure | None" = None, *, alpha: float = 0.05
    ) -> "Figure":
        """Draw the density with the rejection region at level `alpha`, and return the figure."""
        return plots.compose(
            {"null": lambda ax: plots.null_density(ax, self, alpha)}, None, ax, fig
        )

    def __repr__(self) -> str:
        return f"<NullDistribution: {self.description}; 5% value {self.critical_value():.4g}>"


class Tabulated(NullDistribution):
    """Straight lines between quantiles, and exponential tails beyond them.

    The probabilities are symmetric about one half, so the upper tail is the lower one mirrored.
    """

    def __init__(self, quantiles: Array, probabilities: Array, tail: str, description: str) -> None:
        self.quantiles, self.probabilities = quantiles, probabilities
        self.tail, self.description = tail, description
        self.resolution = float(probabilities[0]) * (2 if tail == "two-sided" else 1)

    @classmethod
    def from_draws(cls, draws: Array, tail: str, description: str) -> "Tabulated":
        """Keep enough order statistics to stand for all the draws."""
        draws = np.sort(np.concatenate([draws, -draws]) if tail == "two-sided" else draws)
        ranks = _kept_ranks(len(draws))
        return cls(draws[ranks - 1], ranks / (len(draws) + 1), tail, description)

    def _cdf(self, x: Array) -> Array:
        return _lower_tail(x, self.quantiles, self.probabilities)

    def _sf(self, x: Array) -> Array:
        return _lower_tail(-x, -self.quantiles[::-1], self.probabilities)

    def _ppf(self, q: Array) -> Array:
        knots, p = self.quantiles, self.probabilities
        below = _tail_scale(knots, p) * np.log(np.minimum(q / p[0], 1))
        above = _tail_scale(-knots[::-1], p) * np.log(np.minimum((1 - q) / p[0], 1))
        return np.interp(q, p, knots) + below - above


class StandardNormal(NullDistribution):
    """The limit of a studentised statistic."""

    def __init__(self, tail: str) -> None:
        self.tail, self.description = tail, "asymptotic (standard normal)"

    def _cdf(self, x: Array) -> Array:
        from scipy.special import ndtr

        return ndtr(x)

    def _sf(self, x: Array) -> Array:
        return self._cdf(-x)

    def _ppf(self, q: Array) -> Array:
        from scipy.special import ndtri

        return ndtri(q)


def probit_grid(smallest: float, count: int) -> Array:
    """Return probabilities from `smallest` to ``1 - smallest``, evenly spaced in normal scores."""
    normal = NormalDist()
    edge = normal.inv_cdf(smallest)
    return np.array([normal.cdf(z) for z in np.linspace(edge, -edge, count)])


@lru_cache(maxsize=16)
def _kept_ranks(count: int) -> Array:
    if count <= 5 * _KNOTS:
        return np.arange(1, count + 1)
    ranks = np.rint(probit_grid(1 / (count + 1), _KNOTS) * (count + 1)).astype(int)
    return np.union1d(ranks, count + 1 - ranks)


def _tail_scale(knots: Array, p: Array) -> float:
    """Return the distance over which the lower tail's probability falls by a factor of e."""
    inner = int(np.searchsorted(p, min(30 * p[0], 0.4)))
    return max(float(knots[inner] - knots[0]) / math.log(p[inner] / p[0]), _SMALLEST)


def _lower_tail(x: Array, knots: Array, p: Array) -> Array:
    result = np.interp(x, knots, p)
    if not x.ndim and knots[0] <= float(x) <= knots[-1]:
        return np.asarray(result)
    low, high = x < knots[0], x > knots[-1]
    with np.errstate(all="ignore"):
        below = p[0] * np.exp((x - knots[0]) / _tail_scale(knots, p))
        above = 1 - p[0] * np.exp((knots[-1] - x) / _tail_scale(-knots[::-1], p))
    return np.where(low, below, np.where(high, above, result))
