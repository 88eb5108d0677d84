"""Cycles against statsmodels' Fourier terms and the calendar, and units of time."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.deterministic import Fourier

import unitroot_models as ur
from unitroot_models.inputs.dates.time_units import TimeUnit, as_time_unit
from unitroot_models.inputs.sample import Sample

CALENDARS = {
    "days": (
        "year",
        pd.date_range("1999-03-05", periods=1500),
        lambda t: t.to_julian_date() / 365.2425,
    ),
    "months": ("year", pd.period_range("1990-04", periods=90, freq="M"), lambda t: t.month / 12),
    "trading days": (
        "week",
        pd.bdate_range("2020", periods=150).delete(40),
        lambda t: t.day_of_week / 7,
    ),
    "zoned hours": (
        "day",
        pd.date_range("2021-03-25", periods=200, freq="h", tz="CET"),
        lambda t: t.hour / 24,
    ),
}


@pytest.mark.parametrize("period", [12, 7.5])
def test_statsmodels(period):
    expected = Fourier(period, 3).in_sample(pd.RangeIndex(40))
    assert ur.Cycle(period, 3).design(40) == pytest.approx(expected.to_numpy())


def test_every_harmonic_gives_the_seasonal_means(walk):
    expected = ur.ADF(walk, ur.Seasonal(4)).fit(reps=19).statistic
    assert ur.ADF(walk, ur.Constant() + ur.Cycle(4, 2)).fit(reps=19).statistic == pytest.approx(
        expected
    )


@pytest.mark.parametrize("name", CALENDARS)
def test_a_wave_of_the_calendar_changes_nothing(name):
    period, index, turns = CALENDARS[name]
    y = pd.Series(np.random.default_rng(0).standard_normal(len(index)), index)
    wave, terms = (
        50 * np.sin(4 * np.pi * np.asarray(turns(index)) + 1),
        ur.LinearTrend() + ur.Cycle(period, 2),
    )
    expected = ur.OLSTrendSlope(y, terms).fit().slope
    assert ur.OLSTrendSlope(y + wave, terms).fit().slope == pytest.approx(expected, abs=1e-8)
    many = ur.OLSTrendSlope.fit_many((y + wave).to_frame(), trend=terms)
    assert many.to_frame()["slope"].item() == pytest.approx(expected, abs=1e-8)
    formula = ur.OLSTrendSlope.from_formula(f"y ~ trend + cycle('{period}', 2)", {"y": y + wave})
    assert formula.fit().slope == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: ur.Cycle(5, 3), "at most 2 harmonics"),
        (lambda y: ur.Cycle("month"), "period must be"),
        (lambda y: ur.ADF(y.to_numpy(), ur.Cycle("year")), "needs dates"),
        (lambda y: ur.ADF(y, ur.Cycle("year", 3)), "at most 2 harmonics"),
    ],
)
def test_refusals(call, message, quarterly):
    with pytest.raises(ur.UnitRootError, match=message):
        call(quarterly["y"])


@pytest.mark.parametrize(
    ("per", "per_year", "expected"),
    [
        (None, False, TimeUnit(1, "observation")),
        ("decade", False, TimeUnit(40, "decade")),
        (8, False, TimeUnit(8, "8 observations")),
        (None, True, TimeUnit(4, "year")),
        (None, 4, TimeUnit(4, "year")),
        (None, 40, TimeUnit(40, "40 observations")),
    ],
)
def test_units_of_time(per, per_year, expected, quarterly):
    assert as_time_unit(per, Sample.read(quarterly["y"]).calendar, per_year) == expected
