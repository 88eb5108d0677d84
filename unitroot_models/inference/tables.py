"""Reading the shipped tables, which `unitroot_models.make_tables` writes."""

from functools import cache
from pathlib import Path

import numpy as np

from ..numerics import Array
from .distribution import Tabulated, probit_grid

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
def _members() -> frozenset[str]:
    if not PATH.exists():  # while the tables are first being generated
        return frozenset()
    with np.load(PATH) as archive:
        return frozenset(archive.files)


@cache
def read(name: str) -> Array | None:
    """Return one array of the archive, or None if it is not shipped."""
    if name not in _members():
        return None
    with np.load(PATH) as archive:
        return archive[name].astype(float)


def interpolate(lengths: Array, rows: Array, nobs: int) -> Array:
    """Return the row for `nobs`, linear in 1/T between its neighbours."""
    j = min(max(int(np.searchsorted(lengths, nobs)), 1), len(lengths) - 1)
    share = (1 / lengths[j - 1] - 1 / nobs) / (1 / lengths[j - 1] - 1 / lengths[j])
    return (1 - share) * rows[j - 1] + share * rows[j]


def lookup(
    key: str, limit_key: str, statistic: str, tail: str, nobs: int | None
) -> Tabulated | None:
    """Return a shipped distribution at length `nobs`, or in the limit for None."""
    limit = read(f"limit|{limit_key}|{statistic}")
    if limit is None:
        return None
    if nobs is None:
        return Tabulated(limit, PROBABILITIES, tail, f"asymptotic (table, {LIMIT_DRAWS:,} draws)")
    finite = read(f"finite|{key}|{statistic}")
    if finite is None or nobs < LENGTHS[0]:
        return None
    quantiles = interpolate(np.array([*LENGTHS, np.inf]), np.vstack([finite, limit]), nobs)
    return Tabulated(quantiles, PROBABILITIES, tail, f"finite sample (table, {DRAWS:,} draws)")
