"""The package's error, warning and caution."""

import warnings
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Self


class UnitRootError(ValueError):
    """The data or the settings cannot be tested. The message gives the cause and a remedy."""


class UnitRootWarning(UserWarning):
    """A result was produced, but part of it is missing or should not be trusted."""


class Caution(str):
    """A sentence on what may make a result mislead, whose `kind` lets a program pick it out."""

    kind: str

    def __new__(cls, text: str, kind: str = "assumption") -> Self:
        """Return the sentence. One that is a caution already keeps its kind."""
        caution = super().__new__(cls, text)
        caution.kind = getattr(text, "kind", kind)
        return caution


class about:  # a class, since every fit enters several and a generator is slower
    """Name `subject` in any error raised inside, by code that sees only numbers."""

    def __init__(self, subject: str) -> None:
        self._subject = subject

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, UnitRootError) and not str(error).startswith(self._subject):
            error.args = (f"{self._subject}: {error}",)


def warn_of_failures(reasons: Sequence[str], count: int, noun: str, stacklevel: int) -> None:
    """Warn once that some of `count` series or windows could not be tested."""
    if len(reasons):
        warnings.warn(
            f"{len(reasons)} of {count} {noun} could not be tested; the 'error' column of "
            f"to_frame() has the reasons. The first: {reasons[0]}",
            UnitRootWarning,
            stacklevel=stacklevel + 1,
        )


def optional_import(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This feature needs {module.partition('.')[0]}, which comes with the '{extra}' "
            f"extra: install unitroot-models[{extra}]."
        ) from error
