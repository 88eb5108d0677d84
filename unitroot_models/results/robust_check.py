"""One fit's robust distributions, computed at most once and only when they are wanted."""

from dataclasses import dataclass, replace

from ..errors import UnitRootError
from ..inference.calibration import Calibration
from ..inference.null.lookup import Distributions
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..inference.robust.methods import Robust
from ..numerics import Array


@dataclass
class RobustCheck:
    """What a fit needs in order to find its robust p-value. `nulls` give the default one."""

    calibration: Calibration
    stack: Array
    evaluation: Evaluation
    nulls: Distributions
    options: FitOptions
    #: Why `if_quick` gave up, as the end of a sentence.
    obstacle: str | None = None
    _found: Robust | None = None

    def compute(self) -> Robust:
        """Return the robust distributions, however long they take."""
        return self._computed(self.options)

    def if_quick(self) -> Robust | None:
        """Return them unless the test has none, or a summary would have to wait for them."""
        if self._found is None and self.obstacle is None:
            try:
                self._computed(replace(self.options, allow_slow=False))
            except UnitRootError as error:
                self.obstacle = str(error)
        return self._found

    def _computed(self, options: FitOptions) -> Robust:
        if self._found is None:
            self._found = self.calibration.robust(self.stack, self.evaluation, self.nulls, options)
        return self._found
