"""A statsmodels ``Summary`` that fits 80 columns and keeps users' text as text.

statsmodels is slow to import, so this module is loaded only when a summary is asked for.
"""

import csv
import io
from collections.abc import Sequence
from typing import Any

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

from .formatting import one_line, spreadsheet
from .layout import WIDTH, Table, escape_html, wrap
from .tex import latex


class _SafeTable(SimpleTable):
    """One of ``summary().tables``, which keeps text as text as the whole summary does."""

    def __init__(self, block: Table) -> None:
        super().__init__(block.cells)
        self._block = block

    def as_html(self, **formats: Any) -> str:
        return self._block.html()

    def as_latex_tabular(self, *args: Any, **formats: Any) -> str:
        return self._block.latex()

    def as_csv(self, **formats: Any) -> str:
        return _csv(self._block.cells)

    def _repr_latex_(self) -> None:
        """Leave notebooks to the HTML."""


def _csv(rows: list[list[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(spreadsheet, row) for row in rows)
    return buffer.getvalue()


class Report(Summary):
    """A title, tables and closing paragraphs."""

    def __init__(self, title: str, blocks: Sequence[Table], notes: Sequence[str]) -> None:
        super().__init__()
        self._title = one_line(title)
        self._blocks = [block for block in blocks if block.rows]
        self.tables = [_SafeTable(block) for block in self._blocks]
        self.extra_txt = "\n".join(map(one_line, notes))

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_latex_(self) -> None:
        """Leave notebooks to the HTML: their mathematics renderer cannot set a table."""

    @property
    def _notes(self) -> list[str]:
        return (self.extra_txt or "").splitlines()

    def as_text(self) -> str:
        """Return plain text."""
        lines = [line.center(WIDTH).rstrip() for line in wrap(self._title, WIDTH)]
        for block in self._blocks:
            lines += ["=" * WIDTH, *block.text()]
        notes = ["\n".join(wrap(note, WIDTH)) for note in self._notes]
        return "\n".join([*lines, "=" * WIDTH, "\n\n".join(notes)]).rstrip()

    def as_html(self) -> str:
        """Return an HTML fragment."""
        paragraph = '<p style="margin:.5em 0;overflow-wrap:anywhere">{}</p>'.format
        parts = [paragraph(f"<strong>{escape_html(self._title)}</strong>")]
        parts += [block.html() for block in self._blocks]
        parts += [paragraph(escape_html(note)) for note in self._notes]
        return '<div style="max-width:52em;overflow-x:auto">\n' + "\n".join(parts) + "\n</div>"

    def as_latex(self) -> str:
        """Return LaTeX that needs no package, and fits the line of the ``article`` class."""
        parts = [
            rf"\textbf{{{latex(self._title, True)}}}",
            *(block.latex() for block in self._blocks),
        ]
        body = "\n\n\\medskip\n".join(parts)
        notes = "\n\n\\smallskip\n".join(latex(note, True) for note in self._notes)
        closing = f"\n\\begin{{flushleft}}\n{notes}\n\\end{{flushleft}}" if notes else ""
        return f"\\begin{{center}}\n{body}\n\\end{{center}}{closing}"

    def as_csv(self) -> str:
        """Return CSV, with an apostrophe before text that a spreadsheet would run."""
        rows = [[self._title]]
        for block in self._blocks:
            rows += [*block.cells, []]
        return _csv(rows + [[note] for note in self._notes])
