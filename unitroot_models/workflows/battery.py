"""Running any test on stacks of series that share their dates."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..inference import tables
from ..inference.options import FitOptions
from ..inputs.sample import Sample
from ..model.procedure import TestProcedure
from ..numerics import Array

# Settings without a table are simulated, and a decision needs no more than this.
_DRAWS = 4000


@dataclass(frozen=True)
class Battery:
    """The dates of `sample`, and the options with which tests on them are fitted."""

    sample: Sample
    options: FitOptions
    _procedures: dict[Any, TestProcedure] = field(default_factory=dict)

    def procedure(self, test: Any, **settings: Any) -> TestProcedure:
        """Return a test with these settings, on these dates."""
        key = test, *settings.items()
        if key not in self._procedures:
            stand_in = replace(self.sample, values=Sample.placeholder(len(self.sample)).values)
            self._procedures[key] = test(stand_in, **settings).as_procedure()
        return self._procedures[key]

    def options_for(self, procedure: TestProcedure, robust: bool = False) -> FitOptions:
        """Return one test's options. Only tests of a unit root follow the inference asked for."""
        inference = (
            self.options.inference
            if procedure.guarded and procedure.test.null_process is None
            else "finite"
        )
        tabled = inference != "finite" or bool(tables.read(f"finite|{procedure.table}"))
        return replace(
            self.options, inference=inference, reps=None if tabled else _DRAWS, robust=robust
        )

    def pvalues(
        self,
        test: Any,
        y: Array,
        where: Array | None = None,
        *,
        robust: bool = False,
        **settings: Any,
    ) -> Array:
        """Return the p-values of the series `where` a mask is true, and NaN for the others."""
        rows = np.arange(len(y)) if where is None else np.flatnonzero(where)
        found = np.full(len(y), np.nan)
        if len(rows):
            procedure = self.procedure(test, **settings)
            options = self.options_for(procedure, robust)
            found[rows] = procedure.pvalues(y[rows], procedure.evaluate(y[rows]), options)
        return found

    def fit(self, test: Any, values: Array, *, robust: bool = False, **settings: Any) -> Any:
        """Return the full results behind one series' p-value."""
        model = test(replace(self.sample, values=values), **settings)
        return model.fit_with(self.options_for(model.as_procedure(), robust))

    def differenced(self, y: Array, lag: int = 1) -> tuple["Battery", Array]:
        """Return the battery for the changes over `lag` periods, and those of a stack."""
        return Battery(self.sample.difference(lag), self.options), self.sample.changes(y, lag)
