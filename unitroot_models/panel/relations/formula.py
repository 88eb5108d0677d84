"""Evaluating a formula within each unit of a long frame."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import patsy

from ...errors import UnitRootError
from ...numerics import Array
from ...strategies.cycle import Cycle
from ...strategies.deterministics import Deterministics
from ...strategies.terms import (
    Constant,
    Fourier,
    Impulse,
    LevelShift,
    LinearTrend,
    NoTrend,
    Seasonal,
    TrendBreak,
)
from .reading import LongFrame

_TERMS: dict[str, Callable[..., Deterministics]] = {
    "level_shift": LevelShift,
    "trend_break": TrendBreak,
    "impulse": Impulse,
    "fourier": Fourier,
    "seasonal": Seasonal,
    "cycle": Cycle,
}


def evaluate_by_unit(
    formula: Any, long: LongFrame, eval_env: Any
) -> tuple[dict[Hashable, Array], Deterministics]:
    """Return a formula's variables on the rows of the frame, y first, and its terms.

    Each unit's rows are evaluated apart and in time order, so that ``x.shift()`` stays within it.
    Names are also looked up in the caller of the function that calls this.
    """
    if not isinstance(formula, str):
        raise UnitRootError(f"formula must be text such as 'y ~ x', not {type(formula).__name__}.")
    caller = patsy.EvalEnvironment.capture(eval_env, reference=2).with_outer_namespace({"np": np})
    try:
        sides = patsy.ModelDesc.from_formula(formula)
        regressors, terms = _split(sides.rhs_termlist, long, caller)
        if len(sides.lhs_termlist) != 1 or not regressors:
            raise UnitRootError(
                "The formula needs one series on its left and at least one on its right, as in "
                "'y ~ x + trend'. Wrap arithmetic in I(...)."
            )
        return _variables([*sides.lhs_termlist, *regressors], long, caller), terms
    except patsy.PatsyError as error:
        raise UnitRootError(f"The formula cannot be evaluated. {error}") from error


def _split(
    right: list[patsy.Term], long: LongFrame, caller: patsy.EvalEnvironment
) -> tuple[list[patsy.Term], Deterministics]:
    """Return the regressors on a formula's right, and its deterministic terms."""
    regressors, fixed = [], []
    line: Deterministics = Constant()
    for term in right:
        code = term.name()
        if code == "trend" and code not in long.frame:
            line = LinearTrend()
        elif len(term.factors) == 1 and code.partition("(")[0] in _TERMS and "(" in code:
            factor = term.factors[0]
            state: dict[str, Any] = {}
            factor.memorize_passes_needed(state, caller)
            fixed.append(factor.eval(state, _TERMS))
        elif term.factors:
            regressors.append(term)
    if patsy.INTERCEPT in right:
        return regressors, sum(fixed, line)
    if fixed or line != Constant():
        raise UnitRootError("A formula with deterministic terms needs its constant. Remove '0 +'.")
    return regressors, NoTrend()


def _variables(
    terms: list[patsy.Term], long: LongFrame, caller: patsy.EvalEnvironment
) -> dict[Hashable, Array]:
    description, keep = patsy.ModelDesc([], terms), patsy.NAAction(NA_types=[])
    columns: dict[Hashable, Array] = {t.name(): np.full(len(long.frame), np.nan) for t in terms}
    if len(columns) < len(terms):
        raise UnitRootError("The formula has the same series on both sides. Remove one.")
    for unit in long.row_numbers(np.ones(len(long.frame), dtype=bool), "raise").members:
        rows = unit.values.astype(int)
        # The logarithm of a negative number would otherwise pass for a missing value.
        with np.errstate(all="ignore", invalid="raise"):
            matrix = patsy.dmatrix(description, long.frame.iloc[rows], caller, keep)
        if matrix.design_info.column_names != list(columns) or len(matrix) != len(rows):
            raise UnitRootError(
                "Each variable of the formula must be one column of numbers from the frame. Every "
                "unit has its own constant already, so it needs no dummies."
            )
        for column, values in zip(columns.values(), np.asarray(matrix).T, strict=True):
            column[rows] = values
    return columns
