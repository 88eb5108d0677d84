"""The filter against the binomial series, and what it keeps of its input."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import binom
from support import walks

import unitroot_models as ur

MONTHS = pd.date_range("2000-01-01", periods=60, freq="MS", name="date")
FRAME = pd.DataFrame(walks(3, 60).T, MONTHS, [*"abc"])
Y = FRAME["a"]


def by_the_sum(y, d):
    weights = binom(d, np.arange(len(y))) * (-1.0) ** np.arange(len(y))
    return np.convolve(y, weights)[: len(y)]


@pytest.mark.parametrize("d", [-2.3, -0.5, 0.3, 0.5, 1.4, 2])
def test_it_is_the_binomial_series(d):
    assert np.allclose(ur.fractional_difference(Y.to_numpy(), d), by_the_sum(Y, d), 1e-10, 1e-12)


def test_whole_orders_are_exact():
    assert ur.fractional_difference(Y, 0).equals(Y)
    assert ur.fractional_difference(Y, 1).equals(Y.diff().fillna(Y))
    assert ur.fractional_difference(Y, -1).equals(Y.cumsum())


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.floats(-2.5, 2.5), st.integers(1, 70))
def test_the_opposite_order_undoes_it(d, nobs):
    y = walks(1, nobs)[0]
    assert np.allclose(ur.fractional_difference(ur.fractional_difference(y, d), -d), y)


def test_frames_and_arrays_go_by_column():
    expected = FRAME.apply(by_the_sum, d=0.4)
    pd.testing.assert_frame_equal(ur.fractional_difference(FRAME, 0.4), expected)
    pd.testing.assert_series_equal(ur.fractional_difference(Y, 0.4), expected["a"])
    assert np.allclose(ur.fractional_difference(FRAME.to_numpy(), 0.4), expected)


def test_it_follows_the_dates_and_keeps_the_rows():
    expected = FRAME.apply(by_the_sum, d=0.4)[::-1]
    pd.testing.assert_series_equal(ur.fractional_difference(Y[::-1], 0.4), expected["a"])
    dated = ur.fractional_difference(FRAME[::-1].reset_index(), 0.4)
    pd.testing.assert_frame_equal(dated, expected.reset_index())


def test_missing_ends_stay_missing():
    found = ur.fractional_difference(Y[5:50].reindex(MONTHS), 0.4)
    assert found.count() == 45
    assert np.allclose(found[5:50], by_the_sum(Y[5:50], 0.4))


@pytest.mark.parametrize(
    ("y", "d", "message"),
    [
        (FRAME.assign(b=Y.mask(MONTHS == "2001-03")), 0.4, "Series 'b': the value at 2001-03"),
        ([1, np.inf, 2], 0.4, "is inf"),
        ([np.nan, np.nan], 0.4, "no observations"),
        ([], 0.4, "shape"),
        (np.ones((3, 3, 3)), 0.4, "shape"),
        (FRAME.reset_index().melt("date", var_name="id"), 0.4, "several series"),
        (Y, np.nan, "d must be a finite number"),
        (Y, "0.4", "d must be a finite number"),
    ],
)
def test_bad_input(y, d, message):
    with pytest.raises(ur.UnitRootError, match=message):
        ur.fractional_difference(y, d)
