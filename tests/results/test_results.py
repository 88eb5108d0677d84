"""What the results of one test hold and say."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller
from support import ALL_TESTS

import unitroot_models as ur


def test_plots_show_the_results(gnp):
    results = ur.ZivotAndrews(gnp).fit()
    path, critical = results.plot("breaks").axes[0].lines
    assert path.get_xdata()[np.argmin(path.get_ydata())] == results.break_date
    assert critical.get_ydata()[0] == results.critical_values["5%"]
    x, density = results.null_distribution.plot().axes[0].lines[0].get_data()
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.01)
    plt.close("all")


def test_summary_says_what_was_done(gnp):
    text = " ".join(str(ur.DFGLS(gnp, "ct").fit().summary()).split())
    for words in (
        "realgnp",
        "1909 to 1988",
        "linear trend",
        "BIC",
        "finite sample",
        "is not rejected",
    ):
        assert words in text
    assert "STATIONARITY" in str(ur.KPSS(gnp).fit().summary())
    assert all(
        name in str(ur.NgPerron(gnp).fit().summary()) for name in ("MZa", "MZt", "MSB", "MPT")
    )


@pytest.mark.parametrize("test", ALL_TESTS)
def test_to_dict_is_json(gnp, test):
    results = test(gnp).fit(reps=99)
    assert json.loads(json.dumps(results.to_dict()))["pvalue"] == results.pvalue


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("test", [ur.ADF, ur.DFGLS])
def test_regression_details(gnp, test):
    results = test(gnp, "ct", "aic").fit()
    regression = results.regression
    assert regression.tvalues["level.L1"] == pytest.approx(results.statistic)
    assert 1 + regression.params["level.L1"] == pytest.approx(results.rho)
    pd.testing.assert_series_equal(results.resid, regression.resid, check_names=False)
    assert results.detrended.index.equals(gnp.index)
    assert (
        results.lag_table["criterion"].idxmin()
        == results.lags
        == results.lag_table["chosen"].idxmax()
    )
    assert len(results.resid) == results.nobs
    if test is ur.ADF:
        assert regression.ssr == pytest.approx(
            adfuller(gnp, results.lags, "ct", None, store=True)[-1].resols.ssr
        )
