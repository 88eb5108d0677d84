"""Mann-Kendall on monitoring data: weeks, detection limits, repeated dates and short records."""

from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pymannkendall as peer
import pytest
from matplotlib import pyplot as plt
from scipy import stats
from scipy.signal import lfilter
from support import margin, words

import unitroot_models as ur

NOISE = np.random.default_rng(4).standard_normal(1200)


def by_hand(y, seasons, occasions):
    """Return S and the median slope a day."""
    days, y = (y.index - y.index[0]).days.to_numpy(), y.to_numpy()
    i, j = np.triu_indices(len(y), 1)
    kept = (seasons[i] == seasons[j]) & (occasions[i] != occasions[j])
    slopes = (y[j] - y[i])[kept] / (days[j] - days[i])[kept]
    return np.sign(slopes).sum(), np.median(slopes)


def seasonal(freq, nobs, noise):
    dates = pd.date_range("2001", periods=nobs, freq=freq)
    wave = 3 * np.sin(2 * np.pi * dates.day_of_year.to_numpy() / 365.25)
    return pd.DataFrame(noise.reshape(nobs, -1) + wave[:, None], dates)


@pytest.mark.parametrize("period", [4, 12])
@pytest.mark.parametrize(("freq", "nobs"), [("W", 300), ("D", 1200), ("MS", 120)])
def test_seasons_are_parts_of_the_year(freq, nobs, period):
    y = seasonal(freq, nobs, NOISE[:nobs] + np.linspace(0, 4, nobs))[0]
    seasons = (y.index.month.to_numpy() - 1) // (12 // period)
    score, slope = by_hand(y, seasons, y.index.year.to_numpy())
    results = ur.MannKendall(y, period=period).fit()
    assert results.statistics["S"] == score
    assert results.slope * results.sample.calendar.per_year == pytest.approx(365.25 * slope, 2e-3)
    assert results.reject()
    assert "observations" not in " ".join(results.cautions)
    table = ur.MannKendall.fit_many(pd.concat([y, y[20:]], axis=1, keys=[*"ab"]), period=period)
    alone = [results.pvalue, ur.MannKendall(y[20:], period=period).fit().pvalue]
    assert table.pvalue.tolist() == pytest.approx(alone, abs=0)


@pytest.mark.parametrize("root", [0, 0.5, 0.8])
def test_size_with_several_samples_a_month(root):
    noise = lfilter([1], [1, -root], np.random.default_rng(0).standard_normal((310, 400)), axis=0)
    found = ur.MannKendall.fit_many(seasonal("W", 260, noise[50:]), period=12)
    assert found.reject().mean() < 0.05 + margin(0.05, 400)


def test_uneven_dates_are_not_said_to_count_rows():
    days = np.random.default_rng(0).integers(5, 60, 90).cumsum()
    y = pd.Series(NOISE[:90], pd.Timestamp("2000") + pd.to_timedelta(days, "D"))
    assert "count observations" not in words(ur.MannKendall(y, period=12).fit())


def reported(y, limits):
    return [f"<{limit}" if x < limit else f"{x:.4f}" for x, limit in zip(y, limits, strict=True)]


def test_censored_readings_are_tied_below_the_highest_limit():
    y = np.exp(0.5 - np.arange(80) / 50 + NOISE[:80] / 2).round(4)
    frame = pd.DataFrame({"y": reported(y, np.repeat([0.5, 0.3], 40))})
    theirs, results = peer.original_test(np.where(y < 0.5, 0.25, y)), ur.MannKendall(frame).fit()
    assert (results.statistic, results.slope) == pytest.approx((theirs.z, theirs.slope))
    for x in (0, 0.5):
        assert f"{stats.theilslopes(np.where(y < 0.5, x, y)).slope:.4f}"[:-1] in words(results)
    others = [
        ur.MannKendall.fit_many(frame),
        ur.MannKendall.fit_many(frame.assign(well="a"), by="well"),
        ur.MannKendall.rolling(frame, 80),
        ur.MannKendall.from_formula("y ~ trend", frame).fit(),
    ]
    for other in others:
        assert np.ravel(other.pvalue) == pytest.approx([results.pvalue])
        assert f"{(y < 0.5).sum()} below 0.5" in words(other)


def test_censoring_costs_little_power():
    noise = np.random.default_rng(0).standard_normal((30, 100))
    y = pd.DataFrame(np.exp(np.linspace(0.8, -0.8, 30)[:, None] + noise / 2))
    cut = y.apply(lambda column: reported(column, [0.7] * 30))
    full, censored = (ur.MannKendall.fit_many(x).reject().mean() for x in (y, cut))
    assert censored > full - margin(full, 100, 100) > 0.4


def test_several_samples_on_one_date():
    years = np.sort(np.random.default_rng(0).integers(1990, 2020, 70))
    y = pd.Series((NOISE[:70] + years / 10).round(), pd.Index(years, name="year"), name="y")
    slopes = [(b - a) / (t - s) for (s, a), (t, b) in combinations(y.items(), 2) if s != t]
    results, score = ur.MannKendall(y).fit(), np.sign(slopes).sum()
    assert results.statistics["S"] == score
    z = stats.norm.isf(stats.kendalltau(years, y).pvalue / 2)
    assert results.statistic == pytest.approx(z * (score - 1) / score)
    assert "repeat a date" in words(results)
    frame = y.reset_index()
    for table in (
        ur.MannKendall.fit_many(frame),
        ur.MannKendall.fit_many(frame.assign(s=1), by="s"),
    ):
        assert table.to_frame(per="year")["slope"].item() == pytest.approx(np.median(slopes), 1e-3)
    for other in (ur.MannKendall(y[::-1]), ur.MannKendall.from_formula("y ~ trend", frame)):
        assert other.fit().statistics == pytest.approx(results.statistics)
    results.plot().canvas.draw()
    plt.close("all")


def test_years_that_repeat():
    years, y = np.arange(1990, 2000).repeat(12), NOISE[:120]
    assert "pass the labels as time=" in words(ur.MannKendall(pd.Series(y, years)).fit())
    assert ur.MannKendall(y, time=years).fit().facts()["Pairs"] == f"{45 * 144:,}"
    with pytest.raises(ur.UnitRootError, match="too coarse to show 12 seasons"):
        ur.MannKendall(y, time=years, period=12)


def test_the_dates_of_a_short_series_as_a_list():
    results = ur.MannKendall([1, 3, 5, 9], time=[2001, 2002, 2003, 2005]).fit()
    assert (results.slope, results.pvalue) == pytest.approx((2, 2 / 24))


def test_stations_that_share_their_dates_are_not_pooled():
    frame = pd.DataFrame({"year": np.arange(1990, 2020).repeat(2), "well": [*"ab"] * 30})
    with pytest.raises(ur.UnitRootError, match="several series"):
        ur.MannKendall(frame.assign(y=NOISE[:60]))


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("nobs", [4, 5, 6, 7])
def test_a_short_series_has_scipys_exact_pvalue(nobs, alternative):
    y = (
        np.array(list(permutations(range(nobs)))[:: nobs**nobs // 10_000 * 3 + 1 + (nobs > 4) * 22])
        * 1.0
    )
    exact = [stats.kendalltau(range(nobs), x, alternative=alternative).pvalue for x in y]
    assert ur.MannKendall.fit_many(y.T, alternative=alternative).pvalue.tolist() == pytest.approx(
        exact
    )
    for x, pvalue in zip(y[:12], exact, strict=False):
        results = ur.MannKendall(x, alternative=alternative).fit()
        assert results.pvalues == pytest.approx(dict.fromkeys(["S", "tau", "z"], pvalue))
        assert results.robust_pvalue >= results.pvalue
    assert "exact p-value takes them to be independent" in words(results)


@pytest.mark.parametrize("y", [[1, 1, 2, 3, 3], [0, 2, 0, 0, 1, 0], [2, 1, 1, 3]])
def test_the_exact_pvalue_with_ties(y):
    def score(x):
        return sum(np.sign(b - a) for a, b in combinations(x, 2))

    share = np.mean([abs(score(x)) >= abs(score(y)) for x in permutations(y)])
    results = ur.MannKendall(y).fit()
    assert results.pvalue == pytest.approx(share)
    results.plot().canvas.draw()
    plt.close("all")


def test_an_exact_finding_is_conditional():
    model = ur.MannKendall([1, 2, 4, 7, 8])
    assert model.fit().finding == "conditional"
    assert "if the observations are independent" in words(model.fit())
    assert model.fit(robust="strict").pvalue >= model.fit(robust=True).pvalue > 0.05


def test_the_exact_interval_holds_the_slopes_that_are_not_rejected():
    lower, upper = ur.MannKendall(NOISE[:7]).fit().conf_int()
    tried = lower - 1e-9, lower + 1e-9, upper - 1e-9, upper + 1e-9
    rejects = [ur.MannKendall(NOISE[:7] - b * np.arange(7)).fit().reject() for b in tried]
    assert rejects == [True, False, False, True]


@pytest.mark.parametrize("inference", ["finite", "asymptotic"])
def test_one_side(inference):
    y = NOISE[:80] + np.arange(80) / 100
    both, up, down = (
        ur.MannKendall(y, alternative=side).fit(inference)
        for side in ("two-sided", "greater", "less")
    )
    assert (up.pvalue, down.pvalue) == pytest.approx((both.pvalue / 2, 1 - both.pvalue / 2))
    assert up.classic_pvalue == pytest.approx(stats.norm.sf(up.statistic))
    assert up.conf_int() == both.conf_int()
    assert "no evidence of a falling trend" in words(down)
    table = ur.MannKendall.fit_many(y[:, None], alternative="less", inference=inference)
    assert table.pvalue.item() == pytest.approx(down.pvalue)


@pytest.mark.parametrize("period", [None, 12])
@pytest.mark.parametrize("row", [0, 70])
def test_a_huge_value_is_one_more_rank(row, period):
    y = NOISE[:120] + np.arange(120) / 40
    huge, large = (
        ur.MannKendall(np.where(np.arange(120) == row, x, y), period=period).fit()
        for x in (1e20, 9)
    )
    assert (huge.statistic, huge.slope) == pytest.approx((large.statistic, large.slope))
    assert huge.reject()
