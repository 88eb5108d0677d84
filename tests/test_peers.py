"""Agreement with urca, statsmodels and arch at equal settings."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import unitroot as arch
from statsmodels.tsa import stattools
from statsmodels.tsa.adfvalues import mackinnonp
from support import powers, statistic

import unitroot_models as ur
from unitroot_models.numerics.arma import fit_arma

pytestmark = [pytest.mark.filterwarnings(f"ignore::{w}") for w in ("FutureWarning", "UserWarning")]
URCA = pd.read_csv(Path(__file__).parent / "data" / "urca_nelson_plosser.csv")
RULES = {"aic": ur.AIC, "bic": ur.BIC}


def close(value):
    return pytest.approx(value, abs=1e-8, rel=0)


@pytest.fixture(scope="module")
def series(data):
    return [data[name].dropna().to_numpy() for name in data]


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


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_kpss_with_automatic_lags(series, trend):
    for y in series:
        expected, results = stattools.kpss(y, trend), ur.KPSS(y, trend).fit()
        assert results.statistic == close(expected[0]) == arch.KPSS(y, trend=trend).stat
        assert results.lags == expected[2]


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


@pytest.mark.skipif(not hasattr(stattools, "leybourne"), reason="needs statsmodels 0.15")
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("variance", ["94", "99"])
def test_leybourne_mccabe_least_squares(series, trend, variance):
    for y in series:
        for p in (1, 3):
            model = ur.LeybourneMcCabe(y, trend, p, variance=f"19{variance}", method="ols")
            expected = stattools.leybourne(y, p, trend, "ols", f"var{variance}")[0]
            assert statistic(model) == pytest.approx(expected, rel=1e-8)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("order", [0, 1, 2])
def test_arma_likelihood_is_at_least_statsmodels(order):
    for x in ur.power.Process(0.6, ma=0.4).simulate(150, 4, rng=1):
        phi, theta, variance = fit_arma(x[None], order, np.empty((0, 150)))
        ours = np.concatenate([phi[0], theta, variance])
        model = sm.tsa.ARIMA(x, order=(order, 0, 1), trend="n")
        theirs = model.fit()
        assert model.loglike(ours) >= theirs.llf - 1e-6
        if order < 2:  # with a spare lag the likelihood has several peaks
            assert ours == pytest.approx(theirs.params, abs=1e-3)


@pytest.mark.skipif(not hasattr(stattools, "leybourne"), reason="needs statsmodels 0.15")
@pytest.mark.filterwarnings("ignore")
def test_leybourne_mccabe_likelihood(data):
    y = data["cpi"].to_numpy()
    for trend in ("c", "ct"):
        expected = stattools.leybourne(y, 1, trend, "mle")[0]
        assert statistic(ur.LeybourneMcCabe(y, trend, 1)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("lags", ["auto", 0, 7])
def test_newey_west_slope(series, lags):
    for y in series:
        results = ur.OLSTrendSlope(y, "ctt", lags).fit("asymptotic")
        maxlags = None if lags == "auto" else lags
        expected = sm.OLS(y, powers(len(y), 2)).fit(cov_type="HAC", cov_kwds={"maxlags": maxlags})
        table = results.coef_table()
        np.testing.assert_allclose(table["t"], expected.tvalues, rtol=1e-7)
        np.testing.assert_allclose(table[["lower", "upper"]], expected.conf_int(), rtol=1e-6)
        joint = expected.wald_test(np.eye(3)[1:], scalar=True)
        assert results.wald_test(np.eye(3)[1:]).statistic == pytest.approx(joint.statistic)
        assert results.wald_test(np.eye(3)[1:]).pvalue == pytest.approx(joint.pvalue, abs=1e-6)
