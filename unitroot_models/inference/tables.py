"""Reading the shipped tables, which `unitroot_models.make_tables` writes."""

from functools import cache
from pathlib import Path

import numpy as np

from ..numerics import Array
from .distribution import Tabulated, probit_grid
from .procedure import Procedure

PATH = Path(__file__).with_name("tables.npz")

#: Every short length, then both sides of each step in the default maximum lag while that matters.
LENGTHS = (
    *range(15, 41),
    *(44, 48, 49, 60, 70, 71, 85, 99, 100, 120, 137, 138, 160, 185, 186, 215),
    *(250, 350, 500, 1000, 2000),
)
PROBABILITIES = probit_grid(1e-4, 101)
DRAWS = 100_000
LIMIT_DRAWS = 400_000


@cache
def _members() -> dict[str, list[str]]:
    """Return the statistics shipped for each procedure; members are named ``kind|table|name``."""
    members: dict[str, list[str]] = {}
    if PATH.exists():  # it does not while the tables are first being generated
        with np.load(PATH) as archive:
            for table, _, name in (member.rpartition("|") for member in archive.files):
                members.setdefault(table, []).append(name)
    return members


@cache
def read(table: str) -> dict[str, Array]:
    """Return the arrays shipped under a name, by statistic."""
    if table not in _members():
        return {}
    with np.load(PATH) as archive:
        return {name: archive[f"{table}|{name}"].astype(float) for name in _members()[table]}


def interpolate(lengths: Array, rows: Array, nobs: int) -> Array:
    """Return the row for `nobs`, linear in 1/T between its neighbours."""
    j = min(max(int(np.searchsorted(lengths, nobs)), 1), len(lengths) - 1)
    share = (1 / lengths[j - 1] - 1 / nobs) / (1 / lengths[j - 1] - 1 / lengths[j])
    return (1 - share) * rows[j - 1] + share * rows[j]


def lookup(procedure: Procedure, *, finite: bool) -> dict[str, Tabulated] | None:
    """Return the shipped distributions at the procedure's length or in the limit, if any apply."""
    nobs = procedure.nobs
    if procedure.table is None or (finite and nobs < LENGTHS[0]):
        return None
    quantiles = read(f"limit|{procedure.resized(nobs, limit=True).table}")
    source = f"asymptotic (table, {LIMIT_DRAWS:,} draws)"
    if finite:
        lengths, source = np.array([*LENGTHS, np.inf]), f"finite sample (table, {DRAWS:,} draws)"
        quantiles = {
            name: interpolate(lengths, np.vstack([rows, quantiles[name]]), nobs)
            for name, rows in read(f"finite|{procedure.table}").items()
        }
    return {
        name: Tabulated(row, PROBABILITIES, procedure.tail(name), source)
        for name, row in quantiles.items()
    }
