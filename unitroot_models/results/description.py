"""A test in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..strategies.values import changed


@dataclass(frozen=True)
class Description:
    """What a summary says of a test, whatever the data. See :meth:`UnitRootTest.describe`.

    Attributes
    ----------
    title, terms : str
        The summary's heading, and the deterministic terms.
    null, alternative : str
        The hypotheses, each a sentence.
    rejected, not_rejected : str
        The verdicts, which continue "At the 5% level ".
    labels : dict of str to str
        The statistics to show, and under what names. If it is empty, all are shown.
    facts : dict of str to str
        The settings, a row each.
    lag_choice : str
        How the lags were chosen, unless the evaluation's regression says so itself.
    notes : tuple of str
        Paragraphs that follow the verdict.
    short_null : str
        The null in a few words, for a table of several tests.
    """

    title: str
    terms: str
    null: str
    alternative: str
    rejected: str
    not_rejected: str
    short_null: str
    labels: Mapping[str, str] = field(default_factory=dict)
    facts: Mapping[str, object] = field(default_factory=dict)
    lag_choice: str = ""
    notes: tuple[str, ...] = ()
    # The lags and estimates are a parent class's, and say nothing of this test's statistic.
    inherited: bool = False

    def amend(self, **changes: Any) -> "Description":
        """Return a copy with `facts` and `notes` added to, and any other field replaced."""
        if unknown := changes.keys() - vars(self).keys():
            raise TypeError(f"A description has no {min(unknown)!r}. It has {list(vars(self))}.")
        notes = changes.get("notes", ())
        changes["notes"] = (*self.notes, *([notes] if isinstance(notes, str) else notes))
        changes["facts"] = {**self.facts, **changes.get("facts", {})}
        return changed(self, **changes)
