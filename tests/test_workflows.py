"""The sequential procedure, trend and cycle, analyze, integration order and compare."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from support import VonNeumann, margin, ols, powers

import unitroot_models as ur
from unitroot_models.power import Process


@pytest.mark.parametrize(("slope", "trend"), [(0, "c"), (0.5, "ct")])
@pytest.mark.parametrize("test", [ur.DFGLS, ur.KPSS, VonNeumann])
def test_sequential_picks_the_terms(test, slope, trend):
    y = Process(0.5, slope=slope).simulate(100)
    results = ur.SequentialUnitRoot(y, test=test).fit()
    assert results.trend == trend
    assert results.pvalue == test(y, trend).fit().pvalue
    assert results.slope_results.pvalue == ur.RobustTrendSlope(y).fit("asymptotic").pvalue
    assert all(step in str(results.summary()) for step in ("Step 1", "Step 2"))


@pytest.mark.parametrize("slope", [0, 0.1])
def test_sequential_power_is_near_the_better_fixed_choice(slope):
    y = Process(0.8, slope=slope).simulate(100, 600)
    best = max(ur.DFGLS.fit_many(y.T, trend=trend).reject().mean() for trend in ("c", "ct"))
    power = np.mean([ur.SequentialUnitRoot(row).fit().reject() for row in y])
    assert power > best - margin(best, 600)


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
    ("process", "verdicts", "least"),
    [
        (Process(0), ["stationary"], 0.85),
        (Process(0.5, slope=0.1), ["trend-stationary"], 0.85),
        (Process(), ["unit root"], 0.65),
        (Process(ma=-0.8), ["unit root", "inconclusive", "explosive"], 0.88),
        (Process(1.04), ["explosive"], 0.85),
    ],
    ids=repr,
)
def test_verdicts(process, verdicts, least):
    table = ur.analyze(process.simulate(200, 60).T)
    assert table.verdict.isin(verdicts).mean() > least - margin(least, 60)


@pytest.mark.parametrize(
    ("flag", "y"),
    [
        ("break", Process(0.3).simulate(200) + 6 * (np.arange(200) >= 120)),
        ("negative_ma", Process(ma=-0.7).simulate(400)),
        ("volatility", Process(volatility=4).simulate(200)),
        ("seasonality", Process().simulate(200) + np.tile([2, 0, -1, -1], 50)),
        ("autocorrelation", Process(ma=[0] * 9 + [0.25]).simulate(600)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_features_are_flagged(flag, y):
    analysis = ur.analyze(y)
    assert analysis.flags[flag]
    assert "Caution" in str(analysis.summary())
    if flag == "break":
        assert (analysis.verdict, analysis.tests["break"].break_date) == ("inconclusive", 120)
        assert "120" in analysis.next_step


def test_analyze_a_frame(data):
    with pytest.warns(ur.UnitRootWarning, match="1 of 3"):
        table = ur.analyze(data[["cpi", "unemploy"]].assign(flat=1))
    assert table.verdict.dropna().to_dict() == {"cpi": "unit root", "unemploy": "stationary"}
    assert "constant" in table.to_frame().loc["flat", "error"]
    assert table["cpi"].to_dict() == ur.analyze(data["cpi"]).to_dict()


@pytest.mark.parametrize("slope", [0, 0.5])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_integration_order(order, slope):
    y = Process(0.5).simulate(200, 200)
    for _ in range(order):
        y = y.cumsum(axis=1)
    found = [ur.integration_order(row + slope * np.arange(200)).order for row in y]
    assert np.mean(np.equal(found, order)) > 0.88 - margin(0.88, 200)


def test_the_differenced_series(data):
    results = ur.integration_order(data["velocity"])
    pd.testing.assert_series_equal(results.differenced, data["velocity"].diff().dropna())
    assert list(results.tests) == [1, 0]


def test_compare(gnp, data):
    fits = [ur.ADF(gnp, "ct").fit(), ur.KPSS(gnp).fit(), ur.RobustTrendSlope(gnp).fit()]
    table = ur.compare([*fits, ur.DFGLS.fit_many(data[["cpi"]])])
    assert table.to_frame()["pvalue"].tolist()[:3] == [fit.pvalue for fit in fits]
    assert f"{fits[0].statistic:.3f}* " in table.as_text()
    assert "Null of KPSS: stationarity" in " ".join(table.as_text().split())
    wide = ur.compare([ur.ADF(gnp, lags=k).fit(reps=99) for k in (0, 1)], layout="wide")
    assert "ADF t #2" in wide.as_text()
    for bad in ([], [ur.ADF(gnp)]):
        with pytest.raises(ur.UnitRootError):
            ur.compare(bad)
