"""Limits count the calendar."""

import pandas as pd
import pytest
from support import walks

import unitroot_models as ur


def test_the_draws_that_are_allowed_shrink_with_the_absent_periods():
    days = pd.date_range("2000", periods=9000)
    y = pd.Series(walks(1, 100)[0], days[:50].append(days[-50:]))
    assert ur.ADF(y).as_procedure().work > 10 * ur.ADF(y.to_numpy()).as_procedure().work
    with pytest.raises(ur.UnitRootError, match="would take hours"):
        ur.ADF(y).fit(reps=2 * 10**7)
