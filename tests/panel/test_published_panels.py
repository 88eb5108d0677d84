"""``fit("published")`` of the panel unit-root tests, against plm and the papers' tables."""

import pickle
from functools import partial

import hypothesis
import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st
from panel_data import long_panel, peer_rows
from scipy import stats
from statsmodels.tsa.adfvalues import mackinnonp
from support import margin, walks, words

import unitroot_models as ur
from unitroot_models.power import Process

rows = partial(peer_rows, "published_panels")
TESTS = [ur.LevinLinChu, ur.ImPesaranShin, ur.FisherPanel, ur.Hadri, ur.CIPS]
NORMAL = stats.norm()


def series(data):
    name, column = data.split()
    return long_panel(name)[column]


def exactly(expected):
    return pytest.approx(expected, rel=1e-7)


def only(found, expected):
    return {name: found[name] for name in expected}


def tabled_moments(data, trend):
    """The cell of the paper's table that plm uses, whatever its dfcor."""
    cases = (case.values for case in rows("ips"))
    (cell,) = (e for d, s, e in cases if (d, s["trend"], s["dfcor"]) == (data, trend, 1))
    return cell["table_mean"], cell["table_variance"]


@pytest.mark.parametrize(("data", "settings", "expected"), list(rows("ips")))
def test_im_pesaran_shin(data, settings, expected, monkeypatch):
    trend, dfcor = settings["trend"], bool(settings["dfcor"])
    model = ur.ImPesaranShin(series(data), trend, settings["lags"], dfcor=dfcor)
    results, (mean, variance) = model.fit("published"), tabled_moments(data, trend)
    assert results.statistic == pytest.approx(expected["W"], abs=0.06)
    assert results.pvalues["t_bar"] == exactly(results.pvalue)
    assert results.evaluation.details["mean"] == pytest.approx(mean, abs=0.01)
    assert results.evaluation.details["variance"] == pytest.approx(variance, abs=0.02)

    monkeypatch.setattr(ur.ImPesaranShin, "moments_at", lambda *_: (mean, variance))
    results = model.fit("published")
    found = results.statistics | {"p": results.pvalue}
    expected = {name: x for name, x in expected.items() if not name.startswith("table")}
    assert only(found, expected) == exactly(expected)


@pytest.mark.parametrize(("data", "settings", "expected"), list(rows("llc")))
def test_levin_lin_chu(data, settings, expected, monkeypatch):
    model = ur.LevinLinChu(series(data), settings["trend"], settings["lags"])
    tabled = expected["table_mu"], expected["table_sigma"]
    assert model.as_procedure(True).test.adjustments() == pytest.approx(tabled, abs=0.015)
    results = model.fit("published")
    assert results.statistic == pytest.approx(expected["t_star"], abs=0.2)
    assert results.pvalues["t_delta"] == exactly(results.pvalue)

    monkeypatch.setattr(ur.LevinLinChu, "adjustments", lambda _: tabled)
    results = model.fit("published")
    found = results.statistics | results.estimates | {"p": results.pvalue}
    expected = {name: x for name, x in expected.items() if not name.startswith("table")}
    assert only(found, expected) == exactly(expected)


@pytest.mark.parametrize(("data", "settings", "expected"), list(rows("hadri")))
def test_hadri(data, settings, expected):
    options = {name: bool(settings[name]) for name in ("pooled", "dfcor")}
    results = ur.Hadri(series(data), settings["trend"], **options).fit("published")
    assert only({"Z": results.statistic, "p": results.pvalue}, expected) == exactly(expected)


class MacKinnon1994(ur.extend.Calibration):
    def distributions(self, y, evaluation, options):
        raise AssertionError("A panel needs only its units' p-values.")

    def pvalues(self, y, evaluation, options):
        trend = ["c", "ct"][self.procedure.span.degree]
        return np.array([mackinnonp(t, trend) for t in evaluation.statistics["t"]])


class ApproximateADF(ur.ADF):
    published_calibration = MacKinnon1994


@pytest.mark.parametrize(("data", "settings", "expected"), list(rows("fisher")))
def test_fisher(data, settings, expected):
    exact = settings["unit_p"] == "MacKinnon1994"
    test = ApproximateADF if exact else ur.ADF
    model = ur.FisherPanel(series(data), settings["trend"], settings["lags"], test=test)
    results = model.fit("published")
    if exact:
        found = results.statistics | {f"p_{name}": p for name, p in results.pvalues.items()}
        assert only(found, expected) == exactly(expected)
        return
    nulls = model.as_procedure(True).test.limits({})
    # Pm is P over 2 sqrt(N), and L* is on the scale of Z.
    for name, allowed in {"P": 0.3, "Z": 0.03, "L_star": 0.03, "Pm": 0.3 / np.sqrt(40)}.items():
        assert results.statistics[name] == pytest.approx(expected[name], abs=allowed)
        if f"p_{name}" in expected:
            assert nulls[name].pvalue(expected[name]) == exactly(expected[f"p_{name}"])


@pytest.mark.slow
@pytest.mark.parametrize(("trend", "tabled"), [("c", -2.20), ("ct", -2.71)])
def test_cips_has_the_critical_value_of_pesarans_table(trend, tabled):
    results = ur.CIPS(walks(20, 51).T, trend, 0).fit("published", reps=4000)
    assert results.critical_values["5%"] == pytest.approx(tabled, abs=0.03)


@pytest.mark.slow
def test_the_moments_are_those_of_each_units_own_length_and_lags():
    frame = pd.DataFrame(Process(ar=0.4).simulate(30, 6, rng=1).T)
    frame.iloc[:8, :3] = np.nan
    results = ur.ImPesaranShin(frame, lags=ur.BIC(1)).fit("published")
    units = results.units.assign(mean=results.evaluation.details["mean"][0])
    assert units["lags"].nunique() == 2
    for (nobs, lags), alike in units.groupby(["nobs", "lags"]):
        t = ur.extend.dickey_fuller(walks(20_000, nobs, 9), int(lags), "c").t
        assert alike["mean"].to_numpy() == pytest.approx(t.mean(), abs=4 * t.std() / 135)


def test_fisher_combines_the_published_pvalues_of_any_test():
    frame = pd.DataFrame(walks(5, 60).T)
    results = ur.FisherPanel(frame, test=ur.DFGLS).fit("published")
    pvalues = [ur.DFGLS(frame[name]).fit("published").pvalue for name in frame]
    assert (results.statistic, results.pvalue) == exactly(tuple(stats.combine_pvalues(pvalues)))
    logit = stats.combine_pvalues(pvalues, "mudholkar_george").pvalue
    assert results.pvalues["L_star"] == exactly(logit)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["L_star", "Pm"])
def test_chois_other_statistics_can_decide(name):
    frame = Process(0.9).simulate(50, 8).T
    assert list(ur.FisherPanel(frame).fit(reps=19).statistics) == ["P", "Z"]
    results = ur.FisherPanel(frame, statistic=name).fit()
    found = results.statistics
    limit = {"L_star": stats.t(44).cdf(found["L_star"]), "Pm": stats.chi2(16).sf(found["P"])}[name]
    assert results.statistic == found[name]
    assert results.pvalue == pytest.approx(limit, abs=margin(limit, 20_000))


def rate(model, draws):
    procedure = model.as_procedure(True)
    return np.mean(procedure.statistics(draws)[model.statistic] < NORMAL.ppf(0.05))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("trend", "nobs", "stated"),
    [("c", 25, 0.48), ("c", 100, 0.17), ("ct", 25, 0.84), ("ct", 100, 0.37)],
)
def test_the_caution_on_levin_lin_chu_is_true(trend, nobs, stated):
    draws = walks(25 * 1000, nobs).reshape(1000, 25, nobs)
    model = ur.LevinLinChu(draws[0].T, trend, 0)
    assert rate(model, draws) == pytest.approx(stated, abs=margin(stated, 1000, 4000))
    assert f"{stated:.0%}" in " ".join(model.fit("published").cautions)
    assert "far too often" not in words(model.fit(reps=19))


@pytest.mark.slow
def test_levin_lin_chu_needs_no_caution_without_terms():
    draws = walks(25 * 1000, 25).reshape(1000, 25, 25)
    model = ur.LevinLinChu(draws[0].T, "n", 0)
    assert rate(model, draws) < 0.05 + margin(0.05, 1000)
    assert "far too often" not in words(model.fit("published"))


@pytest.mark.slow
def test_the_remedies_of_the_published_cautions():
    frame = Process(0.3).simulate(100, 10).T
    plain, kernel = (ur.Hadri(frame, lags=lags).fit("published") for lags in ("auto", 6))
    assert "Pass lags=" in " ".join(plain.cautions)
    assert "Pass lags=" not in " ".join(kernel.cautions)
    assert plain.pvalue < 0.01 < kernel.pvalue
    assert kernel.statistic == ur.Hadri(frame, lags=6).fit(reps=19).statistic

    draws = walks(10 * 1000, 20).reshape(1000, 10, 20)
    by_rows, by_df = (ur.ImPesaranShin(draws[0].T, "ct", 1, dfcor=x) for x in (False, True))
    assert "Remove dfcor=" in " ".join(by_rows.fit("published").cautions)
    assert "Remove dfcor=" not in " ".join(by_df.fit("published").cautions)
    assert rate(by_df, draws) < 0.05 + margin(0.05, 1000) < rate(by_rows, draws)


@pytest.mark.parametrize("test", [*TESTS[:4], pytest.param(ur.CIPS, marks=pytest.mark.slow)])
def test_a_published_fit_tells_one_story_and_leaves_the_default_alone(test):
    model = test(series("Grunfeld log_inv"), "ct", 1)
    before, results = model.fit(reps=99), model.fit("published")
    assert model.fit(reps=99).pvalues == before.pvalues
    assert "as published" in words(results)
    assert ("far too often" in words(results)) == (test is ur.LevinLinChu)
    assert results.references[0] == test.references[0]
    beyond = (results.statistic - results.critical_values["5%"]) * (
        1 if results.null_distribution.tail == "right" else -1
    )
    assert results.reject() == (beyond > 0) == ("is rejected" in words(results))
    assert pickle.loads(pickle.dumps(results)).pvalue == results.pvalue


@pytest.mark.parametrize("test", TESTS[:4])
@hypothesis.settings(max_examples=5)
@hypothesis.given(scale=st.floats(1e-3, 1e3), level=st.floats(-100, 100), slope=st.floats(-5, 5))
def test_scales_and_trends_change_nothing(test, scale, level, slope):
    frame = walks(4, 20).T
    moved = frame.copy()
    moved[:, 1] = scale * (frame[:, 1] + level + slope * np.arange(20))
    one, other = (test(y, "ct", 1).fit("published") for y in (frame, moved))
    assert other.pvalue == pytest.approx(one.pvalue, rel=1e-6)
