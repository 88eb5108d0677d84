"""What the tables for a paper share: a LaTeX float, and HTML for a word processor."""

import re
from abc import abstractmethod
from collections.abc import Sequence

from ..display.base import Displayed
from ..display.formatting import latex, one_line, width
from ..display.layout import Table, escape_html
from ..errors import UnitRootError

# About how many characters of a table fit the line of LaTeX's article class, at each size.
_SIZES = {r"\small": 72, r"\footnotesize": 80}
_RULE = "1px solid"


class PaperTable(Displayed):
    """A table that prints, and converts to HTML, LaTeX and CSV."""

    @abstractmethod
    def _content(self) -> tuple[str, Table, Sequence[str]]:
        """Return the title, the table and its notes, as a paper would have them."""

    def as_text(self) -> str:
        """Return plain text."""
        return str(self)

    def as_html(self) -> str:
        """Return an HTML fragment with its style inline, so that it pastes into Word."""
        title, table, notes = self._content()
        cells, rows = table.cells, []
        for i, row in enumerate(cells):
            rules = f"border-top:{_RULE};" * (i == 0)
            rules += f"border-bottom:{_RULE};" * (i in (0, len(cells) - 1))
            tag, line = "td" if i else "th", ""
            for j, cell in enumerate(row):
                style = f"text-align:{'left' if j < table.left else 'right'};padding:2px 6px;"
                style += "white-space:nowrap;" * (width(cell) <= 24)
                line += f'<{tag} style="{style}{rules}">{escape_html(cell)}</{tag}>'
            rows.append(f"<tr>{line}</tr>")
        parts = [
            f"<p><strong>{escape_html(title)}</strong></p>",
            '<table cellspacing="0" style="border-collapse:collapse">',
            *rows,
            "</table>",
            f'<p style="font-size:85%">{escape_html(one_line(" ".join(notes)))}</p>',
        ]
        # Entities survive in a file that is opened in any encoding.
        return "\n".join(parts).encode("ascii", "xmlcharrefreplace").decode()

    def as_latex(self, caption: str | None = None, label: str | None = None) -> str:
        """Return LaTeX that needs no package.

        Parameters
        ----------
        caption : str, optional
            Plain text, which is escaped. With this or a `label`, the table is a float.
        label : str, optional
            The key by which the paper refers to it.
        """
        title, table, notes = self._content()
        if label is not None and not re.fullmatch(r"[\w:./+ -]+", str(label)):
            raise UnitRootError(
                f"label may hold letters, digits, spaces and :./+-_ alone, not {label!r}."
            )
        characters = sum(max(map(width, column)) + 1 for column in zip(*table.cells, strict=True))
        size = next((size for size, most in _SIZES.items() if characters <= most), r"\scriptsize")
        heading = latex(one_line(title if caption is None else caption))
        body = [
            size + r"\setlength{\tabcolsep}{3pt}\renewcommand{\arraystretch}{1.15}",
            r"\makebox[\linewidth]{%",
            _typeset(table.latex()) + "}",
            r"\par\smallskip",
            rf"\parbox{{\linewidth}}{{{_typeset(latex(one_line(' '.join(notes))))}}}",
        ]
        if caption is None and label is None:
            title_line = rf"\textbf{{{heading}}}\par\smallskip"
            return "\n".join([r"\begin{center}", title_line, *body, r"\end{center}"])
        top = rf"\caption{{{heading}}}" + ("" if label is None else rf"\label{{{label}}}")
        lines = [r"\begin{table}[htbp]", r"\centering", top, r"\smallskip", *body, r"\end{table}"]
        return "\n".join(lines)

    def as_csv(self) -> str:
        """Return the printed table as CSV."""
        return str(self.summary().as_csv())

    def _repr_html_(self) -> str:
        return f'<div style="overflow-x:auto">\n{self.as_html()}\n</div>'

    def __repr__(self) -> str:
        return str(self)


def _typeset(text: str) -> str:
    """Set the minus signs of numbers, and raise their daggers."""
    text = re.sub(r"(?<=& )-(?=\d)", "$-$", text)
    text = text.replace("\N{DAGGER}", r"$^\dagger$")
    return text.replace("\N{DOUBLE DAGGER}", r"$^\ddagger$")
