"""Reading the units of a panel onto one calendar."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..batch.reading import read_collection
from ..errors import UnitRootError, about
from ..inputs.dates.matching import share_rows
from ..inputs.labels import listed
from ..inputs.sample import NoObservationsError, Sample
from ..inputs.several import Together


def read_panel(
    frame: Any, by: Any, time: Any, value: Any, missing: str, leave_out: Collection[Hashable] = ()
) -> Together:
    """Read a wide or a long frame as ``fit_many`` does, without the units in `leave_out`."""
    collection = read_collection(frame, by, time, value)
    if len(collection.names) < 2:
        raise UnitRootError("A panel needs at least two series. For a long frame, pass by=.")
    names, members, empty = [], [], []
    for i, name in enumerate(collection.names):
        if name in leave_out:
            continue
        try:
            members.append(Sample.read(collection.original(i), missing))
            names.append(name)
        except NoObservationsError:
            empty.append(name)
    if len(members) < 2:
        unusable = listed([repr(name) for name in (*empty, *leave_out)])
        raise UnitRootError(f"A panel needs at least two series, and {unusable} cannot be used.")
    with about("The data"):
        labels, places = share_rows(members)
    values = np.full((len(members), len(labels)), np.nan)
    for row, member, place in zip(values, members, places, strict=True):
        row[place] = member.values
    present = np.where(np.isnan(values).all(axis=0), np.nan, 0.0)
    whole = Sample.read(pd.Series(present, labels, name=f"{len(members):,} units"), "drop")
    sample = replace(whole, notes=collection.notes)
    return Together(names, values[:, whole.rows], sample, members, tuple(empty))
