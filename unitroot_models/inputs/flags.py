"""The letters that Eurostat and other agencies write after a value, as in ``"7.5 p"``."""

import re
from collections.abc import Hashable
from typing import Any

import pandas as pd

from .labels import listed, show

_MEANINGS = {
    "b": "break in the series",
    "c": "confidential",
    "d": "definition differs",
    "e": "estimated",
    "f": "forecast",
    "i": "imputed",
    "n": "not significant",
    "p": "provisional",
    "r": "revised",
    "s": "the agency's estimate",
    "u": "low reliability",
    "z": "not applicable",
}
_LETTERS = f"[{''.join(_MEANINGS)}]{{1,4}}"
# Outside brackets a flag is in lower case and stands apart, unlike the billions of 1.2b or 1.2 B.
_FLAGGED = re.compile(rf"(.*[\d:%])(?:\s+({_LETTERS})|\s*[(\[]((?i:{_LETTERS}))[)\]])\s*").fullmatch


def split_flags(text: str) -> tuple[str, str]:
    """Return a value without its flags, and their letters."""
    match = None if text[-1:].isdigit() else _FLAGGED(text)
    return (match[1], (match[2] or match[3]).lower()) if match else (text, "")


def flag_cautions(cells: Any, index: pd.Index, name: Hashable = None) -> tuple[str, ...]:
    """Return a sentence that names the flags on some values and their dates, if there are any."""
    rows: dict[str, list[int]] = {}
    for i, cell in enumerate(() if cells.dtype.kind in "biuf" else cells):
        value, letters = split_flags(cell) if isinstance(cell, str) else ("", "")
        for letter in "" if value.strip() == ":" else dict.fromkeys(letters):
            rows.setdefault(letter, []).append(i)
    if not rows:
        return ()
    flags = "; ".join(
        f"'{letter}' ({_MEANINGS[letter]}) at {listed([show(x) for x in index[rows[letter]]], 3)}"
        for letter in sorted(rows)
    )
    whose = "" if name is None else f" of '{show(name)}'"
    harm = " A break in how a series is measured can pass for a trend or a unit root."
    return (
        f"Some values{whose} have flags, and are used as they are: {flags}.{harm * ('b' in rows)}",
    )
