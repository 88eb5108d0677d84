"""What every test does with awkward input."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from support import ALL_TESTS, SLOPE_TESTS, VonNeumann, statistic, walks

import unitroot_models as ur

# Every fit here is given few draws, whether or not its test simulates.
pytestmark = pytest.mark.filterwarnings("error", "ignore:The option reps")
COUNTS = np.random.default_rng(0).integers(0, 50, 60)
EVERY = [*ALL_TESTS, VonNeumann]


class HasArray:
    def __array__(self, dtype=None, copy=None):
        return COUNTS.astype(float)


def fitted(test, y, **options):
    return test(y, **options).fit(reps=19)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        lambda y: y.astype(np.uint8),
        lambda y: y.astype(np.float16),
        lambda y: y.astype(">f8"),
        lambda y: y.astype(object),
        lambda y: [Decimal(int(value)) for value in y],
        lambda y: pd.Series(y, dtype="Int64"),
        lambda y: pd.Series([None, *y, pd.NA], dtype="Float64"),
        lambda y: pd.Series([*y, None], dtype="double[pyarrow]"),
        lambda y: pd.Series([None, *y], dtype=object),
        lambda y: pd.array([*y, None], dtype="Int64"),
        lambda y: pd.Series(y, dtype="Sparse[float]"),
        lambda y: pd.DataFrame({"only": y}),
        lambda y: y[:, None],
        lambda y: np.ma.array([99, *y], mask=[True] + [False] * len(y)),
        lambda y: np.repeat(y, 2)[::2],
        lambda y: np.broadcast_to(y.astype(float), y.shape),
        lambda y: HasArray(),
    ],
)
def test_containers_and_dtypes(convert):
    assert ur.ADF(convert(COUNTS)).fit().statistic == ur.ADF(COUNTS.astype(float)).fit().statistic


def test_booleans():
    flags = COUNTS > 20
    assert ur.ADF(flags).fit().statistic == ur.ADF(flags * 1.0).fit().statistic


def test_input_is_neither_modified_nor_shared(walk):
    original = walk.copy()
    model = ur.DFGLS(walk)
    first = model.fit().statistic
    assert (walk == original).all()
    walk[:] = 0
    assert model.fit().statistic == first


def test_missing_values(data, gnp):
    assert "1909 to 1988, 80 observations" in str(ur.ADF(data["realgnp"]).fit().summary())
    gnp = gnp.mask(gnp.index == 1950)
    with pytest.raises(ur.UnitRootError, match=r"realgnp.*1950.*missing='drop'"):
        ur.ADF(gnp)
    assert ur.ADF(gnp, missing="drop").fit().statistic == ur.ADF(gnp.dropna()).fit().statistic


@pytest.mark.parametrize(
    "bad", [np.inf, -np.inf, "none yet", "1,23,4", 1 + 2j, datetime.date(2000, 1, 1)]
)
def test_bad_values_are_named_with_their_label(gnp, bad):
    gnp = gnp.astype(object)
    gnp.loc[1931] = bad
    with pytest.raises(ur.UnitRootError, match=r"realgnp.*1931") as error:
        ur.ADF(gnp)
    assert str(bad) in str(error.value) or repr(bad) in str(error.value)
    with pytest.raises(ur.UnitRootError, match="at 22"):
        ur.ADF(gnp.tolist())


@pytest.mark.parametrize(
    "y",
    [
        np.arange(60) + 1j,
        pd.Series(pd.date_range("2000", periods=60)),
        np.arange(60).astype("timedelta64[D]"),
        "text",
        None,
        3.0,
        [],
        [np.nan] * 30,
        {"a": 1},
        [[1, 2], [3]],
    ],
)
def test_things_that_are_not_a_series(y):
    with pytest.raises(ur.UnitRootError):
        ur.ADF(y)


DAYS = pd.bdate_range("2020-01-01", periods=60)


@pytest.mark.parametrize(
    "dates",
    [
        DAYS,
        DAYS.to_period("D"),
        DAYS.tz_localize("UTC"),
        pd.Index(DAYS.date),
        DAYS.strftime("%Y-%m-%d"),
        pd.Index(range(1900, 1960), name="year"),
    ],
)
def test_date_order(dates):
    series = pd.Series(COUNTS, dates)
    for order in (range(59, -1, -1), [1, 0, *range(2, 60)]):
        assert ur.ADF(series.iloc[list(order)]).endog.equals(ur.ADF(series).endog)
    with pytest.raises(ur.UnitRootError, match="repeats"):
        ur.ADF(series.iloc[[0, *range(59)]])


def test_a_stacked_panel_is_refused_but_row_numbers_are_not_dates():
    with pytest.raises(ur.UnitRootError, match="fit_many"):
        ur.ADF(pd.Series(COUNTS, pd.MultiIndex.from_product([["a", "b"], DAYS[:30]])))
    assert ur.ADF(pd.Series(COUNTS, range(60, 0, -1))).fit().nobs > 0


@pytest.mark.parametrize("test", EVERY)
@pytest.mark.parametrize("factor", [1e-300, 1e-150, 1e-19, 1e19, 1e150, -1e300])
def test_scale(walk, test, factor):
    results, plain = fitted(test, walk * factor), fitted(test, walk)
    sign = np.sign(factor) if test in SLOPE_TESTS else 1
    assert results.statistic == pytest.approx(sign * plain.statistic, rel=1e-5)
    assert results.pvalue == pytest.approx(plain.pvalue, rel=1e-4)
    assert "nan" not in str(results.summary()).replace("Bonferroni", "")


@pytest.mark.parametrize("test", EVERY)
def test_shift(walk, test):
    assert fitted(test, walk + 1e9).statistic == pytest.approx(
        fitted(test, walk).statistic, rel=1e-4
    )


@pytest.mark.parametrize("test", EVERY)
@pytest.mark.parametrize(
    "y",
    [
        np.full(60, 0.1),
        3 + 0.5 * np.arange(62),
        1e6 + 0.1 * np.arange(62),
        np.tile([2, 5, 3, 8], 20),
        np.tile([0.2, 0.5, 0.3], 20) + 0.1 * np.arange(60),
        *np.eye(60)[[0, 1, 2, 30, 59]],
    ],
)
def test_no_random_variation(test, y):
    with pytest.raises(ur.UnitRootError, match="no random variation"):
        fitted(test, y)


@pytest.mark.parametrize("y", [1.04 ** np.arange(80), np.arange(80.0) ** 2, np.sin(np.arange(80))])
@pytest.mark.parametrize("trend", ["c", "ctt"])
def test_exact_recursions(y, trend):
    with pytest.raises(ur.UnitRootError, match="no random variation"):
        fitted(ur.ADF, y, trend=trend)


@pytest.mark.parametrize("test", EVERY)
@pytest.mark.parametrize("kind", ["explosive", "twice integrated"])
def test_explosive_and_twice_integrated(walk, test, kind):
    y = (
        1.04 ** np.arange(1, 201) + np.diff(walks(1, 201)[0])
        if kind == "explosive"
        else walk.cumsum()
    )
    results = fitted(test, y)
    assert np.isfinite(results.statistic)
    assert "above one" in " ".join(str(results.summary()).split())


def test_limits_are_stated(walk):
    with pytest.raises(ur.UnitRootError, match="at least 8"):
        ur.ADF(walk[:5], "ct")
    with pytest.raises(ur.UnitRootError, match="at most 12 lags"):
        ur.ADF(walk[:30], "ct", 20)
    assert np.isfinite(ur.ADF(walk[:30], "ct", 12).fit(reps=99).statistic)
    for request in (
        lambda n: ur.ADF(walk).fit(reps=n),
        lambda n: ur.power.study(ur.ADF, ur.power.Process(), n),
        lambda n: ur.power.Process().simulate(100, n),
        lambda n: ur.TrendCycle(walk, order=0).fit().forecast(n),
    ):
        with pytest.raises(ur.UnitRootError, match="limit is"):
            request(10**12)
    with pytest.raises(ur.UnitRootError, match="fit_many"):
        ur.ADF(np.column_stack([walk, walk]))


@pytest.mark.parametrize(
    ("trend", "message"),
    [
        (ur.Constant() + ur.LevelShift(9) + ur.LevelShift(9), r"level_shift\(9\).*collinear"),
        (
            ur.LinearTrend() + ur.Regressors(pd.DataFrame({"twin": np.arange(120)})),
            "twin.*collinear",
        ),
        (ur.Constant() + ur.LevelShift(500), r"level_shift\(500\) is outside"),
        (ur.Constant() + ur.LevelShift(0), "edge"),
        (ur.LinearTrend() + ur.TrendBreak(119), r"trend_break\(119\).*edge"),
        (ur.Constant() + ur.LevelShift("1973Q1"), "outside"),
        (ur.Regressors(np.ones(7)), "7 rows"),
        (ur.Seasonal(100), "two cycles"),
        ("linear", "trend must be"),
    ],
)
def test_bad_terms(walk, trend, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.DFGLS(walk, trend)


@pytest.mark.parametrize(
    ("test", "options"),
    [
        *[(ur.ADF, {"lags": lags}) for lags in (-1, 1.5, True, None, "best")],
        *[(ur.DFGLS, {"c": c}) for c in (7, np.nan, "best", -1000)],
        (ur.ADF, {"missing": "fill"}),
        (ur.ERSPointOptimal, {"c": 0}),
        (ur.ERSPointOptimal, {"long_run_variance": "hac"}),
        (ur.KPSS, {"lags": "bic"}),
        (ur.KPSS, {"lags": 500}),
        (ur.KPSS, {"lags": 3, "long_run_variance": ur.Parzen(4)}),
        (ur.PhillipsPerron, {"c": -7}),
        (ur.SarganBhargava, {"lags": 2}),
        (ur.VarianceRatio, {"lags": 1}),
        (ur.ZivotAndrews, {"trim": 0.6}),
        (ur.ZivotAndrews, {"trend": "c", "break_in": "trend"}),
        (ur.RobustTrendSlope, {"trend": "c"}),
        (ur.RobustTrendSlope, {"alternative": "up"}),
        (ur.RobustTrendSlope, {"term": "nothing"}),
    ],
)
def test_bad_settings(walk, test, options):
    with pytest.raises(ur.UnitRootError):
        test(walk, **options)


@pytest.mark.parametrize(
    "options", [{"inference": "exact"}, {"reps": 0}, {"reps": 1e4}, {"rng": "a"}, {"n_jobs": 0}]
)
def test_bad_fit_arguments(walk, options):
    with pytest.raises(ur.UnitRootError):
        ur.ADF(walk).fit(**options)


@pytest.mark.parametrize("test", EVERY)
@example(y=COUNTS)
@given(y=st.lists(st.integers(-2, 2), max_size=40) | st.lists(st.floats(), max_size=30))
def test_anything_gives_a_result_or_a_clear_error(test, y):
    try:
        results = fitted(test, y)
    except ur.UnitRootError as error:
        assert not isinstance(y, np.ndarray), f"an ordinary series was refused: {error}"
        return
    assert np.isfinite(results.statistic)
    assert 0 < results.pvalue <= 1
    assert results.summary().as_text()


TERMS = [
    ur.Seasonal(4),
    ur.Fourier(2),
    ur.LevelShift(33),
    ur.TrendBreak(50),
    ur.Regressors(walks(1, 90, 3)[0]),
]


@given(
    test=st.sampled_from(
        [
            ur.ADF,
            ur.DFGLS,
            ur.ERSPointOptimal,
            ur.NgPerron,
            ur.PhillipsPerron,
            ur.KPSS,
            ur.SarganBhargava,
            ur.DufourKing,
            ur.UnionOfRejections,
            ur.VarianceRatio,
        ]
    ),
    term=st.sampled_from(TERMS),
    seed=st.integers(0, 1000),
)
def test_adding_the_deterministic_terms_changes_nothing(test, term, seed):
    trend, y = ur.LinearTrend() + term, walks(1, 90, seed)[0]
    design = trend.design(90)
    shifted = y + design @ np.random.default_rng(seed).normal(0, 100, design.shape[1])
    assert statistic(test(shifted, trend)) == pytest.approx(statistic(test(y, trend)), rel=1e-7)
