"""Johansen's test against gretl, urca and statsmodels, and its size, findings and refusals."""

import numpy as np
import pandas as pd
import pytest
from danish import DANISH, agree, peers
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.tsa.vector_ar.vecm import VECM
from support import margin, walks, words

import unitroot_models as ur
from unitroot_models.numerics import error_correction, reduced_rank


def related(seed=0, nobs=150):
    """Three series, of which a - 2 b - 5 is stationary."""
    a, b, c = walks(3, nobs, seed)
    a = 2 * b + 5 + lfilter([1], [1, -0.3], np.diff(a, prepend=0))
    return pd.DataFrame({"a": a, "b": b, "c": c}, pd.period_range("1980Q1", periods=nobs, freq="Q"))


@pytest.mark.parametrize(("settings", "expected"), peers("johansen"))
def test_peers(settings, expected):
    period = int(settings.get("seasons", 0)) or None
    model = ur.Johansen(
        DANISH, lags=int(settings["p"]) - 1, case=int(settings["case"]), period=period
    )
    if "rank" in expected:
        assert model.fit("asymptotic", 4000).rank == expected["rank"]
        return
    found = {}
    for r, row in model.fit(reps=19).ranks.iterrows():
        found[f"trace_r{r}"], found[f"maxeig_r{r}"] = row["trace"], row["max_eigenvalue"]
        found[f"eigenvalue_{r + 1}"] = row["eigenvalue"]
    for name, frame in zip(("beta", "alpha"), model.fit(reps=19)._estimates(1), strict=True):
        found |= {f"{name}1_{i + 1}": x for i, x in enumerate(frame["relation 1"])}
    agree(found, expected)


@pytest.mark.parametrize(("settings", "expected"), peers("johansen_bootstrap"))
def test_one_bootstrap_draw(settings, expected):
    model, y = ur.Johansen(DANISH, lags=1).at_rank(int(settings["r"])), DANISH.to_numpy().T
    fit, signs = model.null_model(y[None]), np.ones(55)
    signs[2 + 2 :: 3] = -1
    path = y + error_correction.respond(fit.polynomial, (signs - 1) * fit.resid)
    agree({"trace_star": model.evaluate(path[None]).statistics["trace"][0]}, expected)


@pytest.mark.parametrize("case", [3, 5])
def test_the_bootstrap_rebuilds_the_data(case):
    y = DANISH.to_numpy().T
    process = ur.Johansen(DANISH, lags=2, case=case).at_rank(1).bootstrap_process(y[None])
    np.testing.assert_allclose(process.paths(np.ones((1, 55)))[0], y - y[:, :1], atol=1e-10)


@pytest.mark.parametrize(("settings", "expected"), peers("johansen_lags"))
def test_the_lag_search(settings, expected):
    terms = ur.Johansen(DANISH, case=3).terms(55, 3)
    logs = reduced_rank.log_determinants(DANISH.to_numpy().T[None], 3, terms)[0]
    found = {}
    for name, price in {"aic": 2, "bic": np.log(51), "hqic": 2 * np.log(np.log(51))}.items():
        found[f"{name}_p"] = ur.Johansen(DANISH, lags=name, case=3).fit(reps=19).lags + 1
        found[f"{name}_p2_minus_p1"] = logs[1] - logs[0] + price * 16 / 51
    agree(found, expected)


@pytest.mark.parametrize(
    ("case", "limits"),
    [(1, (12.32, 4.13)), (2, (20.26, 9.16)), (3, (15.49, 3.84)), (5, (18.40, 3.84))],
)
def test_the_published_limits(case, limits):
    model = ur.Johansen(walks(2, 60).T, case=case)
    for rank, limit in enumerate(limits):
        pvalue = model.at_rank(rank).null_distribution("asymptotic", 3000).pvalue(limit)
        assert pvalue == pytest.approx(0.05, abs=margin(0.05, 3000, 3000))


@pytest.mark.parametrize(
    "options",
    [
        *({"case": case} for case in range(1, 6)),
        {"trend": "ct", "period": 4},
        {"trend": ur.Constant() + ur.LevelShift("2000Q1")},
    ],
    ids=str,
)
def test_statsmodels_fits_the_same_model(options):
    frame = related() - [5, 0, 0]
    results = ur.Johansen(frame, lags=1, **options).fit(reps=199)
    theirs = VECM(results.model.endog, **results.vecm).fit()
    assert results.rank == theirs.coint_rank > 0
    vectors = np.vstack([theirs.beta, theirs.det_coef_coint])
    np.testing.assert_allclose(results.cointegrating_vectors, vectors, atol=1e-7)
    np.testing.assert_allclose(results.loadings, theirs.alpha, atol=1e-7)


def test_a_relation_is_found_and_labelled():
    results = ur.Johansen(related()).fit()
    assert results.rank == results.to_dict()["rank"] == results.model.fit(robust=True).rank == 1
    vector = results.cointegrating_vectors["relation 1"]
    assert vector[["a", "b", "c"]].tolist() == pytest.approx([1, -2, 0], abs=0.1)
    assert vector["const"] == pytest.approx(-5, abs=1)
    assert results.loadings.loc["a", "relation 1"] == pytest.approx(-0.7, abs=0.4)
    assert results.pvalue == results.ranks.loc[0, "pvalue"] <= results.robust_pvalue < 0.05
    assert "the rank is 1: the series have 1 stationary combination and 2 common" in words(results)
    assert results.model.null_distribution().pvalue(results.statistic) == results.pvalue
    largest = ur.Johansen(related(), statistic="max_eigenvalue").fit(reps=199)
    assert (largest.statistic, largest.rank) == (results.statistics["max_eigenvalue"], 1)
    assert "Johansen trace" in str(ur.compare([results]))


def test_full_rank_is_not_cointegration():
    results = ur.Johansen(np.diff(walks(2, 100)).T).fit(reps=99)
    assert results.rank == 2
    assert "adds 1 to the rank" in words(results)
    assert "stationary combination" not in words(results)


@given(seed=st.integers(0, 99), scale=st.sampled_from([1e-200, 1e-3, 1e9, 1e200]))
def test_combinations_units_and_terms_change_nothing(seed, scale):
    y, time = walks(3, 60, seed).T, np.arange(60)[:, None]
    moved = (y @ [[1, 2, 0], [0, 1, -1], [3, 0, 1]] + 50 + time + (time % 4 == 1)) * [scale, 1, 1]
    plain, other = (ur.Johansen(x, "ct", period=4).fit(reps=19) for x in (y, moved))
    assert other.statistics == pytest.approx(plain.statistics, rel=1e-6)
    assert other.pvalue == pytest.approx(plain.pvalue, rel=1e-4)


def test_a_shift_in_the_terms_changes_nothing():
    y, terms = walks(2, 80).T, ur.Constant() + ur.LevelShift(30)
    shifted = y + np.outer(np.arange(80) >= 30, [9, -4])
    plain, other = (ur.Johansen(x, terms, 2).fit(reps=19).statistic for x in (y, shifted))
    assert other == pytest.approx(plain)


def test_frames_and_formulas():
    frame = related(nobs=60)
    plain = ur.Johansen(frame[2:], "ct").fit(reps=19)
    ragged = frame.assign(b=frame["b"][2:])
    for model in (
        ur.Johansen(ragged, "ct"),
        ur.Johansen(ragged[::-1].reset_index(), "ct"),
        ur.Johansen({name: column.dropna() for name, column in ragged.items()}, "ct"),
        ur.Johansen.from_formula("a ~ b + c + trend", ragged),
        ur.Johansen.from_formula("a ~ b + c", ragged, case=4),
    ):
        assert model.fit(reps=19).statistic == pytest.approx(plain.statistic)
        pd.testing.assert_frame_equal(model.endog, frame[2:], check_names=False)
    holed = frame.assign(b=frame["b"].drop(frame.index[9]))
    assert "1 period is absent" in words(ur.Johansen(holed, "ct", missing="drop").fit(reps=19))


def size(count, nobs, ar, rank, systems):
    rng, rejections = np.random.default_rng(5), 0
    for seed in range(systems):
        changes = lfilter([1], [1, -ar], rng.standard_normal((count, nobs + 30)))[:, 30:]
        y = changes.cumsum(axis=1)
        y[:rank] = y[-1] + changes[:rank]
        rejections += ur.Johansen(y.T).at_rank(rank).fit(reps=19, rng=seed).reject()
    return rejections / systems


def test_size_where_the_limit_rejects_two_in_three():
    assert size(5, 50, 0.5, 0, 200) < 0.05 + margin(0.05, 200)


@pytest.mark.slow
@pytest.mark.parametrize("rank", [0, 1])
@pytest.mark.parametrize("ar", [0, 0.5])
@pytest.mark.parametrize(("count", "nobs"), [(3, 50), (3, 100), (5, 50), (5, 100)])
def test_size(count, nobs, ar, rank):
    assert size(count, nobs, ar, rank, 1000) < 0.05 + margin(0.05, 1000)


def test_a_moving_average_is_no_finding():
    draws = ur.extend.RandomWalk(ma=-0.8).draw(100, np.random.default_rng(1), 40)
    fits = [ur.Johansen(y.T).fit(reps=99) for y in draws.reshape(20, 2, 100)]
    doubted = [fit for fit in fits if fit.rank and fit.robust_pvalue >= 0.05]
    assert len(doubted) >= 5
    assert all("finding is conditional" in words(fit) and fit.cautions for fit in doubted)
    assert doubted[0].model.fit(reps=99, robust=True).rank == 0


def test_a_doubted_second_relation():
    rng, texts = np.random.default_rng(2), []
    for seed in range(10):
        frame = related(seed).assign(c=ur.extend.RandomWalk(ma=-0.8).draw(150, rng, 1)[0])
        results = ur.Johansen(frame).fit(reps=99)
        if "the rank is at least 1" in words(results):
            texts.append(" ".join(results.cautions))
            assert results.rank > results.model.fit(reps=99, robust=True).rank == 1
    assert texts
    assert all("rejection of rank 1" in text for text in texts)


GROWING = np.exp(0.05 * np.arange(100)[:, None] + 0.01 * walks(2, 100).T)


@pytest.mark.parametrize(
    ("advice", "provoke", "follow"),
    [
        ("Use trend='ct'", (np.log(GROWING), "c"), (np.log(GROWING), "ct")),
        ("Take logarithms", (GROWING, "ct"), (np.log(GROWING), "ct")),
        ("integration_order", (walks(2, 99).cumsum(axis=1).T, "c"), (walks(2, 99).T, "c")),
    ],
)
def test_cautions_and_their_remedies(advice, provoke, follow):
    assert advice in " ".join(ur.Johansen(*provoke).fit(reps=19).cautions)
    assert advice not in " ".join(ur.Johansen(*follow).fit(reps=19).cautions)


def test_other_inference_is_cautioned():
    assert "too many relations" in words(ur.Johansen(related()).fit("finite", 199))


def test_the_limits_are_stated_and_reached():
    y = walks(8, 53).T
    with pytest.raises(ur.UnitRootError, match=r"at most 7 series.*at least 53 observations"):
        ur.Johansen(y[:50])
    with pytest.raises(ur.UnitRootError, match="at most 10 lags"):
        ur.Johansen(y[:50, :3], lags=40)
    for model in (ur.Johansen(y[:50, :7]), ur.Johansen(y), ur.Johansen(y[:50, :3], lags=10)):
        assert 0 < model.fit(reps=19).pvalue <= 1


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (DANISH[["lrm"]], {}, "at least two series"),
        (DANISH.assign(total=DANISH.sum(axis=1)), {}, "exactly collinear"),
        (DANISH.assign(one=1.0), {}, "'one': it is constant"),
        (
            DANISH.assign(ibo=DANISH["ibo"].drop(DANISH.index[9])),
            {},
            "'ibo'.*1976-04-01 is missing",
        ),
        (DANISH.assign(ibo=np.inf), {}, "'ibo'.*inf"),
        (DANISH.assign(lag=DANISH["ibo"].shift()), {}, "undefined"),
        (DANISH.assign(lag=DANISH["ibo"].shift(2)), {}, "use fewer lags"),
        (DANISH, {"case": 6}, "case must be"),
        (DANISH, {"case": 2, "trend": "ct"}, "either case or trend"),
        (DANISH, {"trend": "n", "period": 4}, "need a constant"),
        (DANISH, {"lags": "maic"}, "'aic', 'bic', 'hqic' or a number"),
        (DANISH, {"lags": "t-stat"}, "'aic', 'bic', 'hqic' or a number"),
        (DANISH, {"statistic": "lr"}, "statistic must be"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.Johansen(frame, **options).fit(reps=19)


def test_a_users_test_of_several_series():
    class Smallest(ur.extend.SeveralSeriesTest[ur.extend.SeveralResults]):
        """How slowly the most quickly moving combination moves."""

        def __init__(self, frame, **options):
            super().__init__(frame, **options)
            self.null_process = ur.extend.Several(ur.extend.RandomWalk(), len(self.names))
            self.refuse_exact_series()

        def evaluate(self, y):
            u, changes = self.trend.detrend(y), np.diff(y)
            ratios = np.linalg.eigvals(np.linalg.solve(changes @ changes.mT, u @ u.mT))
            return ur.extend.Evaluation(ratios.real.min(axis=1))

    assert Smallest(related()).fit(reps=199).reject()
    assert not Smallest.from_formula("b ~ c", related()).fit(reps=199).reject()


def test_a_change_in_volatility_is_not_taken_for_lags():
    """Needless lags in the bootstrap's model would leave the test no power."""
    shocks = np.random.default_rng(3).standard_normal((60, 1, 3, 102)) * np.repeat([1, 1, 3], 34)
    models = [(ur.Johansen(y[0].T), y) for y in shocks.cumsum(axis=-1)]
    weighted = sum(len(model.null_model(y).gamma) for model, y in models)
    plain = sum(
        reduced_rank.aic_lags_under_rank(y, 4, model.terms(102, 4), 0) for model, y in models
    )
    assert weighted < plain / 2


def test_mild_momentum_gets_a_lag_in_the_bootstrap():
    draws = lfilter([1], [1, -0.3], walks(100, 50)).reshape(20, 1, 5, 50)
    assert sum(len(ur.Johansen(y[0].T).null_model(y).gamma) for y in draws) >= 18


@pytest.mark.parametrize("seed", range(6))
def test_bic_chooses_the_lags_that_statsmodels_does(seed):
    from statsmodels.tsa.api import VAR

    shocks = np.random.default_rng(seed).standard_normal((150, 2))
    for t in range(2, 150):
        shocks[t] += 0.25 * shocks[t - 1] + 0.25 * shocks[t - 2]
    y = shocks.cumsum(axis=0)
    criteria = VAR(y).select_order(5, trend="c").ics["bic"][1:]
    model = ur.Johansen(y, lags=ur.BIC(max_lags=4))
    assert model.fit(inference="asymptotic").lags == np.argmin(criteria)
