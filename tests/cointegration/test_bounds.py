"""The bounds test against statsmodels and R's ARDL, and its bounds, verdicts and refusals."""

from itertools import product

import numpy as np
import pytest
from danish import DANISH, X, Y, agree, peers
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from support import margin, ols, walks, words

import unitroot_models as ur


def adjusting(seed, root=1.0, nobs=100):
    shocks = np.random.default_rng(seed).standard_normal((2, nobs))
    x = lfilter([1], [1, -root], shocks[0])
    return lfilter([1], [1, -0.5], x + shocks[1]), x


@pytest.mark.filterwarnings("ignore:The test finds no relation")
@pytest.mark.parametrize(("settings", "expected"), peers("ardl"))
def test_peers(settings, expected):
    order = [int(q) for q in settings["order"].strip("()").split()]
    results = ur.BoundsTest(Y, X, case=int(settings["case"]), order=order).fit(reps=19)
    found = dict(results.statistics)
    for name, row in results.long_run().iterrows():
        found[f"longrun_{name}"], found[f"longrun_se_{name}"] = row["coef"], row["se"]
    agree(found, expected)
    assert results.order == tuple(order)


@pytest.mark.parametrize("seed", range(6))
def test_the_search_is_the_plain_one(seed):
    z = lfilter([1], [1, -0.5, 0.3], walks(3, 100, seed))
    z[0] += 0.4 * np.roll(z[1], 2)
    changes, rows, criteria = np.diff(z, prepend=0), np.arange(5, 100), {}
    for p, q in product(range(1, 6), repeat=2):
        own = [changes[0, rows - i] for i in range(1, p)]
        others = [changes[j, rows - i] for j in (1, 2) for i in range(q)]
        x = np.column_stack([np.ones(95), *z[:, rows - 1], *own, *others])
        criteria[p, q, q] = 95 * np.log((ols(changes[0, rows], x)[1] ** 2).sum()) + 2 * x.shape[1]
    results = ur.BoundsTest(z[0], z[1:].T, lags="aic").fit(reps=19)
    assert results.order == min(criteria, key=criteria.get)
    refit = ur.BoundsTest(z[0], z[1:].T, order=results.order).fit(reps=19)
    assert results.statistics == pytest.approx(refit.statistics)


def test_the_published_bounds():
    """Pesaran, Shin and Smith's limits for case III with one regressor."""
    model = ur.BoundsTest(*walks(2, 400), lags=0)
    for test, limits in (model.at_lower_bound(), (4.94, -2.86)), (model, (5.73, -3.22)):
        nulls = test.fit(reps=4000)._nulls
        found = [nulls[name].pvalue(x) for name, x in zip("Ft", limits, strict=True)]
        assert found == pytest.approx([0.05, 0.05], abs=margin(0.05, 4000))


@pytest.mark.parametrize(("regressors", "lags"), [(1, "bic"), (3, "aic")])
def test_size(regressors, lags):
    draws = walks(600 * (regressors + 1), 50, 3).reshape(600, -1, 50)
    fits = (ur.BoundsTest(y[0], y[1:].T, lags=lags).fit(reps=3000) for y in draws)
    assert 0 < np.mean([fit.reject() for fit in fits]) < 0.05 + margin(0.05, 600, 3000)


@pytest.mark.parametrize("root", [1.0, 0.8])
def test_a_relation_is_found(root):
    results = ur.BoundsTest(*adjusting(0, root, 200)).fit(reps=999)
    assert results.pvalue == max(results.pvalues.values()) <= results.robust_pvalue < 0.05
    assert results.robust_pvalue == results.model.fit(reps=999, robust=True).pvalue
    assert "there is a relation in levels" in words(results)
    assert "Long run (ARDL)" in words(results)
    assert results.half_life == pytest.approx(1, abs=0.3)
    assert results.long_run().loc["x1", "coef"] == pytest.approx(2, abs=0.25)
    assert set(results.bounds()["outcome"]) == {"rejects"}


def test_inconclusive():
    results = ur.BoundsTest.from_formula("lrm ~ lry + ibo + ide", DANISH).fit(reps=3000)
    bounds = results.bounds()
    assert bounds.loc["F", "I(0)"] < results.statistic < bounds.loc["F", "I(1)"]
    assert "the test is inconclusive: F and t lie between the bounds" in words(results)
    assert "Long run" not in words(results)
    assert "inconclusive" not in str(results.summary(0.2))


def test_the_degenerate_cases_are_named():
    walk, x = walks(2, 150, 1)
    alone = ur.BoundsTest(np.diff(walk, prepend=0), x).fit(reps=999)
    assert "F rejects, but F_x falls short" in words(alone)
    assert "stationary by itself" in words(alone)
    assert not alone.reject()
    assert alone.critical_values["5%"] == np.inf
    driven = ur.BoundsTest(walk + x.cumsum(), x).fit(reps=999)
    assert "does not correct" in words(driven)
    assert "integration_order" in words(driven)
    assert "F falls short" in words(ur.BoundsTest(walk, x).fit(reps=999))


@pytest.mark.parametrize("inference", ["bootstrap", "asymptotic"])
def test_other_inference(inference):
    results = ur.BoundsTest(*adjusting(1), order=(2, 0)).fit(inference, 499)
    assert "there is a relation" in words(results)


@given(seed=st.integers(0, 99), scale=st.sampled_from([1e-200, 1e6, 1e200]), case=st.integers(4, 5))
def test_units_and_terms_change_nothing(seed, scale, case):
    (y, x), line = walks(2, 60, seed), 7 + np.arange(60)
    plain = ur.BoundsTest(y, x, case=case).fit(reps=19)
    moved = ur.BoundsTest(scale * (y + 3 * x + line), x - line, case=case).fit(reps=19)
    fixed = [ur.BoundsTest(a, x, case=case, lags=1).fit(reps=19) for a in (y, scale * (y + line))]
    assert fixed[1].statistics == pytest.approx(fixed[0].statistics, rel=1e-6)
    if moved.order == plain.order and plain.order[0] <= plain.order[1]:
        assert moved.statistic == pytest.approx(plain.statistic, rel=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (1, 1)}, "4 whole numbers"),
        ({"order": 2}, "4 whole numbers"),
        ({"order": (0, 1, 1, 1)}, "p in order must be at least 1"),
        ({"order": (1, 1, 1.5, 1)}, "q in order must be a whole"),
        ({"order": (1, 1, 1, 1), "lags": 2}, "either order or lags"),
        ({"lags": 20}, "at most 8 lags"),
        ({"case": 3, "trend": "ct"}, "either case or trend"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.BoundsTest(Y, X, **options)


def test_a_regressor_that_is_a_lag_of_another():
    x = X[["lry"]].assign(lagged=X["lry"].shift(3))
    with pytest.raises(ur.UnitRootError, match="use fewer lags"):
        ur.BoundsTest(Y, x).fit(reps=19)
    assert ur.BoundsTest(Y, x, lags=1).fit(reps=19).order == (2, 2, 2)


def test_only_a_rejection_gets_a_column_of_robust_pvalues():
    y, x = np.random.default_rng(0).standard_normal((2, 80)).cumsum(axis=1)
    results = ur.BoundsTest(y, x, lags=1).fit()
    assert not results.reject()
    assert "Robust p" not in str(results.summary())


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_short_run_equals_statsmodels(trend):
    from statsmodels.tsa.ardl import UECM

    data = ur.datasets.load_nelson_plosser()[["wages", "cpi", "M"]].dropna() * [1, 1e4, 1e-3]
    y, x = data["wages"], data[["cpi", "M"]]
    results = ur.BoundsTest(y, x, trend, order=(2, 3, 1)).fit(reps=99)
    peer = UECM(y.to_numpy(), 2, x.to_numpy(), {0: 3, 1: 1}, trend).fit()
    own, first = results.short_run(), len(trend.strip("n"))
    rows = [first, *range(first + 3, len(peer.params))]
    assert list(own.index) == ["adjustment", "D.wages.L1", "D.cpi", "D.cpi.L1", "D.cpi.L2", "D.M"]
    np.testing.assert_allclose(own["coef"], peer.params[rows], rtol=1e-6)
    np.testing.assert_allclose(own["se"], peer.bse[rows], rtol=1e-6)
    assert results.adjustment == pytest.approx(peer.params[first])
    assert own["t"].iloc[0] == pytest.approx(results.statistics["t"])
