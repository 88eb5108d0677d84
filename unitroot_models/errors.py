"""The package's error and warning."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any


class UnitRootError(ValueError):
    """The data or the settings cannot be tested. The message gives the cause and a remedy."""


class UnitRootWarning(UserWarning):
    """A result was produced, but part of it is missing or should not be trusted."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Name `subject` in any error raised inside, by code that sees only numbers."""
    try:
        yield
    except UnitRootError as error:
        if not str(error).startswith(subject):
            error.args = (f"{subject}: {error}",)
        raise


def warn_of_failures(reasons: Sequence[str], count: int, noun: str, stacklevel: int) -> None:
    """Warn once that some of `count` series or windows could not be tested."""
    if len(reasons):
        warnings.warn(
            f"{len(reasons)} of {count} {noun} could not be tested; the 'error' column of "
            f"to_frame() has the reasons. The first: {reasons[0]}",
            UnitRootWarning,
            stacklevel=stacklevel + 1,
        )


def optional_import(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This feature needs {module.partition('.')[0]}, which comes with the '{extra}' "
            f"extra: install unitroot-models[{extra}]."
        ) from error
