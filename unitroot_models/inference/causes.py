"""Naming what, in the data, most likely misled a default p-value."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..numerics import Array
from ..numerics.dependence import cross_section_dependence
from ..numerics.spectral import Arma
from . import volatility

MOVING_AVERAGE = "a unit root with a negative moving average in its errors"
VOLATILITY = "shocks whose volatility changes"
UNKNOWN = "short-run dynamics that a sample of this length cannot rule out"
# These decide the wording alone. They are about half of the smallest step in the bank's grid.
_NOTICEABLE = 0.12
_FLAT_STRETCH = 5
_CD_AT_5_PERCENT = 1.96


@dataclass(frozen=True)
class Dynamics:
    """What one series' picked models say on average."""

    #: The share of them that have a unit root, at any frequency.
    integrated: float
    #: The logarithm of a shock's total effect, on the changes if integrated: 0 for white noise.
    log_effect: float
    seasonal_ma: float

    @classmethod
    def of(cls, models: Arma, picks: Array, seasonal_mas: Array | None) -> "Dynamics":
        """Average over the picks. `seasonal_mas` are theirs, if they have seasonal roots."""
        roots = models.root[picks]
        effects = (1 + models.ma[picks]) / (1 - models.ar1[picks] - models.ar2[picks])
        log_effect = np.log(effects / np.where(roots < 1, 1 - roots, 1)).mean()
        if seasonal_mas is None:
            return cls(np.mean(roots == 1), log_effect, 0.0)
        return cls(1.0, log_effect, seasonal_mas.mean())


def likely_cause(y: Array, shocks: Array, dynamics: Sequence[Dynamics]) -> str:
    """Return a phrase for the series in the rows of `y`, NaN where one is absent."""
    causes = _serial_correlation(dynamics)
    changes = np.diff(y)
    if len(y) > 1 and cross_section_dependence(changes) > _CD_AT_5_PERCENT:
        causes.append("a factor that the units have in common")
    if _has_flat_stretch(changes):
        causes.append("a stretch in which the series does not move")
    elif volatility.change_pvalues(np.abs(shocks[:, 1:]).mean(axis=0)) < volatility.LEVEL:
        causes.append(VOLATILITY)
    return ", or from ".join(causes) or UNKNOWN


def _serial_correlation(dynamics: Sequence[Dynamics]) -> list[str]:
    effects = np.array([each.log_effect for each in dynamics])
    if np.mean([each.seasonal_ma for each in dynamics]) < -_NOTICEABLE:
        return ["seasonal roots with a negative seasonal moving average, as in the airline model"]
    if np.mean([each.integrated for each in dynamics]) < 0.5:
        return ["noise that is stationary but persistent"] if effects.mean() > _NOTICEABLE else []
    if np.minimum(effects, 0).mean() < -_NOTICEABLE:
        return [MOVING_AVERAGE]
    return ["changes that are positively autocorrelated"] if effects.mean() > _NOTICEABLE else []


def _has_flat_stretch(changes: Array) -> bool:
    if changes.shape[1] < _FLAT_STRETCH:
        return False
    windows = np.lib.stride_tricks.sliding_window_view(changes == 0, _FLAT_STRETCH, axis=1)
    return bool(windows.all(axis=2).any())
