"""What every kind of result shares: a summary, and showing itself in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .layout import Table

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary


class Displayed(ABC):
    """Base class of results."""

    __test__ = False  # keeps a user's pytest from collecting TestResults

    @abstractmethod
    def summary(self) -> "Summary":
        """Return the summary, which prints and has ``as_html``, ``as_latex`` and ``as_csv``."""

    def __str__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return str(self.summary().as_html())


def report(title: str, blocks: Sequence[Table], notes: Sequence[str] = ()) -> "Summary":
    """Build a summary."""
    from .summary import Report

    return Report(title, blocks, notes)


def abridged(count: int, most: int) -> list[int | None]:
    """Return the rows to show of a long table, with None for the gap."""
    if count <= most:
        return list(range(count))
    return [*range(most - most // 2), None, *range(count - most // 2, count)]
