"""Three series with one relation, y1 - y2, for studies of the error-correction model."""

from dataclasses import dataclass

import numpy as np
from hard_cases import BURN_IN, RealDynamics

SHOCK_FACTOR = np.linalg.cholesky(0.5 + 0.5 * np.eye(3))
MOMENTUM = 0.3


@dataclass(frozen=True)
class Correcting:
    """The first series alone corrects, at this `speed`.

    Changes are autocorrelated, and shocks correlate at 0.5 and grow `late`-fold in the last third.
    If `real`, the deviation and both walks have the short-run dynamics of real series instead.
    """

    speed: float
    late: float = 1.0
    real: bool = False

    def draw(self, rng, nobs):
        if self.real:
            walks = RealDynamics().draw(nobs, rng, 2)
            deviation = RealDynamics(1 - self.speed).draw(nobs, rng, 1)
            return np.vstack([walks[:1] + deviation, walks]).T
        shocks = rng.standard_normal((nobs + BURN_IN, 3)) @ SHOCK_FACTOR.T
        shocks[-nobs // 3 :] *= self.late
        return self._paths(shocks)[BURN_IN:]

    def responses(self, steps):
        """Return the true orthogonal responses, shaped (horizon, response, shock)."""
        return self._paths(np.concatenate([SHOCK_FACTOR[None], np.zeros((steps, 3, 3))]))

    def _paths(self, shocks):
        level, change, path = np.zeros_like(shocks[0]), 0.0, []
        for shock in shocks:
            change = MOMENTUM * change + shock
            change[0] -= self.speed * (level[0] - level[1])
            path.append(level := level + change)
        return np.array(path)
