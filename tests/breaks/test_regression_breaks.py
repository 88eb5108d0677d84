"""The dynamic programme, breaks in a regression, and frames and grids of series."""

import tracemalloc
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot as plt
from support import named_series, ols, powers, walks, words

import unitroot_models as ur
from unitroot_models.breaks import dating
from unitroot_models.breaks.dating import Dating

RNG = np.random.default_rng(0)
LATE = np.arange(60) >= 30
X = pd.Series(RNG.standard_normal(60), range(1960, 2020), name="price")
Y = (1 + X + 3 * LATE * X + RNG.standard_normal(60) / 2).rename("sales")
FRAME = pd.DataFrame(
    {"flat": RNG.standard_normal(60), "step": RNG.standard_normal(60) + 6 * LATE},
    pd.date_range("1960", periods=60, freq="YS", name="time"),
)


def test_sums_and_dates_equal_those_of_strucchange():
    """The file has the output of R's strucchange 1.5-3."""
    deaths = np.log10(named_series("UKDriverDeaths"))
    lags = np.column_stack([deaths[11:-1], deaths[:-12]])
    found = {
        "Nile": ur.find_breaks(named_series("Nile"), 4, trend="c"),
        "seatbelt": ur.find_breaks(deaths[12:], 4, x=lags, trend="c", trim=0.1, alpha=0.5),
    }
    partitions = {name: each.partitions for name, each in found.items()}
    for row in pd.read_csv(Path(__file__).parents[1] / "data" / "bai_perron.csv").itertuples():
        table = partitions[row.data.split()[0]]
        if row.name.startswith("ssr"):
            assert table["ssr"][int(row.name[-1])] == pytest.approx(row.value, rel=1e-7)
        else:
            assert table["dates"][int(row.name[-3])][int(row.name[-1]) - 1] == row.value


def test_the_programme_against_every_partition():
    y, x = walks(3, 22), powers(22, 1)

    def ssr(series, dates):
        edges = pairwise([0, *dates, 22])
        return sum((ols(series[i:j], x[i:j])[1] ** 2).sum() for i, j in edges)

    found = Dating(ur.LinearTrend().spanned(22), None, 5).partitions(y, 9)
    assert len(found) == 4  # there is no room for a fourth break
    for count, dates in enumerate(found):
        allowed = [d for d in combinations(range(22), count) if np.diff([0, *d, 22]).min() >= 5]
        for series, own in zip(y, dates, strict=True):
            assert ssr(series, own) == pytest.approx(min(ssr(series, d) for d in allowed))


def test_dates_that_a_long_search_skips_are_found(monkeypatch):
    monkeypatch.setattr(dating, "_MOST_DATES", 10)
    y = walks(1, 100) / 100 + np.repeat([0, 5, 1], [33, 38, 29])
    assert Dating(ur.Constant().spanned(100), None, 15).partitions(y, 2)[2].tolist() == [[33, 71]]


def test_memory_is_far_below_a_table_of_all_segments():
    y, span = walks(1, 2000), ur.Constant().spanned(2000)
    tracemalloc.start()
    Dating(span, None, 20).partitions(y, 5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000**2 / 10


def test_each_regime_has_its_own_regression():
    found = ur.find_breaks(Y, 1, x=X, trend="c")
    assert (found.dates, found.finding) == (pytest.approx([1990], abs=1), "confirmed")
    later = Y.index >= found.dates[0]
    design = np.column_stack([np.ones(60), X])
    expected = [ols(Y.to_numpy()[rows], design[rows])[0] for rows in (~later, later)]
    assert found.params.columns.tolist() == ["const", "price"]
    np.testing.assert_allclose(found.params, expected)
    assert "the regression breaks at" in words(found)
    table = ur.find_breaks(pd.concat([Y, 1e9 * Y.rename("more")], axis=1), 1, x=X, trend="c")
    assert table.to_frame()["date_1"].tolist() == found.dates * 2


def test_a_coefficient_that_a_regime_cannot_identify():
    x = pd.DataFrame({"price": X, "tax": 1.0 * (X.index >= 2010)})
    params = ur.find_breaks(Y, 1, x=x, trend="c").params
    assert params["tax"].isna().tolist() == [True, False]
    assert params["price"].tolist() == pytest.approx([1, 4], abs=0.4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": X, "break_in": "level"}, "every coefficient"),
        ({"x": np.ones(60)}, "collinear"),
        ({"x": 2 * Y}, "fit it exactly"),
        ({"x": X.rename("trend")}, "distinct names"),
        ({"x": walks(40, 60).T}, "too short"),
    ],
)
def test_bad_regressors(options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.find_breaks(Y, **options)


def test_a_frame_gives_each_series_its_own_result():
    with pytest.warns(ur.UnitRootWarning, match="1 of 3"):
        table = ur.find_breaks(FRAME.assign(constant=1.0), trend="c")
    frame, single = table.to_frame(), ur.find_breaks(FRAME["step"], trend="c")
    assert frame.loc["step", "date_1"] == single.dates[0] == pd.Timestamp("1990")
    assert frame.loc["step", "robust_pvalue"] == single.robust_pvalue
    assert frame["count"].tolist() == [0, 1, pd.NA]
    assert str(table["step"]) == str(single)
    assert "confirmed in 1 of 2 series" in words(table)
    table.plot().canvas.draw()
    plt.close("all")
    long = FRAME.reset_index().melt("time")
    stacked = ur.find_breaks(long, trend="c", by="variable", time="time", value="value")
    assert stacked.to_frame()["pvalue"].tolist() == frame["pvalue"].tolist()[:2]


def test_a_frame_of_one_series_is_that_series():
    one, date = FRAME[["step"]], [pd.Timestamp("1990")]
    assert ur.find_breaks(one, trend="c").dates == date
    assert ur.find_breaks(one.reset_index(), trend="c", time="time").dates == date
    assert ur.find_breaks(one.to_numpy(), trend="c").dates == [30]


def test_a_grid():
    values = np.stack([FRAME, FRAME * [np.nan, -1]], axis=1)
    grid = xr.DataArray(values, {"time": FRAME.index, "lat": [0, 1], "lon": [5, 6]})
    table = ur.find_breaks(grid, trend="c")
    cells = table.to_xarray()
    np.testing.assert_array_equal(cells["count"], [[0, 1], [np.nan, 1]])
    assert cells["date_1"].dt.year.sel(lon=6).values.tolist() == [1990, 1990]
    assert table.plot().axes[0].get_title().startswith("2 confirmed of 3")
    plt.close("all")
