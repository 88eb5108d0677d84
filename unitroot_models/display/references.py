"""The lines that close a summary: what a robust p-value is, and whom to cite."""

import re
from collections.abc import Iterable, Sequence

from .layout import Table

ROBUST_NOTE = (
    "The robust p-value is unitroot-models' own: it also allows for other dynamics that "
    "the data could have. See Robust p-values, in the Methods of its manual."
)
_AUTHORS_AND_YEAR = re.compile(r"(.+?) \((\d{4}[a-z]?)\)")
_INITIALS = re.compile(r"\b[^\W\d]\.(-[^\W\d]\.)?")
_MOST_AUTHORS = 3


def author_and_year(reference: str) -> str:
    """Return a citation as running text has it: "Said and Dickey (1984)".

    One that does not start with its authors and a year in brackets is returned whole.
    """
    if (match := _AUTHORS_AND_YEAR.match(reference)) is None:
        return reference.rstrip(".")
    parts = re.split(r",| and |&", _INITIALS.sub("", match[1]))
    *first, last = names = [name for part in parts if (name := part.strip())] or [match[1]]
    if len(names) > _MOST_AUTHORS:
        return f"{names[0]} et al. ({match[2]})"
    return f"{', '.join(first)} and {last} ({match[2]})" if first else f"{last} ({match[2]})"


def distinct(references: Iterable[str]) -> tuple[str, ...]:
    """Return some citations in their order, each once."""
    return tuple(dict.fromkeys(references))


def closing_notes(
    blocks: Sequence[Table], notes: Sequence[str], references: Sequence[str]
) -> list[str]:
    """Return a summary's notes, then a word on any robust p-value in it, and its references."""
    texts = [*notes, *(cell for block in blocks for row in block.cells for cell in row)]
    shows_robust = any(re.search(r"\b[Rr]obust p\b|robust\)", text) for text in texts)
    closed = [*notes, ROBUST_NOTE] if shows_robust else list(notes)
    if references:
        cited = "; ".join(map(author_and_year, references))
        closed.append(f"References: {cited}. In full: results.references.")
    return closed
