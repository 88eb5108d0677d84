"""One finding, which text, tables, stars and pictures all follow."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from statsmodels.stats.multitest import fdrcorrection
from support import words

import unitroot_models as ur
from unitroot_models.power import Process

MIXED = pd.DataFrame(
    np.vstack([Process(ma=-0.7).simulate(80, 8), Process(0.3).simulate(80, 4, rng=1)]).T
)
SINGLES = [ur.ADF(MIXED[name]).fit() for name in MIXED]
KINDS = {fit.finding: fit for fit in SINGLES}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_it_is_what_the_two_pvalues_say():
    assert set(KINDS) == {"confirmed", "conditional", "none"}
    for fit in SINGLES:
        both = fit.pvalue < 0.05, fit.robust_pvalue < 0.05
        expected = {(True, True): "confirmed", (True, False): "conditional"}.get(both, "none")
        assert fit.finding == fit.model.fit(robust=True).finding == expected


@pytest.mark.parametrize("robust", [False, True])
def test_a_conditional_finding_reads_as_one_once(robust):
    fit = KINDS["conditional"]
    text = words(fit.model.fit(robust=robust))
    assert f"(p = {fit.pvalue:.4f}), if " in text or "(p < 0.0001), if " in text
    assert f"could also have done this (robust p = {fit.robust_pvalue:.4f})" in text
    assert text.count("conditional") == 1
    assert "no finding" not in text
    assert "robust=True" not in text


def test_a_check_that_was_put_off_is_made_on_request():
    costly = type("Costly", (ur.GSADF,), {"work": lambda self, nobs: 1e8})
    results = costly(1.1 ** np.arange(40) + Process().simulate(40) / 10).fit()
    assert results.finding == "unchecked"
    assert "was not checked" in words(results)
    assert results.robust_pvalue < 0.05
    assert results.finding == "confirmed"
    assert "not checked" not in words(results) + " ".join(results.cautions)


@pytest.mark.parametrize("options", [{}, {"robust": True}, {"reps": 3000}])
def test_a_table_names_the_findings(options):
    many = ur.ADF.fit_many(MIXED, **options)
    expected = [many[name].finding for name in many]
    assert many.finding.tolist() == many.to_frame(finding=True)["finding"].tolist() == expected
    assert "finding" not in many.to_frame()
    rows = [line.split() for line in str(many).splitlines()]
    assert [row[-1] for row in rows if row and row[0].isdecimal() and len(row) == 6] == expected
    counts = [expected.count(kind) for kind in ("confirmed", "conditional")]
    assert "{} confirmed, {} conditional".format(*counts) in words(many)


def test_pairs_and_windows_have_findings():
    frame = MIXED.iloc[:, :4] + Process().simulate(80, rng=5)[:, None]
    for many in ur.EngleGranger.fit_pairs(frame), ur.ADF.rolling(MIXED[0], 40, 10):
        assert many.finding.tolist() == [many[name].finding for name in many]
        marked = [line for ax in many.plot().axes for line in ax.lines if line.get_label() in KINDS]
        assert sum(len(line.get_xdata()) for line in marked) == (many.finding != "none").sum()


def test_a_series_that_fails_has_none():
    with pytest.warns(ur.UnitRootWarning):
        many = ur.ADF.fit_many(MIXED.assign(flat=1.0))
    assert many.finding.isna().tolist() == [False] * 12 + [True]


def test_stars_are_for_confirmed_findings():
    table = ur.compare(SINGLES)
    assert table.to_frame()["finding"].tolist() == [fit.finding for fit in SINGLES]
    rows = [line for line in str(table).splitlines() if " ADF t " in line and "Null" not in line]
    for row, fit in zip(rows, SINGLES, strict=True):
        assert ("**" in row) == (fit.finding == "confirmed")
        only_at_ten = 0.05 < fit.pvalue < 0.1 < fit.robust_pvalue
        assert ("\N{DAGGER}" in row) == (fit.finding == "conditional" or only_at_ten)


def test_a_map_marks_what_its_summary_counts():
    y = np.vstack([Process().simulate(45, 40), Process(0, slope=0.2).simulate(45, 20)])
    grid = xr.DataArray(
        y.T.reshape(45, 6, 10), {"year": range(1980, 2025), "lat": range(6), "lon": range(10)}
    )
    many = ur.MannKendall.fit_many(grid)
    confirmed = fdrcorrection(ur.MannKendall.fit_many(grid, robust=True).pvalue)[0].sum()
    conditional = fdrcorrection(many.pvalue)[0].sum() - confirmed
    counts = f"{confirmed} confirmed, {conditional} conditional"
    assert min(confirmed, conditional) > 0
    assert (
        f"as on the map, {confirmed + conditional} of 60 series reject the null: {counts}"
        in words(many)
    )
    ax = many.plot().axes[0]
    assert counts in ax.get_title()
    assert (many.to_xarray(finding=True)["finding"] == "confirmed").sum() == confirmed


def test_a_picture_says_the_finding():
    titles = {kind: fit.plot("null").axes[0].get_title() for kind, fit in KINDS.items()}
    assert titles["confirmed"] == "Confirmed: p < 0.0001"
    assert titles["conditional"].startswith("Conditional: p ")
    assert f", robust p = {KINDS['conditional'].robust_pvalue:.4f}" in titles["conditional"]
    legend = ur.ADF.fit_many(MIXED).plot().axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["confirmed", "conditional"]


@pytest.mark.parametrize(("sign", "verb"), [(1, "rises"), (-1, "falls")])
@pytest.mark.parametrize("test", [ur.MannKendall, ur.RobustTrendSlope])
def test_a_trend_is_told_with_its_direction(test, sign, verb):
    assert f"level y {verb}" in words(test(sign * Process(0, slope=0.5).simulate(60)).fit())
