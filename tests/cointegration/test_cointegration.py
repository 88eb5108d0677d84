"""Tests for cointegration against arch and R, and their size and power."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot import ADF
from arch.unitroot.cointegration import engle_granger
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.datasets import macrodata
from support import digits, margin, reference, walks, words

import unitroot_models as ur
from unitroot_models.cointegration.residuals import z_statistics
from unitroot_models.power import Process

TESTS = [ur.EngleGranger, ur.PhillipsOuliaris, ur.GregoryHansen]
MACRO = macrodata.load_pandas().data
NAMES = {"adf": "t", "mz_alpha": "mza", "mz_t": "mzt"}


def cases(test):
    return [
        c for c in reference("panel_cointegration", test) if "exact" in c.id and "T-1" not in c.id
    ]


def check(test, name, terms, expected, **options):
    formula = name.replace("log(", "np.log(") + {"n": " + 0", "c": "", "ct": " + trend"}[terms]
    results = test.from_formula(formula, MACRO.drop(columns=["year", "quarter"]), **options).fit(
        reps=19
    )
    found = results.statistics | {"TB": results.break_date}
    assert {key: found[NAMES.get(key, key)] for key in expected} == digits(expected)


@pytest.mark.parametrize(
    ("name", "settings", "expected"), cases("engle_granger") + cases("perron_rodriguez")
)
def test_engle_granger(name, settings, expected):
    check(
        ur.EngleGranger,
        name,
        settings["terms"],
        expected,
        lags=settings["lags"],
        detrending="qd" if "cbar" in settings else "ols",
    )


@pytest.mark.parametrize(("name", "settings", "expected"), cases("phillips_ouliaris"))
def test_phillips_ouliaris(name, settings, expected):
    check(ur.PhillipsOuliaris, name, settings["terms"], expected, lags=settings["bandwidth"])


@pytest.mark.parametrize(("name", "settings", "expected"), cases("gregory_hansen"))
def test_gregory_hansen(name, settings, expected):
    model, lags = settings["model"], settings.get("lags", settings.get("bandwidth"))
    check(
        ur.GregoryHansen,
        name,
        "ct" if model == "C/T" else "c",
        expected,
        lags=lags,
        break_in="both" if model == "C/S" else "level",
    )


@pytest.mark.parametrize(("break_in", "lags"), [("level", 0), ("both", 3)])
@pytest.mark.parametrize("shift", [0, 1e6])
def test_running_sums_give_what_each_dates_regression_does(break_in, lags, shift):
    y, x = walks(2, 60)
    y, each = y + shift * (np.arange(60) >= 25), []
    for date in range(9, 52):
        step = 1.0 * (np.arange(60) >= date)
        z = np.column_stack([np.ones(60), x, step, step * x][: 3 + (break_in == "both")])
        u = y - z @ np.linalg.lstsq(z, y)[0]
        z_t, z_alpha, _ = z_statistics(u[None], ur.Bartlett(lags + 1))
        each.append([ADF(u, lags, "n").stat, z_t[0], z_alpha[0]])
    found = ur.GregoryHansen(y, x, lags=lags, break_in=break_in).fit(reps=19).statistics
    assert list(found.values()) == pytest.approx(np.min(each, axis=0), rel=1e-6)


def test_the_regression_is_archs():
    y, x = np.log(MACRO["realgdp"]), np.log(MACRO[["realcons", "realinv"]])
    ours, theirs = ur.EngleGranger(y, x, "ct").fit(), engle_granger(y, x, "ct")
    assert (ours.statistic, ours.lags) == (pytest.approx(theirs.stat), theirs.lags)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=0.03)
    pd.testing.assert_series_equal(ours.cointegrating_vector, theirs.cointegrating_vector)
    np.testing.assert_allclose(ours.resid, theirs.resid, atol=1e-10)


@pytest.mark.parametrize(("nobs", "regressors"), [(50, 1), (50, 4), (110, 2)])
@pytest.mark.parametrize(
    ("test", "options"), [*((test, {}) for test in TESTS), (ur.EngleGranger, {"detrending": "qd"})]
)
def test_size_and_power(test, options, nobs, regressors):
    draws = walks(2000 * (regressors + 1), nobs, 2).reshape(2000, -1, nobs)
    procedure = test(draws[0, 0], draws[0, 1:].T, **options).as_procedure()
    related = draws[:200].copy()
    related[:, 0] = related[:, 1:].sum(axis=1) + Process(0.1).simulate(nobs, 200)
    size, power = (
        np.mean(procedure.pvalues(y, procedure.evaluate(y), ur.extend.FitOptions.check()) < 0.05)
        for y in (draws, related)
    )
    assert size == pytest.approx(0.05, abs=margin(0.05, 2000, 10_000))
    assert power > 0.6


@given(
    test=st.sampled_from(TESTS), seed=st.integers(0, 100), scale=st.sampled_from([1e-30, 1e-3, 1e8])
)
def test_units_and_multiples_of_the_regressors_change_nothing(test, seed, scale):
    y, *x = walks(3, 60, seed)
    x = np.transpose(x)
    moved = test(y + x @ [3, -2] + 7, x * [scale, 1] + [0, 100]).fit()
    assert moved.statistic == pytest.approx(test(y, x).fit().statistic, rel=1e-7)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("left", "right"), [(1e200, 1e-200), (1e-200, 1e200), (1e100, 1e90)])
def test_extreme_units(test, left, right):
    y, x = walks(2, 60)
    plain, scaled = test(y, x).fit(), test(left * y, right * x).fit()
    assert scaled.statistic == pytest.approx(plain.statistic)
    assert scaled.resid / left == pytest.approx(plain.resid)
    assert scaled.params["const"] / left == pytest.approx(plain.params["const"])
    assert words(scaled).count("Caution") == words(plain).count("Caution")
    if left < 1e150 and right < 1e150:
        assert scaled.params["x1"] * right / left == pytest.approx(plain.params["x1"])


def test_a_stationary_series_is_no_relation():
    for noise, walk in zip(Process(0).simulate(100, 20), walks(20, 100), strict=True):
        results = ur.EngleGranger(noise, walk).fit()
        assert any("y shows no unit root" in caution for caution in results.cautions)
        assert results.finding == "conditional"
        assert "if y has a unit root" in words(results)
    assert "x1 shows no unit root" in words(ur.EngleGranger(walk, noise).fit())
    related = [ur.EngleGranger(x + Process(0.5).simulate(100), x).fit() for x in walks(40, 100)]
    assert np.mean(["no unit root" in " ".join(fit.cautions) for fit in related]) < 0.2


def test_a_shift_is_dated():
    x = pd.Series(walks(1, 150)[0], range(1850, 2000), name="x")
    y = 2 * x + 12 * (x.index >= 1930) + Process(0).simulate(150)
    results = ur.GregoryHansen(y, x).fit()
    assert results.reject()
    assert results.break_date == pytest.approx(1930, abs=2)
    assert results.params[["x", "level_shift"]].tolist() == pytest.approx([2, 12], rel=0.15)


@pytest.mark.parametrize("test", TESTS)
def test_series_are_matched_by_label(test, data):
    clean = test(*data[["realgnp", "cpi"]].dropna().to_numpy().T).fit()
    for x in (data["cpi"][::-1], data["cpi"].reset_index(), data["cpi"].to_numpy()):
        assert test(data["realgnp"], x).fit().statistic == pytest.approx(clean.statistic)
    results = test(data["cpi"], data["realgnp"]).fit("bootstrap", 19)
    assert "cpi on realgnp" in words(results)
    assert results.resid.index[0] == 1909
    assert "no cointegration" in " ".join(str(ur.compare([results])).split())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y, x: ur.EngleGranger(2 * x + 1, x), "exactly collinear"),
        (lambda y, x: ur.EngleGranger(y, np.column_stack([x, -3 * x])), "x2.*exactly collinear"),
        (lambda y, x: ur.EngleGranger(y, np.ones(60)), "constant"),
        (lambda y, x: ur.EngleGranger(y, x[:50]), "60 rows"),
        (lambda y, x: ur.EngleGranger(y, np.where(np.arange(60) == 9, np.nan, x)), "x1.*at 9"),
        (
            lambda y, x: ur.EngleGranger(
                pd.Series(y, range(1900, 1960)), pd.Series(x, range(2000, 2060))
            ),
            "labels",
        ),
        (lambda y, x: ur.EngleGranger.from_formula("y ~ trend"), "series on its right"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ur.UnitRootError, match=message):
        call(*walks(2, 60))


@pytest.mark.parametrize(
    ("right", "expected"),
    [("cpi", True), ("cpi.diff()", False), ("np.log(trend) + fourier(3)", False)],
)
def test_an_integrated_regressor_points_to_cointegration(data, right, expected):
    results = ur.ADF.from_formula(f"wages ~ {right}", data).fit(reps=99)
    assert ("EngleGranger" in " ".join(results.cautions)) == expected
