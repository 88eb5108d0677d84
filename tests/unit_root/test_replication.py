"""The replication's counts of cells, and its decisions, against the papers' tables."""

import sys
from pathlib import Path

import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

import unitroot_models as ur

sys.path.append(str(Path(__file__).parents[2] / "examples"))

from replication import PUBLISHED, countries, nelson_plosser, xiao_phillips
from replication.nelson_plosser import ERS_TESTS, SERIES, XP_TESTS, ers_decision, xp_decision
from replication.page import agree


def cases(which):
    return set(which[which].index)


def test_every_cell_of_table_2_agrees():
    close = agree(xiao_phillips.table_2(), list(xiao_phillips.TABLE_2.values()), 0.04)
    assert close.sum() == close.size == 72


def test_120_cells_of_tables_4_to_6_agree():
    misses, count = set(), 0
    for c in xiao_phillips.MARKED:
        ours, printed = xiao_phillips.our_table(c), xiao_phillips.printed_table(c)
        close = agree(ours, printed, [0.01, 1, 0.1])
        count += close.sum()
        misses |= {(c, printed.index[i], printed.columns[j]) for i, j in np.argwhere(~close)}
        np.testing.assert_allclose(ours["t"], printed["t"], rtol=0, atol=0.016)
    assert count == 120
    assert misses == {
        ("OLS", "cpi", "root"),
        ("OLS", "employmt", "coefficient"),
        ("OLS", "realgnp", "coefficient"),
        *((c, "unemploy", "root") for c in xiao_phillips.MARKED),
    }


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_ols_reading_is_a_regression_on_least_squares_residuals():
    y = SERIES["unemploy"][1:]
    t = np.arange(len(y))
    residuals = y - np.polyval(np.polyfit(t, y, 1), t)
    fit = adfuller(residuals, 3, "n", autolag=None, regresults=True)[-1].resols
    coefficient = fit.df_resid * fit.params[0] / abs(1 - fit.params[1:].sum())
    np.testing.assert_allclose(
        xiao_phillips.as_tabulated(y[None], "OLS", 3).loc[0],
        [1 + fit.params[0], coefficient, fit.tvalues[0], 3],
    )


def test_the_printed_marks_follow_from_table_3():
    for test, (c, column) in XP_TESTS.items():
        below = xiao_phillips.printed_table(c)[column] < xiao_phillips.TABLE_3[c][column == "t"]
        assert cases(below) == cases(nelson_plosser.xp_printed()[test])


def test_decisions_at_the_papers_lags_differ_only_where_the_cell_does_not_reproduce():
    ours = nelson_plosser.rejections(xp_decision, XP_TESTS)
    assert len(ours) == 84
    assert cases(ours != nelson_plosser.xp_printed()) == {
        ("ADFCoefficient", "employmt"),
        ("ADFCoefficient", "realgnp"),
    }


@pytest.mark.parametrize(
    ("test", "c", "exceptions"),
    [
        (ur.ADFCoefficient, "OLS", set()),
        (ur.ADF, "OLS", set()),
        # Industrial production is marginal in Table 6, and its first observation tips it.
        (ur.QDDetrendedADF, -13.5, {"indprod"}),
        (ur.DFGLS, -13.5, {"indprod"}),
    ],
)
def test_the_library_at_the_papers_lags_gives_the_papers_decisions(test, c, exceptions):
    rejected = {
        name
        for name, y in SERIES.items()
        if test(y, "ct", xiao_phillips.fitted_lags(name, c)).fit().reject()
    }
    assert rejected == set(xiao_phillips.MARKED[c]) | exceptions


@pytest.mark.parametrize(
    ("test", "decide", "differences"),
    [
        *(
            (test, xp_decision, nelson_plosser.XP_DIFFERENCES)
            for test in (ur.ADFCoefficient, ur.ADF, ur.QDDetrendedADF, ur.DFGLS)
        ),
        *((getattr(ur, test), ers_decision, nelson_plosser.ERS_DIFFERENCES) for test in ERS_TESTS),
    ],
)
def test_the_listed_differences_lead_all_the_way_to_the_default(test, decide, differences):
    for name, y in SERIES.items():
        last, default = decide(test.__name__, name, tuple(differences)), test(y, "ct").fit()
        assert last.statistic == pytest.approx(default.statistic)
        assert (last.lags, last.rejects) == (default.lags, default.reject())


def test_perron_and_yabus_interval_is_the_narrower_in_most_countries():
    income = countries.load_income()
    ratios = countries.rival_widths(income) / countries.slopes(income, inference=PUBLISHED)["width"]
    assert ((ratios > 1).sum(), len(ratios)) == (104, 125)
    # As in the paper, there is no exception among the countries whose root is not set to 1.
    assert ratios[countries.roots_used(income) < 1].min() > 1
