"""The checks on one fit, which are computed at most once and only when they are wanted."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from ..errors import UnitRootError
from ..inference.options import FitOptions

Found = TypeVar("Found")


class Deferred(Generic[Found]):
    """A computation that may need a long simulation, which a summary does not wait for."""

    def __init__(self, find: Callable[[FitOptions], Found], options: FitOptions) -> None:
        self._find, self._options = find, options
        self._found: Found | None = None
        #: Why `if_quick` gave up, as the end of a sentence.
        self.obstacle: str | None = None

    def compute(self) -> Found:
        """Return the result, even if simulating it is slow."""
        if self._found is None:
            self._found = self._find(self._options)
        return self._found

    def if_quick(self) -> Found | None:
        """Return the result unless the test has none, or a summary would have to wait for it."""
        if self._found is None and self.obstacle is None:
            try:
                self._found = self._find(replace(self._options, allow_slow=False))
            except UnitRootError as error:
                self.obstacle = str(error)
        return self._found
