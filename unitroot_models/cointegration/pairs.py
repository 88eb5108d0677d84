"""Laying out every pair of some series, or the windows of one relation, for `relations.run`."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..batch.reading import read_collection
from ..errors import UnitRootError
from ..inputs.arguments import as_choice, as_flag, as_integer
from ..inputs.collection import Collection, from_windows
from ..inputs.labels import show
from ..inputs.sample import Sample
from ..inputs.several import read_regression
from ..model.several import side_by_side
from ..model.traits import Traits
from ..numerics import Array
from ..strategies.resolve import as_deterministics
from .pairs_results import PairsResults, RollingRelationResults
from .relations import Group, Job, Model, Relations, run

_MOST_PAIRS = 20_000_000


def fit_pairs(
    test: type[Model],
    traits: Traits,
    frame: Any,
    by: Any,
    time: Any,
    value: Any,
    arguments: dict[str, Any],
) -> PairsResults:
    """Implement ``CointegrationTest.fit_pairs``."""
    job = Job.split(test, traits, {"missing": "drop"} | arguments)
    given = read_collection(frame, by, time, value)
    count = len(given.names)
    if count < 2:
        raise UnitRootError("fit_pairs needs at least two series. For a long frame, pass by=.")
    if count * (count - 1) // 2 > _MOST_PAIRS:
        raise UnitRootError(
            f"The pairs of {count:,} series would not fit in memory: the limit is "
            f"{_MOST_PAIRS:,} pairs. Test the series in groups, with time down the rows."
        )
    samples, faults = _read_each(given)
    labels, readable = side_by_side(list(samples.values()))
    values = np.full((count, len(labels)), np.nan)
    values[list(samples)] = readable
    job.check(2, len(labels))

    series = np.column_stack(np.triu_indices(count, 1))
    errors = np.where(pd.isna(faults[series[:, 0]]), faults[series[:, 1]], faults[series[:, 0]])
    even = Sample.read(pd.Series(0.0, labels)).calendar.times is None
    starts, lengths, groups = _common_rows(~np.isnan(values), series, even and job.plain_terms)
    names = given.names.to_flat_index()
    wide = pd.DataFrame(values.T, labels, list(map(show, names)), copy=False)
    collection = Collection(
        names=pd.MultiIndex([names, names], series.T, names=["y", "x"]),
        matrix=values,
        rows=series[:, 0],
        starts=starts,
        lengths=lengths,
        labels=labels,
        original=partial(_pair, wide, series),
        uneven=np.full(len(series), not even),
        notes=given.notes,
    )
    fitted = run(job, Relations(collection, series, groups, ["hedge_ratio"], errors), "pairs")
    settings = {name: x for name, x in job.settings.items() if name in arguments}
    return PairsResults(replace(fitted, settings=settings), samples)


def fit_rolling(
    test: type[Model],
    traits: Traits,
    y: Any,
    x: Any,
    window: Any,
    step: Any,
    expanding: Any,
    time: Any,
    arguments: dict[str, Any],
) -> RollingRelationResults:
    """Implement ``CointegrationTest.rolling``."""
    job = Job.split(test, traits, arguments)
    missing = as_choice(job.settings.get("missing", "raise"), "missing", ("raise", "drop"))
    together = read_regression(y, x, "drop" if missing == "drop" else "keep", time)
    sample, names = together.sample, together.names[1:]
    if not sample.index.is_unique:
        raise UnitRootError(
            f"{sample.subject}: its labels repeat, so they cannot name windows. Pass the values "
            "alone, or index them by their dates."
        )
    job = replace(job, x=pd.DataFrame(together.values[1:].T, sample.index, names))
    if "trend" in job.settings:  # a window is labelled, so positions must become labels too
        trend = as_deterministics(job.settings["trend"]).aligned_with(sample)
        job = replace(job, settings=job.settings | {"trend": trend})
    job.check(len(together.names), len(sample))

    sizes = as_integer(window, "window", 1), as_integer(step, "step", 1)
    windows = from_windows(sample, *sizes, as_flag(expanding, "expanding"))
    # A window with a missing value is left to a single fit, which trims it or says where it is.
    blanks = np.append(0, np.isnan(together.values).any(axis=0).cumsum())
    whole = blanks[windows.starts + windows.lengths] == blanks[windows.starts]
    alike = windows.groups(not job.plain_terms)
    groups = [Group(members[whole[members]], slice(None)) for members in alike]
    count = len(windows.names)
    series = np.broadcast_to(np.arange(len(together.names)), (count, len(together.names)))
    ratios = ["hedge_ratio"] if len(names) == 1 else [f"hedge_ratio[{show(n)}]" for n in names]
    collection, errors = replace(windows, matrix=together.values), np.full(count, None, object)
    fitted = run(job, Relations(collection, series, groups, ratios, errors), "windows")
    return RollingRelationResults(fitted, names, ratios)


def _read_each(given: Collection) -> tuple[dict[int, Sample], Array]:
    """Return the series that can be read, by position, and the reason for each that cannot."""
    samples, faults = {}, np.full(len(given.names), None, dtype=object)
    for i, name in enumerate(given.names):
        try:
            samples[i] = replace(Sample.with_blanks(given.original(i)), name=name)
        except UnitRootError as error:
            faults[i] = str(error)
    if len(samples) < 2:
        reason = next(fault for fault in faults if fault is not None)
        raise UnitRootError(f"fit_pairs needs at least two series that can be read. {reason}")
    return samples, faults


def _common_rows(
    present: Array, series: Array, by_length: bool
) -> tuple[Array, Array, list[Group]]:
    """Return where each pair's common rows start, how far they reach, and the pairs in groups.

    With `by_length`, unbroken stretches of one length are alike wherever they start.
    """
    patterns, codes = np.unique(present, axis=0, return_inverse=True)
    first, second = np.sort(codes.ravel()[series], axis=1).T
    kinds, kind = np.unique(first * len(patterns) + second, return_inverse=True)
    starts, lengths, group = np.zeros((3, len(kinds)), dtype=int)
    keys: dict[Hashable, int] = {None: 0}  # pairs without a common row are in no group
    kept: list[Array | slice] = [slice(0)]
    for j, (a, b) in enumerate(zip(*np.divmod(kinds, len(patterns)), strict=True)):
        both = patterns[a] & patterns[b]
        if len(rows := np.flatnonzero(both)):
            starts[j], lengths[j] = rows[0], rows[-1] + 1 - rows[0]
            unbroken = len(rows) == lengths[j]
            key = len(rows) if unbroken and by_length else np.packbits(both).tobytes()
            if key not in keys:
                keys[key] = len(kept)
                kept.append(slice(None) if unbroken else both[rows[0] : rows[-1] + 1])
            group[j] = keys[key]
    order = np.argsort(group[kind], kind="stable")
    members = np.split(order, np.searchsorted(group[kind][order], range(1, len(kept))))
    return starts[kind], lengths[kind], list(map(Group, members[1:], kept[1:]))


def _pair(frame: pd.DataFrame, series: Array, position: int) -> pd.DataFrame:
    return frame.iloc[:, series[position]]
