"""The table in levels and differences, and what it shares with `compare`."""

import re
import shutil
import subprocess
from functools import partial

import numpy as np
import pandas as pd
import pytest

import unitroot_models as ur

DATA = ur.datasets.load_nelson_plosser()[["realgnp", "wages", "unemploy", "indprod"]]


@pytest.fixture(scope="module")
def table():
    return ur.unit_root_table(DATA)


def test_each_cell_is_that_of_a_single_fit(table):
    frame = table.to_frame()
    for panel, y in ("Levels", DATA["wages"]), ("Differences", DATA["wages"].diff()):
        for name, test in {"ADF": ur.ADF, "PP": ur.PhillipsPerron, "KPSS": ur.KPSS}.items():
            for trend in "c", "ct":
                fit, row = test(y, trend=trend).fit(), frame.loc["wages"]
                for field in "statistic", "pvalue", "lags", "finding":
                    assert row[field, panel, name, trend] == pytest.approx(getattr(fit, field))


def test_the_order_or_the_conflict(table):
    frame = table.to_frame()
    assert frame["order"].tolist() == [pd.NA, 1, 0, 1]
    assert frame["conflict"].tolist() == [True, False, False, False]
    # Around a trend, only the default p-value of KPSS rejects for industrial production.
    assert frame["conditional"].tolist() == [False, False, False, True]
    assert re.search(r"realgnp +80 +I\(0\)/I\(1\)\n", str(table))
    assert re.search(r"indprod +129 +I\(1\)†\n", str(table))


@pytest.mark.parametrize(("differences", "shown", "order"), [(1, "I(2+)", pd.NA), (2, "I(2)", 2)])
def test_a_series_with_two_unit_roots(differences, shown, order):
    y = np.random.default_rng(0).standard_normal(400).cumsum().cumsum()
    table = ur.unit_root_table({"y": y}, ur.ADF, "c", differences)
    assert shown in str(table) and table.to_frame()["order"].tolist() == [order]


def test_the_note_is_short_and_the_text_fits(table):
    lines = str(table).splitlines()
    assert max(map(len, lines)) <= 80 and not any(line.startswith("-") for line in lines[4:10])
    assert 2 <= len(str(table).rpartition("=\n")[2].split("\n\n")[0].splitlines()) <= 3


def test_own_settings_names_and_a_long_frame():
    long = DATA.rename_axis("year").reset_index().melt("year").dropna()
    tests = {"ADF4": partial(ur.ADF, lags=4), "GLS": ur.DFGLS}
    frame = ur.unit_root_table(long, tests, "c", by="variable", time="year").to_frame()
    expected = ur.ADF(DATA["wages"].diff(), lags=4).fit().statistic
    assert frame["statistic", "Differences", "ADF4", "c"]["wages"] == pytest.approx(expected)


def test_no_change_spans_absent_years():
    y = DATA["wages"].dropna().drop([1930, 1931])
    changes = y.reindex(range(1900, 1989)).diff().dropna()
    found = ur.unit_root_table({"y": y}, ur.KPSS, "c").results[1, "KPSS", "c"]
    assert found.statistic["y"] == pytest.approx(ur.KPSS(changes).fit().statistic)


def test_a_series_that_fails_warns_once_and_has_no_order():
    with pytest.warns(ur.UnitRootWarning, match="1 of 2 series") as caught:
        table = ur.unit_root_table(DATA[["wages"]].assign(flat=1.0), ur.ADF)
    assert len(caught) == 1 and "error" in str(table) and "it is constant" in str(table)
    assert table.to_frame()["order"].tolist() == [1, pd.NA]
    with pytest.warns(ur.UnitRootWarning, match="1 of 1 series"):
        ur.ADF.fit_many(DATA.assign(flat=1.0)[["flat"]])


def test_an_omitted_season_is_not_passed_over():
    months = pd.date_range("2000", periods=120, freq="MS")
    y = np.random.default_rng(0).standard_normal(120).cumsum() + 20 * (months.month == 12)
    table = ur.unit_root_table(pd.DataFrame({"y": y}, months), ur.ADF, "c")
    assert "season" in [caution.kind for caution in table.cautions]
    assert "Caution" in str(table) and "Caution" in table._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tests": [ur.MannKendall]}, "not MannKendall"),
        ({"tests": ur.EngleGranger}, "not EngleGranger"),
        ({"tests": ur.Hadri}, "not Hadri"),
        ({"tests": []}, "tests must be"),
        ({"tests": [ur.ADF, ur.ADF]}, "Pass a dict"),
        ({"tests": partial(ur.ADF, trend="c")}, "trend="),
        ({"trend": ()}, "at least one"),
        ({"differences": 3}, "0, 1 or 2"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.unit_root_table(DATA, **arguments)


@pytest.mark.parametrize(
    "make",
    [partial(ur.unit_root_table, tests=ur.ADF), lambda x: ur.compare(ur.ADF.fit_many(x))],
)
def test_a_float_keeps_text_as_text(make):
    table = make(DATA.rename(columns={"wages": "R&D <b>_1"}))
    tex = table.as_latex(r"100% \of it", "tab:unit_roots")
    assert tex.startswith(r"\begin{table}") and tex.endswith(r"\end{table}")
    assert r"\caption{100\% \textbackslash{}of it}\label{tab:unit_roots}" in tex
    assert r"R\&D \textless{}b\textgreater{}\_1" in tex and tex.isascii()
    assert r"\begin{table}" not in table.as_latex()
    assert "R&amp;D &lt;b&gt;_1" in table.as_html() and table.as_html().isascii()
    with pytest.raises(ur.UnitRootError, match="label"):
        table.as_latex(label=r"a}\input{b")


def test_many_samples_are_summed_up():
    fits = ur.ADF.fit_many(ur.datasets.load_nelson_plosser())
    rows = fits.to_frame()["nobs"]
    text = " ".join(str(ur.compare(fits, layout="wide")).split())
    assert f"The samples differ, with {rows.min()} to {rows.max()} rows." in text


def test_latex_and_html_show_the_numbers_of_the_frame(table):
    row, tex, html = table.to_frame().loc["wages"], table.as_latex(), table.as_html()
    statistic, lags = (row[field, "Differences", "ADF", "c"] for field in ("statistic", "lags"))
    assert rf"\stat{{$-${-statistic:.2f}}}{{***}}{{[{lags}]}}" in tex
    assert f">&#8722;{-statistic:.2f}*** [{lags}]<" in html
    assert tex.count(r"\begin{tabular*}") == html.count("<table") == 1


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("points", [10, 11, 12])
def test_latex_fits_the_page(table, points, tmp_path):
    names = {"wages": "Average hourly earnings in manufacturing", "indprod": "INDPRO_index_sa"}
    named = DATA.rename(columns=names)
    many = np.random.default_rng(0).standard_normal((60, 45))
    tests = ur.ADF, ur.DFGLS, ur.PhillipsPerron, ur.NgPerron, ur.KPSS
    fits = [test.fit_many(named) for test in (*tests, ur.OLSTrendSlope)]
    tables = [
        table,
        ur.unit_root_table(named, tests, differences=2),
        ur.unit_root_table(many),
        *(ur.compare(fits, layout=layout) for layout in ("long", "wide")),
    ]
    body = "\n".join(x.as_latex("A caption") + r"\clearpage" + x.as_latex() for x in tables)
    assert all(body.count(f"\n{i} & ") == 4 for i in range(45))  # no row is lost between pages
    document = rf"\documentclass[{points}pt]{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(document)
    command = ["pdflatex", "-halt-on-error", "paper.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert not re.findall("Overfull.*|Float too large.*", log)
