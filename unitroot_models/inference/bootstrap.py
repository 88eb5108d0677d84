"""The sieve wild bootstrap (Cavaliere and Taylor 2009)."""

from dataclasses import replace
from typing import TYPE_CHECKING

from .distribution import Tabulated
from .options import FitOptions
from .simulation import draw_statistics, tabulate

if TYPE_CHECKING:
    from ..base import UnitRootTest

DEFAULT_REPS = 1999


def bootstrap_distributions(model: "UnitRootTest", options: FitOptions) -> dict[str, Tabulated]:
    """Return the bootstrap distribution of each of the model's statistics."""
    sieve, reps = model._sieve(), options.reps or DEFAULT_REPS
    if not model._span.has_constant:  # the starting level then matters, so keep the data's
        sieve = replace(sieve, start=float(model._data.stack[0, 0]))
    draws = draw_statistics(model, sieve, reps, options.seed, options.workers)
    description = f"wild bootstrap (AR({len(sieve.phi)}) sieve, {reps:,} draws)"
    return tabulate(draws, model.tail, description)
