"""Agreement with urca, statsmodels and arch at equal settings."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch import unitroot as arch
from statsmodels.tsa import stattools
from statsmodels.tsa.adfvalues import mackinnonp
from support import close, statistic

import unitroot_models as ur

pytestmark = [pytest.mark.filterwarnings(f"ignore::{w}") for w in ("FutureWarning", "UserWarning")]

URCA = pd.read_csv(Path(__file__).parents[1] / "data" / "urca_nelson_plosser.csv")

RULES = {"aic": ur.AIC, "bic": ur.BIC}


@pytest.mark.parametrize("test", URCA["test"].unique())
def test_urca(data, test):
    for row in URCA[URCA["test"] == test].itertuples():
        cls = {"dfgls_t": ur.DFGLS, "kpss": ur.KPSS}.get(test, ur.ADF)
        results = cls(data[row.series], row.trend, row.lags).fit(reps=99)
        value = results.phi.loc[test, "statistic"] if "phi" in test else results.statistic
        assert value == close(row.value), row


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("rule", ["aic", "bic", "t-stat"])
def test_adfuller_with_lag_search(series, trend, rule):
    ours = RULES[rule](10) if rule in RULES else ur.SequentialT(1.6448536269514722, 10)
    for y in series:
        expected = stattools.adfuller(y, 10, trend, rule)
        results = ur.ADF(y, trend, ours).fit(reps=99)
        assert (results.lags, results.nobs) == expected[2:4]
        assert results.statistic == close(expected[0])


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", ["ADF", "DFGLS"])
def test_arch_with_lag_search(series, name, trend, rule):
    for y in series:
        expected = getattr(arch, name)(y, trend=trend, max_lags=11, method=rule)
        results = getattr(ur, name)(y, trend, RULES[rule](11)).fit(reps=99)
        assert results.statistic == close(expected.stat)
        assert results.lags == expected.lags


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_asymptotic_pvalues_are_mackinnons(walk, trend):
    null = ur.ADF(walk, trend).null_distribution("asymptotic")
    for t in np.arange(-5, 1.5, 0.25):
        assert null.pvalue(t) == pytest.approx(mackinnonp(t, trend), abs=0.01)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize(("ours", "theirs"), [("t", "tau"), ("coefficient", "rho")])
def test_phillips_perron(series, trend, ours, theirs):
    for y in series:
        for lags in (0, 5, 60):
            expected = arch.PhillipsPerron(y, lags, trend, theirs).stat
            assert statistic(ur.PhillipsPerron(y, trend, lags, statistic=ours)) == close(expected)


@pytest.mark.parametrize(("ours", "theirs"), [("level", "c"), ("trend", "t"), ("both", "ct")])
def test_zivot_andrews(series, ours, theirs):
    for y in series:
        expected = stattools.zivot_andrews(y, 0.15, 8, theirs, "aic")
        results = ur.ZivotAndrews(y, lags=ur.AIC(8), break_in=ours).fit(reps=19)
        assert results.statistic == close(expected[0])
        assert results.lags == expected[3]
        assert results.break_date == expected[4] + (ours != "trend")
        assert results.regression.tvalues["level.L1"] == close(expected[0])
        assert statistic(ur.ZivotAndrews(y, lags=2, break_in=ours)) == close(
            arch.ZivotAndrews(y, 2, theirs).stat
        )


@pytest.mark.parametrize(("ours", "theirs"), [("ct", "c"), ("c", "n")])
@pytest.mark.parametrize(
    "options", [{}, {"robust": False}, {"debiased": False}, {"overlap": False}]
)
def test_variance_ratio(series, ours, theirs, options):
    for y in series:
        expected = arch.VarianceRatio(y, 5, theirs, **options)
        results = ur.VarianceRatio(y, ours, 5, **options).fit("asymptotic")
        assert results.statistic == close(expected.stat)
        assert results.variance_ratio == close(expected.vr)
        assert results.pvalue == close(expected.pvalue)
