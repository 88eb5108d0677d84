"""Forecasts of a cointegrated system, with every kind of term."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.vector_ar.vecm import VECM

import unitroot_models as ur

N, AHEAD = 120, 6
TIME = np.arange(N + AHEAD)
QUARTERS = pd.period_range("1990Q1", periods=N + AHEAD, freq="Q")
SHOCKS = np.random.default_rng(0).standard_normal((N + AHEAD, 3))
PAIR = pd.DataFrame(SHOCKS[:, :1].cumsum(axis=0) * [1, 2] + SHOCKS[:, 1:], QUARTERS, ["a", "b"])
OIL = pd.Series(np.random.default_rng(1).standard_normal(N + AHEAD), QUARTERS, name="oil")


def fitted(frame, trend="c", **options):
    return ur.Johansen(frame, trend, 1, **options).fit(reps=99)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        *((TIME[:N], {"case": case}) for case in range(1, 6)),
        (TIME[:N], {"trend": ur.Seasonal(4)}),
        (TIME[:N], {"trend": ur.LinearTrend() + ur.Seasonal(4)}),
        (np.delete(TIME[:N], 50), {}),
    ],
)
def test_statsmodels_forecasts_the_same(rows, options):
    results = fitted(PAIR.iloc[rows], **options)
    theirs = VECM(results.model.endog.to_numpy(), **results.vecm).fit()
    mean, lower, _ = theirs.predict(AHEAD, alpha=0.1)
    ahead = results.forecast(AHEAD, alpha=0.1)
    assert ahead.loc["b"].index.equals(QUARTERS[N:])
    np.testing.assert_allclose(ahead["mean"], mean.T.ravel(), atol=1e-6)
    wider = (ahead["mean"] - ahead["lower"]) / (mean - lower).T.ravel()
    assert wider.between(1, 1.2).all()  # by the error of the estimates


@pytest.mark.parametrize("absent", [[], [50]], ids=["whole", "gap"])
@pytest.mark.parametrize(
    ("terms", "shape"),
    [
        (ur.LinearTrend(), TIME),
        (ur.Seasonal(4), TIME % 4),
        (ur.Constant() + ur.LevelShift("2010Q1"), TIME >= 80),
        (ur.LinearTrend() + ur.TrendBreak("2010Q1"), np.maximum(TIME - 79, 0)),
        (ur.Constant() + ur.Impulse("2019Q3"), TIME == N - 2),
        (ur.Constant() + ur.Cycle(9.5), np.sin(2 * np.pi * TIME / 9.5)),
        (ur.Constant() + ur.Regressors(OIL), OIL),
    ],
    ids=["trend", "seasons", "shift", "bend", "impulse", "cycle", "regressors"],
)
def test_what_is_added_to_the_series_is_added_to_the_forecast(terms, shape, absent):
    exog = OIL if shape is OIL else None
    added, units = 1e6 + np.outer(shape, [30, -50]), np.array([1e-6, 1e9])
    plain, moved = (
        fitted(frame[:N].drop(QUARTERS[absent]), terms).forecast(AHEAD, exog=exog)
        for frame in (PAIR, (PAIR + added) * units)
    )
    moved = moved.div(np.repeat(units, AHEAD), axis=0)
    np.testing.assert_allclose(moved["mean"] - added[N:].T.ravel(), plain["mean"], atol=1e-4)
    np.testing.assert_allclose(moved["se"], plain["se"], rtol=1e-4)


def test_a_formulas_terms_are_continued():
    formula = "a ~ b + trend + seasonal(4) + level_shift('2010Q1') + cycle(9.5)"
    terms = ur.LinearTrend() + ur.Seasonal(4) + ur.LevelShift("2010Q1") + ur.Cycle(9.5)
    results = ur.Johansen.from_formula(formula, PAIR, lags=1).fit(reps=99)
    pd.testing.assert_frame_equal(results.forecast(AHEAD), fitted(PAIR, terms).forecast(AHEAD))


def test_walks_with_a_drift_have_the_textbook_forecast():
    y = (0.5 + SHOCKS).cumsum(axis=0)
    results, steps = ur.Johansen(y, "ct", 0).fit(reps=99), np.arange(1, 41)
    ahead, changes = results.forecast(40).loc["y2"], np.diff(y[:, 1])
    assert results.rank == 0
    np.testing.assert_allclose(ahead["mean"], y[-1, 1] + steps * changes.mean())
    variance = changes.var(ddof=1) * (steps + steps**2 / len(changes))
    np.testing.assert_allclose(ahead["se"] ** 2, variance)


def test_each_series_is_drawn():
    results = fitted(PAIR)
    drawn = [ax.lines[0].get_ydata() for ax in results.plot_forecast(3).axes]
    np.testing.assert_allclose(np.ravel(drawn), results.forecast(3)["mean"])
