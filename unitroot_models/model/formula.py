"""Evaluating a patsy formula into a series and its deterministic terms."""

import ast
from typing import Any

import numpy as np
import pandas as pd
import patsy

from ..errors import UnitRootError, about
from ..inputs.conversion import as_array
from ..inputs.labels import show
from ..inputs.sample import Sample
from ..numerics import Array
from ..strategies.deterministics import Deterministics
from ..strategies.terms import Fourier, LevelShift, NoTrend, Regressors, Seasonal, TrendBreak

_TIME_TERMS = {"trend", "level_shift", "trend_break", "fourier", "seasonal"}
_PURE_FUNCTIONS = {"I", "np"}


def evaluate(formula: str, data: Any, eval_env: Any, missing: str) -> tuple[Any, Deterministics]:
    """Return the left side of a formula, and the terms on its right."""
    if not isinstance(formula, str):
        raise UnitRootError(
            f"formula must be text such as 'y ~ trend', not {type(formula).__name__}."
        )
    if isinstance(data, pd.Series):
        data = data.to_frame()
    data = {} if data is None else data
    caller = patsy.EvalEnvironment.capture(eval_env, reference=2).with_outer_namespace({"np": np})
    try:
        description = patsy.ModelDesc.from_formula(formula)
        endog = _left_side(description, data, caller)
        terms = description.rhs_termlist
        return _with_terms(endog, terms, data, caller, missing) if terms else (endog, NoTrend())
    except patsy.PatsyError as error:
        if isinstance(error.__cause__, UnitRootError):
            raise error.__cause__ from None
        raise UnitRootError(f"The formula cannot be evaluated. {error}") from error


def _left_side(description: Any, data: Any, caller: Any) -> pd.Series:
    """Evaluate the series outside patsy's matrices, which would drop rows and recode values."""
    terms = description.lhs_termlist
    if len(terms) != 1 or len(terms[0].factors) != 1:
        raise UnitRootError(
            "A formula needs one series on its left, as in 'y ~ trend'. Wrap arithmetic in "
            "I(...), and use fit_many for several series."
        )
    factor, state = terms[0].factors[0], {}  # type: ignore[var-annotated]
    # The logarithm of a negative number would otherwise pass for a missing value.
    with np.errstate(all="ignore", invalid="raise"):
        for number in range(factor.memorize_passes_needed(state, caller)):
            factor.memorize_chunk(state, number, data)
            factor.memorize_finish(state, number)
        values = factor.eval(state, data)
    if isinstance(values, pd.Series):
        return values.rename(factor.code)
    values = as_array(values)
    if values.ndim != 1:
        raise UnitRootError(f"'{factor.code}' must be one series; use fit_many for several.")
    aligned = isinstance(data, pd.DataFrame) and len(data) == len(values)
    return pd.Series(values, index=data.index if aligned else None, name=factor.code)


class _RecordMissing(patsy.NAAction):
    """Lets patsy drop incomplete rows, but remembers which they were."""

    rows: Array

    def handle_NA(self, values: Any, is_NAs: Any, origins: Any) -> Any:
        self.rows = np.any(is_NAs, axis=0)
        self.terms = [
            (origin.relevant_code(), np.asarray(mask))
            for origin, mask in zip(origins, is_NAs, strict=True)
            if origin is not None
        ]
        return super().handle_NA(values, is_NAs, origins)

    def is_categorical_NA(self, obj: Any) -> bool:
        return obj is pd.NA or bool(super().is_categorical_NA(obj))


def _with_terms(
    endog: pd.Series, terms: Any, data: Any, caller: Any, missing: str
) -> tuple[pd.Series, Deterministics]:
    codes = [factor.code for term in terms for factor in term.factors]
    if not codes:
        return endog, Regressors(pd.DataFrame({"const": 1.0}, index=endog.index))
    sample = Sample.read(endog, missing)
    with about(sample.subject):
        frame, record = _right_side(terms, data, caller, sample)
        used = np.arange(len(endog))[sample.rows]
        if record.rows[used].any():
            # Rows that a term lacks are missing like any other, and time restarts without them.
            complete = used[~record.rows[used]]
            for code, mask in record.terms if missing != "drop" and len(complete) else []:
                for row in np.flatnonzero(mask[complete[0] : complete[-1]])[:1]:
                    raise UnitRootError(
                        f"'{code}' is missing at {show(endog.index[complete[0] + row])}. Fill it, "
                        "or pass missing='drop'."
                    )
            endog = endog.astype(object).mask(record.rows)
            frame, _ = _right_side(terms, data, caller, Sample.read(endog, missing))
    from_time = all(_uses_only_time(code, data) for code in codes)
    return endog, (_TimeTerms if from_time else Regressors)(frame)


def _right_side(
    terms: Any, data: Any, caller: Any, sample: Sample
) -> tuple[pd.DataFrame, _RecordMissing]:
    # The caller may well have a variable called `trend`; only a column outranks ours.
    environment = patsy.EvalEnvironment([_time_terms(sample), caller.namespace], caller.flags)
    record = _RecordMissing()
    with np.errstate(all="ignore"):
        matrix = patsy.dmatrix(patsy.ModelDesc([], terms), _PlainColumns(data), environment, record)
    if len(record.rows) != len(sample.full_index):
        raise UnitRootError("the two sides of the formula differ in length.")
    values = np.full((len(record.rows), matrix.shape[1]), np.nan)
    values[~record.rows] = matrix
    names = ["const" if name == "Intercept" else name for name in matrix.design_info.column_names]
    return pd.DataFrame(values, index=sample.full_index, columns=names), record


class _PlainColumns:
    """Hands patsy nullable and Arrow numbers as floats, which it would take for categories."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def __getitem__(self, name: str) -> Any:
        column = self._data[name]
        if isinstance(column, pd.Series):
            column = column.infer_objects()
            if column.dtype.kind in "iuf" and not isinstance(column.dtype, np.dtype):
                return column.astype("Float64").astype(float)
        return column


def _time_terms(sample: Sample) -> dict[str, Any]:
    """Return the names that a formula may use for functions of time, on all of the data's rows."""

    def spread(values: Array) -> Array:
        full = np.ones((len(sample.full_index), *values.shape[1:]))
        full[sample.rows] = values
        return full

    def columns(terms: Deterministics) -> Array:
        return spread(terms.on_sample(sample).columns_at(len(sample)))

    return {
        "trend": spread(np.arange(1.0, len(sample) + 1)),
        "level_shift": lambda at: columns(LevelShift(at))[:, 0],
        "trend_break": lambda at: columns(TrendBreak(at))[:, 0],
        "fourier": lambda k=1: columns(Fourier(k)),
        "seasonal": lambda period: columns(Seasonal(period))[:, 1:],
    }


def _uses_only_time(code: str, data: Any) -> bool:
    tree = ast.parse(code, mode="eval")
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    called = getattr(getattr(tree.body, "func", None), "id", None)
    return called in _TIME_TERMS or (
        names <= _TIME_TERMS | _PURE_FUNCTIONS and not any(name in data for name in names)
    )


class _TimeTerms(Regressors):
    """Terms that are functions of time alone, and so need no warning that they are held fixed."""

    def in_words(self) -> str:
        return ", ".join(self._labels)
