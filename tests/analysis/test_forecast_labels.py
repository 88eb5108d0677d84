"""A forecast's labels are those that the series would have had next."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot as plt
from support import walks

import unitroot_models as ur

DAYS = pd.date_range("2015", "2022-12-31")
AHEAD, N = 26, 90
Y, X = walks(2, N + AHEAD, 4)
LABELS = {
    "every fifth year": pd.Index(range(1500, 2200, 5)),
    "decades by name": pd.Index(np.arange(1000, 2200, 10), name="year"),
    "half decades": pd.Index(1700 + 2.5 * np.arange(200)),
    "1st and 15th": DAYS[DAYS.day.isin([1, 15])],
    "1st and 16th": DAYS[DAYS.day.isin([1, 16])] + pd.Timedelta(hours=12),
    "15th and last": DAYS[(DAYS.day == 15) | DAYS.is_month_end].tz_localize("Europe/Paris"),
    "ten days": DAYS[DAYS.day.isin([1, 11, 21])],
    "ends of ten days": DAYS[DAYS.day.isin([10, 20]) | DAYS.is_month_end],
    "16 days": DAYS[DAYS.day_of_year % 16 == 1],
    "16 days with a gap": DAYS[DAYS.day_of_year % 16 == 1].delete([30, 31, 50]),
    "8 days": DAYS[DAYS.day_of_year % 8 == 1],
    "fortnights": DAYS[::14],
    "360 days": xr.date_range("2000", periods=200, calendar="360_day", use_cftime=True),
    "elapsed time": pd.to_timedelta(np.arange(200), "h"),
}


@pytest.mark.parametrize("kind", LABELS)
def test_the_next_labels(kind):
    labels = LABELS[kind][: N + AHEAD]
    frame = pd.DataFrame({"y": Y[:N], "x": X[:N]}, labels[:N])
    right = list(labels[N:])
    assert list(ur.integration_order(frame["y"]).forecast(AHEAD).index) == right


@pytest.mark.slow
@pytest.mark.parametrize("kind", LABELS)
def test_those_of_other_models(kind):
    labels = LABELS[kind][: N + AHEAD]
    frame, right = pd.DataFrame({"y": Y[:N], "x": X[:N]}, labels[:N]), list(labels[N:])
    assert list(ur.Johansen(frame, lags=1).fit(reps=19).forecast(AHEAD).loc["y"].index) == right
    assert list(ur.TrendCycle(frame["y"], order=1).fit().forecast(AHEAD).index) == right


@pytest.mark.parametrize("kind", ["every fifth year", "ten days"])
def test_exog_is_matched_to_them(kind):
    y, x = (pd.Series(each, LABELS[kind][: N + AHEAD]) for each in (Y, X))
    found = ur.analyze(y.iloc[:N], trend=ur.Constant() + ur.Regressors(x.iloc[:N]))
    by_position = found.forecast(4, exog=X[N : N + 4])
    pd.testing.assert_frame_equal(found.forecast(4, exog=x[::-1]), by_position)
    with pytest.raises(ur.UnitRootError, match="exog repeats the date"):
        found.forecast(4, exog=pd.concat([x, x.iloc[-1:]]))


@pytest.mark.parametrize(
    "labels",
    [
        *(LABELS[kind] for kind in ("every fifth year", "16 days", "360 days", "elapsed time")),
        pd.date_range("2000", periods=N, freq="MS").strftime("%Y%m").astype(int),
    ],
)
def test_the_picture_goes_on_from_the_series(labels):
    figure = ur.integration_order(pd.Series(Y[:N], labels[:N])).plot_forecast(5)
    future, past = (line.get_xydata()[:, 0] for line in figure.axes[0].lines[:2])
    assert 0 < future[0] - past[-1] <= 2 * np.diff(past).max()  # a model's month has no 31st
    plt.close(figure)


@pytest.mark.parametrize(
    "freq", ["YS", *(pytest.param(x, marks=pytest.mark.slow) for x in ("MS", "W", "D"))]
)
def test_past_the_last_nanosecond(freq):
    dates = pd.date_range(end="2262-04-01", periods=N, freq=freq, unit="us")
    right = list(pd.date_range(dates[-1], periods=AHEAD + 1, freq=freq, unit="us")[1:])
    frame = pd.DataFrame({"y": Y[:N], "x": X[:N]}, dates.as_unit("ns"))
    frame.iloc[-30:, 1] = np.nan
    assert list(ur.integration_order(frame).forecast(AHEAD).loc["y"].index) == right
    assert list(ur.TrendCycle(frame["y"], order=1).fit().forecast(AHEAD).index) == right


def test_irregular_dates_have_none():
    dates = DAYS[np.sort(np.random.default_rng(0).choice(len(DAYS), 2 * N, replace=False))]
    forecast = ur.integration_order(pd.Series(walks(1, 2 * N)[0], dates)).forecast(3)
    assert list(forecast.index) == [1, 2, 3]
