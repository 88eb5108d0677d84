"""The first and last values that arguments take, and the dates that searches reach."""

import numpy as np
import pandas as pd
import pytest
from support import walks

import unitroot_models as ur

Y, X, Z = walks(3, 100)


@pytest.mark.parametrize(
    ("build", "allowed", "refused", "cause"),
    [
        (lambda n: ur.GregoryHansen(Y[:n], X[:n], lags=0), 20, 19, "at least 20"),
        (lambda root: ur.RobustTrendSlope(Y, root=root), 1, 1.01, "at most 1"),
        (lambda q: ur.CanovaHansen(Y[:40], period=4, lags=q), 38, 39, "too short"),
        (lambda c: ur.ERSPointOptimal(Y, c=c), -0.1, 0, "c "),
        (lambda q: ur.VarianceRatio(Y[:41], lags=q), 20, 21, "at most 20"),
        (lambda rows: ur.GSADF(Y, lags=2, min_rows=rows), 6, 5, "min_rows"),
    ],
    ids=["GregoryHansen", "root", "bandwidth", "c", "horizon", "min_rows"],
)
def test_the_last_value_is_allowed_and_the_next_refused(build, allowed, refused, cause):
    build(allowed)
    with pytest.raises(ur.UnitRootError, match=cause):
        build(refused)


def test_phi_is_refused_for_terms_that_are_not_a_polynomial():
    results = ur.ADF(Y, ur.Regressors(np.sin(np.arange(100.0))), lags=0).fit(reps=99)
    with pytest.raises(ur.UnitRootError, match="defined for"):
        _ = results.phi


@pytest.mark.parametrize(
    ("test", "options", "first", "last"),
    [
        (ur.GregoryHansen, {"trim": 0.15}, 3, 17),
        (ur.GregoryHansen, {"trim": 0.01}, 2, 18),
        (ur.GregoryHansen, {"trim": 0.01, "break_in": "both"}, 3, 17),
        (ur.ZivotAndrews, {"trim": 0.01, "break_in": "level"}, 2, 18),
        (ur.LeeStrazicich, {"trim": 0.01, "break_in": "level"}, 1, 18),
    ],
)
def test_searches_reach_the_ends_of_their_range_and_no_farther(test, options, first, last):
    stack, data = walks(2000, 20), [Y[:20]]
    if test is ur.GregoryHansen:
        stack, data = stack.reshape(-1, 2, 20), [Y[:20], X[:20]]
    (dates,) = test(*data, lags=0, **options).evaluate(stack).dates.values()
    assert (dates.min(), dates.max()) == (first, last)


def test_the_limit_on_pairs_counts_each_once(monkeypatch):
    monkeypatch.setattr("unitroot_models.cointegration.pairs._MOST_PAIRS", 5)
    with pytest.raises(ur.UnitRootError, match="would not fit"):
        ur.EngleGranger.fit_pairs(pd.DataFrame(walks(4, 50).T))


def test_the_first_series_at_fault_is_named():
    frame = pd.DataFrame({"a": Y, "b": np.ones(100), "c": np.ones(100)})
    with pytest.raises(ur.UnitRootError, match="'b'"):
        ur.Johansen(frame)


def test_hypotheses_count_the_breaks():
    assert ur.MinimumDFGLS(Y, breaks=1).alternative_hypothesis.endswith("with one break.")
    assert ur.MinimumDFGLS(Y, breaks=2).alternative_hypothesis.endswith("with two breaks.")


@pytest.mark.filterwarnings("error")
def test_a_curve_without_noise_gets_an_error_and_no_warning():
    with pytest.raises(ur.UnitRootError, match="cannot be estimated"):
        ur.analyze(np.log(np.arange(1.0, 60))).tests["slope"]
