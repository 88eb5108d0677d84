"""The distribution of the estimate's error at each true d, and the intervals that invert it."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..inference.cache import cached
from ..inference.null.distribution import StandardNormal, Tabulated, probit_grid
from ..inference.null.simulation import Budget, Draws, simulate
from ..inference.options import FitOptions
from ..inputs.arguments import as_level
from ..numerics import Array
from ..numerics.least_squares import project_out
from ..strategies.span import Span
from .difference import fractional_filter
from .objective import estimate, fourier_frequencies

#: The values of d that are simulated. They are closest where the estimate of the level changes.
ORDERS = np.array([-0.5, 0, 0.25, 0.5, 0.75, 1, 1.5, 2])
_BUDGET = Budget(most=1000, fewest=1000)
# A longer series borrows the standardised errors of this length, with at most so many frequencies.
_LONGEST, _WIDEST = 500, 40
# Each draw is searched this far around its true d, so that no error is cut off by a bound.
_REACH = 1.6
_QUANTILES = 101


def standard_error(bandwidth: int) -> float:
    """Return the published standard error, which is that of the limit."""
    return float(0.5 / np.sqrt(bandwidth))


def bias_and_spread(nobs: int, bandwidth: int) -> tuple[float, float]:
    """Return the error's mean and standard deviation for white noise, to first order.

    The bias arises as the objective has the frequency where the filter has its gain.
    """
    frequencies = fourier_frequencies(nobs, bandwidth)
    gains = np.log(2 * np.sin(frequencies / 2))
    bias = np.mean(np.log(frequencies) - gains) / (2 * gains.var())
    return float(bias), float(0.5 / np.sqrt(bandwidth * gains.var()))


class EqualTailed(Tabulated):
    """A two-sided distribution that is not symmetric, and so has a critical value on each side."""

    #: Whether `critical_value` is that of negative statistics.
    negative = False

    def critical_value(self, alpha: float = 0.05) -> float:
        """Return the absolute value beyond which a statistic with the observed sign rejects."""
        tail = as_level(alpha) / 2
        return float(-self.ppf(tail) if self.negative else self.ppf(1 - tail))


@dataclass(frozen=True)
class LimitErrors:
    """The published normal limit, which is the same at every d."""

    bandwidth: int

    def at(self, value: float, negative: bool = False) -> StandardNormal:
        """Return the distribution of z."""
        return StandardNormal("two-sided")

    def interval(self, d: Array, alpha: float) -> tuple[Array, Array]:
        """Return the bounds around each estimate."""
        margin = self.at(0).critical_value(alpha) * standard_error(self.bandwidth)
        return d - margin, d + margin


@dataclass(frozen=True)
class SimulatedErrors:
    """Quantiles of the error for Gaussian fractional noise, a row for each of `ORDERS`."""

    bandwidth: int
    quantiles: Array
    probabilities: Array
    description: str

    @classmethod
    def of(cls, span: Span, bandwidth: int, options: FitOptions) -> "SimulatedErrors":
        """Simulate them for these terms, or find them in the cache."""
        nobs = min(span.nobs, _LONGEST)
        used = bandwidth if nobs == span.nobs else min(bandwidth, _WIDEST)
        work = 200.0 * nobs * used
        reps = _BUDGET.draws("LocalWhittle", work, options)
        probabilities = probit_grid(1 / (reps + 1), _QUANTILES)

        def standardised() -> Array:
            # The orders share their shocks, so that the quantiles vary smoothly.
            run = partial(simulate, nobs=nobs, reps=reps, seed=options.seed, work=work)
            block = partial(_errors, _shortened(span.basis, nobs), used)
            errors = [run(partial(block, d), workers=options.workers)["error"] for d in ORDERS]
            bias, spread = bias_and_spread(nobs, used)
            return (np.quantile(errors, probabilities, axis=1, method="weibull").T - bias) / spread

        terms = span.degree if span.degree is not None and span.nearly_even else span.key
        quantiles = cached(("local Whittle", terms, nobs, used, reps, options.seed), standardised)
        bias, spread = bias_and_spread(span.nobs, bandwidth)
        source = f"finite-sample ({reps:,} draws at each d"
        source += ")" if nobs == span.nobs else f", rescaled from {nobs} observations)"
        return cls(bandwidth, bias + spread * quantiles, probabilities, source)

    def at(self, value: float, negative: bool = False) -> EqualTailed:
        """Return the distribution of z if d has this value."""
        errors = np.array([np.interp(value, ORDERS, column) for column in self.quantiles.T])
        z = errors / standard_error(self.bandwidth)
        null = EqualTailed(z, self.probabilities, "two-sided", self.description)
        null.negative = negative
        return null

    def interval(self, d: Array, alpha: float) -> tuple[Array, Array]:
        """Return the values of d whose upper and lower quantile is each estimate."""
        nulls = (Tabulated(row, self.probabilities, "two-sided", "") for row in self.quantiles)
        tails = np.array([null.ppf([1 - alpha / 2, alpha / 2]) for null in nulls]).T
        lower, upper = (d - np.interp(d, np.maximum.accumulate(ORDERS + q), q) for q in tails)
        return lower, upper


Errors = LimitErrors | SimulatedErrors


def _errors(basis: Array, bandwidth: int, d: float, rng: np.random.Generator, count: int) -> Draws:
    y = fractional_filter(rng.standard_normal((count, basis.shape[1])), -d)
    bounds = d - _REACH, d + _REACH
    return {"error": estimate(project_out(y, basis), bandwidth, bounds, rough=True) - d}


def _shortened(basis: Array, nobs: int) -> Array:
    """Return terms of a shorter length that have the same slow waves. Fast terms drop out."""
    if basis.shape[1] == nobs:
        return basis
    from scipy.fft import dct, idct

    _, sizes, waves = np.linalg.svd(dct(basis, norm="ortho")[:, :nobs], full_matrices=False)
    return idct(waves[sizes**2 > 0.5], norm="ortho")
