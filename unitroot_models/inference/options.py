"""The checked arguments of ``fit``."""

import inspect
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..inputs.arguments import as_choice, as_flag, as_reps, as_seed
from .progress import UNASKED
from .workers import Workers


@dataclass(frozen=True)
class FitOptions:
    """The checked arguments of :meth:`UnitRootTest.fit`: `inference`, `reps`, `seed`, `robust`."""

    inference: str
    reps: int | None
    seed: int
    workers: Workers = field(default_factory=Workers)
    robust: bool = False
    #: Marks what was simulated within one call, during which a user's code stays as it is.
    call: bytes = field(default_factory=lambda: os.urandom(16), compare=False)
    #: Whether a long simulation was asked for. One that only a summary wants is given up.
    patient: bool = True

    @property
    def source(self) -> tuple[str, int | None, int]:
        """The options on which a null distribution depends."""
        return self.inference, self.reps, self.seed

    @property
    def in_words(self) -> str:
        """The inference, as a table of results names it."""
        return f"{self.inference}, robust" if self.robust else self.inference

    @classmethod
    def check(
        cls,
        inference: Any = "finite",
        reps: Any = None,
        rng: Any = None,
        n_jobs: Any = None,
        progress: Any = UNASKED,
        robust: Any = False,
    ) -> "FitOptions":
        """Validate what a user passed."""
        return cls(
            as_choice(inference, "inference", ("finite", "asymptotic", "bootstrap")),
            None if reps is None else as_reps(reps),
            as_seed(rng),
            Workers(n_jobs, progress),
            as_flag(robust, "robust"),
        )


def split_arguments(test: type, arguments: Mapping[str, Any]) -> tuple[dict[str, Any], FitOptions]:
    """Separate the arguments of a test's constructor from those of ``fit``."""
    # VarianceRatio's constructor has a `robust` of its own, and a user's may too.
    own = {"robust"} & inspect.signature(test).parameters.keys()
    of_fit = inspect.signature(FitOptions.check).parameters.keys() - own
    settings = {k: v for k, v in arguments.items() if k not in of_fit}
    return settings, FitOptions.check(**{k: v for k, v in arguments.items() if k in of_fit})
