"""What a user's class declares: its calibration, its references, and values that are checked."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from support import VonNeumann, margin, walks, words

import unitroot_models as ur
from unitroot_models import extend

FULLER = {0.01: -3.43, 0.05: -2.86, 0.10: -2.57}


class FullersTable(extend.Calibration):
    def distributions(self, y, evaluation, options):
        return {"statistic": ur.NullDistribution.from_critical_values(FULLER, "left")}


class DickeyFuller(ur.UnitRootTest):
    published_calibration = FullersTable
    references = ("Fuller, W. A. (1976). Introduction to Statistical Time Series. Wiley.",)

    def evaluate(self, y):
        return extend.Evaluation(extend.dickey_fuller(y, 0, self.trend).t)


def test_a_published_table_decides_everywhere():
    frame = pd.DataFrame(ur.power.Process(0.9).simulate(100, 12, rng=0).T)
    fits = [DickeyFuller(frame[name]).fit("published", 99) for name in frame]
    assert list(fits[0].critical_values.values()) == pytest.approx(list(FULLER.values()))
    decisions = [fit.statistic < -2.86 for fit in fits]
    assert [fit.reject() for fit in fits] == decisions and 0 < sum(decisions) < 12
    many = DickeyFuller.fit_many(frame, inference="published", reps=99)
    assert many.pvalue.tolist() == pytest.approx([fit.pvalue for fit in fits])
    assert "References: Fuller (1976)" in words(fits[0])
    assert "simulated" in DickeyFuller(frame[0]).fit(reps=99).null_distribution.description


def test_a_calibration_of_the_default_has_a_robust_pvalue_and_a_power():
    test = type("Tabled", (DickeyFuller,), {"calibration": FullersTable})
    y = ur.power.Process(ma=-0.8).simulate(100, rng=1)
    results = test(y).fit()
    assert results.critical_values["5%"] == pytest.approx(-2.86)
    assert results.robust_pvalue == ur.ADF(y, lags=0).fit().robust_pvalue > results.pvalue
    many = test.fit_many(y[:, None], robust=True)
    assert many.pvalue.item() == pytest.approx(results.robust_pvalue)
    assert results.power(1.0, reps=500) == pytest.approx(0.05, abs=margin(0.05, 500))


def test_a_new_statistic_inherits_neither_paper_nor_table(walk):
    for parent in ur.FourierADF, DickeyFuller:
        members = {"compute_statistic": VonNeumann.compute_statistic, "tail": "right"}
        results = type("Child", (parent,), members)(walk).fit("published", 199)
        assert results.references == () and "names no published_calibration" in words(results)
    child = type("Child", (ur.DFGLS,), {})(walk).fit("published", 199)
    assert child.references[0].startswith("Elliott")


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({"t": None}, "a NullDistribution for each of"),
        (stats.norm, "must return a dict"),
        ({"statistic": ur.NullDistribution.from_scipy(stats.norm, "right")}, "whose tail is"),
    ],
)
def test_a_wrong_calibration_is_named(walk, returned, message):
    wrong = type("Wrong", (extend.Calibration,), {"distributions": lambda *_: returned})
    with pytest.raises(ur.UnitRootError, match=message):
        type("Test", (DickeyFuller,), {"calibration": wrong})(walk).fit()


@given(st.sampled_from(["left", "right", "two-sided"]), st.floats(0.001, 0.6))
def test_the_normals_critical_values_give_the_normal(tail, level):
    normal = ur.NullDistribution.from_scipy(stats.norm(), tail)
    table = {alpha: normal.critical_value(alpha) for alpha in (0.1, 0.01, 0.05)}
    null = ur.NullDistribution.from_critical_values(table, tail)
    assert null.critical_value(level) == pytest.approx(normal.critical_value(level), abs=1e-9)
    assert null.pvalue(normal.critical_value(level)) == pytest.approx(level)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda null: null.from_critical_values(FULLER, "right"), "more extreme"),
        (lambda null: null.from_critical_values({0.05: 1.0}, "right"), "two or more"),
        (lambda null: null.from_critical_values({5: 1.0, 1: 2.0}, "right"), "Each level"),
        (lambda null: null.from_scipy(stats.chi2(2), "two-sided"), "symmetric"),
        (lambda null: null.from_scipy(2, "right"), "cdf, sf and ppf"),
    ],
)
def test_a_bad_distribution(make, message):
    with pytest.raises(ur.UnitRootError, match=message):
        make(ur.NullDistribution)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("against", "level"),
        ("against", "Explosive"),
        ("null", "stationarity"),
        ("null", "Unit root"),
        ("tails", {"F": "upper"}),
        ("guarded", "False"),
        ("by_lag", "coefficient"),
        ("references", "Fuller (1976)"),
        ("robust_method", "bayes"),
        ("null_process", extend.RandomWalk),
        ("published_calibration", "asymptotic"),
    ],
)
def test_a_mistyped_declaration_is_an_error(walk, name, value):
    with pytest.raises(ur.UnitRootError, match=f"Mine.{name} must be"):
        type("Mine", (VonNeumann,), {name: value})


def test_so_is_one_that_a_constructor_sets(walk):
    class Mine(VonNeumann):
        def __init__(self, endog, **options):
            super().__init__(endog, **options)
            self.against = "level"

    with pytest.raises(ur.UnitRootError, match="against must be"):
        Mine(walk).fit()


@pytest.mark.parametrize(("name", "meant"), [("vectorised", "vectorized"), ("tial", "tail")])
def test_a_misspelt_name_warns(name, meant):
    with pytest.warns(ur.UnitRootWarning, match=f"Did you mean '{meant}'"):
        type("Mine", (VonNeumann,), {name: True})


class Spaced(ur.ADF):
    def __init__(self, endog, horizon=3, **options):
        super().__init__(endog, **options)
        self.horizon, self.weights = horizon, np.ones(50)


def test_a_users_settings_are_in_the_summary(walk):
    assert Spaced(walk, 4).fit(reps=19).facts()["Settings"] == "horizon=4"
    for parent in ur.ADF, ur.QDDetrendedADF, ur.Pettitt, ur.RobustTrendSlope, ur.MannKendall:
        assert "Settings" not in type("Child", (parent,), {})(walk).fit(reps=19).facts()


def test_check_test_wants_missing():
    class Lacks(VonNeumann):
        def __init__(self, endog, trend="c"):
            super().__init__(endog, trend)

    class Ignores(VonNeumann):
        def __init__(self, endog, trend="c", missing="raise"):
            super().__init__(endog, trend)

    for test, message in (Lacks, "does not take missing="), (Ignores, "ignores missing="):
        with pytest.raises(AssertionError, match=message):
            ur.testing.check_test(test, trend="c")


def test_a_formulas_t_suggests_trend(quarterly):
    with pytest.raises(ur.UnitRootError, match="write trend"):
        ur.ADF.from_formula("y ~ t", quarterly)
    named = ur.ADF.from_formula("y ~ trend", quarterly).fit().statistic
    assert named == pytest.approx(ur.ADF(quarterly["y"], "ct").fit().statistic)


@pytest.mark.parametrize("statistic", [np.std, lambda x: np.polyfit(x, x**2, 1)[0]])
def test_a_statistic_that_reads_endog_is_told(statistic):
    test = type("Mine", (ur.UnitRootTest,), {"compute_statistic": lambda s, y: statistic(s.endog)})
    with pytest.raises(ur.UnitRootError, match=r"reads self\.endog"):
        test(walks(1, 50)[0]).fit()
