"""Finding a model's null distribution: in memory, in the tables, or by simulation."""

import threading
import warnings
from collections import OrderedDict
from collections.abc import Hashable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import UnitRootWarning
from ..values import Value, attributes, fingerprint, is_builtin
from . import tables
from .distribution import NullDistribution
from .limit import NoLimitError, extrapolate
from .options import FitOptions
from .simulation import draw_statistics, gaussian_null, tabulate

if TYPE_CHECKING:
    from ..base import UnitRootTest

Distributions = Mapping[str, NullDistribution]

DEFAULT_REPS = 20_000
#: Longer samples are extrapolated from this length, or the limit from `_LIMIT_LENGTH`.
LONGEST_SIMULATED = 2000
_LIMIT_LENGTH = 640
_CACHE_SIZE = 1024

_cache: OrderedDict[Hashable, Distributions] = OrderedDict()
_lock = threading.Lock()


def gaussian_distributions(model: "UnitRootTest", options: FitOptions) -> Distributions:
    """Return the finite or asymptotic distribution of each of the model's statistics."""
    key = (_identity(model), options.inference, options.reps, options.seed)
    with _lock:
        if key in _cache:
            _cache.move_to_end(key)
            return _cache[key]
    found = _from_tables(model, options) or _simulated(model, options)
    with _lock:
        _cache[key] = found
        if len(_cache) > _CACHE_SIZE:
            _cache.popitem(last=False)
    return found


def _settings(model: "UnitRootTest") -> dict[str, Any]:
    settings = attributes(model)
    del settings["_data"]
    if is_builtin(type(model)):
        settings.pop("statistic", None)  # one simulation yields all of a family's statistics
    return settings


def _is_standard(model: "UnitRootTest") -> bool:
    """Tell whether the model and all its strategies are built in."""
    return is_builtin(type(model)) and all(
        value._is_builtin for value in vars(model).values() if isinstance(value, Value)
    )


def _identity(model: "UnitRootTest") -> Hashable:
    settings = fingerprint(_settings(model))
    if _is_standard(model):
        return model._family, settings
    # A user's code can also depend on class attributes, closures or globals. Its answers on
    # two fixed series expose those.
    return type(model), settings, model.tail, model.null, _probe(model).tobytes()


def _probe(model: "UnitRootTest", scale: float = 1.0) -> np.ndarray:
    paths = gaussian_null(model, np.random.default_rng(0), 2)
    return model._evaluate(scale * paths).statistics[model._statistic]


def table_key(model: "UnitRootTest") -> str:
    """Return the name under which a built-in model's distributions are shipped."""
    settings = {name: value for name, value in _settings(model).items() if name != "_nobs"}
    return f"{model._family}({', '.join(f'{k}={v!r}' for k, v in sorted(settings.items()))})"


def _from_tables(model: "UnitRootTest", options: FitOptions) -> Distributions | None:
    if options.reps is not None or model.trend._degree is None or not _is_standard(model):
        return None
    keys = table_key(model), table_key(model._resized(model._nobs, limit=True))
    nobs = model._nobs if options.inference == "finite" else None
    found = {name: tables.lookup(*keys, name, model.tail, nobs) for name in model._statistics}
    complete = {name: table for name, table in found.items() if table is not None}
    return complete if len(complete) == len(found) else None


def _simulated(model: "UnitRootTest", options: FitOptions) -> Distributions:
    reps, seed, workers = options.reps or DEFAULT_REPS, options.seed, options.workers
    if not _is_standard(model):
        _warn_if_units_matter(model)
    if options.inference == "asymptotic":
        try:
            return extrapolate(model, _LIMIT_LENGTH, reps, seed, workers, limit=True)
        except NoLimitError:  # it may only be slow to settle
            return extrapolate(model, 10 * _LIMIT_LENGTH, reps, seed, workers, limit=True)
    # Only built-in settings are known to carry over to another length.
    if model._nobs > LONGEST_SIMULATED and _is_standard(model):
        try:
            return extrapolate(model, LONGEST_SIMULATED, reps, seed, workers, limit=False)
        except NoLimitError:
            pass
    draws = draw_statistics(model, partial(gaussian_null, model), reps, seed, workers)
    return tabulate(draws, model.tail, f"finite sample (simulated, {reps:,} draws)")


def _warn_if_units_matter(model: "UnitRootTest") -> None:
    if not np.allclose(_probe(model), _probe(model, 4.0), rtol=1e-4, equal_nan=True):
        warnings.warn(
            f"The statistic of {type(model).__name__} changes with the units of the series, so "
            "its p-values hold only for shocks of variance 1. Divide it by a measure of scale.",
            UnitRootWarning,
            stacklevel=2,
        )
