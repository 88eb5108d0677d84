"""analyze and integration_order."""

import numpy as np
import pandas as pd
import pytest
from support import margin

import unitroot_models as ur
from unitroot_models.power import Process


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
