"""What the panel tests for cointegration read, refuse, say and draw."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from related_panels import TESTS, Cointegrated, Unrelated, long_frame
from support import ols, walks, words

import unitroot_models as ur
from unitroot_models.power import Process

FRAME = long_frame(Cointegrated(Process(0.4)).draw(6, 40, np.random.default_rng(1), 1)[0])
FLAT = FRAME.reset_index()
UNRELATED = long_frame(Unrelated().draw(6, 40, np.random.default_rng(2), 1)[0])
KEYS = {"by": "unit", "time": "year"}
# The three tests share their reading, so the quick suite takes one.
READERS = [ur.Westerlund, *(pytest.param(test, marks=pytest.mark.slow) for test in TESTS[:2])]


def number(model):
    return model.fit("published").statistic


@pytest.mark.parametrize("test", READERS)
def test_every_layout_gives_one_answer(test):
    shuffled = FLAT.sample(frac=1, random_state=0)
    models = [
        test(shuffled, "y", ["x"], **KEYS),
        test(shuffled, "y", "x", by="unit"),
        test(FRAME.swaplevel(), "y", "x"),
        test(FRAME.set_axis([0, 1], axis=1), 0, 1),
        test(pl.DataFrame(FLAT.to_dict("list")), "y", "x", **KEYS),
        test(FLAT.to_dict("list"), "y", "x", **KEYS),
        test(FLAT.assign(year=pd.to_datetime(FLAT["year"].astype(str))), "y", "x", **KEYS),
        test.from_formula("y ~ x", FRAME),
        test.from_formula("np.log(z) ~ I(2 * x)", shuffled.assign(z=np.exp(shuffled["y"])), **KEYS),
    ]
    assert list(map(number, models)) == pytest.approx([number(test(FRAME, "y", "x"))] * len(models))


def test_a_formula_has_terms_and_stays_within_each_unit():
    date, shuffled = 1915, FLAT.sample(frac=1, random_state=0)  # noqa: F841
    model = ur.Pedroni.from_formula("y ~ x.shift() + trend + level_shift(date)", shuffled, **KEYS)
    lagged = FRAME.assign(x=FRAME.groupby("unit")["x"].shift())
    expected = ur.Pedroni(lagged, "y", "x", ur.LinearTrend() + ur.LevelShift(1915))
    assert model.fit(reps=19).statistics == pytest.approx(expected.fit(reps=19).statistics)
    assert model.nobs == 39
    bare = ur.Pedroni.from_formula("y ~ 0 + x", FRAME)
    assert number(bare) == number(ur.Pedroni(FRAME, "y", "x", "n"))


@pytest.mark.parametrize("test", READERS)
def test_unusable_units_are_all_named(test):
    one = FRAME.loc["u0"]
    bad = {
        "short": (one[:6], "it is too short"),
        "flat": (one.assign(x=3.0), "its 'x' is constant"),
        "lacking": (one.assign(x=np.nan), "it has no values of 'x'"),
        "apart": (one.assign(y=one["y"][:20], x=one["x"][20:]), "it has no date with all"),
        "identity": (one.assign(y=2 * one["x"] + 1), "its 'y' is exactly collinear"),
    }
    frame = pd.concat([FRAME, pd.concat({k: v for k, (v, _) in bad.items()}, names=["unit"])])
    with pytest.raises(ur.UnitRootError, match=r"5 of 11 units.*unusable='drop'") as error:
        test(frame, "y", "x")
    results = test(frame, "y", "x", unusable="drop").fit(reps=19)
    expected = test(FRAME, "y", "x").fit(reps=19)
    assert (results.statistic, results.pvalue) == (expected.statistic, expected.pvalue)
    for name, (_, fault) in bad.items():
        assert f"'{name}': {fault}" in str(error.value)
        assert f"'{name}': {fault}" in words(results)


def test_a_hole_is_named_and_can_be_dropped():
    holed = FRAME.copy()
    holed.loc[("u2", 1910), "x"] = np.nan
    with pytest.raises(ur.UnitRootError, match=r"'x'.*'u2'.* 1910 is missing.*missing='drop'"):
        ur.Westerlund(holed, "y", "x")
    dropped = ur.Westerlund(holed, "y", "x", missing="drop")
    assert number(dropped) == number(ur.Westerlund(holed.dropna(), "y", "x"))


@pytest.mark.slow
def test_the_remedies_for_kao():
    with pytest.raises(ur.UnitRootError, match=r"'u0' has no value at 1900. Use Pedroni or West"):
        ur.Kao(FRAME[5:], "y", "x")
    common = ur.Kao(FRAME.query("year >= 1905"), "y", "x")
    for model in (ur.Pedroni(FRAME[5:], "y", "x"), ur.Westerlund(FRAME[5:], "y", "x"), common):
        assert model.fit(reps=99).reject()
    with pytest.raises(ur.UnitRootError, match=r"Pass trend='c', or use fit\(\) or Pedroni"):
        ur.Kao(FRAME, "y", "x", "ct").fit("published")
    assert ur.Kao(FRAME, "y", "x", "ct").fit(reps=99).reject()
    with pytest.raises(ur.UnitRootError, match="or a number, or Pedroni"):
        ur.Kao(FRAME, "y", "x", lags="maic")
    assert ur.Pedroni(FRAME, "y", "x", lags="maic").fit(reps=99).reject()


def formula(text, frame=FRAME, **options):
    return lambda: ur.Pedroni.from_formula(text, frame, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ur.Pedroni(FLAT, "y", "x"), "column of units in by="),
        (lambda: ur.Pedroni(FRAME.to_numpy(), 0, 1), "long frame"),
        (lambda: ur.Pedroni(FRAME, "y", "z"), "'z' is not one of"),
        (lambda: ur.Pedroni(FRAME, FRAME["y"], FRAME["x"]), "a Series is not one of"),
        (lambda: ur.Pedroni(FRAME, "y", []), "two or more different"),
        (lambda: ur.Pedroni(FRAME, "y", ["x", "y"]), "two or more different"),
        (lambda: ur.Pedroni(FLAT, "y", "year", **KEYS), "pass trend='ct'"),
        (lambda: ur.Pedroni(FRAME[["y", "x", "x"]], "y", "x"), "'x' repeats"),
        (lambda: ur.Pedroni(FRAME.assign(x="word"), "y", "x"), "Column 'x'"),
        (lambda: ur.Pedroni(FRAME.replace(FRAME.iloc[9, 1], np.inf), "y", "x"), "Column 'x'.*1909"),
        (lambda: ur.Pedroni(FRAME.assign(x=np.nan), "y", "x"), "Column 'x'"),
        (lambda: ur.Pedroni(FRAME.assign(z=2 * FRAME["x"]), "y", ["x", "z"]), "'z' is exactly"),
        (lambda: ur.Pedroni(pd.concat([FLAT, FLAT[:1]]), "y", "x", **KEYS), "1900"),
        (lambda: ur.Pedroni(FLAT[:40], "y", "x", **KEYS), "at least two"),
        (lambda: ur.Pedroni(FRAME, "y", "x", kernel_lags=38), "at least 41"),
        (lambda: ur.Pedroni(FRAME, "y", "x", kernel_lags=1.5), "whole number"),
        (lambda: ur.Westerlund(FRAME, "y", "x", lags=9, leads=4), "9 lags and 4 leads need"),
        (lambda: ur.Westerlund(FRAME, "y", "x", leads=-1), "leads"),
        (lambda: ur.Pedroni(FRAME, "y", "x").fit("asymptotic"), "no asymptotic"),
        (lambda: ur.Pedroni(FRAME, "y", "x").fit(reps=19).standardized, r"fit\('published'\)"),
        (lambda: ur.Pedroni.fit_many(FRAME), "together"),
        (formula("y ~ trend"), "at least one on its right"),
        (formula("y ~ y + x"), "both sides"),
        (formula("y ~ 0 + x + trend"), "needs its constant"),
        (formula("y ~ x + C(unit)", FLAT, **KEYS), "needs no dummies"),
        (formula("np.log(y) ~ x"), "cannot be evaluated"),
        (formula("y ~ z"), "cannot be evaluated"),
        (formula("y ~ x + seasonal()"), "cannot be evaluated"),
        (formula("y ~ x", trend="ct"), "Remove trend="),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ur.UnitRootError, match=message):
        call()


def said(frame, *args, inference="bootstrap"):
    return " ".join(ur.Pedroni(frame, "y", "x", *args).fit(inference, 19).cautions)


def test_drift_is_named_until_there_is_a_trend():
    drifting = UNRELATED.assign(x=UNRELATED["x"] + 0.6 * FLAT["year"].to_numpy())
    assert "drift in x in most units" in said(drifting)
    assert "drift" not in said(drifting, "ct") + said(UNRELATED)


def test_dependence_is_named_where_the_pvalue_ignores_it():
    common = UNRELATED.assign(y=UNRELATED["y"] + 2 * np.tile(walks(1, 40, 8)[0], 6))
    assert "Go by fit()" in said(common, inference="published")
    assert "Go by fit()" not in said(common) + said(UNRELATED, inference="published")
    results = ur.Pedroni(common, "y", "x").fit("published")
    correlations = results.resid.diff().corr().to_numpy()[np.triu_indices(6, 1)]
    assert results.cd_statistic == pytest.approx(np.sqrt(39 / 15) * correlations.sum())


def test_a_stationary_series_confirms_nothing():
    noise = UNRELATED.assign(y=Process(0).simulate(240))
    results = ur.Pedroni(noise, "y", "x").fit(reps=99)
    assert results.finding == "conditional"
    assert "if y has a unit root" in words(results)
    assert "Check each variable with CIPS" in " ".join(results.cautions)
    assert [ur.CIPS(noise[name]).fit(reps=99).reject() for name in "yx"] == [True, False]


def test_one_related_unit_is_a_conditional_finding():
    frame = UNRELATED.copy()
    frame.loc["u0", "y"] = frame.loc["u0", "x"].to_numpy() + Process(-0.9).simulate(40)
    results = ur.Pedroni(frame, "y", "x").fit(reps=99)
    assert results.finding == "conditional"
    assert "few are cointegrated: see results.units" in words(results)
    assert results.units.query("eg_pvalue < 0.01").index.tolist() == ["u0"]


@pytest.mark.parametrize("test", TESTS)
def test_the_inferences_tell_one_story(test):
    model = test(FRAME, "y", "x")
    results = model.fit(reps=99)
    assert (results.inference, results.finding) == ("bootstrap", "confirmed")
    assert model.fit(reps=99, robust=True).pvalue == results.robust_pvalue
    assert model.fit(reps=99, robust="strict").pvalue >= results.robust_pvalue
    assert model.fit("finite", 99, robust=True).pvalue >= results.robust_pvalue
    assert model.null_distribution(reps=99).critical_value() == results.critical_values["5%"]
    assert results.references[0].startswith(test.__name__)
    assert words(pickle.loads(pickle.dumps(results))) == words(results)
    assert "y on x, 6 units" in str(ur.compare([results]).to_frame()["series"])


@pytest.mark.parametrize("units", [6, 30])
def test_the_plot_shows_each_unit(units):
    panel = Cointegrated(Process(0.4)).draw(units, 30, np.random.default_rng(1), 1)[0]
    results = ur.Westerlund(long_frame(panel), "y", "x").fit(reps=19)
    statistics, _, resid, _ = results.plot().axes
    if units == 6:
        order = results.units["statistic"].sort_values()
        assert [label.get_text() for label in statistics.get_yticklabels()] == list(order.index)
        assert statistics.lines[0].get_xdata() == pytest.approx(order.to_numpy())
    else:
        assert sum(bar.get_height() for bar in statistics.patches) == units
    y, x = panel[0]
    assert resid.lines[0].get_ydata() == pytest.approx(ols(y, np.column_stack([x, x**0]))[1])
    plt.close("all")


def test_a_regressor_may_have_the_name_of_a_column_of_the_units():
    expected = ur.Pedroni(FRAME, "y", "x").fit(reps=19).units
    for name in ("lags", "adjustment"):
        units = ur.Pedroni(FRAME.rename(columns={"x": name}), "y", name).fit(reps=19).units
        assert units[f"{name} coef"].tolist() == expected["x"].tolist()
        assert units[name].tolist() == expected[name].tolist()
