"""Seasons follow the weekday and the clock."""

import numpy as np
import pandas as pd
import pytest
from support import margin, walks

import unitroot_models as ur

DAYS = pd.bdate_range("2021-01-04", periods=260).delete([10, 63, 64, 150, 241])
HOURS = pd.date_range("2021-10-25", periods=300, freq="h", tz="Europe/Paris")
FRIDAY = 3.0 * (DAYS.day_of_week == 4)


@pytest.mark.parametrize("period", [None, 5])
def test_a_friday_effect_is_a_stable_pattern(period):
    noise = np.random.default_rng(0).standard_normal((len(DAYS), 1000))
    frame = pd.DataFrame(noise + FRIDAY[:, None], DAYS)
    rate = ur.CanovaHansen.fit_many(frame, period=period, reps=2000).reject().mean()
    assert rate == pytest.approx(0.05, abs=margin(0.05, 1000, 2000))


@pytest.mark.parametrize("test", [ur.CanovaHansen, ur.HEGY])
@pytest.mark.parametrize(("index", "effect"), [(DAYS, FRIDAY), (HOURS, 5.0 * (HOURS.hour == 8))])
def test_a_fixed_pattern_changes_no_statistic(test, index, effect):
    y = pd.Series(np.random.default_rng(1).standard_normal(len(index)), index)
    found, plain = (test(x).fit(reps=19) for x in (y + effect, y))
    assert found.statistic == pytest.approx(plain.statistic)
    assert "absent" not in " ".join(found.cautions)


@pytest.mark.parametrize(
    ("test", "options"), [(ur.ADF, {"trend": ur.Seasonal(5)}), (ur.OCSB, {"period": 5})]
)
def test_frames_agree_with_single_fits(test, options):
    frame = pd.DataFrame(walks(2, len(DAYS)).T + FRIDAY[:, None], DAYS)
    single = test(frame[1], **options).fit(reps=19).statistic
    assert test.fit_many(frame, reps=19, **options).statistic[1] == pytest.approx(single)


def test_the_length_that_canova_hansen_asks_for_is_enough():
    with pytest.raises(ur.UnitRootError, match="at least 27"):
        ur.CanovaHansen(walks(1, 20)[0], period=12)
    assert ur.CanovaHansen(walks(1, 27)[0], period=12).fit(reps=19).pvalue > 0
