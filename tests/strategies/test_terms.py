"""Deterministic terms."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.deterministic import DeterministicProcess
from support import ols, powers, qd_detrend, statistic

import unitroot_models as ur


def test_value_semantics():
    assert ur.LinearTrend() + ur.LevelShift(5) == ur.LinearTrend() + ur.LevelShift(5)
    assert (
        len({ur.LevelShift(5), ur.LevelShift(5), ur.TrendBreak(5), ur.AIC(), ur.BIC(), ur.BIC(4)})
        == 5
    )
    assert (
        repr(ur.Seasonal(4) + ur.TrendBreak("1973")) == "Seasonal(period=4) + TrendBreak(at='1973')"
    )
    assert repr(ur.BIC(8)) == "BIC(max_lags=8)"
    with pytest.raises(AttributeError, match="does not change"):
        ur.BIC().max_lags = 3


def test_detrend(walk, gnp):
    stack, z = np.array([walk, walk**2]), powers(len(walk), 1)
    np.testing.assert_allclose(ur.LinearTrend().detrend(stack)[1], ols(stack[1], z)[1])
    np.testing.assert_allclose(ur.LinearTrend().detrend(walk, c=-5), qd_detrend(walk, z, -5))
    assert (ur.Constant() + ur.LevelShift(1930)).detrend(gnp).loc[:1929].mean() == pytest.approx(0)


@pytest.mark.parametrize(
    "at", ["1973Q1", "1973", 1973, "1973-01-01", pd.Timestamp("1973-01-01"), pd.Period("1973Q1")]
)
@pytest.mark.parametrize("kind", ["period", "start", "end", "zoned"])
def test_break_labels(quarterly, at, kind):
    y = quarterly["y"]
    if kind != "period":
        y = y.to_timestamp(how="end" if kind == "end" else "start")
        y = y.tz_localize("Asia/Tokyo") if kind == "zoned" else y
    expected = statistic(ur.ADF(y.to_numpy(), ur.Constant() + ur.LevelShift(52)))
    assert statistic(ur.ADF(y, ur.Constant() + ur.LevelShift(at))) == expected


def test_array_positions_count_trimmed_values(walk):
    padded = ur.ADF(np.r_[np.nan, np.nan, walk], ur.Constant() + ur.LevelShift(42))
    assert statistic(padded) == statistic(ur.ADF(walk, ur.Constant() + ur.LevelShift(40)))


def test_regressors_are_matched_by_label(data, gnp):
    by_label = ur.ADF(gnp, ur.Constant() + ur.Regressors(data[["cpi"]]))
    by_position = ur.ADF(gnp, ur.Constant() + ur.Regressors(data["cpi"].loc[1909:].to_numpy()))
    assert statistic(by_label) == statistic(by_position)
    with pytest.raises(ur.UnitRootError, match=r"realgnp.*1860"):
        ur.ADF(data["cpi"], ur.Constant() + ur.Regressors(data[["realgnp"]]))


def test_deterministic_process(quarterly):
    process = DeterministicProcess(quarterly.index, constant=True, order=1, seasonal=True)
    expected = statistic(ur.DFGLS(quarterly["y"], ur.LinearTrend() + ur.Seasonal(4)))
    assert statistic(ur.DFGLS(quarterly["y"], process)) == pytest.approx(expected)


def test_default_c(walk):
    terms = [
        ur.NoTrend(),
        ur.Seasonal(4),
        ur.Constant() + ur.LevelShift(50),
        ur.PolynomialTrend(2),
        ur.Constant() + ur.TrendBreak(50),
    ]
    assert [ur.DFGLS(walk, trend).c for trend in terms] == [-7, -7, -7, -13.5, -13.5]


def test_the_terms_and_not_their_names_say_which_rows_are_impulses():
    named = ur.Regressors(pd.DataFrame({"impulse(9)": np.eye(40)[9]}))
    terms = ur.LinearTrend() + ur.Seasonal(4) + named + ur.Impulse([5, 20])
    span = terms.spanned(40)
    assert list(span.pulses) == [5, 20]
    assert span.smooth.names == terms.names(40)[:-2]
    assert list(terms.stretched(40, 80).spanned(80).pulses) == []
