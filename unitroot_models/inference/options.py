"""The checked arguments of ``fit``."""

from dataclasses import dataclass, field
from typing import Any

from ..inputs.arguments import as_choice, as_reps, as_seed
from ..parallel import Workers


@dataclass(frozen=True)
class FitOptions:
    """Which null distribution to use, and how to draw it."""

    inference: str
    reps: int | None
    seed: int
    workers: Workers = field(default_factory=Workers)

    @classmethod
    def check(
        cls,
        inference: Any = "finite",
        reps: Any = None,
        rng: Any = None,
        n_jobs: Any = None,
        progress: Any = False,
    ) -> "FitOptions":
        """Validate what a user passed."""
        return cls(
            as_choice(inference, "inference", ("finite", "asymptotic", "bootstrap")),
            None if reps is None else as_reps(reps),
            as_seed(rng),
            Workers(n_jobs, progress),
        )
