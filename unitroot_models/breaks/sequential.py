"""One step of the count of breaks, which asks whether any regime holds another.

The shipped table, which is for autoregressive noise, screens each regime. One that it rejects must
be confirmed: by its Bayes factor, or by the wild bootstrap, simulated until the outcome is clear.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import UnitRootError
from ..inference.null.distribution import Tabulated
from ..inference.null.lookup import null_distributions
from ..inference.options import FitOptions
from ..inference.robust.model_averaged import FilteredResiduals, ModelAveragedBootstrap, read
from ..inference.robust.prior import normalized
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.lags import LagsLike
from .shortlist import PRIOR, Proposal, Shortlist, best
from .trend_break import TrendBreakTest

_TABLED_TRIM, _SHORTEST_TABLED, _TABLE_RESOLUTION = 0.15, 15, 1e-3
# The cost of a draw grows as T², and by this length the distribution has settled.
_LONGEST_SIMULATED = 250
_BATCH, _MOST_DRAWS = 100, 600
# Draws stop once so few, or so many, are as extreme that a p-value at the level would give that
# with less than this chance.
_CLEAR = 0.05
# The share of the level that goes to the Bayes factor. Any split is valid.
_SHARE = 0.1
# The noise is judged beside this many breaks, which may be nearer each other than regimes may.
_MOST_WEIGHED, _NEAREST = 5, 3


@dataclass(frozen=True)
class Settings:
    """The arguments of `TrendBreakTest`, and the seed of its simulations."""

    lags: LagsLike
    break_in: str
    trim: float
    trend: str
    seed: int

    def test(self, sample: Sample) -> TrendBreakTest:
        """Return the test of some observations."""
        return TrendBreakTest(
            sample, self.lags, break_in=self.break_in, trim=self.trim, trend=self.trend
        )


@dataclass(frozen=True)
class Step:
    """The largest Exp-W among the regimes, and the p-values of that step."""

    statistic: float
    pvalue: float
    #: By the table alone.
    default_pvalue: float
    resolution: float


class Regime:
    """The test of one regime as a sample of its own, in safe units.

    `seasons` holds its part of the orthonormal seasonal terms that were taken out of the series.
    """

    def __init__(self, sample: Sample, seasons: Array, settings: Settings) -> None:
        self._y, self._seasons, self._settings = sample.values[None], seasons, settings
        self._procedure = settings.test(sample).as_procedure()
        self._options = FitOptions("finite", None, settings.seed)
        self._procedure.calibration.check(self._options)
        self.statistic = float(self._procedure.statistics(self._y)["exp_w"][0])
        if not np.isfinite(self.statistic):
            raise UnitRootError(
                "its statistic is undefined, as when the series follows an exact rule and leaves "
                "no random variation to test. Check the data, or use fewer lags."
            )

    @cached_property
    def default_pvalue(self) -> float:
        """The table's p-value. Other settings borrow it, as they have nearly the same limit."""
        stand_in = Sample.placeholder(max(self._procedure.nobs, _SHORTEST_TABLED))
        tabled = TrendBreakTest(stand_in, break_in=self._settings.break_in).as_procedure()
        # Exp-W is the logarithm of a sum over the dates.
        more_dates = np.log((1 - 2 * self._settings.trim) / (1 - 2 * _TABLED_TRIM))
        null = null_distributions(tabled, self._options)["exp_w"]
        return float(null.pvalue(self.statistic - more_dates))

    def fitted_distribution(self, weights: Array, level: float) -> Tabulated:
        """Return as many draws under the prior's models as settle a test at this level."""
        from scipy.special import bdtr, bdtrc

        procedure, span = self._procedure, self._procedure.span
        (reading,) = read(span.detrend(self._y), span, weights[None], PRIOR.models)
        if procedure.nobs > _LONGEST_SIMULATED:
            procedure, reading = procedure.resized(_LONGEST_SIMULATED), _thinned(reading)
        process, rng = ModelAveragedBootstrap([reading]), np.random.default_rng(self._settings.seed)
        draws = np.empty(0)
        for _ in range(_MOST_DRAWS // _BATCH):
            paths = procedure.span.detrend(process.draw(procedure.nobs, rng, _BATCH))
            if procedure is self._procedure:  # in a long sample the seasons take next to nothing
                paths -= (paths @ self._seasons.T) @ self._seasons
            more = procedure.statistics(paths)["exp_w"]
            draws = np.concatenate([draws, np.where(np.isfinite(more), more, self.statistic)])
            extreme, count = int(np.sum(draws >= self.statistic)), len(draws)
            if min(bdtr(extreme, count, level), bdtrc(extreme - 1, count, level)) < _CLEAR:
                break
        return Tabulated.from_draws(draws, "right", "")


class Steps:
    """The steps of one series. All of it, and not one regime, says what its noise is like."""

    def __init__(self, shortlist: Shortlist, kind: str, shortest: int, alpha: float) -> None:
        self._shortlist, self._kind, self._shortest, self._alpha = shortlist, kind, shortest, alpha

    def take(self, regimes: Sequence[Regime], found: int, tries: int = 1) -> Step:
        """Test for more than `found` breaks. P-values allow for the regimes, and for other `tries`.

        Exp-W looks for one break, and several can leave it no larger than a walk with a moving
        average does. The likelihood still sees them, and by Markov's inequality one over a Bayes
        factor is a p-value.
        """
        count, alpha = len(regimes) * tries, self._alpha

        def corrected(pvalue: float) -> float:
            return max(1 - (1 - pvalue) ** count, pvalue)

        regimes = sorted(regimes, key=lambda regime: regime.default_pvalue)
        statistic = max(regime.statistic for regime in regimes)
        default, resolution = corrected(regimes[0].default_pvalue), corrected(_TABLE_RESOLUTION)
        if default >= alpha:
            return Step(statistic, default, default, resolution)
        robust = min(tries * np.exp(-self._evidence(found)) / _SHARE, 1.0)
        level = 1 - (1 - (1 - _SHARE) * alpha) ** (1 / count)
        for regime in regimes:
            if robust < alpha or corrected(regime.default_pvalue) >= alpha:
                break
            null = regime.fitted_distribution(self._weights, level)
            pvalue = corrected(float(null.pvalue(regime.statistic))) / (1 - _SHARE)
            if pvalue < robust:
                robust, resolution = pvalue, corrected(null.resolution) / (1 - _SHARE)
        return Step(statistic, float(max(default, robust)), default, min(resolution, alpha))

    def _evidence(self, found: int) -> float:
        fewer = best([each for each in self._spaced if len(each.breaks) <= found])
        more = [each for each in self._spaced if len(each.breaks) > found]
        return max([0.0, *(self._shortlist.evidence(each, fewer) for each in more)])

    @cached_property
    def _spaced(self) -> list[Proposal]:
        broken = self._shortlist.search([self._kind], _MOST_WEIGHED, self._shortest, self._shortest)
        return [self._shortlist.unbroken, *broken]

    @cached_property
    def _weights(self) -> Array:
        """Weigh the short-run models with and without breaks, which would pass for persistence."""
        broken = self._shortlist.search([self._kind], _MOST_WEIGHED, self._shortest, _NEAREST)
        logs = [each.logs for each in (self._shortlist.unbroken, *broken)]
        return normalized(np.logaddexp.reduce(logs))


def shortest_regime(nobs: int, trim: float) -> int:
    """Return the fewest observations that a regime may have."""
    return max(int(trim * nobs + 1e-9), 3)


def _thinned(reading: FilteredResiduals) -> FilteredResiduals:
    """Keep evenly spaced shocks, and so their volatility, and any too large to be Gaussian."""
    nobs = reading.shocks.shape[1]
    sizes = np.abs(reading.shocks[reading.picks]).mean(axis=0)
    rows = np.linspace(0, nobs - 1, _LONGEST_SIMULATED).astype(int)
    outliers = np.flatnonzero(sizes**2 > 2 * np.log(nobs) * np.mean(sizes**2))
    for row in outliers[np.argsort(sizes[outliers])]:
        rows[row * _LONGEST_SIMULATED // nobs] = row
    return replace(reading, shocks=reading.shocks[:, rows])
