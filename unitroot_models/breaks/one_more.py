"""One step of the count of breaks, which asks whether any regime holds another.

The shipped table, which is for autoregressive noise, screens each regime. Only one that it rejects
is simulated, under the fitted null, and only until the outcome is clear.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from unitroot_models.extend import Array, FitOptions, LagsLike, Sample, UnitRootError

from ..inference.bank import normalized
from ..inference.distribution import Tabulated
from ..inference.fitted import FittedNull, Reading, read
from ..inference.null import null_distributions
from .shortlist import BANK, Shortlist
from .trend_break import TrendBreakTest

_TABLED_TRIM, _SHORTEST_TABLED = 0.15, 15
# The cost of a draw grows as T², and by this length the distribution has settled.
_LONGEST_SIMULATED = 250
_BATCH, _MOST_DRAWS = 100, 600
# Draws stop once so few, or so many, are as extreme that a p-value at the level would give that
# with less than this chance.
_CLEAR = 0.05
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

    def fitted_distribution(self, level: float) -> Tabulated:
        """Return as many draws under the fitted null as settle a test at this level."""
        from scipy.special import bdtr, bdtrc

        procedure, reading = self._procedure, self._reading()
        if procedure.nobs > _LONGEST_SIMULATED:
            procedure, reading = procedure.resized(_LONGEST_SIMULATED), _thinned(reading)
        process, rng = FittedNull([reading]), np.random.default_rng(self._settings.seed)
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

    def _reading(self) -> Reading:
        """Weigh the short-run models with and without breaks, which would pass for persistence."""
        span = self._procedure.span
        shortlist = Shortlist(self._y[0], span)
        shortest = shortest_regime(span.nobs, self._settings.trim)
        broken = shortlist.search([self._settings.break_in], _MOST_WEIGHED, shortest, _NEAREST)
        logs = np.logaddexp.reduce([each.logs for each in (shortlist.unbroken, *broken)])
        return read(span.detrend(self._y), span, normalized(logs[None]), BANK.models)[0]


def shortest_regime(nobs: int, trim: float) -> int:
    """Return the fewest observations that a regime may have."""
    return max(int(trim * nobs + 1e-9), 3)


def take_step(regimes: Sequence[Regime], alpha: float, tries: int = 1) -> Step:
    """Test every regime, and correct the least p-value for their number, times other `tries`."""
    count = len(regimes) * tries

    def corrected(pvalue: float) -> float:
        return max(1 - (1 - pvalue) ** count, pvalue)

    level, least, resolution = 1 - (1 - alpha) ** (1 / count), 1.0, 1e-3
    ordered = sorted(regimes, key=lambda regime: regime.default_pvalue)
    for regime in ordered:
        pvalue, finest = regime.default_pvalue, 1e-3
        if pvalue < level <= least:
            null = regime.fitted_distribution(level)
            pvalue, finest = max(pvalue, float(null.pvalue(regime.statistic))), null.resolution
        elif least < level:  # one rejection is enough
            break
        if pvalue < least:
            least, resolution = pvalue, finest
    statistic = max(regime.statistic for regime in regimes)
    default = corrected(ordered[0].default_pvalue)
    return Step(statistic, corrected(least), default, corrected(resolution))


def _thinned(reading: Reading) -> Reading:
    """Keep evenly spaced shocks, and so their volatility, and any too large to be Gaussian."""
    nobs = reading.shocks.shape[1]
    sizes = np.abs(reading.shocks[reading.picks]).mean(axis=0)
    rows = np.linspace(0, nobs - 1, _LONGEST_SIMULATED).astype(int)
    outliers = np.flatnonzero(sizes**2 > 2 * np.log(nobs) * np.mean(sizes**2))
    for row in outliers[np.argsort(sizes[outliers])]:
        rows[row * _LONGEST_SIMULATED // nobs] = row
    return replace(reading, shocks=reading.shocks[:, rows])
