"""Stations, markers, dry spells and calendars that differ, each with the value that is right."""

import io

import numpy as np
import pandas as pd
import pytest
from support import walks

import unitroot_models as ur
from unitroot_models.batch.reading import read_collection
from unitroot_models.inputs.sample import Sample

MONTHS = pd.date_range("1990", periods=120, freq="MS", name="date")
WIDE = pd.DataFrame(walks(3, 120, 5).T, MONTHS, [*"abc"])
A = WIDE["a"]


def cautions(model):
    return " ".join(model.fit("asymptotic").cautions)


def stacked(ids, name):
    return A.set_axis(pd.MultiIndex.from_arrays([ids, MONTHS], names=[name, "date"]))


STACKS = {
    "text": stacked(np.repeat([*"wxyz"], 30), "firm"),
    "numbers": stacked(np.repeat([1, 2, 3, 4], 30), "firm"),
    "no name": stacked(np.repeat([1, 2, 3, 4], 30), None),
    "like years": stacked(np.repeat([1801, 1802, 1803, 1804], 30), None),
    "dates first": stacked(np.repeat([*"wxyz"], 30), "id").swaplevel(),
    "by turns": stacked(np.tile([*"wxyz"], 30), None),
}


@pytest.mark.parametrize("y", STACKS.values(), ids=STACKS)
def test_series_under_one_index_are_never_spliced(y):
    for build in (
        lambda: ur.ADF(y),
        lambda: ur.ADF(y.to_frame(), time="date"),
        lambda: ur.MannKendall(y),
        lambda: ur.ADF.from_formula("a ~ 1", y.to_frame()),
        lambda: ur.ADF.rolling(y, 40),
        lambda: ur.EngleGranger(y, WIDE["b"].to_numpy()),
        lambda: ur.ADF.fit_many(y.to_frame().assign(b=1.0)),
    ):
        with pytest.raises(ur.UnitRootError, match=r"several series.*by="):
            build()
    level = 1 - y.index.names.index("date")
    alone = [ur.ADF(x.droplevel(level)).fit().statistic for _, x in y.groupby(level=level)]
    for data in (y, y.to_frame(), y.rename(0)):
        assert ur.ADF.fit_many(data).statistic.tolist() == pytest.approx(alone)
    assert len(read_collection(y.to_frame().assign(b=1.0), None, None, "a").names) == 4


@pytest.mark.parametrize("name", ["unique_id", "Station"])
def test_nor_are_those_that_a_column_identifies(name):
    frame = stacked(np.repeat([*"wxyz"], 30), name).reset_index()
    for data in (frame, frame.set_index(name)):
        for read in (ur.ADF, ur.ADF.fit_many):
            with pytest.raises(ur.UnitRootError, match="several series"):
                read(data)
        assert len(ur.ADF.fit_many(data, by=name)) == 4


@pytest.mark.parametrize(
    "level",
    [
        MONTHS.year,
        MONTHS.month,
        MONTHS.month_name(),
        MONTHS.to_period("Q"),
        range(120),
        ["x"] * 120,
    ],
)
def test_other_levels_leave_one_series(level):
    assert ur.ADF(stacked(level, None)).fit().statistic == ur.ADF(A).fit().statistic


@pytest.mark.parametrize("marker", ["ND", "n.d.", "N/D"])
def test_a_marker_that_may_mean_not_detected_is_named(marker):
    cells = [*map(str, A[:24]), *[marker] * 16]
    for read in (ur.ADF, ur.MannKendall, lambda y: ur.ADF.fit_many(pd.DataFrame({"y": y}))):
        with pytest.warns(ur.UnitRootWarning, match=rf"'{marker}'.*16 in all.*not detected"):
            read(cells)
    text = "y\n" + "\n".join(cells)
    assert ur.ADF(pd.read_csv(io.StringIO(text), na_values=marker)).nobs == 24


@pytest.mark.parametrize("cell", ["<0.5", "< 0,5", "≤1", ">200", "BDL", "<LOQ", "Not detected"])
def test_other_tests_name_censoring(cell):
    y = A.astype(object).mask(MONTHS.month == 3, cell)
    for build in (ur.ADF, ur.RobustTrendSlope, lambda x: ur.EngleGranger(WIDE["b"], x)):
        with pytest.raises(ur.UnitRootError, match=r"1990-03-01.*is censored.*10 such") as error:
            build(y)
        assert "na_values" not in str(error.value)


def test_censored_readings_are_tied_beyond_the_limits():
    cells = ["<0.2", "0.3", "<0.5", "0.5", "2", "BDL", ">9", "12", "4"]
    values = Sample.read(cells, ties=True).values
    assert values == pytest.approx([0.25, 0.25, 0.25, 0.5, 2, 0.25, 9, 9, 4])
    assert values[6] == values[7] > 9
    assert Sample.read(["<LOD", "3", "1", "<LOD"], ties=True).values.tolist() == [0.5, 3, 1, 0.5]
    with pytest.raises(ur.UnitRootError, match="none can be ranked"):
        Sample.read(["<1", "0.4", "<1"], ties=True)


@pytest.mark.parametrize(
    "spell",
    ["FY{y:02} P{p}", "P{p} FY{y:02}", "wave {n}", "Y{y}-run{p}"],
)
def test_unread_labels_that_run_backwards(spell):
    labels = [spell.format(y=(95 + n // 13) % 100, p=n % 13 + 1, n=n) for n in range(120)]
    y = pd.Series(np.arange(120) + np.diff(walks(1, 121)[0]), labels)
    assert cautions(ur.RobustTrendSlope(y)) == ""
    for data in (y[::-1], y[::-1].rename_axis("label").reset_index(name="y")):
        assert "reverse them with .iloc[::-1]" in cautions(ur.RobustTrendSlope(data))
        assert ur.RobustTrendSlope(data.iloc[::-1]).fit().slope == pytest.approx(1, abs=0.02)
    shuffled = y.set_axis(np.random.default_rng(0).permutation(labels))
    assert "reverse" not in cautions(ur.RobustTrendSlope(shuffled))


def test_a_dry_river_is_data():
    for seed in range(20):
        flow = np.maximum(
            np.exp(ur.power.Process(0.8).simulate(240, 1, rng=seed).ravel() / 2) - 0.7, 0
        )
        flow[100:130] = 0
        assert "NaN and pass" not in cautions(ur.ADF(flow))
    flow[100:130] = np.linspace(flow.max() / 2, flow.max() / 3, 30)
    assert "straight line" in cautions(ur.ADF(flow))


@pytest.mark.parametrize("code", [1e20, 9.96921e36, -3.4e38])
def test_a_huge_value_is_named(code):
    y = A.mask(MONTHS == "1995-01", code)
    for build in (
        lambda: ur.ADF(y),
        lambda: ur.EngleGranger(WIDE["b"], y),
        lambda: ur.EngleGranger.from_formula("b ~ a + c", WIDE.assign(a=y)),
        lambda: ur.Johansen(WIDE.assign(a=y)),
        lambda: ur.FisherPanel(WIDE.assign(a=y)),
    ):
        with pytest.raises(ur.UnitRootError, match=r"1995-01-01.*is so large.*NaN"):
            build()
    with pytest.raises(ur.UnitRootError, match="constant but for"):
        ur.ADF(1.0 * (MONTHS == "1995-01"))


def test_a_missing_value_fails_only_its_windows():
    for y, x in [
        (A.mask(MONTHS == "1995-01"), WIDE["b"]),
        (A, WIDE["b"].mask(MONTHS == "1995-01")),
    ]:
        with pytest.warns(ur.UnitRootWarning, match="28 of 91"):
            found = ur.EngleGranger.rolling(y, 30, x=x).statistic
        clean = ur.EngleGranger.rolling(A, 30, x=WIDE["b"]).statistic
        others = np.r_[:31, 61:91]
        assert found.iloc[others].tolist() == pytest.approx(clean.iloc[others].tolist())
        assert found.iloc[31] == pytest.approx(ur.EngleGranger(y[31:60], x[31:60]).fit().statistic)


def test_working_days_beside_all_days():
    days = pd.date_range("2024", periods=120)
    seven, five = A.set_axis(days), WIDE["b"].set_axis(days)[days.day_of_week < 5]
    for test in (ur.EngleGranger, lambda y, x: ur.Johansen({"y": y, "x": x})):
        found, right = (test(y, five).fit("asymptotic") for y in (seven, seven[five.index]))
        assert (found.statistic, found.pvalue) == (right.statistic, right.pvalue)
        assert found.cautions == right.cautions
    with pytest.raises(ur.UnitRootError, match="2024-01-10 is missing"):
        ur.EngleGranger(seven, five.mask(five.index == "2024-01-10"))


@pytest.mark.parametrize("given", [lambda x: x, pd.Series.to_numpy, lambda x: x[::-1]])
def test_terms_by_position_beside_missing_ends(given):
    y, x = A.mask(MONTHS < "1990-04"), WIDE["b"].mask(MONTHS > "1999-08")
    z = pd.Series(np.sqrt(np.arange(120)), MONTHS)
    found = ur.EngleGranger(given(y), given(x), ur.Constant() + ur.Regressors(np.array(given(z))))
    right = ur.EngleGranger(y[3:116], x[3:116], ur.Constant() + ur.Regressors(z))
    assert found.fit(reps=99).statistic == pytest.approx(right.fit(reps=99).statistic)


@pytest.mark.parametrize(
    ("terms", "period"),
    [
        ("trend + I(trend**2)", None),
        ("I(trend**2) + trend", None),
        ("seasonal(4) + I(trend**2) + trend", 4),
    ],
)
def test_a_quadratic_in_a_formula_is_case_five(terms, period):
    found = ur.Johansen.from_formula(f"a ~ b + c + {terms}", WIDE).fit(reps=99)
    right = ur.Johansen(WIDE, "ctt", period=period).fit(reps=99)
    assert found.model.case == 5
    assert (found.statistic, found.pvalue) == pytest.approx((right.statistic, right.pvalue))


@pytest.mark.parametrize("test", [ur.EngleGranger, ur.Johansen, ur.CIPS, ur.MannKendall])
def test_a_panel_of_the_wrong_kind_of_test(test):
    with pytest.raises(ur.UnitRootError, match="test of one series"):
        ur.FisherPanel(WIDE, lags=1, test=test)
