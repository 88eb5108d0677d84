"""Objects that are defined by their settings, and the keys that identify those settings."""

import hashlib
import inspect
import pickle
from collections.abc import Hashable
from types import BuiltinFunctionType, FunctionType
from typing import Any, ClassVar

import numpy as np

_PACKAGE = __name__.partition(".")[0] + "."
_SCALARS = {bool, int, float, complex, str, bytes, type(None)}


def is_builtin(definition: Any) -> bool:
    """Tell whether a class or method is this package's, as opposed to a user's."""
    return definition.__module__.startswith(_PACKAGE)


def attributes(value: object) -> dict[str, Any]:
    """Return everything stored on an instance, in its dictionary or in slots."""
    state = object.__getstate__(value)
    if isinstance(state, tuple):
        return {**(state[0] or {}), **state[1]}
    return dict(state) if isinstance(state, dict) else {}


def fingerprint(value: Any) -> Hashable:
    """Return a key that is equal for two values only if their contents are."""
    if type(value) in _SCALARS:
        return type(value), value
    if isinstance(value, dict):
        return tuple(value), tuple(map(fingerprint, value.values()))
    if isinstance(value, Value):
        return type(value), fingerprint(attributes(value))
    if isinstance(value, list | tuple):
        return type(value), tuple(map(fingerprint, value))
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        digest = hashlib.sha256(np.ascontiguousarray(value).data).digest()
        return value.shape, value.dtype.str, digest
    if isinstance(value, type | FunctionType | BuiltinFunctionType):
        return value
    try:
        return type(value), hashlib.sha256(pickle.dumps(value)).digest()
    except (pickle.PicklingError, TypeError, AttributeError):
        return object()  # unknown contents are equal to nothing


class Frozen:
    """Base class whose annotated settings can be assigned only once."""

    _write_once: ClassVar[frozenset[str]] = frozenset()

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if is_builtin(cls):
            cls._write_once |= frozenset(inspect.get_annotations(cls))

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._write_once and name in self.__dict__:
            raise AttributeError(
                f"{type(self).__name__} does not change after construction: "
                f"build a new one to set {name!r}."
            )
        super().__setattr__(name, value)


class Value(Frozen):
    """Base class of small objects that compare, hash and print by their settings."""

    @property
    def _is_builtin(self) -> bool:
        return is_builtin(type(self))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Value) and fingerprint(self) == fingerprint(other)
        )

    def __hash__(self) -> int:
        return hash(fingerprint(self))

    def __repr__(self) -> str:
        parameters = inspect.signature(type(self).__init__).parameters
        shown = [
            f"{name}={value!r}"
            for name, value in attributes(self).items()
            if name in parameters and fingerprint(value) != fingerprint(parameters[name].default)
        ]
        return f"{type(self).__name__}({', '.join(shown)})"
