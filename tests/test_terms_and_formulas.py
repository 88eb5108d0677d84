"""Deterministic terms as objects and as formulas."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.deterministic import DeterministicProcess
from support import ols, powers, qd_detrend, statistic

import unitroot_models as ur


def test_value_semantics():
    assert ur.LinearTrend() + ur.LevelShift(5) == ur.LinearTrend() + ur.LevelShift(5)
    assert (
        len({ur.LevelShift(5), ur.LevelShift(5), ur.TrendBreak(5), ur.AIC(), ur.BIC(), ur.BIC(4)})
        == 5
    )
    assert (
        repr(ur.Seasonal(4) + ur.TrendBreak("1973")) == "Seasonal(period=4) + TrendBreak(at='1973')"
    )
    assert repr(ur.BIC(8)) == "BIC(max_lags=8)"
    with pytest.raises(AttributeError, match="does not change"):
        ur.BIC().max_lags = 3


def test_detrend(walk, gnp):
    stack, z = np.array([walk, walk**2]), powers(len(walk), 1)
    np.testing.assert_allclose(ur.LinearTrend().detrend(stack)[1], ols(stack[1], z)[1])
    np.testing.assert_allclose(ur.LinearTrend().detrend(walk, c=-5), qd_detrend(walk, z, -5))
    assert (ur.Constant() + ur.LevelShift(1930)).detrend(gnp).loc[:1929].mean() == pytest.approx(0)


@pytest.mark.parametrize(
    "at", ["1973Q1", "1973", 1973, "1973-01-01", pd.Timestamp("1973-01-01"), pd.Period("1973Q1")]
)
@pytest.mark.parametrize("kind", ["period", "start", "end", "zoned"])
def test_break_labels(quarterly, at, kind):
    y = quarterly["y"]
    if kind != "period":
        y = y.to_timestamp(how="end" if kind == "end" else "start")
        y = y.tz_localize("Asia/Tokyo") if kind == "zoned" else y
    expected = statistic(ur.ADF(y.to_numpy(), ur.Constant() + ur.LevelShift(52)))
    assert statistic(ur.ADF(y, ur.Constant() + ur.LevelShift(at))) == expected


def test_array_positions_count_trimmed_values(walk):
    padded = ur.ADF(np.r_[np.nan, np.nan, walk], ur.Constant() + ur.LevelShift(42))
    assert statistic(padded) == statistic(ur.ADF(walk, ur.Constant() + ur.LevelShift(40)))


def test_regressors_are_matched_by_label(data, gnp):
    by_label = ur.ADF(gnp, ur.Constant() + ur.Regressors(data[["cpi"]]))
    by_position = ur.ADF(gnp, ur.Constant() + ur.Regressors(data["cpi"].loc[1909:].to_numpy()))
    assert statistic(by_label) == statistic(by_position)
    with pytest.raises(ur.UnitRootError, match=r"realgnp.*1860"):
        ur.ADF(data["cpi"], ur.Constant() + ur.Regressors(data[["realgnp"]]))


def test_deterministic_process(quarterly):
    process = DeterministicProcess(quarterly.index, constant=True, order=1, seasonal=True)
    expected = statistic(ur.DFGLS(quarterly["y"], ur.LinearTrend() + ur.Seasonal(4)))
    assert statistic(ur.DFGLS(quarterly["y"], process)) == pytest.approx(expected)


def test_default_c(walk):
    terms = [
        ur.NoTrend(),
        ur.Seasonal(4),
        ur.Constant() + ur.LevelShift(50),
        ur.PolynomialTrend(2),
        ur.Constant() + ur.TrendBreak(50),
    ]
    assert [ur.DFGLS(walk, trend).c for trend in terms] == [-7, -7, -7, -13.5, -13.5]


@pytest.mark.parametrize(
    ("right", "trend"),
    [
        ("0", "n"),
        ("1", "c"),
        ("trend", "ct"),
        ("trend + I(trend**2)", "ctt"),
        ("I(2 * trend - 7)", "ct"),
    ],
)
@pytest.mark.parametrize("test", [ur.ADF, ur.ERSPointOptimal])
def test_standard_formulas_give_exactly_the_standard_result(quarterly, test, right, trend):
    formula = test.from_formula(f"y ~ {right}", quarterly).fit()
    assert formula.to_dict() == test(quarterly["y"], trend).fit().to_dict()


@pytest.mark.parametrize(
    ("right", "terms"),
    [
        ("trend + level_shift('1973Q1')", ur.LinearTrend() + ur.LevelShift("1973Q1")),
        ("trend + trend_break(when)", ur.LinearTrend() + ur.TrendBreak("1973Q1")),
        ("fourier(2)", ur.Constant() + ur.Fourier(2)),
        ("C(quarter)", ur.Seasonal(4)),
        ("seasonal(4)", ur.Seasonal(4)),
    ],
)
@pytest.mark.parametrize("inference", ["finite", "asymptotic"])
def test_formulas_match_objects(quarterly, right, terms, inference):
    when, trend = "1973Q1", "a caller's own variable"  # noqa: F841
    formula = ur.DFGLS.from_formula(f"np.log(gdp) ~ {right}", quarterly).fit(inference, 999)
    objects = ur.DFGLS(np.log(quarterly["gdp"]), terms).fit(inference, 999)
    assert formula.statistic == pytest.approx(objects.statistic)
    assert formula.pvalue == pytest.approx(objects.pvalue, abs=0.01 if "fourier" in right else 1e-6)
    assert ("fixed" in str(formula.summary())) == ("quarter" in right)


@pytest.mark.parametrize("dtype", [float, "Float64", object])
@pytest.mark.parametrize("column", ["y", "gdp"])
def test_missing_values_through_a_formula(quarterly, column, dtype):
    quarterly[column] = quarterly[column].mask(quarterly.index == "1970Q3").astype(dtype)
    with pytest.raises(ur.UnitRootError, match="1970Q3"):
        ur.ADF.from_formula("y ~ trend + gdp", quarterly)
    dropped = ur.ADF.from_formula("y ~ trend + gdp", quarterly, missing="drop")
    expected = ur.ADF.from_formula("y ~ trend + gdp", quarterly.dropna().astype(float))
    assert statistic(dropped) == pytest.approx(statistic(expected))


def test_a_formula_trims_both_sides(data):
    model = ur.ADF.from_formula("cpi ~ trend + realgnp.shift(1)", data)
    assert (model.endog.index[0], model.endog.index[-1]) == (1910, 1988)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("~ trend", "one series"),
        ("y + gdp ~ 1", "one series"),
        ("absent ~ 1", "absent"),
        ("y ~ trend +", "cannot be evaluated"),
        ("y ~ level_shift('2050Q1')", "outside"),
        ("y ~ trend + I(2 * trend)", r"I\(2 \* trend\).*collinear"),
        ("np.log(y - y.mean()) ~ 1", "invalid value"),
    ],
)
def test_bad_formulas(quarterly, formula, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.ADF.from_formula(formula, quarterly)
