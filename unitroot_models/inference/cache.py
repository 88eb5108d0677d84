"""The one store of what has been simulated or looked up.

A key holds everything on which its value depends. Work that rests on deterministic terms alone is
keyed by their values, so no user's code can change behind it; see `Span.key`.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Stored = TypeVar("Stored")

_CAPACITY = 2048  # in units of a few tabulated distributions, about 30 kB

_entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
_lock = threading.Lock()


def remembered(key: Hashable, compute: Callable[[], Stored], weight: int = 1) -> Stored:
    """Return what is stored under `key`, computing it first if need be."""
    with _lock:
        if (entry := _entries.get(key)) is not None:
            _entries.move_to_end(key)
            return entry[0]
    value = compute()
    with _lock:
        _entries[key] = value, weight
        excess = sum(weight for _, weight in _entries.values()) - _CAPACITY
        while excess > 0:
            excess -= _entries.popitem(last=False)[1][1]
    return value


def forget() -> None:
    """Empty the store."""
    with _lock:
        _entries.clear()
