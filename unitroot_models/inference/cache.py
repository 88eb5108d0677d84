"""The one store of what has been simulated or looked up.

A key holds everything on which its value depends. Work that rests on deterministic terms alone is
keyed by their values, so no user's code can change behind it; see `Span.key`.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Protocol, TypeVar, cast


class _HasSize(Protocol):
    @property
    def nbytes(self) -> int: ...


Stored = TypeVar("Stored")
Measured = TypeVar("Measured", bound=_HasSize)

_UNIT = 30_000  # bytes, as a few tabulated distributions take
_CAPACITY = 2048

_entries: OrderedDict[Hashable, tuple[object, int]] = OrderedDict()
_lock = threading.Lock()


def cached(key: Hashable, compute: Callable[[], Stored], weight: int = 1) -> Stored:
    """Return what is stored under `key`, computing it first if need be."""
    return _cached(key, compute, lambda _: weight)


def cached_by_size(key: Hashable, compute: Callable[[], Measured]) -> Measured:
    """Do the same for something whose weight is known only once it is computed."""
    return _cached(key, compute, lambda value: min(1 + value.nbytes // _UNIT, _CAPACITY // 2))


def _cached(key: Hashable, compute: Callable[[], Stored], weigh: Callable[[Stored], int]) -> Stored:
    with _lock:
        if (entry := _entries.get(key)) is not None:
            _entries.move_to_end(key)
            return cast(Stored, entry[0])
    value = compute()
    with _lock:
        _entries[key] = value, weigh(value)
        excess = sum(weight for _, weight in _entries.values()) - _CAPACITY
        while excess > 0:
            excess -= _entries.popitem(last=False)[1][1]
    return value


def forget() -> None:
    """Empty the store."""
    with _lock:
        _entries.clear()
