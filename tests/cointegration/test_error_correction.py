"""The error-correction model's estimates against gretl, urca and statsmodels, and its output."""

import ast
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from correcting import Correcting
from danish import DANISH, peers
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from statsmodels.datasets import macrodata
from statsmodels.tsa.vector_ar.vecm import VECM
from support import margin, walks, words

import unitroot_models as ur
from unitroot_models.cointegration.correction import fitted
from unitroot_models.inference.null.simulation import Budget
from unitroot_models.reports.error_correction_table import error_correction_table

MACRO = np.log(macrodata.load_pandas().data[["realcons", "realinv", "realgdp"]]).add_prefix("log_")
TERMS = [
    *({"case": case} for case in range(1, 6)),
    {"period": 4},
    {"case": 3, "period": 4},
    {"trend": ur.Constant() + ur.LevelShift("1983-01-01")},
    {"trend": ur.LinearTrend() + ur.Impulse("1980-01-01")},
]


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(fitted, "_BUDGET", Budget(most=99, fewest=99))


def model_of(frame, rank=1, normalize=None, lags=1, **options):
    return ur.Johansen(frame, lags=lags, **options).fit(reps=19).error_correction(rank, normalize)


def peers_model(settings):
    frame = DANISH if settings["data"].startswith("danish") else MACRO
    return model_of(
        frame, int(settings["r"]), None, int(settings["p"]) - 1, case=int(settings["case"])
    )


def pairs(nobs=200, seed=0):
    """Four series, of which a - b and c - d are stationary."""
    (b, d), noise = walks(2, nobs, seed), np.diff(walks(2, nobs + 1, seed + 100))
    return pd.DataFrame({"a": b + noise[0], "b": b, "c": d + noise[1], "d": d})


@pytest.mark.parametrize(("settings", "expected"), peers("vecm", "error_correction"))
def test_the_peers_estimates(settings, expected):
    model = peers_model(settings)
    found = {"loglik": model.llf}
    frames = model.cointegrating_vectors, model.loadings, model.vector_se, model.loading_se
    for name, frame in zip(("beta", "alpha", "se_beta", "se_alpha"), frames, strict=True):
        found |= {f"{name}{j + 1}_{i + 1}": x for (i, j), x in np.ndenumerate(frame)}
    lags = int(settings.get("h", 2))
    tests = model.diagnostics(**{"rao_lags" if lags == 2 else "portmanteau_lags": lags})
    found |= dict(tests["statistic"].rename({"portmanteau": "portmanteau_adjusted"}))
    if "shock" in settings:
        responses = model.irf(int(settings["horizon"]), reps=19).responses
        found["irf"] = responses[settings["shock"], settings["response"]].iloc[-1]
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("settings", "expected"), peers("vecm_lr", "error_correction"))
def test_the_peers_likelihood_ratios(settings, expected):
    null = {k: settings[k] for k in ("exclude", "exogenous", "stationary") if k in settings}
    if "known" in settings:
        null["known"] = [float(x) for x in settings["known"].strip("()").split()]
    null["H"] = [f"{key} = 0" for key in settings if "+" in key] or None
    test = peers_model(settings).test(**null, reps=19)
    found = {"LR": test.statistic, "df": test.df, "p_chi2": test.chi2_pvalue}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("options", TERMS, ids=str)
@pytest.mark.parametrize(("rank", "lags"), [(1, 0), (2, 2)])
def test_statsmodels_agrees_where_it_is_right(options, rank, lags):
    frame = DANISH - DANISH.mean()
    model = model_of(frame, rank, list(frame)[:rank], lags, **options)
    theirs = VECM(frame.to_numpy(), **model.vecm).fit()
    tests, short_run = model.diagnostics(9), model.short_run()
    whiteness = theirs.test_whiteness(9, adjusted=True)
    unit = model.irf(6, orthogonal=False, reps=19)
    changes = short_run[short_run.index.get_level_values("term").str.match(r"D\.(lr|ib|id)")]
    for ours, expected in [
        (model.cointegrating_vectors, np.vstack([theirs.beta, theirs.det_coef_coint])),
        (model.loading_se, theirs.stderr_alpha),
        (model.resid, theirs.resid),
        (model.llf, theirs.llf),
        (changes["coef"], theirs.gamma.ravel()),
        (changes["se"], theirs.stderr_gamma.ravel() if lags else []),
        (tests.loc["portmanteau", "pvalue"], whiteness.pvalue),
        (tests.loc["jarque_bera", "pvalue"], theirs.test_normality().pvalue),
        (unit.responses, theirs.ma_rep(6).mT.reshape(7, -1)),
    ]:
        np.testing.assert_allclose(ours, expected, rtol=1e-5, atol=1e-9)
    if unit.long_run.notna().all(axis=None):
        np.testing.assert_allclose(unit.long_run, theirs.ma_rep(1500)[-1], atol=1e-5)


def test_statsmodels_shuffles_the_vectors_errors():
    model = model_of(DANISH, 2)
    theirs = VECM(DANISH.to_numpy(), **model.vecm).fit()
    shuffled = np.vstack([theirs.stderr_beta[2:], theirs.stderr_det_coef_coint])
    np.testing.assert_allclose(shuffled.T.ravel(), model.vector_se[2:].to_numpy().ravel(), 1e-6)
    assert not np.allclose(shuffled, model.vector_se[2:], rtol=0.5)


@pytest.mark.parametrize(
    ("options", "terms"),
    [
        ({"case": 5}, lambda t: {"const": t**0, "trend": t}),
        ({"period": 4}, lambda t: {f"season({s}/4)": (t % 4 == s % 4) - 0.25 for s in (2, 3, 4)}),
        (TERMS[-2], lambda t: {"D.{}": t == 37, "D.{}.L1": t == 38}),
    ],
)
def test_the_short_run_is_least_squares_given_the_relations(options, terms):
    from statsmodels.api import OLS

    model = model_of(DANISH, **options)
    last = model.cointegrating_vectors.index[-1]
    x = pd.concat(
        [model.deviations, DANISH.diff().rename(columns="D.{}.L1".format)], axis=1
    ).shift()
    x = x.assign(**{k.format(last): 1.0 * v for k, v in terms(np.arange(1, 56)).items()})[2:]
    plain, ours = OLS(DANISH["ibo"].diff()[2:], x).fit(), model.short_run().loc["ibo"]
    assert list(ours.index) == list(x)
    np.testing.assert_allclose(ours["coef"], plain.params, rtol=1e-6)
    np.testing.assert_allclose(ours["se"], plain.bse * (plain.df_resid / 53) ** 0.5, rtol=1e-6)


def everything(model):
    """What no origin and no unit affects."""
    tests = [model.test(**{kind: "ide"}, reps=19) for kind in ("exogenous", "stationary")]
    intervals = model.conf_int(reps=19).drop("const", level="series", errors="ignore")
    ratios = intervals[["lower", "upper", "se"]].div(intervals["coef"], axis=0).fillna(0)
    figures = [
        *model.diagnostics()["statistic"],
        *(x for t in tests for x in (t.statistic, t.pvalue)),
    ]
    return [*figures, *ratios.to_numpy().ravel()]


@pytest.mark.parametrize("options", TERMS[1:], ids=str)
def test_a_high_level_moves_nothing(options):
    plain, high = (model_of(DANISH + level, 2, **options) for level in (0, 1e5))
    for part in (
        lambda model: model.cointegrating_vectors.drop("const", errors="ignore"),
        lambda model: model.loadings,
        lambda model: model.irf(4, reps=19).to_frame(),
        everything,
    ):
        np.testing.assert_allclose(part(high), part(plain), rtol=1e-5, atol=1e-9)
    np.testing.assert_allclose(high.forecast(3)["mean"] - 1e5, plain.forecast(3)["mean"], atol=1e-7)


@given(scale=st.sampled_from([1e-150, 1e-6, 7.0, 1e12, 1e150]), name=st.sampled_from(list(DANISH)))
def test_units_only_rescale(scale, name):
    units = pd.Series({name: scale}).reindex(DANISH.columns, fill_value=1.0)
    plain, scaled = model_of(DANISH), model_of(DANISH * units)
    vector = scaled.cointegrating_vectors["relation 1"][:4] * units / units["lrm"]
    np.testing.assert_allclose(vector, plain.cointegrating_vectors["relation 1"][:4], rtol=1e-7)
    np.testing.assert_allclose(scaled.resid / units, plain.resid, atol=1e-10)
    tie = np.array([[1, -1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]).T / units.to_numpy()[:, None]
    assert scaled.test(H=tie, reps=19).statistic == pytest.approx(0.0346442895, rel=1e-6)


def test_the_normalisation_changes_the_vectors_but_not_the_model():
    first, other = model_of(DANISH, 2), model_of(DANISH, 2, ["ibo", "lrm"])
    reordered = model_of(DANISH[["ibo", "lrm", "lry", "ide"]], 2, ["ibo", "lrm"])
    assert other.cointegrating_vectors.loc[["ibo", "lrm"]].to_numpy().tolist() == [[1, 0], [0, 1]]
    np.testing.assert_allclose(other.vector_se, reordered.vector_se.loc[other.vector_se.index])
    np.testing.assert_allclose(*(m.loadings @ m.cointegrating_vectors.T for m in (first, other)))
    advised = ast.literal_eval(re.search(r"Pass normalize=(\[.*?\])", words(first))[1])
    sounder = model_of(DANISH, 2, advised)
    assert "normalize=" not in words(sounder)
    assert sounder.vector_se.max(axis=None) < first.vector_se.max(axis=None) / 5


def test_a_series_outside_the_relation_is_passed_over():
    results = ur.Johansen(pairs()[["d", "a", "b"]], lags=0).fit(reps=99)
    model = results.error_correction()
    assert (model.rank, model.normalized_on) == (1, ["a"])
    assert model.cointegrating_vectors["relation 1"][:3].tolist() == pytest.approx(
        [0, 1, -1], abs=0.1
    )
    pd.testing.assert_frame_equal(results.cointegrating_vectors, model.cointegrating_vectors)
    assert "normalised on a, as d is plainly outside the relation" in words(model)
    assert "may be singular" in words(results.error_correction(normalize="d"))


def test_series_that_enter_only_together_are_not_both_taken():
    model = model_of(pairs(1000), 2)
    assert model.normalized_on == ["a", "c"]
    assert model.cointegrating_vectors.abs().max(axis=None) < 1.1


def test_a_small_weight_that_is_well_determined_keeps_its_place():
    frame = pairs(1000)
    frame = frame.assign(a=frame["a"] + 9 * (frame["b"] - frame["a"]) / 10 + 0.05 * frame["d"])
    assert model_of(frame[["d", "a", "b"]]).normalized_on == ["d"]


def test_a_singular_normalisation_is_refused():
    frame = pairs()[["d", "a", "b"]]
    vector = model_of(frame, normalize="a").cointegrating_vectors["relation 1"]
    frame["a"] += vector["d"] * frame["d"]  # which leaves d out exactly
    with pytest.raises(ur.UnitRootError, match="normalisation on d is singular"):
        model_of(frame, normalize="d")
    assert model_of(frame).normalized_on == ["a"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model_of(DANISH, 0), "from 1 to 3 for 4 series, not 0"),
        (lambda: model_of(DANISH, 4), "from 1 to 3 for 4 series, not 4"),
        (lambda: model_of(DANISH, 1.5), "whole number"),
        (lambda: model_of(DANISH, None), "finds rank 0.*pass rank="),
        (
            lambda: ur.Johansen(np.diff(walks(2, 99)).T).fit(reps=39).error_correction(),
            "rank 2, so",
        ),
        (lambda: model_of(DANISH, 1, "m2"), "unknown name 'm2'.*'lrm', 'lry'"),
        (lambda: model_of(DANISH, 1, "const"), "unknown name 'const'"),
        (lambda: model_of(DANISH, 2, "lrm"), "one series for each relation: 2, not 1"),
        (lambda: model_of(DANISH, 2, ["lrm", "lrm"]), "'lrm' twice"),
        (lambda: model_of(DANISH).diagnostics(1), "at least 2"),
        (lambda: model_of(DANISH).diagnostics(rao_lags=20), "at most 11"),
        (lambda: model_of(DANISH).irf(0), "at least 1"),
        (lambda: model_of(DANISH).irf(10**6), "would not fit in memory"),
        (lambda: model_of(DANISH).irf(2).plot("m2"), "unknown name"),
        (lambda: model_of(DANISH).conf_int(0.01, reps=19), "at least reps=99"),
        (lambda: error_correction_table(ur.ADF(DANISH["lrm"]).fit()), "takes the model"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ur.UnitRootError, match=message):
        call()


def test_the_limits_that_the_refusals_state_are_reached():
    model = model_of(DANISH)
    assert model.diagnostics(2, 11)["pvalue"].between(0, 1).all()
    wide, usual, wider = model.conf_int(0.01, reps=99), model.conf_int(), model.conf_int(0.005)
    assert (wide["upper"] >= usual["upper"]).all()
    assert np.isfinite(wider["upper"]).all()


def test_the_summary_tells_which_series_adjust():
    frame = pd.DataFrame(Correcting(0.4).draw(np.random.default_rng(1), 200), columns=[*"abc"])
    model = ur.Johansen(frame, lags=1).fit(reps=99).error_correction()
    text, tests = words(model), model.weak_exogeneity()
    assert re.search(r"Relation 1: a = (0.9|1.0)\d+ b", text)
    assert "a adjusts to the relation. There is no evidence that b and c adjust." in text
    assert tests["pvalue"].tolist() == [model.test(exogenous=name).pvalue for name in frame]
    assert f"{model.loading_se.iloc[0, 0]:.4f}" in text
    assert "presumes rank" not in text
    assert words(pickle.loads(pickle.dumps(model))) == text


def test_cautions_and_their_remedies():
    assert "finds rank 0, and all that is shown here presumes rank 1" in words(model_of(DANISH))
    y = Correcting(0.4).draw(np.random.default_rng(1), 200)
    assert "such as lags=1" in words(model_of(y, lags=0))
    assert model_of(y, lags=1).diagnostics().loc["rao_F", "pvalue"] > 0.05
    growing = model_of(np.exp(0.05 * np.arange(100)[:, None] + 0.01 * walks(2, 100).T))
    assert "explosive root" in [caution.kind for caution in growing.cautions]
    assert growing.irf(3).long_run.isna().all(axis=None)


def test_the_forecast_is_at_the_chosen_rank():
    model = model_of(DANISH, 3)
    theirs = VECM(DANISH.to_numpy(), k_ar_diff=1, coint_rank=3, deterministic="ci").fit()
    np.testing.assert_allclose(model.forecast(5)["mean"], theirs.predict(5).T.ravel(), atol=1e-7)


def test_pictures():
    model = model_of(DANISH[["lrm", "lry", "ibo"]], 2)
    responses = model.irf(8)
    drawn = responses.plot("ibo", "lrm").axes[0].lines[-1].get_ydata()
    np.testing.assert_array_equal(drawn, responses.to_frame().loc["ibo", "lrm"]["estimate"])
    assert len(responses.plot(response="lry").axes) == 3
    np.testing.assert_array_equal(
        model.plot().axes[1].lines[-1].get_ydata(), model.deviations.iloc[:, 1]
    )
    assert len(model.plot_forecast(4).axes) == 3
    plt.close("all")


def test_the_table_for_a_paper():
    model = model_of(DANISH.rename(columns={"lrm": "m_2 & <b>"}))
    table = error_correction_table(model)
    latex = table.as_latex(caption="Money", label="tab:money")
    assert all(
        x in latex for x in (r"m\_2 \&", r"\stat{$-$0.969}", "(0.136)", r"\label{tab:money}")
    )
    assert "<b>" not in table.as_html()
    assert "14.133" in table.as_csv()
    restricted = words(error_correction_table(model.test(exclude="ide")))
    assert "ide is in no relation. LR(1) = 8.430; chi-square p = 0.004" in restricted


@pytest.mark.parametrize(
    "names", [[0, 1, 2, 3], [("x", j) for j in range(4)]], ids=["int", "tuple"]
)
def test_any_label_names_a_series(names):
    frame = DANISH.set_axis(pd.Index(names), axis=1)
    names = ur.Johansen(frame).names
    model = model_of(frame, 1, names[1])
    assert model.test(exclude=names[3]).statistic == pytest.approx(8.43045641)
    assert len(model.short_run()) == 20
    assert len(model.conf_int()) == 9
    assert len(model.irf(2).to_frame()) == 48
    assert "Relation 1" in words(model)


@pytest.mark.slow
def test_coverage():
    rng, design, covered = np.random.default_rng(3), Correcting(0.3), []
    for seed in range(600):
        intervals = model_of(design.draw(rng, 100), 1, "y1").conf_int(rng=seed)
        lower, upper = intervals.iloc[[1, 4]][["lower", "upper"]].to_numpy().T
        covered.append((lower <= [-1, -0.3]) & (upper >= [-1, -0.3]))
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=margin(0.95, 600))
