"""Files as statistical agencies give them, and series that do not belong side by side."""

import calendar
import io
import re

import numpy as np
import pandas as pd
import pytest
from exported import TESTS, data_arguments, name_of
from hypothesis import given
from hypothesis import strategies as st
from support import walks, words

import unitroot_models as ur

MONTHS = pd.date_range("1990-01-01", periods=180, freq="MS", name="date")
M, OTHER, THIRD = (pd.Series(y, MONTHS, name=n) for y, n in zip(walks(3, 180), "mot", strict=True))
Q = OTHER.resample("QS").mean().rename("q")
SEVERAL = [test for test in TESTS if data_arguments(test) in (["frame"], ["y", "x"])]


def joined(*series):
    return pd.concat(series, axis=1, sort=True)


@pytest.mark.parametrize("pair", [(M, Q), (Q, M)], ids=["slow x", "slow y"])
@pytest.mark.parametrize("test", SEVERAL, ids=name_of)
def test_every_test_of_several_series_names_both_frequencies(test, pair):
    apart = (dict(zip("ab", pair, strict=True)),) if data_arguments(test) == ["frame"] else pair
    with pytest.raises(ur.UnitRootError, match=r"is monthly and '\w' is quarterly"):
        test(*apart)


@pytest.mark.parametrize(
    "call",
    [
        lambda m, **options: ur.EngleGranger(m, Q, **options).fit(),
        lambda m, **options: ur.EngleGranger(Q, m, **options).fit(),
        lambda m, **options: ur.Johansen(joined(m, Q), **options).fit("asymptotic", 19),
        lambda m, **options: ur.EngleGranger.rolling(m, 30, x=Q, **options),
        lambda m, **options: ur.EngleGranger.fit_pairs(joined(m, Q), **options),
        lambda m, **options: ur.EngleGranger.from_formula("m ~ q", joined(m, Q), **options).fit(),
        lambda m, **options: ur.SupF.fit_many(
            joined(m, 2 * m.rename("n")), x=Q, reps=19, **options
        ),
    ],
)
def test_asking_to_drop_rows_gives_the_common_dates_with_a_warning(call):
    with pytest.warns(ur.UnitRootWarning, match="'[mn]' is monthly and 'q' is quarterly"):
        dropped = call(M, missing="drop")
    np.testing.assert_allclose(dropped.statistic, call(M[Q.index]).statistic)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ur.GrangerCausality(M, THIRD, controls=Q),
        lambda: ur.EngleGranger(M, joined(THIRD, Q)),
        lambda: ur.EngleGranger(joined(M, Q)["m"], joined(M, Q)["q"]),
        lambda: ur.Johansen(joined(M, Q)),
        lambda: ur.EngleGranger.rolling(M, 30, x=Q),
        lambda: ur.EngleGranger.fit_many(joined(M, THIRD), x=Q),
        lambda: ur.EngleGranger.fit_pairs(joined(M, Q)),
        lambda: ur.EngleGranger.from_formula("m ~ q", joined(M, Q)),
        lambda: ur.EngleGranger.from_formula("m ~ q", {"m": M, "q": Q}),
        lambda: ur.EngleGranger.from_formula("q ~ m", {"m": M, "q": Q}),
        lambda: ur.find_breaks(M, x=Q),
    ],
)
def test_so_does_every_other_way_in(call):
    with pytest.raises(ur.UnitRootError, match="'m' is monthly and 'q' is quarterly"):
        call()


def test_only_the_pairs_of_an_odd_series_fail():
    with pytest.warns(ur.UnitRootWarning, match="2 of 3 pairs"):
        table = ur.EngleGranger.fit_pairs(joined(M, THIRD, Q))
    assert table.statistic["m", "t"] == pytest.approx(ur.EngleGranger(M, THIRD).fit().statistic)


@pytest.mark.parametrize(
    ("fast", "slow"),
    [("MS", "QS"), ("ME", "QE"), ("QS", "YS"), ("MS", "6MS"), ("B", "W-FRI"), ("B", "ME"),
     ("W", "MS"), ("h", "D"), ("15min", "h"), ("YS", "5YS")],
)  # fmt: skip
def test_the_resampling_that_is_named_mends_it(fast, slow):
    index = pd.date_range("1800", periods=400 if fast == "YS" else 900, freq=fast)
    y, x = (pd.Series(each, index) for each in walks(2, len(index)))
    x = x.resample(slow).mean()
    with pytest.raises(ur.UnitRootError) as error:
        ur.EngleGranger(y, x)
    rule = re.search(r"\.resample\('(.+?)'\)\.mean", str(error.value))[1]
    right = ur.EngleGranger(y.resample(slow).mean().to_numpy(), x.to_numpy())
    np.testing.assert_allclose(ur.EngleGranger(y.resample(rule).mean(), x).endog, right.endog)


@given(st.integers(0, 10_000), st.floats(0.05, 0.6))
def test_gaps_and_irregular_samples_are_no_other_frequency(seed, share):
    kept = np.random.default_rng(seed).random(len(M)) > share
    assert ur.EngleGranger(M[kept], THIRD).nobs == kept.sum()


def test_a_formula_may_fill_in_a_slower_series():
    assert ur.ADF.from_formula("m ~ q.ffill()", {"m": M, "q": Q}).nobs == len(M)


def bls(letter="M", count=12, years=12, seed=0):
    """Newest first, with each year's average, and the same series without those rows."""
    y = 0.5 * np.arange(count * years) + np.random.default_rng(seed).standard_normal(count * years)
    table = np.column_stack([y.reshape(years, count), y.reshape(years, count).mean(axis=1)])
    rows = [
        ("CUUR0000SA0", 2000 + i, f"{letter}{j + 1:02}", table[i, j], np.nan)
        for i, j in np.ndindex(table.shape)
    ]
    names = ["series_id", "year", "period", "value", "footnote_codes"]
    return pd.DataFrame(rows[::-1], columns=names), y


def as_text(frame):
    return frame["value"].set_axis(frame["year"].astype(str) + " " + frame["period"])


@pytest.mark.parametrize(("letter", "count"), [("M", 12), ("Q", 4), ("S", 2)])
@pytest.mark.parametrize(
    "fit",
    [
        lambda f: ur.OLSTrendSlope(f).fit(),
        lambda f: ur.OLSTrendSlope(f[::-1][["year", "period", "value"]]).fit(),
        lambda f: ur.OLSTrendSlope(f.sort_values("period"), time=["year", "period"]).fit(),
        lambda f: ur.OLSTrendSlope(f.set_index(["year", "period"])["value"]).fit(),
        lambda f: ur.OLSTrendSlope(f.replace({"period": {"M13": "Annual"}})).fit(),
        lambda f: ur.OLSTrendSlope(as_text(f)).fit(),
        lambda f: ur.OLSTrendSlope.from_formula("value ~ trend", f).fit(),
        lambda f: ur.OLSTrendSlope.fit_many(f)["value"],
        lambda f: ur.OLSTrendSlope.fit_many(
            pd.concat([f, f.assign(series_id="B")]), by="series_id"
        )["B"],
    ],
)
def test_annual_averages_are_left_out(letter, count, fit):
    frame, y = bls(letter, count)
    results = fit(frame)
    assert results.slope == pytest.approx(np.polyfit(np.arange(len(y)), y, 1)[0])
    assert results.conf_int(per="year")[0] == pytest.approx(count * results.conf_int()[0])
    (caution,) = [text for text in results.cautions if text.kind == "dates"]
    assert "left out (12 in all)" in caution


def test_other_layouts_of_annual_rows():
    frame, y = bls()
    month = frame["period"].str[1:].astype(int)
    names = month.map(dict(enumerate([*calendar.month_abbr, "Avg"])))
    labelled = frame.assign(Label=frame["year"].astype(str) + " " + names)
    layouts = [
        labelled,
        labelled[month < 13],
        frame.astype(str).assign(periodName=names, latest=True, footnotes=[[{}]] * len(frame)),
        frame[["year", "value"]].assign(month=month),
        frame[["value"]].assign(YYYYMM=100 * frame["year"] + month),
    ]
    for layout in layouts:
        slopes = ur.OLSTrendSlope.fit_many(layout).to_frame()["slope"].to_dict()
        assert slopes == {"value": pytest.approx(np.polyfit(range(len(y)), y, 1)[0])}


def test_annual_averages_in_other_calls():
    frame, y = bls()
    frame["other"] = walks(1, len(frame))[0]
    both = frame[["year", "period", "value", "other"]]
    assert ur.Johansen(both).nobs == ur.EngleGranger(frame.iloc[:, :4], frame["other"]).nobs == 144
    assert len(ur.ADF.rolling(frame.iloc[:, :4], 140)) == 5
    assert "whole year" in words(ur.analyze(frame.iloc[:, :4])["value"])
    assert ur.MannKendall(frame.iloc[:, :4]).fit().slope == ur.MannKendall(y).fit().slope


@pytest.mark.parametrize("labels", [[f"M{i:02}" for i in range(1, 40)], ["Annual"] * 39])
def test_labels_that_only_resemble_them(labels):
    index = pd.MultiIndex.from_arrays([range(1980, 2019), labels], names=["year", "period"])
    assert ur.ADF(pd.Series(walks(1, 39)[0], index)).nobs == 39


YEARS = pd.Series((20 + walks(1, 40)[0]).round(1), range(1980, 2020), name="rate")
FLAGGED = YEARS.astype(str) + pd.Series({1990: " b", 2018: " ep", 2019: " p"}).reindex(
    YEARS.index, fill_value=" "
)
PLAIN = pd.Series(walks(1, 40, 1)[0], YEARS.index, name="plain")


@pytest.mark.parametrize(
    "fit",
    [
        lambda y: ur.ADF(y).fit(),
        lambda y: ur.MannKendall(y).fit(),
        lambda y: ur.ADF.from_formula("rate ~ trend", y.to_frame()).fit(),
        lambda y: ur.ADF.fit_many(joined(y, PLAIN)),
        lambda y: ur.ADF.rolling(y, 38),
        lambda y: ur.EngleGranger(PLAIN, y).fit(),
        lambda y: ur.EngleGranger.fit_pairs(joined(y, PLAIN)),
        lambda y: ur.Johansen(joined(PLAIN, y)).fit(reps=19),
        lambda y: ur.ImPesaranShin(joined(PLAIN, y)).fit(reps=19),
    ],
)
def test_flags_are_read_and_named(fit):
    results = fit(FLAGGED.rename("rate"))
    np.testing.assert_array_equal(results.statistic, fit(YEARS).statistic)
    named = "'b' (break in the series) at 1990; 'e' (estimated) at 2018; 'p' (provisional) at 2018"
    assert named in words(results)


def test_flags_where_there_is_no_summary():
    with pytest.warns(ur.UnitRootWarning, match="provisional"):
        assert ur.fractional_difference(FLAGGED, 1).iloc[-1] == pytest.approx(YEARS.diff().iloc[-1])


@pytest.mark.parametrize(
    ("text", "value"),
    [("7.5 p", 7.5), ("7.5(P)", 7.5), ("-7.5 [r]", -7.5), ("1 234.5 bep", 1234.5), ("7.5% e", 7.5)],
)
def test_spellings_of_flags(text, value):
    assert ur.ADF([*YEARS.astype(str), text, ": c", ": "]).endog[-1] == value


@pytest.mark.parametrize("text", ["1.2b", "1.2 B", "900 m", "3 kg", "p"])
def test_units_are_no_flags(text):
    with pytest.raises(ur.UnitRootError, match="is not a number"):
        ur.ADF([*YEARS.astype(str), text])


def test_eurostats_csv():
    head = "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    line = "ESTAT:UNE_RT_A(1.0),12/09/24 23:00:00,A,PC_ACT,DE,{},{},{}\n".format
    text = head + "".join(line(year, x, "p" * (year > 2017)) for year, x in YEARS.items())
    table = ur.ADF.fit_many(pd.read_csv(io.StringIO(text)))
    assert table.statistic.to_dict() == {"OBS_VALUE": pytest.approx(ur.ADF(YEARS).fit().statistic)}


def test_a_slip_does_not_turn_a_formulas_numbers_into_categories():
    data = joined(PLAIN, YEARS.astype(str).mask(YEARS.index == 2000, "7..5"))
    with pytest.raises(ur.UnitRootError, match=r"'rate'.* 2000, '7\.\.5', is not a number"):
        ur.ADF.from_formula("plain ~ rate", data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("constant", [{"id": 7}, {"id": "a"}, {"country": 276}, {"name": "GDP"}])
def test_a_constant_id_is_no_series(constant):
    frame = M[:60].reset_index().assign(**constant)
    assert ur.ADF(frame).fit().statistic == ur.ADF(M[:60]).fit().statistic
    assert list(ur.ADF.fit_many(frame)) == list(ur.analyze(frame)) == ["m"]
    assert ur.integration_order(frame).order == ur.integration_order(M[:60]).order
    assert ur.find_breaks(frame, 1).pvalue == ur.find_breaks(M[:60], 1).pvalue
    assert ur.fractional_difference(frame, 0.3)[list(constant)].equals(frame[list(constant)])


@pytest.mark.parametrize("kind", [pd.Index, np.array, set, tuple, lambda names: names.array])
def test_controls_by_any_collection_of_names(kind):
    frame = joined(M, OTHER, THIRD)
    model = ur.GrangerCausality(M, frame.iloc[:, 1:], controls=kind(frame.columns[2:]))
    right = ur.GrangerCausality(M, OTHER, controls=THIRD)
    assert model.fit("asymptotic").statistic == pytest.approx(right.fit("asymptotic").statistic)


def test_by_and_time_from_a_frames_columns():
    frame, y = bls()
    table = ur.ADF.fit_many(frame, by=frame.columns[:1], time=frame.columns[1:3])
    assert table.statistic.item() == pytest.approx(ur.ADF(y).fit().statistic)
