"""find_breaks does not invent breaks, and says what it could not test."""

import pickle
import re

import numpy as np
import pandas as pd
import pytest
from hard_cases import RealDynamics
from hypothesis import given, settings
from hypothesis import strategies as st
from known_findings import real_rate
from matplotlib import pyplot as plt
from support import margin, named_series, ols, walks, words

import unitroot_models as ur
from unitroot_models.numerics.break_gains import break_gains
from unitroot_models.power import Process

T = np.arange(200)
NOISE = np.random.default_rng(0).standard_normal(200)
NILE = pd.Series(named_series("Nile"), range(1871, 1971))
MONTHS = pd.period_range("1969-01", periods=192, freq="M")


def advice(found, pattern):
    """The arguments that a caution says to pass."""
    return eval(f"dict({re.search(pattern, ' '.join(found.cautions))[1]})")


@pytest.mark.parametrize("shapes", [(0,), (1,), (0, 1)])
def test_gains_against_plain_regressions(shapes):
    y, span = walks(1, 40)[0], ur.LinearTrend().spanned(40)

    def rss(*terms):
        resid = ols(y, np.vstack([span.design.T, *terms]).T)[1]
        return resid @ resid

    expected = [rss() - rss(span.breaks(np.array([row]), shapes)) for row in range(2, 39)]
    gains = break_gains(span.detrend(y), span.basis, span.clock, shapes)
    assert gains[2:39] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("y", "date"),
    [
        (NOISE + 2 * np.maximum(T - 185, 0), 186),
        (NOISE + 10 * (T >= 191), 191),
        (NOISE + 10 * (T >= 20), 20),
    ],
)
def test_a_break_in_the_trimmed_end(y, date):
    found = ur.find_breaks(y)
    assert found.dates == []
    assert f"at {date}, which lies in the trimmed end" in found.cautions[0]
    assert "no break is found." not in words(found)
    assert abs(found.slopes["coef"].item()) < 0.01
    assert ur.find_breaks(y, **advice(found, r"To test it, pass (.*?)\.( |$)")).dates == [date]


def test_an_end_break_in_a_walk_and_beside_another():
    assert "trimmed end" in words(ur.find_breaks(NOISE.cumsum() + 10 * (T >= 191)))
    found = ur.find_breaks(NOISE + 0.5 * np.maximum(T - 99, 0) + 15 * (T >= 9))
    assert found.dates == pytest.approx([100], abs=2)
    assert "at 9, which lies in the trimmed end" in found.cautions[0]
    assert found.slopes["coef"].tolist() == pytest.approx([0, 0.5], abs=0.02)
    found.plot().canvas.draw()
    plt.close("all")
    assert str(pickle.loads(pickle.dumps(found))) == str(found)


def test_dates_that_the_shortest_regime_holds():
    y = NOISE + 8 * ((T >= 90) & (T < 115))
    held = ur.find_breaks(y + 6 * (T >= 90), trend="c")
    found = ur.find_breaks(y + 6 * (T >= 90), trend="c", **advice(held, r"Pass (trim=0\.\d+)"))
    assert (found.dates, found.cautions) == ([90, 115], [])


def test_the_nile():
    found = ur.find_breaks(NILE)
    assert found.finding != "confirmed"
    assert found.cautions[0].startswith("A shift in level at 1899 fits far better")
    for break_in in ("auto", advice(found, "Pass (break_in='.*?')")["break_in"]):
        cured = ur.find_breaks(NILE, break_in=break_in)
        assert (cured.dates, cured.break_in, cured.cautions) == ([1899], "level", [])


def test_auto_finds_a_change_of_slope():
    found = ur.find_breaks(NOISE[:120] + 0.4 * np.maximum(T[:120] - 59, 0), break_in="auto")
    assert (found.break_in, found.dates) == ("trend", pytest.approx([60], abs=2))


def test_seasons_are_allowed_for():
    deaths = pd.Series(named_series("log(UKDriverDeaths)"), MONTHS)
    found = ur.find_breaks(deaths, trend="c", trim=0.1)
    assert "seasonal means (period 12)" in words(found)
    assert found.dates[-1] == pd.Period("1983-02")
    ignored = ur.find_breaks(deaths, trend="c", trim=0.1, period=1)
    assert found.tests["statistic"][0] > ignored.tests["statistic"][0]


@pytest.mark.parametrize("period", [None, 12])
def test_no_pattern_moves_a_break(period):
    y = pd.Series(NOISE[:192] + 4 * (T[:192] >= 100), MONTHS)
    small, large = (
        ur.find_breaks(y + size * np.resize(NOISE[:12], 192), 1, break_in="level", period=period)
        for size in (3, 300)
    )
    assert small.dates == large.dates == [MONTHS[100]]
    pd.testing.assert_frame_equal(small.tests, large.tests)
    assert ur.Seasonal(12) in large.trend.summands()
    assert large.slope_results.season_caution() is None


def test_shifts_in_the_mean():
    y = NOISE[:150] + np.repeat([1, -3, 5], 50)
    found = ur.find_breaks(y, trend="c")
    assert found.dates == [50, 100]
    assert found.means.tolist() == pytest.approx(y.reshape(3, 50).mean(axis=1))
    assert found.trend == ur.Constant() + ur.LevelShift(50) + ur.LevelShift(100)
    assert found.slopes.empty
    assert "the mean shifts at 50 and 100" in words(found)
    assert "lope" not in words(found)
    trending = NOISE + T / 10
    assert "Use trend='ct'" in words(ur.find_breaks(trending, trend="c"))
    assert ur.find_breaks(trending).cautions == []
    assert ur.TrendBreakTest(y[50:], break_in="level", trend="c").fit(reps=99).break_date == 50


def test_a_long_series_is_simulated_at_a_shorter_length():
    y = Process(0.5, slope_change=0.05).simulate(600)
    assert ur.find_breaks(y, 1).dates == pytest.approx([300], abs=20)


def confirmed(process, count, nobs=100, **options):
    y = process.draw(nobs, np.random.default_rng(11), count)
    return (ur.find_breaks(y.T, **options).finding == "confirmed").mean()


def test_walks_with_a_moving_average():
    assert confirmed(Process(ma=-0.5), 50, trend="c") < 0.1 + margin(0.1, 50)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"break_in": "auto"}, {"trend": "c"}], ids=str)
@pytest.mark.parametrize(
    ("process", "most"), [(Process(0.8), 0.08), (RealDynamics(), 0.1)], ids=str
)
def test_size(process, most, options):
    assert confirmed(process, 1000, **options) < most + margin(most, 1000)


def test_a_shift_that_is_undone():
    y = Process(0).simulate(100, 30) + 1.5 * ((T[:100] >= 33) & (T[:100] < 67))
    assert (ur.find_breaks(y.T, trend="c").count == 2).mean() > 0.9 - margin(0.9, 30)


def test_the_real_interest_rate():
    found = ur.find_breaks(real_rate(), trend="c")
    assert [date.year for date in found.dates] == pytest.approx([1972, 1980], abs=1)
    assert found.to_frame()["finding"].tolist() == ["confirmed"] * 2


def test_a_conditional_break_is_named_and_drawn():
    found = ur.find_breaks(Process(ma=-0.5).simulate(100, rng=0), trend="c")
    assert found.pvalue < 0.05 < found.robust_pvalue
    assert found.finding == "conditional"
    assert "conditional" in words(found)
    assert "conditional break" in found.plot().axes[0].get_legend_handles_labels()[1]
    plt.close("all")


def test_a_step_without_noise():
    found = ur.find_breaks(np.repeat([1.0, 4.0, 2.0, 6.0], 20), trend="c")
    assert found.intervals.to_numpy().tolist() == [[20] * 3, [40] * 3, [60] * 3]


def test_a_few_large_shocks_in_a_walk_are_no_shifts():
    y = np.random.default_rng(0).standard_t(5, (100, 50)).cumsum(axis=0)
    assert (ur.find_breaks(y, trend="c").finding == "confirmed").mean() < 0.1 + margin(0.1, 50)


@settings(max_examples=6)
@given(st.integers(0, 1000), st.integers(20, 70), st.floats(-150, 150))
def test_units_and_lines_change_nothing(seed, nobs, power):
    y = walks(1, nobs, seed)[0]
    plain, moved = (ur.find_breaks(x, 2, alpha=0.3) for x in (y, (y + T[:nobs]) * 10**power))
    assert moved.dates == plain.dates
    np.testing.assert_allclose(moved.tests, plain.tests, rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trend": "c", "break_in": "both"}, "Remove break_in"),
        ({"trend": "n"}, "trend must be one of"),
        ({"break_in": "slope"}, "'auto'"),
        ({"period": 80}, "half its 100"),
        ({"period": "year"}, "period must be"),
        ({"trim": 0.5}, "trim must be"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.find_breaks(NILE, **options)


def test_a_huge_shift_counts_even_in_a_walk():
    assert ur.find_breaks(
        NOISE[:100].cumsum() + 30 * (T[:100] >= 50), 1, break_in="level"
    ).dates == [50]
