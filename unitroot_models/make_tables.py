"""Regenerate the shipped tables: ``python -m unitroot_models.make_tables``.

Every test at a given length is run on the same shocks, and tests of one family share their
regressions. The output does not depend on the number of workers.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from .inference import tables
from .inference.limit import extrapolate
from .inference.simulation import Draws, simulate, usable
from .inference.workers import Workers
from .inputs.sample import Sample
from .model.base import UnitRootTest
from .model.procedure import TestProcedure
from .numerics import Array
from .stationarity.kpss import KPSS
from .strategies.terms import LinearTrend
from .trend import median_unbiased
from .unit_root.adf import ADF
from .unit_root.ng_perron import NgPerron
from .unit_root.phillips_perron import PhillipsPerron
from .unit_root.point_optimal import ERSPointOptimal
from .unit_root.qd_adf import QDDetrendedADF
from .unit_root.union import UnionOfRejections
from .unit_root.zivot_andrews import ZivotAndrews

_SEED = 1996
_LIMIT_LENGTH = 1000
_MEDIAN_DRAWS = 40_000


def _models(nobs: int) -> Iterator[UnitRootTest]:
    y = Sample.placeholder(nobs)
    for trend in ("n", "c", "ct"):
        for lags in ("bic", "aic", "maic", 0):
            yield from (test(y, trend, lags) for test in (ADF, QDDetrendedADF, ERSPointOptimal))
        yield PhillipsPerron(y, trend)
    for trend in ("c", "ct"):
        yield from (test(y, trend) for test in (NgPerron, UnionOfRejections, KPSS))
    yield from (ZivotAndrews(y, break_in=kind) for kind in ("level", "trend", "both"))


def _shared_block(procedures: list[TestProcedure], rng: np.random.Generator, count: int) -> Draws:
    shocks = rng.standard_normal((count, procedures[0].nobs))
    series = {null: null.paths(shocks) for null in {each.null_process for each in procedures}}
    return {
        (j, name): values
        for j, each in enumerate(procedures)
        for name, values in each.statistics(series[each.null_process]).items()
    }


def _at_length(nobs: int) -> dict[str, Array]:
    procedures = [model.as_procedure() for model in _models(nobs)]
    draws = simulate(
        partial(_shared_block, procedures), nobs, tables.DRAWS, _SEED + nobs, Workers()
    )
    rows = {
        f"finite|{procedures[j].table}|{name}": np.quantile(
            values, tables.PROBABILITIES, method="weibull"
        )
        for (j, name), values in usable(draws).items()
    }
    span = LinearTrend().spanned(nobs)
    return rows | {"median|ct": median_unbiased.simulate_medians(span, _MEDIAN_DRAWS)}


def _in_the_limit(key: str, procedure: TestProcedure) -> dict[str, Array]:
    limits = extrapolate(procedure, _LIMIT_LENGTH, tables.LIMIT_DRAWS, _SEED, Workers(), limit=True)
    return {f"limit|{key}|{name}": null.ppf(tables.PROBABILITIES) for name, null in limits.items()}


def main() -> None:
    """Simulate every table and write the archive."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=-1, help="worker processes (default: all)")
    parser.add_argument("--output", type=Path, default=tables.PATH, help="the archive to write")
    arguments = parser.parse_args()
    run = partial(Workers(arguments.jobs, progress=True).map, threads=False)

    archive: dict[str, Array] = {}
    wanted = [*_models(_LIMIT_LENGTH), ADF(Sample.placeholder(_LIMIT_LENGTH), "ctt")]
    procedures = [model.as_procedure() for model in wanted]
    models = {each.resized(_LIMIT_LENGTH, limit=True).table: each for each in procedures}
    for limits in run(_in_the_limit, models.items(), count=len(models), label="limits"):
        archive |= limits
    tasks = [(nobs,) for nobs in reversed(tables.LENGTHS)]  # the longest first, to end together
    rows = list(run(_at_length, tasks, count=len(tasks), label="lengths"))[::-1]
    archive |= {name: np.array([row[name] for row in rows]) for name in rows[0]}
    compact = {name: table.astype(np.float32) for name, table in archive.items()}
    np.savez_compressed(arguments.output, **compact)  # type: ignore[arg-type]


if __name__ == "__main__":
    main()
