"""``fit("published")``: the paper's statistic and distribution, and words that follow them."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest
from arch import unitroot as arch
from matplotlib import pyplot as plt
from scipy import stats
from statsmodels.datasets import macrodata
from statsmodels.tsa import stattools
from statsmodels.tsa.vector_ar.vecm import coint_johansen
from support import margin, words

import unitroot_models as ur
from unitroot_models.display import papers
from unitroot_models.display.references import author_and_year

DATA = ur.datasets.load_nelson_plosser()
MACRO = macrodata.load_pandas().data.set_axis(pd.period_range("1959Q1", periods=203, freq="Q"))
SYSTEM = np.log(MACRO[["realcons", "realdpi", "realgdp"]][:64])
TESTS = [
    test
    for test in map(vars(ur).get, ur.__all__)
    if isinstance(test, type) and issubclass(test, ur.UnitRootTest) and test is not ur.UnitRootTest
]
WALK = np.random.default_rng(0).standard_normal((200, 2)).cumsum(axis=0)


def example(test):
    first = next(iter(inspect.signature(test).parameters))
    if "by" in inspect.signature(test).parameters and "x" in inspect.signature(test).parameters:
        frames = {k: SYSTEM.iloc[k::4].reset_index(drop=True) for k in range(4)}
        return test(pd.concat(frames, names=["unit", "time"]), "realcons", "realdpi", lags=0)
    if first == "frame":
        return test(SYSTEM)
    if first == "y":
        return test(SYSTEM["realcons"], SYSTEM["realdpi"])
    return test(MACRO["unemp"][:64])


@pytest.mark.parametrize("test", TESTS)
def test_every_test_tells_the_papers_story_alone(test):
    assert test.published_calibration is not None
    results = example(test).fit("published", reps=99)
    text = words(results)
    assert results.inference == "published" and 0 < results.pvalue <= 1
    assert f"References: {author_and_year(results.references[0])}" in text
    assert (results.finding == "none") == (not results.reject())
    assert results.robust_pvalue >= results.pvalue
    story = text.partition("Caution: ")[0]
    assert not re.search("[Rr]obust p|conditional|confirmed", story)
    doubts = [caution for caution in results.cautions if caution.kind == "finding"]
    assert len(doubts) == (results.reject() and results.robust_pvalue >= 0.05)
    assert all(" ".join(doubt.split()) in text for doubt in doubts)
    assert "†" not in str(ur.compare([results]))
    figure = results.plot()
    shown = [ax.get_title() for ax in figure.axes]
    shown += [t.get_text() for ax in figure.axes if ax.get_legend() for t in ax.get_legend().texts]
    assert not re.search("robust|onditional|onfirmed", " ".join(shown))
    plt.close(figure)


@pytest.mark.parametrize("test", TESTS)
def test_the_docstring_and_the_results_cite_the_same_paper(test):
    first = example(test).describe().references[0]
    assert first in vars(papers).values()
    year = re.search(r"\((\d{4})\)", first)[1]
    assert first.partition(",")[0] in test.__doc__ and year in test.__doc__


@pytest.mark.slow
@pytest.mark.parametrize("test", TESTS)
def test_a_published_pvalue_rests_on_a_table_or_10000_draws(test):
    source = example(test).fit("published", progress=False).null_distribution.description
    draws = re.search(r"([\d,]+) draws", source)
    assert "table" in source or draws is None or int(draws[1].replace(",", "")) >= 10_000


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_decisions_on_the_nelson_plosser_series_are_the_peers(trend):
    for name in DATA:
        y = DATA[name].dropna()
        pairs = [
            (ur.ADF(y, trend, 2), arch.ADF(y, 2, trend)),
            (ur.PhillipsPerron(y, trend, 4), arch.PhillipsPerron(y, 4, trend)),
            (ur.KPSS(y, trend, 4), arch.KPSS(y, 4, trend)),
            (ur.DFGLS(y, trend, 2), arch.DFGLS(y, 2, trend)),
            (ur.VarianceRatio(y, "ct", 4), arch.VarianceRatio(y, 4)),
        ]
        for ours, theirs in pairs:
            results = ours.fit("published")
            # arch's p-values are fitted curves. One, of DF-GLS, is 0.051 where ours is 0.049.
            on_the_line = abs(theirs.pvalue - 0.05) < 0.001
            assert on_the_line or results.reject() == (theirs.pvalue < 0.05), (name, type(ours))
            assert results.pvalue == pytest.approx(theirs.pvalue, abs=0.02), (name, type(ours))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_engle_granger_and_johansen_decide_as_statsmodels_does():
    logs = np.log(MACRO[["realcons", "realdpi", "realinv"]])
    results = ur.EngleGranger(logs["realcons"], logs["realdpi"], lags=2).fit("published")
    peer = stattools.coint(logs["realcons"], logs["realdpi"], maxlag=2, autolag=None)[1]
    assert results.pvalue == pytest.approx(peer, abs=margin(peer, 20_000) + 0.005)
    ranks, peer = ur.Johansen(logs, lags=2, case=3).fit("published"), coint_johansen(logs, 0, 2)
    assert ranks.rank == np.argmin([*(peer.lr1 > peer.cvt[:, 1]), False])
    assert "10,000 draws" in ranks.null_distribution.description
    at_their_value = ranks.null_distribution.pvalue(peer.cvt[0, 1])
    assert at_their_value == pytest.approx(0.05, abs=margin(0.05, 10_000))


# Each paper's 5% value, and the draws behind it.
@pytest.mark.parametrize(
    ("model", "critical", "draws"),
    [
        (ur.ZivotAndrews(WALK[:, 0]), -4.80, 5000),
        (ur.GSADF(WALK[:, 0]), 2.11, 2000),
        (ur.SarganBhargava(WALK[:100, 0]), 0.262, 10**9),
        (ur.SarganBhargava(WALK[:100, 0], "ct"), 0.348, 10**9),
        (ur.ERSPointOptimal(WALK[:, 0], "ct"), 5.62, 20_000),
        (ur.TrendBreakTest(WALK[:, 0]), 1.67, 10_000),
        pytest.param(ur.MinimumDFGLS(WALK[:, 0]), -3.85, 50_000, marks=pytest.mark.slow),
        pytest.param(ur.GregoryHansen(*WALK.T), -4.61, 10_000, marks=pytest.mark.slow),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_papers_critical_value_has_a_pvalue_of_5_percent(model, critical, draws):
    null = model.fit("published", progress=False).null_distribution
    assert null.pvalue(critical) == pytest.approx(0.05, abs=margin(0.05, draws, 10_000))


@pytest.mark.parametrize(("frequency", "critical"), [(1, -3.77), (2, -3.25), (5, -2.91)])
def test_the_fourier_test_takes_its_frequency_as_known(frequency, critical):
    wave = 5 * np.sin(2 * np.pi * frequency * np.arange(1, 201) / 200)
    model = ur.FourierADF(wave + np.random.default_rng(1).standard_normal(200))
    results = model.fit("published")
    assert results.frequency == frequency
    error = margin(0.05, 20_000, 20_000)
    assert results.null_distribution.pvalue(critical) == pytest.approx(0.05, abs=error)
    assert results.statistics == model.fit().statistics


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_textbook_f_decides_grangers_test():
    growth = np.log(MACRO[["realinv", "realcons", "m1"]]).diff().dropna()
    peer = stattools.grangercausalitytests(growth[["realinv", "m1"]], [2])[2][0]["ssr_ftest"]
    options = {"lags": 2, "order": 0}
    results = ur.GrangerCausality(growth["realinv"], growth["m1"], **options).fit("published")
    assert (results.statistic, results.pvalue) == pytest.approx(peer[:2])
    assert results.references[0].startswith("Granger") and "Score" not in str(results)
    pairs = ur.GrangerCausality.fit_pairs(growth, inference="published", **options)
    assert pairs.pvalue["realinv", "m1"] == pytest.approx(peer[1])
    wald = ur.GrangerCausality(growth["realinv"], growth["m1"], lags=2).fit("published")
    assert wald.pvalue == pytest.approx(stats.chi2.sf(wald.statistics["W"], 2))


def test_a_published_rejection_that_ours_does_not_share():
    model = ur.GrangerCausality(SYSTEM["realcons"], SYSTEM["realdpi"])
    paper, ours = model.fit("published"), model.fit()
    assert paper.reject() and not ours.reject() and paper.finding == "conditional"
    assert paper.robust_pvalue == ours.robust_pvalue
    assert "helps to predict" in words(paper) and "no evidence" not in words(paper)
    assert "volatility constant" in paper.cautions[0] and 'fit("published")' in words(ours)


def test_the_bounds_test_needs_f_and_t_alone():
    rng = np.random.default_rng(2)
    model = ur.BoundsTest(rng.standard_normal(100), rng.standard_normal(100).cumsum())
    paper = model.fit("published", reps=999)
    assert paper.reject() and not model.fit(reps=999).reject()  # F_x sees that x plays no part
    assert list(paper.bounds().index) == ["F", "t"] and "F_x" not in str(paper)


def test_buishand_divides_by_the_length():
    y = DATA["interest"].dropna().to_numpy()
    sums = np.append(0, np.cumsum(y - y.mean())) / y.std()
    assert ur.Buishand(y).fit("published", 99).statistic == pytest.approx(
        np.ptp(sums) / len(y) ** 0.5
    )


def test_dufour_and_king_make_no_correction():
    exact = ur.DufourKing(DATA["unemploy"], long_run_variance="iid").fit()
    paper = ur.DufourKing(DATA["unemploy"]).fit("published")
    assert (paper.statistic, paper.pvalue) == (exact.statistic, exact.pvalue)


def test_a_departure_is_said_only_where_it_applies():
    y = DATA["realgnp"]
    assert "chosen once" in words(ur.ZivotAndrews(y).fit("published"))
    assert "chosen once" not in words(ur.ZivotAndrews(y, lags=2).fit("published"))
    assert "chosen once" not in words(ur.ZivotAndrews(y).fit())
    assert "chosen once" in words(ur.ZivotAndrews.fit_many(DATA[["M"]], inference="published"))
    assert "chosen once" in words(ur.compare([ur.ZivotAndrews(y).fit("published")]))


@pytest.mark.parametrize(
    "test", [ur.ADF, ur.KPSS, ur.RobustTrendSlope, ur.MannKendall, ur.Buishand, ur.LocalWhittle]
)
def test_frames_and_windows_equal_single_fits(test):
    frame = DATA[["gnpperca", "unemploy", "interest", "velocity"]].dropna()
    many = test.fit_many(frame, inference="published")
    singles = [test(frame[name]).fit("published") for name in frame]
    assert many.statistic.tolist() == pytest.approx([fit.statistic for fit in singles])
    assert many.pvalue.tolist() == pytest.approx([fit.pvalue for fit in singles])
    assert many.finding.tolist() == [fit.finding for fit in singles]
    assert many.references == singles[0].references
    assert "conditional" not in words(many).partition("Caution")[0]
    windows = test.rolling(frame["gnpperca"], len(frame), inference="published")
    assert windows.pvalue.item() == pytest.approx(singles[0].pvalue)


def test_compare_gives_plain_stars_to_published_results_alone():
    model = ur.ADF(DATA["realgnp"], "ct")
    assert model.fit("published").finding == "conditional"
    table = ur.compare({"paper": model.fit("published"), "ours": model.fit()})
    assert "-3.455**" in str(table) and "-3.455†" in str(table)
    assert "Dickey and Fuller (1979)" in table.as_latex()


def test_power_is_that_of_the_published_test():
    model = ur.ADF(WALK[:30, 0], "ct")
    size = model.fit("published").power(1.0, reps=4000)
    study = ur.power.study([model], [ur.power.Process(1)], 30, reps=4000, inference="published")
    assert size == pytest.approx(study["size"].item(), abs=margin(size, 4000, 4000))
    assert size > 0.05 + margin(0.05, 4000)  # the limit ignores the lag search


def test_no_paper_has_a_robust_pvalue():
    with pytest.raises(ur.UnitRootError, match="no published test"):
        ur.ADF(DATA["cpi"]).fit("published", robust=True)


def test_references_follow_the_settings_and_the_inference():
    def cited(model, inference="finite"):
        return list(map(author_and_year, model.fit(inference, 19).references))

    y, ers = DATA["realgnp"], "Elliott, Rothenberg and Stock (1996)"
    assert cited(ur.DFGLS(y, lags=1)) == [ers]
    assert cited(ur.DFGLS(y, lags="maic", initial="stationary"), "bootstrap") == [
        ers,
        "Ng and Perron (2001)",
        "Elliott (1999)",
        "Perron and Qu (2007)",
        "Cavaliere and Taylor (2009)",
    ]
    assert cited(ur.ERSPointOptimal(y, long_run_variance="qs")) == [ers, "Andrews (1991)"]
    assert cited(ur.LeeStrazicich(y, 0, breaks=2)) == ["Lee and Strazicich (2003)"]


def test_a_robust_pvalue_is_explained_just_where_it_is_shown():
    assert "Robust p-values, in the Methods" in words(ur.ADF(DATA["unemploy"]).fit())
    assert "obust" not in words(ur.ADF(DATA["interest"]).fit())


def test_the_qd_summary_has_the_df_gls_t():
    both, t = (test(DATA["realgnp"], "ct").fit() for test in (ur.QDDetrendedADF, ur.DFGLS))
    assert f"DF-GLS t {t.statistic:.4f} {t.pvalue_text}" in words(both)
    assert both.label == "QD coefficient"
