"""Panel tests against plm, and their size and power."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.datasets import grunfeld
from support import digits, margin, reference, walks, words

import unitroot_models as ur
from unitroot_models.power import Process

TESTS = [ur.LevinLinChu, ur.ImPesaranShin, ur.FisherPanel, ur.Hadri, ur.CIPS]
LONG = grunfeld.load_pandas().data


def cases(test, *left_out):
    """The exact rows, but for conventions that are not offered."""
    return [
        c
        for c in reference("panel_cointegration", test)
        if "exact" in c.id and not any(x in c.id for x in left_out)
    ]


def wide(name, settings):
    frame = np.log(LONG.pivot(index="year", columns="firm", values=name[4:-1]))
    if "sample" in settings:
        frame.loc[:1939, ["IBM", "Chrysler"]] = np.nan
    return frame


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    cases("llc", "=c;lags=1;variance=rows;bandwidth=9;dy_terms=c", "dy_terms=ct"),
)
def test_levin_lin_chu(name, settings, expected):
    results = ur.LevinLinChu(wide(name, settings), settings["terms"], settings["lags"]).fit(reps=99)
    found = results.statistics | results.estimates
    assert {key: found[key] for key in expected} == digits(expected)


@pytest.mark.parametrize(("name", "settings", "expected"), cases("ips", "variance=rows"))
def test_im_pesaran_shin(name, settings, expected):
    results = ur.ImPesaranShin(wide(name, settings), settings["terms"], settings["lags"]).fit(
        reps=99
    )
    assert (
        results.statistics["t_bar"]
        == digits(expected["t_bar"])
        == results.units["statistic"].mean()
    )


@pytest.mark.parametrize(("name", "settings", "expected"), cases("hadri", "variance=df"))
def test_hadri(name, settings, expected):
    model = ur.Hadri(
        wide(name, settings), settings["terms"], 0, pooled=settings["scale"] == "pooled"
    )
    assert model.fit(reps=99).statistics == digits(expected)


@pytest.mark.parametrize(("name", "settings", "expected"), cases("cips"))
def test_cips(name, settings, expected):
    found = (
        ur.CIPS(wide(name, settings), settings["terms"], settings["lags"]).fit(reps=99).statistics
    )
    assert {key: found[key] for key in expected} == digits(expected)


@pytest.mark.parametrize(("name", "settings", "expected"), cases("cd"))
def test_dependence(name, settings, expected):
    results = ur.ImPesaranShin(wide(name, settings)).fit(reps=99)
    assert results.cd_statistic == digits(expected["CD"])
    assert "correlated with one another" in words(results)


@pytest.mark.parametrize("test", [ur.ADF, partial(ur.DFGLS, lags="maic"), ur.KPSS])
def test_fisher_combines_the_single_fits(test):
    frame = pd.DataFrame((Process(0) if test is ur.KPSS else Process()).simulate(60, 12).T)
    frame.iloc[:15, :3] = np.nan
    pvalues = [test(frame[name], "ct").fit().pvalue for name in frame]
    results = ur.FisherPanel(frame, "ct", test=test).fit()
    assert results.units["pvalue"].tolist() == pytest.approx(pvalues)
    statistic, pvalue = stats.combine_pvalues(pvalues)
    assert results.statistic == pytest.approx(statistic)
    assert results.pvalue == pytest.approx(pvalue, abs=margin(pvalue, 20_000))


def rate(test, draws, **options):
    """The share of panels, shaped (draw, unit, time), that the test rejects."""
    procedure = test(draws[0].T, **options).as_procedure()
    pvalues = procedure.pvalues(draws, procedure.evaluate(draws), ur.extend.FitOptions.check())
    return np.mean(pvalues < 0.05)


@pytest.mark.parametrize(("units", "nobs", "trend"), [(10, 25, "c"), (20, 50, "ct")])
@pytest.mark.parametrize("test", TESTS)
def test_size_and_power(test, units, nobs, trend):
    null, other = (0, 1) if test is ur.Hadri else (1, 0.6)
    if test is ur.CIPS and nobs == 25:  # its extra regressors cost much power in so short a panel
        other = 0.4
    size, power = (
        rate(
            test,
            Process(rho).simulate(nobs, count * units, rng=3).reshape(count, units, nobs),
            trend=trend,
        )
        for rho, count in ((null, 2000), (other, 100))
    )
    assert size == pytest.approx(0.05, abs=margin(0.05, 2000, 10_000))
    assert power > 0.7


def test_size_when_unbalanced():
    draws = walks(2000 * 8, 40).reshape(2000, 8, 40)
    draws[:, :3, :15] = draws[:, 5, 30:] = draws[:, 6, 20:23] = np.nan
    assert rate(ur.ImPesaranShin, draws, missing="drop") == pytest.approx(
        0.05, abs=margin(0.05, 2000, 10_000)
    )


def test_a_common_factor():
    rng = np.random.default_rng(5)
    shocks = rng.standard_normal((300, 10, 40)) + rng.uniform(
        0.5, 1.5, (300, 10, 1)
    ) * rng.standard_normal((300, 1, 40))
    draws, most = shocks.cumsum(axis=-1), 0.05 + margin(0.05, 300)
    assert rate(ur.ImPesaranShin, draws) > most > rate(ur.CIPS, draws)
    bootstrap = [
        ur.ImPesaranShin(y.T, lags=1).fit("bootstrap", 99).reject() for y in (*draws, *shocks[:20])
    ]
    assert np.mean(bootstrap[:300]) < most
    assert all(bootstrap[300:])


@pytest.mark.parametrize("test", TESTS)
def test_long_and_wide_frames_agree(test):
    shuffled = LONG.assign(y=np.log(LONG["invest"])).sample(frac=1, random_state=0)
    results = test(shuffled, by="firm", time="year", value="y").fit(reps=199)
    assert results.statistic == pytest.approx(test(wide("log(invest)", {})).fit(reps=199).statistic)
    assert results.units.loc["IBM", "nobs"] == 20
    assert pickle.loads(pickle.dumps(results)).pvalue == results.pvalue
    assert "11 units" in str(ur.compare([results]))
    assert 0 < test(shuffled, by="firm", time="year", value="y").fit("bootstrap", 19).pvalue <= 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: ur.LevinLinChu(frame.shift().fillna({0: 1})), "balanced panel, but 1"),
        (lambda frame: ur.CIPS(frame.assign(flat=1.0)), "flat.*constant"),
        (lambda frame: ur.ImPesaranShin(frame[0]), "two series"),
        (lambda frame: ur.ImPesaranShin(frame.mask(frame == frame.iloc[9, 2])), "missing='drop'"),
        (lambda frame: ur.FisherPanel(frame, test=ur.RobustTrendSlope, trend="ct"), "test must be"),
        (lambda frame: ur.Hadri(frame).fit("asymptotic"), "finite"),
        (lambda frame: ur.Hadri(frame).fit(robust=True), "random walk"),
        (lambda frame: ur.CIPS(frame, lags=12), "at most"),
        (ur.CIPS.fit_many, "together"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ur.UnitRootError, match=message):
        call(pd.DataFrame(walks(5, 30).T))


@pytest.mark.parametrize("unit", [1e-200, 1e200])
@pytest.mark.parametrize("test", [*TESTS, partial(ur.Hadri, pooled=True)])
def test_extreme_units(test, unit):
    y = walks(5, 30).T * [1, 2, 5, 10, 20]
    assert test(unit * y).fit(reps=19).statistic == pytest.approx(test(y).fit(reps=19).statistic)
