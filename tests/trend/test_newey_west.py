"""The least-squares slope agrees with statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from support import powers

import unitroot_models as ur

pytestmark = [pytest.mark.filterwarnings(f"ignore::{w}") for w in ("FutureWarning", "UserWarning")]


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
