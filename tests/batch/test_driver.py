"""The driver knows nothing of tests, and a table follows what an estimator declares."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import walks, words

import unitroot_models as ur
from unitroot_models.batch import driver
from unitroot_models.batch.reading import read_collection
from unitroot_models.inference.workers import Workers
from unitroot_models.results.estimate import EstimateResults

FRAME = pd.DataFrame(walks(6, 60, 2).T, pd.date_range("1950", periods=60, freq="YS"), [*"abcdef"])
GRID = xr.DataArray(
    FRAME.to_numpy().reshape(60, 2, 3), {"time": FRAME.index, "lat": [0, 5], "lon": [0, 5, 10]}
)


class Peak(driver.Job):
    def __init__(self, error=ZeroDivisionError):
        self.error = error

    def row(self, series):
        if series.iloc[0] == FRAME["c"].iloc[0]:
            raise self.error("no peak")
        return {"height": series.max(), "date": series.idxmax(), "dates": [series.idxmax()] * 2}

    def stacks(self, collection, workers):
        return driver.Stacks([(np.arange(len(collection.names)), lambda: [][0])], 1)


@pytest.mark.parametrize("chunked", [False, True])
def test_a_table_of_anything(chunked):
    source = read_collection(GRID.chunk(lat=1) if chunked else FRAME, None, None, None)
    with pytest.warns(ur.UnitRootWarning, match="1 of 6 series") as caught:
        table = driver.run(Peak(), source, Workers()).to_frame(FRAME.columns)
    assert len(caught) == 1
    assert table["error"].dropna().to_dict() == {"c": "ZeroDivisionError: no peak"}
    assert table["height"].dropna().to_dict() == FRAME.max().drop("c").to_dict()
    assert table["date"].dropna().to_dict() == FRAME.idxmax().drop("c").to_dict()
    assert table["dates"]["a"] == [FRAME["a"].idxmax()] * 2


def test_a_mistake_in_the_code_stops_the_batch():
    with pytest.raises(TypeError, match="no peak"):
        driver.run(Peak(TypeError), read_collection(FRAME, None, None, None), Workers())


class MemoryResults(EstimateResults):
    estimate_name, per_unit_of_time = "d", False

    @property
    def d(self):
        return self.statistic + self.model.value

    def _bounds(self, nulls, alpha):
        return self.d - 0.25, self.d + 0.25


class Memory(ur.UnitRootTest[MemoryResults]):
    """A stand-in for an estimator that is no rate, and whose null value is not 0."""

    tail, vectorized, value = "two-sided", True, 1.0

    def compute_statistic(self, y):
        return memory(y) - self.value


def memory(y):
    return 0.5 + np.log2((y[..., 2:] - y[..., :-2]).var(axis=-1) / np.diff(y).var(axis=-1)) / 2


def test_an_estimate_without_a_unit_of_time():
    results, expected = Memory.fit_many(FRAME, reps=99), memory(FRAME.to_numpy().T)
    assert results.to_frame()["d"].tolist() == pytest.approx(expected)
    assert results.to_frame()["upper"].tolist() == pytest.approx(expected + 0.25)
    assert "Series d Lower Upper" in words(results)
    assert " per " not in words(results)
    with pytest.raises(ur.UnitRootError, match="Remove per="):
        results.to_frame(per="year")
    ax = results.plot("overview").axes[0]
    assert (ax.get_xlabel(), ax.lines[-1].get_xdata()[0]) == ("d", 1)

    compared = ur.compare([results, Memory(FRAME["a"]).fit(reps=99)])
    assert compared.to_frame()["d"].tolist() == pytest.approx([*expected, expected[0]])
    assert "slope" not in str(compared)
    assert f"{expected[0]:.4f}" in str(compared)

    cells = Memory.fit_many(GRID, reps=99)
    assert cells.to_xarray()["d"].to_numpy().ravel() == pytest.approx(expected)
    assert "units" not in cells.to_xarray()["d"].attrs
    assert cells.plot("map").axes[1].get_ylabel() == "d"

    path, null = Memory.rolling(FRAME["a"], 50, 10, reps=99).plot("d").axes[0].lines
    assert path.get_ydata()[-1] == pytest.approx(memory(FRAME["a"].to_numpy()[10:]))
    assert null.get_ydata()[0] == 1
    plt.close("all")
