"""No exported test accepts an option and ignores it: the results change, or it says so."""

import ast
import inspect
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from exported import TESTS, build, data_arguments, name_of, quarters
from scipy.signal import lfilter

import unitroot_models as ur


def frames():
    """Series of many dynamics, since an option may matter for only some."""
    yield (first := quarters(48, 4, 3))
    for seed in range(200):
        root, ma = (1, 0.85, 0.6)[seed % 3], (-0.7, 0.8, 0, -0.4)[seed % 4]
        shocks = np.random.default_rng(seed).standard_normal((48, 4))
        values = lfilter([1, ma], [1, -root], shocks, axis=0) + 0.1 * np.arange(48)[:, None] * (
            seed % 2
        )
        values[:, 0] += values[:, 1] * (seed % 5 > 2)
        yield pd.DataFrame(values, first.index, first.columns)


FRAMES = list(frames())
# These say how the data are laid out, and the tests of input cover them.
OF_THE_DATA = {"missing", "time", "by", "unusable", "controls"}
# Other values of the options whose default and error message suggest none.
OTHERS = {
    "trend": ["c", "ct", "ctt"],
    "lags": [0, 3],
    "c": [-3.0],
    "period": [2, 4],
    "case": [2, 3],
    "order": [(2, 2), 2],
    "kernel_lags": [1],
    "correction_lags": [2],
    "root": [0.5],
    "bandwidth": [10],
    "min_rows": [30],
    "max_frequency": [1],
    "trim": [0.45],
    "term": ["const"],
    "test": [ur.DFGLS],
    "initial": ["stationary"],
    "delta": [0.1],
    "d": [2.0],
    "tau_pct": [-4.9, -0.1],
}
# Beside the first option, each value of the second that is accepted only says the same again.
RESTATED = {
    (ur.Johansen, "case", "trend"),
    (ur.BoundsTest, "case", "trend"),
    (ur.HEGY, "statistic", "period"),
    (ur.VarianceRatio, "overlap", "robust"),
    (ur.VarianceRatio, "overlap", "debiased"),
}


def outcome(test, frame, settings, options):
    """The numbers of a fit, and the options said to have no effect; None if it is refused."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            results = build(test, frame, **settings).fit(**options)
        except ur.UnitRootError:
            return None
        numbers = [*results.statistics.values(), *results.pvalues.values(), results.pvalue]
        numbers += [results.statistic, *results.critical_values.values()]
        numbers += [results.robust_pvalue] if "inference" in options else []
    said = re.findall(
        r"The option (\w+)\S* has no effect", " ".join(str(x.message) for x in caught)
    )
    return np.array(numbers).tobytes(), said


def check(test, name, usual, others):
    """Some other value changes a result, or is warned of, or all are refused. Never both."""
    for frame in FRAMES:
        if (before := outcome(test, frame, *usual)) is None:
            return
        accepted = list(filter(None, (outcome(test, frame, *other) for other in others)))
        silent = [numbers for numbers, said in accepted if name not in said]
        warned = [(numbers, said) for numbers, said in accepted if name in said]
        assert all(x == before[0] and said.count(name) == 1 for x, said in warned), (name, usual)
        if warned or not silent or any(numbers != before[0] for numbers in silent):
            return
    pytest.fail(f"{test.__name__} ignores {name} beside {usual}.")


def other_values(test, name, default):
    if name in OTHERS:
        return [value for value in OTHERS[name] if value != default]
    if isinstance(default, bool):
        return [not default]
    if isinstance(default, int | float):
        return [default + 1]
    with pytest.raises(ur.UnitRootError) as error:
        build(test, FRAMES[0], **{name: "?"})
    choices = re.search(r"one of \[?((?:'[^']+'(?:, )?)+)", str(error.value))
    assert choices, f"Add values of {name} to OTHERS."
    return [value for value in ast.literal_eval(f"[{choices[1]}]") if value != default]


def settings_of(test):
    """Other values of each of the constructor's options."""
    parameters = inspect.signature(test).parameters
    skipped = OF_THE_DATA | set(data_arguments(test)) | ({"value"} if "by" in parameters else set())
    return {
        name: other_values(test, name, parameter.default)
        for name, parameter in parameters.items()
        if name not in skipped
    }


@pytest.mark.parametrize("test", TESTS, ids=name_of)
def test_reps(test):
    check(test, "reps", ({}, {"reps": 19}), [({}, {"reps": 39})])


@pytest.mark.slow
@pytest.mark.parametrize("test", TESTS, ids=name_of)
def test_options_of_fit(test):
    for inference in build(test, FRAMES[0]).as_procedure().inferences:
        usual = {"inference": inference, "reps": 199}
        check(test, "reps", ({}, usual), [({}, usual | {"reps": 299})])
        check(test, "rng", ({}, usual), [({}, usual | {"rng": 1})])
        if inference == "published":  # it is one of the others, where the paper uses that
            continue
        for other in {"finite", "asymptotic", "bootstrap"} - {inference}:
            check(test, "inference", ({}, usual), [({}, usual | {"inference": other})])
    usual = {"inference": "finite", "reps": 199}
    check(test, "robust", ({}, usual), [({}, usual | {"robust": True})])
    usual = {"reps": 199, "robust": True}
    check(test, "robust", ({}, usual), [({}, usual | {"robust": "strict"})])


def check_settings(test, beside):
    for name, values in settings_of(test).items():
        if name not in beside and not any((test, other, name) in RESTATED for other in beside):
            others = [(beside | {name: value}, {"reps": 19}) for value in values]
            check(test, name, (beside, {"reps": 19}), others)


@pytest.mark.slow
@pytest.mark.parametrize("test", TESTS, ids=name_of)
def test_each_setting(test):
    check_settings(test, {})


@pytest.mark.slow
@pytest.mark.parametrize("test", TESTS, ids=name_of)
def test_each_setting_beside_each_other(test):
    for name, values in settings_of(test).items():
        for value in values:
            check_settings(test, {name: value})


@pytest.mark.parametrize(
    "call",
    [
        lambda: ur.MannKendall(FRAMES[0]["s0"]).fit(reps=99),
        lambda: ur.MannKendall.fit_many(FRAMES[0], reps=99)["s1"],
        lambda: ur.MannKendall.rolling(FRAMES[0]["s0"], 40, reps=99).summary(),
    ],
)
def test_one_warning_a_call_at_the_users_line(call):
    with pytest.warns(ur.UnitRootWarning, match="option reps has no effect") as caught:
        call()
    assert [each.filename for each in caught] == [__file__]


def test_a_kernels_own_bandwidth_is_used():
    y = FRAMES[0]["s0"]
    with pytest.warns(ur.UnitRootWarning, match=r"as in Bartlett\(5\)"):
        ur.DufourKing(y, lags=4, long_run_variance="bartlett")
    assert ur.DufourKing(y, long_run_variance=ur.Bartlett(5)).fit(reps=19).lags == 4
