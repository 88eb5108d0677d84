"""Every table of series behaves alike, and says of each row what its single fit does."""

import numpy as np
import pandas as pd
import pytest
from support import walks, words

import unitroot_models as ur
from unitroot_models.batch.table import SeriesTable

FRAME = pd.DataFrame(walks(4, 50).T, columns=["gdp", "cpi", "wages", "m2"]).assign(flat=1.0)
MAKERS = {
    "fit_many": ur.ADF.fit_many,
    "analyze": ur.analyze,
    "integration_order": ur.integration_order,
    "find_breaks": lambda frame: ur.find_breaks(frame, 1),
}


@pytest.fixture(scope="module", params=MAKERS)
def table(request):
    with pytest.warns(ur.UnitRootWarning, match="1 of 5"):
        return MAKERS[request.param](FRAME)


def test_names(table):
    assert isinstance(table, SeriesTable)
    assert list(table) == list(reversed(table))[::-1] == list(FRAME)
    assert (len(table), "cpi" in table, "oil" in table, 0 in table) == (5, True, False, False)
    assert "cpi" in str(table["cpi"])
    with pytest.raises(KeyError, match="oil"):
        table["oil"]


def test_errors(table):
    pd.testing.assert_series_equal(table.errors, table.to_frame()["error"].dropna())
    assert list(table.errors.index) == ["flat"]
    assert "1 could not be tested; results.errors" in words(table)
    with pytest.raises(ur.UnitRootError, match="constant"):
        table["flat"]


def test_a_whole_number_is_the_rows_of_a_summary(table):
    assert str(table.summary(2)) == str(table.summary(max_rows=2)) != str(table.summary())
    with pytest.raises(ur.UnitRootError, match="max_rows must be at least 1"):
        table.summary(0)


def test_a_fraction_is_a_level():
    frame = FRAME.iloc[:, :2]
    assert "At the 10% level" in str(ur.ADF.fit_many(frame).summary(0.1))
    with pytest.raises(ur.UnitRootError, match="alpha must be"):
        ur.ADF.fit_many(frame).summary(alpha=5)
    with pytest.raises(ur.UnitRootError, match=r"pass alpha=0\.1 to the call"):
        ur.find_breaks(frame, 1).summary(0.1)
    assert "At the 10% level" in str(ur.find_breaks(frame, 1, alpha=0.1).summary())


def test_a_row_that_no_stack_takes_has_its_finding():
    frame = pd.DataFrame(ur.power.Process(0.8).simulate(200, 8, rng=0)[2::-1].T)
    frame.iloc[90, 2] = np.nan
    table = ur.LocalWhittle.fit_many(frame, missing="drop")
    single = ur.LocalWhittle(frame[2], missing="drop").fit()
    assert table.finding[2] == single.finding == "conditional"
    assert "*" not in ur.compare(table).as_csv().splitlines()[4]


def test_each_conditional_window_has_its_own_reason():
    rng = np.random.default_rng(1)
    x, noise = rng.standard_normal(260).cumsum(), rng.standard_normal(261)
    y = np.r_[noise[:100], x[100:] + (noise[101:] - 0.75 * noise[100:-1]).cumsum()]
    table, reasons = ur.EngleGranger.rolling(y, 60, 8, x=x), {}
    for end in table.finding.index[table.finding == "conditional"]:
        reasons.setdefault(table[end].condition, []).append(end)
    assert len(reasons) > 1
    for reason, ends in reasons.items():
        before = words(table).partition(f": {reason}")[0].rpartition("Window ending ")[2]
        assert before.replace(",", " ").split()[0] == str(ends[0])


def test_cautions_that_cannot_be_found_are_not_passed_over(monkeypatch):
    monkeypatch.setattr("unitroot_models.inputs.collection._COPIED_BYTES", 0)
    values = walks(2, 50).T.copy()
    table = ur.ADF.fit_many(values)
    values[:, 1] = values[::-1, 0]
    assert any("have changed since they were fitted" in text for text in table.cautions)
