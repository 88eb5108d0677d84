"""Checks of scalar arguments."""

import math
import warnings
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import UnitRootError, UnitRootWarning
from .callers import depth_in_package

_DEFAULT_SEED = 19960813
_MOST_VALUES = 20_000_000


def as_integer(value: Any, name: str, minimum: int | None = None) -> int:
    """Return a whole number of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise UnitRootError(f"{name} must be a whole number, not {value!r}.")
    if minimum is not None and int(value) < minimum:
        raise UnitRootError(f"{name} must be at least {minimum}, not {value}.")
    return int(value)


def as_real(value: Any, name: str, above: float = -math.inf, below: float = math.inf) -> float:
    """Return a finite number strictly between the bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not above < float(value) < below:
        bounds = {"above": above, "below": below}
        limits = [f" {word} {bound:g}" for word, bound in bounds.items() if math.isfinite(bound)]
        raise UnitRootError(f"{name} must be a finite number{' and'.join(limits)}, not {value!r}.")
    return float(value)


def as_level(value: Any, name: str = "alpha") -> float:
    """Return a probability strictly between 0 and 1."""
    return as_real(value, name, 0, 1)


def as_flag(value: Any, name: str) -> bool:
    """Return True or False, refusing values that are merely truthy."""
    if not isinstance(value, bool | np.bool_):
        raise UnitRootError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def as_choice(value: Any, name: str, choices: Collection[str], also: str = "") -> str:
    """Return one of `choices`, in any letter case. `also` names the other accepted forms."""
    if isinstance(value, str) and value.lower() in choices:
        return value.lower()
    listed = ", ".join(map(repr, choices)) + (f", or {also}" if also else "")
    raise UnitRootError(f"{name} must be one of {listed}, not {value!r}.")


def warn_if_ignored(reason: str, **given: bool) -> None:
    """Warn of each option that was `given`, although for some `reason` it can have no effect.

    Parameters
    ----------
    reason : str
        What follows "since" in the warning.
    **given : bool
        For each option's name, whether it differs from its default.
    """
    for name in (name for name, is_given in given.items() if is_given):
        message = f"The option {name} has no effect, since {reason}."
        warnings.warn(message, UnitRootWarning, depth_in_package())


def as_reps(value: Any) -> int:
    """Return a number of simulation draws whose results fit in memory."""
    return as_length(value, "reps", 19)


def as_length(value: Any, name: str = "nobs", minimum: int = 1) -> int:
    """Return a number of values that fits in memory."""
    length = as_integer(value, name, minimum)
    if length > _MOST_VALUES:
        raise UnitRootError(
            f"{name}={length:,} would not fit in memory: the limit is {_MOST_VALUES:,}."
        )
    return length


def as_seed(rng: Any) -> int:
    """Reduce a seed or generator to one integer, from which every random stream is derived."""
    if rng is None:
        return _DEFAULT_SEED
    if isinstance(rng, np.random.RandomState):
        return int(rng.randint(2**62, dtype=np.int64))
    try:
        return int(np.random.default_rng(rng).integers(2**62))
    except (TypeError, ValueError):
        raise UnitRootError(
            f"rng must be a non-negative integer or a numpy.random.Generator, not {rng!r}."
        ) from None
