"""Panels and regressors: which rows of one series meet which of another."""

import numpy as np
import pandas as pd
import pytest
from support import statistic, walks

import unitroot_models as ur
from unitroot_models.panel.reading import read_panel

WIDE = pd.DataFrame(walks(4, 60).T, pd.RangeIndex(1950, 2010, name="year"), [*"abcd"])


@pytest.mark.parametrize("layout", ["wide", "long", "mapping"])
def test_empty_and_unwanted_units_are_left_out_of_the_calendar(layout):
    frame = WIDE.assign(b=np.nan)
    frame.loc[:1959, ["a", "c"]] = np.nan
    data, by = {
        "wide": (frame, None),
        "long": (frame.reset_index().melt("year"), "variable"),
        "mapping": ({name: column.dropna() for name, column in frame.items()}, None),
    }[layout]
    panel = read_panel(data, by, None, None, "raise", leave_out=["d"])
    assert (panel.names, panel.empty, len(panel.members)) == (["a", "c"], ("b",), 2)
    assert list(panel.sample.index) == list(range(1960, 2010))
    assert (panel.values == WIDE.loc[1960:, ["a", "c"]].T).all(axis=None)
    with pytest.raises(ur.UnitRootError, match="'b', 'c' and 'd' cannot be used"):
        read_panel(data, by, None, None, "raise", leave_out=["c", "d"])


def panel_values(data, **options):
    return ur.ImPesaranShin(data, **options).endog.to_numpy()


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        (("1950-12-31", "YE"), ("1950-06-30", "YE-JUN")),
        (("1950-03-31", "QE"), ("1950-01-31", "QE-JAN")),
        (("1950-01-01", "MS"), ("1950-01-31", "BME")),
        (("1950-01-02", "W-MON"), ("1950-01-06", "W-FRI")),
    ],
)
def test_units_are_matched_by_period(usual, other):
    def dated(name):
        start, frequency = other if name == "c" else usual
        return WIDE[name].set_axis(pd.date_range(start, periods=60, freq=frequency, name="date"))

    units = {name: dated(name) for name in WIDE}
    long = pd.concat(units, names=["firm"]).rename("y").reset_index()
    assert (panel_values(units) == WIDE).all(axis=None)
    assert (panel_values(long, by="firm") == WIDE).all(axis=None)
    clean = ur.FisherPanel(WIDE).fit(reps=19).cd_statistic
    assert ur.FisherPanel(units).fit(reps=19).cd_statistic == pytest.approx(clean)


def test_undated_units_are_matched_by_label():
    starts = {"a": 20, "b": 0, "c": 10}
    units = {k: WIDE[k][:50].set_axis(range(start, start + 50)) for k, start in starts.items()}
    expected = pd.DataFrame(units).sort_index()
    np.testing.assert_array_equal(panel_values(units), expected)
    np.testing.assert_array_equal(panel_values(pd.concat(units), by=0), expected)


def test_row_numbers_that_no_two_units_share_start_together():
    long = WIDE.melt()
    assert (panel_values(long, by="variable") == WIDE).all(axis=None)


MONTHS = pd.date_range("1990-01-01", periods=60, freq="MS")
DAYS = pd.date_range("2020-02-20", periods=60)
HOURS = pd.date_range("2020-02-20", periods=60, freq="h", tz="UTC")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (MONTHS, MONTHS + pd.offsets.MonthEnd()),
        (MONTHS, MONTHS.to_period("M")),
        (MONTHS.strftime("%b-%y"), MONTHS + pd.offsets.BMonthEnd()),
        (DAYS.tz_localize("Asia/Tokyo"), DAYS.tz_localize("America/New_York")),
        (DAYS, DAYS.tz_localize("America/New_York")),
        (DAYS.tz_localize("UTC"), DAYS.tz_localize("UTC").tz_convert("America/New_York")),
        (HOURS, HOURS.tz_convert("Asia/Tokyo")),
        (WIDE.index, pd.date_range("1950-12-31", periods=60, freq="YE")),
    ],
)
def test_a_regressor_is_matched_by_period(left, right):
    y, x = WIDE["a"].set_axis(left), WIDE["b"].set_axis(right)
    assert (ur.EngleGranger(y, x[:4:-1]).endog.to_numpy() == WIDE.iloc[5:, :2]).all(axis=None)
    clean = pytest.approx(statistic(ur.ADF(WIDE["a"], ur.Constant() + ur.Regressors(WIDE["b"]))))
    assert statistic(ur.ADF(y, ur.Constant() + ur.Regressors(x[::-1]))) == clean
    assert statistic(ur.ADF.from_formula("y ~ x", {"y": y, "x": x[::-1]})) == clean


def test_other_frequencies_are_not_matched():
    quarters = pd.date_range("1990-03-31", periods=60, freq="QE")
    with pytest.raises(ur.UnitRootError, match="not those of the series"):
        ur.EngleGranger(WIDE["a"].set_axis(MONTHS), WIDE["b"].set_axis(quarters))


@pytest.mark.parametrize("years", [WIDE.index * 1.0, 1950 + np.arange(60) / 12])
@pytest.mark.parametrize("x", [["b"], "b", ["year", "b"]])
def test_years_as_floats(years, x):
    frame = WIDE.reset_index(drop=True).assign(year=years)[::-1]
    clean = WIDE[["a", "b"]].to_numpy()
    assert (ur.EngleGranger(frame[["year", "a"]], frame[x], time="year").endog == clean).all(
        axis=None
    )
    indexed = frame.set_index("year")
    assert (ur.EngleGranger(indexed["a"], indexed["b"], time="year").endog == clean).all(axis=None)
