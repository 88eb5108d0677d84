"""Reading the shipped tables, which `unitroot_models.make_tables` writes.

There is one archive a family of tests, whose members are named ``kind|table|statistic``. Each row
of a member holds a length, the number of draws behind it, and then the values.
"""

from functools import cache
from pathlib import Path

import numpy as np

from ...numerics import Array
from ..procedure import Procedure
from .distribution import ByLag, Tabulated, probit_grid

FOLDER = Path(__file__).with_name("shipped")
PROBABILITIES = probit_grid(1e-4, 101)
#: Joins a statistic's name to the fewest lags of a group.
FROM_LAG = " from lag "


@cache
def _members() -> dict[str, dict[str, Path]]:
    members: dict[str, dict[str, Path]] = {}
    for path in sorted(FOLDER.glob("*.npz")):
        with np.load(path) as archive:
            for table, _, name in (member.rpartition("|") for member in archive.files):
                members.setdefault(table, {})[name] = path
    return members


@cache
def read(table: str) -> dict[str, Array]:
    """Return the arrays shipped under a name, by statistic."""
    if not (names := _members().get(table)):
        return {}
    with np.load(next(iter(names.values()))) as archive:
        return {name: archive[f"{table}|{name}"].astype(float) for name in names}


def interpolate(rows: Array, nobs: int) -> tuple[int, Array]:
    """Return the draws and values at `nobs`: linear in 1/T, or the last row's beyond it."""
    lengths = rows[:, 0]
    if nobs >= lengths[-1]:
        return int(rows[-1, 1]), rows[-1, 2:]
    j = max(int(np.searchsorted(lengths, nobs)), 1)
    share = (1 / lengths[j - 1] - 1 / nobs) / (1 / lengths[j - 1] - 1 / lengths[j])
    return int(rows[j - 1 : j + 1, 1].min()), (1 - share) * rows[j - 1, 2:] + share * rows[j, 2:]


def lookup(procedure: Procedure, *, finite: bool) -> dict[str, Tabulated]:
    """Return the shipped distributions at the procedure's length or in the limit, if any apply."""
    nobs, tables = procedure.nobs, read(f"finite|{procedure.table}") if finite else {}
    if procedure.table is None or (finite and not tables):
        return {}
    limits = read(f"limit|{procedure.resized(nobs, limit=True).table}")
    groups: dict[str, dict[int, Tabulated]] = {}
    for member, rows in (tables if finite else limits).items():
        name, _, edge = member.partition(FROM_LAG)
        if finite and not edge and name in limits:
            rows = np.vstack([rows, limits[name]])
        if finite and (nobs < rows[0, 0] or (edge and nobs > rows[-1, 0])):
            continue
        draws, quantiles = interpolate(rows, nobs) if finite else (int(rows[0, 1]), rows[0, 2:])
        where = f" at T = {rows[-1, 0]:,.0f}" if nobs > rows[-1, 0] else ""
        source = f"{'finite sample' if finite else 'asymptotic'} (table{where}, {draws:,} draws)"
        null = Tabulated(quantiles, PROBABILITIES, procedure.tail(name), source, heavy=bool(edge))
        null.resolution = max(null.resolution, 1 / draws)
        groups.setdefault(name, {})[int(edge or -1)] = null
    return {
        name: ByLag(each.pop(-1), each) if len(each) > 1 else each[-1]
        for name, each in groups.items()
    }
