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
    references : tuple of str
        Citations: the test's paper, then those of its settings.
    departures : tuple of str
        A sentence on each way in which ``fit("published")`` differs from the paper, or could not
        be checked against it. No other inference prints them.
    published_title : str
        The heading of ``fit("published")``, if that is not `title` with "as published".
    published_assumption : str
        What the published test takes for granted, and the default does not. It follows "that".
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
    references: tuple[str, ...] = ()
    departures: tuple[str, ...] = ()
    published_title: str = ""
    published_assumption: str = "the paper's distribution holds in this sample"
    # The lags and estimates are a parent class's, and say nothing of this test's statistic.
    inherited: bool = False

    @property
    def departure_notes(self) -> list[str]:
        """The `departures` as a paragraph of a summary, if there are any."""
        return [f"Beside the paper: {' '.join(self.departures)}"] if self.departures else []

    def amend(self, **changes: Any) -> "Description":
        """Return a copy with some fields changed.

        `facts`, `notes`, `references` and `departures` are added to, and any other is replaced.
        """
        if unknown := changes.keys() - vars(self).keys():
            raise TypeError(f"A description has no {min(unknown)!r}. It has {list(vars(self))}.")
        for name in changes.keys() & {"notes", "references", "departures"}:
            added = changes[name]
            changes[name] = (*getattr(self, name), *([added] if isinstance(added, str) else added))
        changes["facts"] = {**self.facts, **changes.get("facts", {})}
        return changed(self, **changes)
