"""Formulas."""

import numpy as np
import pytest
from support import statistic

import unitroot_models as ur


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
