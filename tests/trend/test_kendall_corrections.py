"""The published corrections of Mann-Kendall, against peers, plain formulas and simulation.

tests/data/mann_kendall.csv holds the output of R's modifiedmk 1.6 and of pymannkendall 1.4.3.
"""

import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pymannkendall as peer
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot as plt
from scipy import stats
from support import margin, named_series, rejection_rate, words

import unitroot_models as ur
from unitroot_models import MannKendall
from unitroot_models.power import Process
from unitroot_models.trend.kendall import false_trends

PEERS = pd.read_csv(Path(__file__).parents[1] / "data" / "mann_kendall.csv")
THEIRS = {
    "hamed-rao": peer.hamed_rao_modification_test,
    "yue-wang": peer.yue_wang_modification_test,
    "prewhiten": peer.pre_whitening_modification_test,
    "trend-free": peer.trend_free_pre_whitening_modification_test,
}
NAMES = list(THEIRS)
NILE = named_series("Nile")
TIMES = np.arange(60)
RISING = Process(0.5).simulate(60, 1, rng=4)[0] + 0.06 * TIMES
NOISE = np.random.default_rng(0).standard_normal((30, 400))


def fit(y, correction, lags=None, **options):
    return MannKendall(y, correction=correction, correction_lags=lags).fit(**options)


@pytest.mark.parametrize("row", list(PEERS.itertuples()), ids=lambda row: " ".join(row[2:6]))
def test_every_reference_value(row):
    settings = dict(each.split("=") for each in row.settings.split("; "))
    name = settings["variant"].replace("_", "-").replace("prewhitened", "prewhiten")
    lags = {"all": None, "1": 1, "3": 3, "ar1": "ar1"}[settings.get("lags", "all")]
    results = fit(named_series(row.data.split()[0]), name, lags)
    z, score, variance = results.statistic, results.statistics["S"], results.score_variance
    ours = {"z": z, "p": results.pvalue, "S": score, "var_S": variance}[row.name]
    if row.data.startswith("discoveries") and name in ("hamed-rao", "trend-free"):
        # Detrended counts tie, and the peers' rounding breaks some of the ties. Allow 0.01 in z.
        per_z = {"z": 1, "p": 2 * stats.norm.pdf(z), "S": variance**0.5, "var_S": 2 * variance / z}
        assert ours == pytest.approx(row.value, abs=0.01 * abs(per_z[row.name]))
    else:
        assert ours == pytest.approx(row.value, rel=1e-7)


@pytest.mark.parametrize("inference", ["finite", "asymptotic", "published"])
@pytest.mark.parametrize("name", NAMES)
def test_equals_pymannkendall_under_any_inference(name, inference):
    theirs, results = THEIRS[name](RISING), fit(RISING, name, inference=inference)
    # Rounding decides the peer's order of the two residuals whose pair sets the slope.
    rel = 1e-3 if name == "hamed-rao" else 1e-9
    assert results.statistics == pytest.approx(
        {"S": theirs.s, "tau": theirs.Tau, "z": theirs.z}, rel=rel
    )
    assert results.pvalue == pytest.approx(2 * stats.norm.sf(abs(results.statistic)))
    assert results.slope == pytest.approx(theirs.slope)
    assert results.pvalues == pytest.approx(dict.fromkeys(["S", "tau", "z"], results.pvalue))
    assert results.classic_pvalue == fit(RISING, None).classic_pvalue
    assert len(results.references) == 3


@pytest.mark.parametrize("name", NAMES)
def test_one_side(name):
    both = fit(RISING, name).pvalue
    sides = [MannKendall(RISING, correction=name, alternative=x) for x in ("greater", "less")]
    assert [model.fit().pvalue for model in sides] == pytest.approx([both / 2, 1 - both / 2])


@pytest.mark.parametrize("name", ["hamed-rao", "yue-wang", "trend-free"])
def test_the_interval_holds_the_slopes_that_are_not_rejected(name):
    lower, upper = fit(RISING, name).conf_int(0.1)
    tried = lower - 1e-9, lower + 1e-9, upper - 1e-9, upper + 1e-9
    rejected = [fit(RISING - slope * TIMES, name).reject(0.1) for slope in tried]
    assert rejected == [True, False, False, True]


def test_the_prewhitened_interval_is_in_the_series_own_slope():
    results = fit(RISING, "prewhiten")
    r = results.estimates["Autocorrelation"]
    whitened = fit(RISING[1:] - r * RISING[:-1], None, inference="published")
    assert results.conf_int() == pytest.approx(np.divide(whitened.conf_int(), 1 - r))


def test_an_interval_that_was_stretched_to_hold_the_slope_says_so():
    results = fit(named_series("cpi"), "trend-free")
    assert results.conf_int()[0] == results.slope
    assert "was stretched" in words(results)
    assert "was stretched" not in words(fit(RISING, "trend-free"))


def test_a_comparison_names_each_correction():
    text = str(ur.compare([fit(NILE, name) for name in NAMES]))
    assert all(name in text for name in ("Hamed-Rao", "Yue-Wang", "Prewhitened", "Trend-free"))


@pytest.mark.parametrize("robust", [True, "strict"])
@pytest.mark.parametrize("name", NAMES)
def test_the_robust_pvalue_is_the_larger_of_the_corrections_and_ours(name, robust):
    for y in (NILE, RISING, NOISE[:, 0] + 0.2 * TIMES[:30]):
        own, ours, both = fit(y, name), fit(y, None, robust=robust), fit(y, name, robust=robust)
        assert both.statistic == own.statistic
        assert both.pvalue == max(own.pvalue, ours.pvalue)
        bounds = [*own.conf_int(), *ours.conf_int()]
        assert both.conf_int() == (min(bounds), max(bounds))
        if robust is True:
            assert own.robust_pvalue == both.pvalue
            assert fit(y, name, inference="published").robust_pvalue == both.pvalue


def test_a_rise_does_not_confirm_a_fall_in_the_whitened_series():
    plain, whitened = (MannKendall.fit_many(NOISE, correction=x) for x in (None, "prewhiten"))
    opposed = plain.statistic * whitened.statistic < 0
    robust = MannKendall.fit_many(NOISE, correction="prewhiten", robust=True).pvalue
    assert opposed.any()
    assert (robust[opposed] == 1).all()


@given(
    st.integers(0, 10_000),
    st.integers(8, 60),
    st.floats(-18, 18),
    st.sampled_from(NAMES),
    st.booleans(),
)
def test_units_sign_and_level_change_nothing(seed, nobs, power, name, counts):
    y = Process(0.3, slope=0.05).simulate(nobs, 1, rng=seed)[0]
    y = (3 * y).round() if counts else y
    pair = np.array([y, (7 - y) * 10**power])
    z, mirrored = MannKendall(RISING[:nobs], correction=name).compute_statistic(pair)
    assert mirrored == pytest.approx(-z, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("name", NAMES)
def test_extreme_units_and_an_exact_line(name):
    results, huge = fit(RISING, name), fit(1e200 * RISING, name)
    assert huge.pvalue == pytest.approx(results.pvalue)
    assert huge.conf_int() == pytest.approx(np.multiply(results.conf_int(), 1e200))
    line = fit(0.1 * TIMES + 3.3, name)
    assert (line.statistics["tau"], line.slope) == pytest.approx((1, 0.1))
    assert line.estimates.get("Variance factor", 1) == 1


@pytest.mark.parametrize("options", [{}, {"robust": True}, {"inference": "published"}], ids=str)
@pytest.mark.parametrize("name", NAMES)
def test_every_row_equals_the_single_fit(name, options):
    frame = pd.DataFrame({"rising": RISING, "ties": RISING.round(), "nile": NILE[:60]})
    frame["huge"], frame["late"] = 1e150 * frame["rising"], frame["rising"].iloc[20:]
    frame["gaps"] = frame["nile"].mask(TIMES % 9 == 4)
    settings = {"correction": name, "missing": "drop"}
    for column, row in MannKendall.fit_many(frame, **settings, **options).to_frame().iterrows():
        one = MannKendall(frame[column], **settings).fit(**options)
        expected = [one.statistic, one.pvalue, one.slope, *one.conf_int(), one.statistics["tau"]]
        names = ["statistic", "pvalue", "slope", "lower", "upper", "tau"]
        assert row[names].tolist() == pytest.approx(expected)
        assert row["nobs"] == one.nobs


@pytest.mark.parametrize("name", NAMES)
def test_grids_and_windows_are_stacked(name, monkeypatch):
    cells = Process(0.5).simulate(40, 24, rng=1).T
    settings = {"correction": name, "correction_lags": 1 if name in NAMES[:2] else None}
    expected = [MannKendall(y, **settings).fit().pvalue for y in (*cells.T, NILE[-40:])]
    monkeypatch.delattr("unitroot_models.model.base.UnitRootTest.fit_with")
    grid = xr.DataArray(cells.reshape(40, 4, 6), dims=["time", "lat", "lon"])
    found = MannKendall.fit_many(grid, **settings).to_xarray()["pvalue"].values.ravel()
    last = MannKendall.rolling(NILE, 40, **settings).pvalue.iloc[-1]
    assert [*found, last] == pytest.approx(expected)


def test_across_gaps_the_line_follows_the_dates_and_lags_count_observations():
    y = np.where((TIMES > 20) & (TIMES < 35), np.nan, RISING)
    results, plain = (MannKendall(y, correction=x, missing="drop").fit() for x in (NAMES[1], None))
    u = (y - plain.slope * TIMES)[np.isfinite(y)]
    u, n = u - u.mean(), len(u)
    factor = 1 + 2 * sum((1 - k / n) * (u[k:] @ u[:-k]) / (u @ u) for k in range(1, n))
    assert results.statistic == pytest.approx(plain.statistic / factor**0.5)
    assert "spacing" in [caution.kind for caution in results.cautions]
    assert "spacing" not in [caution.kind for caution in fit(RISING, NAMES[1]).cautions]


def test_a_negative_variance_is_explained_and_its_remedies_work():
    with pytest.warns(ur.UnitRootWarning, match="multiplies the variance of S by -"):
        errors = MannKendall.fit_many(NOISE, correction="hamed-rao").errors
    for column, error in errors.items():
        y, lags = NOISE[:, column], int(error.removesuffix(".").rpartition("=")[2])
        with pytest.warns(RuntimeWarning):
            assert THEIRS["hamed-rao"](y).var_s < 0
        with pytest.raises(ur.UnitRootError, match="says nothing about a trend"):
            fit(y, "hamed-rao")
        theirs = THEIRS["hamed-rao"](y, lag=lags)
        assert fit(y, "hamed-rao", lags).statistic == pytest.approx(theirs.z, abs=0.05)
        assert "Hamed-Rao with all lags has no p-value: negative" in words(fit(y, None))
    with pytest.raises(ur.UnitRootError, match=r"Yue-Wang with 1 lag .* correlation too\.$"):
        fit(NOISE[:, 0] + 5 * (-1) ** TIMES[:30], "yue-wang", 1)


MONTHS = pd.date_range("2000", periods=60, freq="MS")
TWICE = pd.Series(RISING, MONTHS[:30].repeat(2))


@pytest.mark.parametrize(
    ("y", "period", "message"),
    [
        (RISING, 12, "not the seasonal one"),
        ([f"{x:.2f}" if x > 1 else "<1" for x in RISING], None, "censored"),
        (TWICE, None, "share a date"),
        (RISING[:7], None, "at least 8"),
    ],
)
def test_what_no_correction_takes(y, period, message):
    with pytest.raises(ur.UnitRootError, match=f"{message}.*Remove correction="):
        MannKendall(y, period=period, correction="prewhiten")
    results = MannKendall(y, period=period).fit()
    assert results.statistics["S"] > 0
    assert "Hamed-Rao" not in words(results)
    if period is None:
        with pytest.warns(ur.UnitRootWarning, match=message):
            MannKendall.fit_many(pd.DataFrame({"y": y}), correction="prewhiten")


def test_windows_of_censored_readings_take_no_correction():
    readings = [f"{x:.2f}" if x > 1 else "<1" for x in RISING]
    with pytest.raises(ur.UnitRootError, match="censored"):
        MannKendall.rolling(readings, 30, correction="trend-free")
    assert MannKendall.rolling(readings, 30).pvalue.iloc[-1] == pytest.approx(
        fit(readings[30:], None).pvalue
    )


def test_the_remedies_for_shared_dates_and_a_season():
    medians = TWICE.groupby(level=0).median()
    assert fit(medians, "prewhiten").statistic == pytest.approx(THEIRS["prewhiten"](medians).z)
    y = pd.Series(named_series("nottem")[:60], MONTHS)
    assert "Pass period=12 in place of correction=." in words(fit(y, "prewhiten"))
    assert MannKendall(y, period=12).fit().cautions == []


@pytest.mark.parametrize(
    ("name", "lags", "message"),
    [
        ("hamed", None, "must be one of 'hamed-rao'"),
        (True, None, "must be one of"),
        (None, 3, "Remove correction_lags="),
        ("prewhiten", 1, "Remove correction_lags="),
        ("hamed-rao", "ar1", "whole number"),
        ("yue-wang", "all", "'ar1', or a whole number"),
        ("yue-wang", 0, "at least 1"),
        ("yue-wang", 1.5, "whole number"),
    ],
)
def test_bad_settings(name, lags, message):
    for call in (MannKendall, MannKendall.fit_many):
        with pytest.raises(ur.UnitRootError, match=message):
            call(NOISE[:, :1], correction=name, correction_lags=lags)


def test_more_lags_than_the_series_has_are_all_of_them():
    assert fit(NILE, "yue-wang", 500).pvalue == fit(NILE, "yue-wang").pvalue


def test_the_summary_sets_each_correction_beside_ours():
    results = fit(NILE, None)
    labels = "Hamed-Rao with all lags", "Yue-Wang with all lags", "Prewhitening"
    for name, label in zip(NAMES, [*labels, "Trend-free prewhitening"], strict=True):
        own = fit(NILE, name)
        assert f"{label} {own.statistic:.4f} {own.pvalue_text} " in words(results)
        assert f"Our default {results.statistic:.4f} {results.pvalue_text} " in words(own)
        assert max(map(len, str(own).splitlines())) <= 80
        assert str(pickle.loads(pickle.dumps(own))) == str(own)
        assert own.finding == "conditional"
        published = words(fit(NILE, name, inference="published"))
        assert "Our default" not in published
        assert "The robust p-value, 0.48" in published
    assert "are those of Hamed-Rao with 3 lags" in words(fit(NILE, "hamed-rao", 4))


def test_a_trend_that_only_our_default_finds_is_named():
    y = NOISE + 0.07 * TIMES[:30, None]
    ours, theirs = (MannKendall.fit_many(y, correction=x).reject() for x in (None, "prewhiten"))
    missed = y[:, np.argmax(ours & ~theirs)]
    assert "Our default finds one: remove correction=" in words(fit(missed, "prewhiten"))
    assert fit(missed, None).reject()


def test_a_correction_that_misleads_says_how_often():
    y = NILE[:50]
    assert "in 47% of white noise" in fit(y, "yue-wang").cautions[-1]
    assert "in 47% of white noise" in words(MannKendall.fit_many(y[:, None], correction="yue-wang"))
    assert "in 30% if the autocorrelation" in words(fit(y, "trend-free", inference="published"))
    for name, lags in ("prewhiten", None), ("yue-wang", "ar1"):
        assert "too many trends" not in words(fit(y, name, lags))


@pytest.mark.parametrize("form", false_trends.PERCENTAGES, ids=lambda x: x.label if x else "ours")
@pytest.mark.parametrize(
    "nobs",
    [n if n == 50 else pytest.param(n, marks=pytest.mark.slow) for n in false_trends.LENGTHS],
)
def test_the_quoted_rates_on_other_series(nobs, form):
    settings, count = {"correction": form.name, "correction_lags": form.lags} if form else {}, 1000
    for root, percent in zip((0, 0.5), false_trends.percentages(form, nobs), strict=True):
        y = Process(root).simulate(nobs, count, rng=7)
        if form:  # a negative variance finds no trend
            rate = np.mean(np.abs(MannKendall(y[0], **settings).compute_statistic(y)) > 1.96)
        else:
            rate = rejection_rate(MannKendall, Process(root), nobs, count)
        rounding = 0.005
        assert abs(rate - percent / 100) < margin(percent / 100, count, 10_000) + rounding


def test_plots_and_power_studies():
    fit(RISING, "prewhiten", robust=True).plot().canvas.draw()
    plt.close("all")
    process, test = Process(0.5, slope=0.05), partial(MannKendall, correction="trend-free")
    power = ur.power.study(test, process, 50, 300)["power"].item()
    assert power == pytest.approx(0.94, abs=margin(0.94, 300, 4000))
