"""A row of any exported test's table is its single fit, with gaps, ties and ragged ends."""

import warnings

import numpy as np
import pandas as pd
import pytest
from exported import TESTS, build, data_arguments, name_of, quarters

import unitroot_models as ur

pytestmark = pytest.mark.filterwarnings("ignore::unitroot_models.UnitRootWarning")
NOBS = 56


def awkward(seed):
    """Two series of each kind, as one alone would not go in a stack."""
    rng, frame = np.random.default_rng(seed), quarters(NOBS, 6, seed)
    frame = frame.assign(s6=frame["s5"] + rng.standard_normal(NOBS), s7=frame["s0"].round())
    frame["s5"] = frame["s5"].round()
    frame.iloc[: rng.integers(2, 6), [2, 3]] = np.nan
    frame.iloc[-rng.integers(1, 4) :, [3]] = np.nan
    frame.iloc[rng.choice(range(10, NOBS - 10), 2), [4, 6]] = np.nan
    return frame


def expected(results, column):
    """What the single fit says of a column, from its public attributes."""
    if column in ("lower", "upper"):
        return results.conf_int()[column == "upper"]
    if column.startswith("break_date_"):
        return dict(enumerate(results.dates, 1)).get(int(column.removeprefix("break_date_")))
    if column.startswith("hedge_ratio"):
        return results.params.iloc[0]
    return getattr(results, column) if hasattr(results, column) else results.as_row()[column]


def check(table, single_fit):
    frame = table.to_frame(finding=True)
    for name, row in zip(table, frame.to_dict("records"), strict=True):
        try:
            results = single_fit(name)
        except ur.UnitRootError as error:
            assert row["error"] == str(error)
            continue
        assert row.pop("error") is None
        for column, value in row.items():
            if (wanted := expected(results, column)) is None:
                assert pd.isna(value), (name, column)
            elif isinstance(wanted, float):
                assert value == pytest.approx(wanted, rel=1e-6, nan_ok=True), (name, column)
            else:
                assert value == wanted, (name, column)
    return frame["error"].isna().sum()


def check_many(test, frame, missing, **options):
    arguments = data_arguments(test)
    x = {"x": frame.pop("s1")} if "x" in arguments else {}
    table = test.fit_many(frame, missing=missing, **x, **options)
    return check(table, lambda name: test(frame[name], **x, missing=missing).fit(**options))


def check_windows(test, frame, **options):
    arguments, window = data_arguments(test), NOBS - 8
    y = frame[["s0", "s4"]] if arguments == ["frame"] else frame["s6"]
    x = {"x": frame["s1"]} if "x" in arguments else {}
    table = test.rolling(y, window, 3, missing="drop", **x, **options)

    def single_fit(end):
        return test(y.dropna().loc[:end].iloc[-window:], **x).fit(**options)

    return check(table, single_fit)


def has(test, method):
    """Tell whether a test has this kind of table, as a panel does not."""
    try:
        with warnings.catch_warnings(action="ignore"):
            getattr(test, method)(*([None], [None, 9])[method == "rolling"])
    except ur.UnitRootError as error:
        return "so it has no" not in str(error)
    return True


MANY, ROLLING = ([test for test in TESTS if has(test, name)] for name in ("fit_many", "rolling"))


def test_every_test_of_one_series_is_covered():
    assert {test for test in TESTS if data_arguments(test) == ["endog"]} < set(MANY) < set(ROLLING)


@pytest.mark.parametrize("test", MANY, ids=name_of)
def test_series(test):
    assert check_many(test, awkward(0)[["s0", "s1", "s5", "s6", "s7"]], "drop", reps=39) >= 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "missing", "options"),
    [
        (1, "raise", {}),
        (2, "drop", {"reps": 99, "rng": 5}),
        (3, "drop", {"reps": 99, "robust": True}),
        (4, "drop", {"reps": 99, "inference": "asymptotic"}),
    ],
)
@pytest.mark.parametrize("test", MANY, ids=name_of)
def test_series_with_other_options(test, seed, missing, options):
    if options.get("inference", "finite") not in inferences(test):
        pytest.skip("it has no limit")
    assert check_many(test, awkward(seed), missing, **options) >= 5


@pytest.mark.slow
@pytest.mark.parametrize("test", ROLLING, ids=name_of)
def test_windows(test):
    assert check_windows(test, awkward(5), reps=99) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("seed", [6, 7])
@pytest.mark.parametrize("test", [x for x in TESTS if hasattr(x, "fit_pairs")], ids=name_of)
def test_pairs(test, seed):
    frame = awkward(seed)[["s0", "s1", "s3", "s6", "s7"]]

    def single_fit(pair):
        return test(frame[pair[0]], frame[pair[1]], missing="drop").fit(reps=99)

    assert check(test.fit_pairs(frame, reps=99), single_fit) >= 10


def inferences(test):
    return build(test, quarters(NOBS, 4, 0)).as_procedure().inferences
