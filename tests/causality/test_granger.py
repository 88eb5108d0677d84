"""Granger causality: peers' values, plain formulas, the bootstrap, words and bad input."""

import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hard_cases import RealDynamics, size_limit
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from scipy import stats
from statsmodels.datasets import danish_data, macrodata
from support import margin, ols, walks, words

import unitroot_models as ur
from unitroot_models import GrangerCausality

MACRO = macrodata.load_pandas().data
US = np.log(MACRO[["realgdp", "realcons", "realinv", "realdpi", "m1", "cpi"]])
SETS = {"macrodata": MACRO.join(US.add_prefix("log_")), "danish_data": danish_data.load().data}
# Each row names the package that gave it: statsmodels, or R's lmtest. The score has no peer.
PEERS = pd.read_csv(Path(__file__).parents[1] / "data" / "granger.csv")
MONTHS = pd.date_range("2000", periods=100, freq="MS")
FRAME = pd.DataFrame(walks(4, 100, 5).T, MONTHS, [*"yxzw"])
Y, X, Z = FRAME["y"], FRAME["x"], FRAME["z"]


def limit(*series, **settings):
    return GrangerCausality(*series, **settings).fit("asymptotic")


def of_row(row, **settings):
    name, y, _, x, *controls = row.data.split()
    data = SETS[name]
    return limit(data[y], data[x], controls=data[controls] if controls else None, **settings)


@pytest.mark.parametrize("row", list(PEERS.query("method == 'toda_yamamoto'").itertuples()))
def test_peers(row):
    p, d, trend = re.findall(r"=(\w+)", row.settings)
    results = of_row(row, trend=trend, lags=int(p), order=int(d))
    ours = {"p_chi2": results.pvalues["W"], "p_F": results.pvalues["F"], "df": results.df_resid}
    assert (results.statistics | ours)[row.name] == pytest.approx(row.value, rel=1e-7)


@pytest.mark.parametrize("row", list(PEERS.query("method == 'var_order'").itertuples()))
def test_the_order_is_that_of_statsmodels(row):
    rule = {"aic": ur.AIC, "bic": ur.BIC}[row.name](int(row.settings.removeprefix("max=")))
    assert of_row(row, lags=rule).lags == row.value


def lags_of(series, lags, first):
    return np.column_stack([series[first - j : len(series) - j] for j in lags])


def test_a_joint_test_is_the_plain_formula():
    y, x, z, w = FRAME.to_numpy().T
    tested = np.hstack([lags_of(each, (1, 2), 3) for each in (x, w)])
    kept = [lags_of(each, (1, 2, 3), 3) for each in (y, z)]
    kept = np.column_stack([np.ones(97), *kept, x[:-3], w[:-3]])
    short, full = ols(y[3:], kept)[1], ols(y[3:], np.hstack([kept, tested]))[1]
    g = short[:, None] * np.column_stack([ols(column, kept)[1] for column in tested.T])
    wald = (short @ short / (full @ full) - 1) * (97 - 13)
    score = g.sum(axis=0) @ np.linalg.solve(g.T @ g, g.sum(axis=0))
    results = GrangerCausality.from_formula("y ~ x + z + w", FRAME, lags=2, controls="z").fit(
        "asymptotic"
    )
    assert results.statistics == pytest.approx({"score": score, "W": wald, "F": wald / 4})
    assert (results.df, results.df_resid, results.nobs) == (4, 84, 97)
    assert results.pvalue == pytest.approx(stats.chi2.sf(score, 4))
    assert results.to_frame().loc["F", "5%"] == pytest.approx(stats.f.isf(0.05, 4, 84))


def test_the_bootstrap_is_the_plain_recursion():
    system, signs = FRAME[["y", "x"]].to_numpy().T, np.resize([1, -1, -1, 1, 1], 100)
    columns = np.column_stack([np.ones(98), *(lags_of(each, (1, 2), 2) for each in system)])
    (own, first, _), (both, second, _) = (
        ols(system[0, 2:], columns[:, :3]),
        ols(system[1, 2:], columns),
    )
    path = system.copy()
    for t in range(2, 100):
        past = np.r_[1, path[:, [t - 1, t - 2]].ravel()]
        path[:, t] = (
            past[:3] @ own + signs[t] * first[t - 2],
            past @ both + signs[t] * second[t - 2],
        )
    process = GrangerCausality(Y, X, lags=2).bootstrap_process(system[None])
    np.testing.assert_allclose(process.paths(signs), path - path[:, :1], atol=1e-8)


def test_draws_are_ranked_by_their_own_chi_square():
    model = GrangerCausality(US["realgdp"][:60], US["realinv"][:60], lags=ur.AIC(6))
    results = model.fit(reps=999)
    process = model.bootstrap_process(model.endog.to_numpy().T[None])
    draws = model.evaluate(process.draw(60, np.random.default_rng(0), 999))
    pvalues = stats.chi2.sf(draws.statistics["score"], draws.lags)
    share = np.mean(pvalues <= stats.chi2.sf(results.statistic, results.df))
    assert len(set(draws.lags)) > 2
    assert results.pvalue == pytest.approx(share, abs=4 * np.sqrt(2 * share * (1 - share) / 999))
    assert results.null_distribution.pvalue(results.critical_values["5%"]) == pytest.approx(0.05)


@given(st.integers(0, 999), st.integers(-100, 100), st.integers(0, 2))
def test_units_and_terms_change_nothing(seed, power, order):
    y, x = walks(2, 60, seed)
    added = 1e4 + 3 * np.arange(60) + 50 * (np.arange(60) >= 25)
    settings = {"trend": ur.LinearTrend() + ur.LevelShift(25), "order": order}
    moved = limit(10.0**power * (y + added), added - x, **settings)
    assert moved.statistics == pytest.approx(limit(y, x, **settings).statistics, rel=1e-5, abs=1e-8)


def rate(nobs, count, reps, drift=0.0, late=1.0, gain=0.0):
    rng = np.random.default_rng(11)
    changes = np.diff(RealDynamics().draw(nobs + 1, rng, 2 * count)).reshape(count, 2, nobs)
    changes /= changes.std(axis=-1, keepdims=True)
    changes[..., -nobs // 3 :] *= late
    changes[:, 0, 1:] += gain * changes[:, 1, :-1]
    y = (changes + drift).cumsum(axis=-1)
    procedure = GrangerCausality(*y[0]).as_procedure()
    options = ur.extend.FitOptions.check("bootstrap", reps)
    return np.mean(procedure.pvalues(y, procedure.evaluate(y), options) < 0.05)


def test_shared_volatility_makes_no_finding():
    assert rate(50, 200, 19, late=3) < 0.08 + margin(0.08, 200)  # W rejects a third


@pytest.mark.slow
@pytest.mark.parametrize("nobs", [50, 100])
@pytest.mark.parametrize("design", [{"drift": 0.5}, {"late": 3}])
def test_size(nobs, design):
    assert rate(nobs, 3000, 19, **design) < size_limit(0.07, 3000)


@pytest.mark.slow
def test_power():
    assert rate(100, 1000, 199, gain=0.3) > 0.65


def test_one_story_in_each_direction():
    found = GrangerCausality(US["realinv"], US["realcons"]).fit(reps=199)
    reverse = GrangerCausality(US["realcons"], US["realinv"]).fit(reps=199)
    assert (found.finding, reverse.finding) == ("confirmed", "none")
    assert found.robust_pvalue >= found.pvalue == pickle.loads(pickle.dumps(found)).pvalue
    assert found.pvalues["W"] == limit(US["realinv"], US["realcons"]).pvalues["W"]
    assert "level the past of realcons helps to predict realinv" in words(found)
    assert "no evidence that the past of realinv helps to predict realcons" in words(reverse)
    assert "prediction, not of cause" in words(found)
    table = ur.compare([found, reverse]).to_frame()
    assert list(table["test"]) == ["Granger from realcons", "Granger from realinv"]
    assert list(table["finding"]) == ["confirmed", "none"]
    titles = [ax.get_title() for ax in found.plot().axes]
    assert titles == ["Does realcons help to predict realinv?", "Confirmed: p < 0.0050"]
    plt.close("all")


@pytest.mark.parametrize("inference", ["asymptotic", "finite"])
def test_the_bootstrap_checks_the_quicker_pvalues(inference):
    model = GrangerCausality(US["realgdp"][:50], US["m1"][:50])
    quick, drawn = model.fit(inference, 199), model.fit(reps=199)
    assert quick.robust_pvalue == max(quick.pvalue, drawn.pvalue)
    assert model.fit(inference, 199, robust=True).pvalue == quick.robust_pvalue


def test_a_rejection_that_the_bootstrap_denies_is_conditional():
    model = GrangerCausality(US["realgdp"], US["m1"], lags=3)
    quick, drawn = model.fit("asymptotic", 999), model.fit(reps=999)
    between = (quick.pvalue + drawn.pvalue) / 2
    assert quick.finding_at(between) == "conditional"
    assert "inference='bootstrap'" in " ".join(str(quick.summary(between)).split())


def test_the_summary_says_when_the_published_test_disagrees():
    rng = np.random.default_rng(3)
    systems = (rng.standard_normal((20, 2, 90)) * np.repeat([1, 1, 6], 30)).cumsum(axis=-1)
    false = next(r for r in (limit(*y) for y in systems) if r.pvalues["W"] < 0.05 < r.pvalue)
    assert "The published W says otherwise" in words(false)
    assert "says otherwise" not in words(limit(US["realgdp"], US["m1"], lags=3))


def test_advice_on_the_order_can_be_followed():
    def on_order(y, order):
        return [c for c in limit(y, X, order=order).cautions if "Pass order" in c]

    assert on_order(Y, 0)[0].endswith("Pass order=1.")
    assert on_order(Y.cumsum(), 1)[0].startswith("y may have a second unit root")
    assert on_order(Y.cumsum(), 1)[0].kind == "second root"
    assert on_order(Y.cumsum(), 2) == limit(Y, X).cautions == []
    assert limit(Y.diff(), X.diff(), order=0).cautions == []


def test_a_longer_search_that_changes_nothing_is_not_advised():
    default, longer = (limit(US["realgdp"], US["m1"], lags=x) for x in ("aic", ur.AIC(max_lags=10)))
    assert default.lags == 5 < longer.lags
    assert default.reject() == longer.reject()
    assert "lags" not in [caution.kind for caution in default.cautions]


def test_controls_follow_the_dates():
    expected = limit(Y[10:-5], X[10:-5], controls=Z[10:-5]).statistics
    assert limit(Y[3:], X[:-5], controls=Z[10:][::-1]).statistics == pytest.approx(expected)
    y, x, z = (each[10:-5][::-1] for each in (Y, X, Z))
    assert limit(y, x.to_numpy(), controls=z.to_numpy()).statistics == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"y": Y[:10]}, "10 observations are too few"),
        ({"lags": 32}, "Use at most 30 lags"),
        ({"lags": ur.AIC(10**9)}, "Use at most 30 lags"),
        ({"lags": 0}, "lags must be at least 1"),
        ({"lags": ur.AIC(0)}, "max_lags must be at least 1"),
        ({"lags": "maic"}, "cannot choose the order of a VAR"),
        ({"order": 3}, "0, 1 or 2, not 3"),
        ({"order": 0.5}, "whole number"),
        ({"x": 2 * Y + 1}, "exactly collinear"),
        ({"controls": X - Y}, "exactly collinear"),
        ({"x": Y.shift(1)}, "follow an exact rule"),
        ({"controls": "z"}, "'z' is not among the regressors"),
        ({"controls": ["x"]}, "none is left to test"),
        ({"controls": Z.mask(MONTHS == "2003-01")}, "The controls: .* 2003-01-01 is missing"),
    ],
)
def test_bad_input(settings, message):
    with pytest.raises(ur.UnitRootError, match=message):
        limit(**{"y": Y, "x": X} | settings)


def test_the_most_lags_can_be_used():
    assert limit(Y, X, lags=30).df_resid == 6
