"""Making the decision for one series, or for all those of a frame in stacks."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..errors import UnitRootError, about, warn_of_failures
from ..inference.workers import Workers
from ..inputs.collection import Collection
from ..inputs.sample import Sample
from ..numerics import Array, stack_size
from ..numerics.screening import magnitudes
from ..strategies.resolve import resolve
from ..strategies.screening import Data, screen
from .battery import Battery
from .case import Case
from .decision import SHORTEST, Findings, Question, decide


def decide_one(sample: Sample, question: Question) -> Case:
    """Return the decision on one series, or say why there is none."""
    with about(sample.subject):
        if len(sample) < SHORTEST:
            raise UnitRootError(
                f"it is too short, with {len(sample)} observations. A verdict needs at "
                f"least {SHORTEST}."
            )
        data = Data.screened(sample, resolve("ct", sample))
        found = _decided(sample, data.stack, np.array([data.unit]), question)
        if np.isnan(found["unit_root_pvalue"][0] + found["slope_pvalue"][0]):
            raise UnitRootError(
                "it follows an exact rule, so there is no random variation to test."
            )
    return Case(sample, {name: values.tolist()[0] for name, values in found.items()}, question)


def _decided(sample: Sample, y: Array, units: Array, question: Question) -> Findings:
    with np.errstate(all="ignore"):
        found = decide(Battery(sample, question.options), y, question)
    return found | {
        "slope": found["slope"] * units,
        "unit": units,
        "nobs": np.full(len(y), y.shape[1]),
    }


@dataclass(frozen=True)
class Caseload:
    """The findings on each series of a collection, or the reason that it has none."""

    collection: Collection
    question: Question
    missing: str
    outcomes: list[dict[str, Any] | str]

    @classmethod
    def decide(
        cls, collection: Collection, question: Question, missing: str, workers: Workers
    ) -> "Caseload":
        """Decide every series, in stacks wherever they share their dates."""
        outcomes: list[Any] = [None] * len(collection.names)
        # Each series of a long frame or a mapping may have a frequency of its own.
        groups = collection.groups(len(collection.matrix) == 1 and question.period is None)
        stacks = [
            piece
            for members in groups
            for piece in np.array_split(
                members, -(-len(members) // (stack_size(collection.lengths[members[0]]) // 2 + 1))
            )
        ]
        tasks = (
            (collection.original(members[0]), collection.stack(members), question)
            for members in stacks
        )
        parts = workers.map(_decide_stack, tasks, count=len(stacks), label="series", threads=True)
        for members, rows in zip(stacks, parts, strict=True):
            for i, row in rows.items():
                outcomes[members[i]] = row
        for i in (i for i, outcome in enumerate(outcomes) if outcome is None):
            try:
                outcomes[i] = decide_one(
                    Sample.read(collection.original(i), missing), question
                ).found
            except UnitRootError as error:
                outcomes[i] = str(error)
        warn_of_failures(
            [outcome for outcome in outcomes if isinstance(outcome, str)],
            len(outcomes),
            "series",
            4,
        )
        return cls(collection, question, missing, outcomes)

    def case(self, name: Any) -> Case:
        """Return one series' case."""
        position = self.collection.names.get_loc(name)
        if isinstance(outcome := self.outcomes[position], str):
            raise UnitRootError(outcome)
        return Case(
            Sample.read(self.collection.original(position), self.missing), outcome, self.question
        )

    def table(
        self, row: Callable[[dict[str, Any]], dict[str, Any]], blank: dict[str, Any]
    ) -> pd.DataFrame:
        """Return ``row(findings)`` for each series, with the column ``error``."""
        names, failed = self.collection.names, [isinstance(each, str) for each in self.outcomes]
        rows = [blank if isinstance(each, str) else row(each) for each in self.outcomes]
        errors = [each if bad else None for each, bad in zip(self.outcomes, failed, strict=True)]
        return pd.DataFrame(rows, names).assign(error=pd.Series(errors, names, dtype=object))


def _decide_stack(example: Any, y: Array, question: Question) -> dict[int, dict[str, Any]]:
    """Return the findings by row, leaving out series that need a decision of their own."""
    usable = np.flatnonzero(np.isfinite(magnitudes(y)))
    with suppress(UnitRootError):
        sample = Sample.with_blanks(example)
        if len(usable) and len(sample) == y.shape[1] >= SHORTEST:
            y, units, faults = screen(y[usable], resolve("ct", sample))
            y, units, usable = (np.delete(a, list(faults), axis=0) for a in (y, units, usable))
            found = pd.DataFrame(_decided(sample, y, units, question), usable) if len(y) else None
            if found is not None:
                return found.dropna(subset=["unit_root_pvalue", "slope_pvalue"]).to_dict("index")
    return {}
