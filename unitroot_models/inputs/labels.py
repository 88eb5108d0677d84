"""Index labels as text."""

import datetime
from collections.abc import Sequence

import pandas as pd


def show(label: object) -> str:
    """Return a label as text, without the midnight of a date."""
    if isinstance(label, datetime.datetime) and label is not pd.NaT:
        return str(label.date() if label.time() == datetime.time() else label)
    if isinstance(label, tuple):
        return f"({', '.join(map(show, label))})"
    return str(label)


def listed(items: Sequence[str], most: int = 4) -> str:
    """Join items for a sentence, counting those beyond the first few."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
