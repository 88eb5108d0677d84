"""Trend and cycle."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from support import ols, powers

import unitroot_models as ur
from unitroot_models.power import Process


def test_closed_forms_for_ar1_growth(gnp):
    results = ur.TrendCycle(gnp, "difference-stationary", (1, 0)).fit()
    (phi,), mu, growth, h = results.ar, results.drift, gnp.diff(), np.arange(1, 9)
    direct = sm.tsa.ARIMA(growth.dropna().to_numpy(), order=(1, 0, 0)).fit()
    assert (mu, phi, results.sigma**2) == pytest.approx(direct.params, rel=5e-3)
    assert results.long_run_effect == pytest.approx(1 / (1 - phi))
    responses = (1 - phi ** np.arange(1, 10)) / (1 - phi)
    assert results.impulse_response(8).tolist() == pytest.approx(responses)
    forecast = results.forecast(8)
    expected = gnp.iloc[-1] + h * mu + (growth.iloc[-1] - mu) * np.cumsum(phi**h)
    assert forecast["mean"].tolist() == pytest.approx(expected)
    assert forecast["se"].tolist() == pytest.approx(
        results.sigma * np.sqrt(np.cumsum(responses[:8] ** 2))
    )
    assert forecast.index.tolist() == list(range(1989, 1997))
    assert results.cycle.iloc[1:].tolist() == pytest.approx(
        -phi / (1 - phi) * (growth.iloc[1:] - mu)
    )
    np.testing.assert_allclose(results.trend + results.cycle, gnp)
    assert results.arima.params == pytest.approx([mu, phi, results.sigma**2])


def test_the_beveridge_nelson_trend_is_the_long_forecast(gnp):
    results = ur.TrendCycle(gnp, order=(1, 1, 1)).fit()
    far = results.forecast(300)["mean"].iloc[-1] - 300 * results.drift
    assert results.trend.iloc[-1] == pytest.approx(far)
    assert results.impulse_response(300).iloc[-1] == pytest.approx(results.long_run_effect)


def test_trend_stationary():
    y = Process(0.6, slope=0.3).simulate(200)
    results = ur.TrendCycle(y, order=1).fit()
    params, resid, _ = ols(y, powers(200, 1))
    assert (results.kind, results.long_run_effect) == ("trend-stationary", 0)
    np.testing.assert_allclose(results.cycle, resid)
    expected = (
        params[0] + params[1] * np.arange(201, 204) + resid[-1] * results.ar[0] ** np.arange(1, 4)
    )
    assert results.forecast(3)["mean"].tolist() == pytest.approx(expected)


def test_order_search_and_units():
    y = Process(ar=0.6).simulate(300)
    plain, tiny = ur.TrendCycle(y).fit(), ur.TrendCycle(y * 1e-100).fit()
    assert plain.order == tiny.order == (1, 1, 0)
    np.testing.assert_allclose(tiny.forecast(3) * 1e100, plain.forecast(3), rtol=1e-3)


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1990Q1", periods=123, freq="Q"),
        pd.DatetimeIndex(pd.date_range("1990", periods=123, freq="ME").tolist()),
        pd.bdate_range("2020-01-01", periods=124).delete(40),
        pd.Index(np.arange(1400, 2015, 5)),
    ],
)
def test_forecasts_continue_the_index(walk, index):
    forecast = ur.TrendCycle(pd.Series(walk, index[:120]), order=(0, 1, 0)).fit().forecast(3)
    assert forecast.index.tolist() == index[120:].tolist()


@pytest.mark.parametrize("order", [(1, 2, 0), (1, 0, 0), -1, (1,), "ar"])
def test_bad_orders(walk, order):
    with pytest.raises(ur.UnitRootError, match="order"):
        ur.TrendCycle(walk, "difference-stationary", order)


@pytest.mark.parametrize(
    ("name", "options"),
    [("indprod", {"trend": "c", "order": (1, 1, 1)}), ("realgnp", {"order": (2, 1, 2)})],
)
def test_a_model_on_the_boundary_warns(data, name, options):
    with pytest.warns(ur.UnitRootWarning):
        results = ur.TrendCycle(data[name], **options).fit()
    assert "Caution" in str(results.summary())


def test_the_automatic_order_avoids_the_boundary(data):
    results = ur.TrendCycle(data["indprod"], trend="c").fit()
    assert results.cycle.abs().max() < data["indprod"].std()
