"""Agreement with statsmodels at equal settings."""

import pytest
from arch import unitroot as arch
from statsmodels.tsa import stattools
from support import close, statistic

import unitroot_models as ur

pytestmark = [pytest.mark.filterwarnings(f"ignore::{w}") for w in ("FutureWarning", "UserWarning")]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_kpss_with_automatic_lags(series, trend):
    for y in series:
        expected, results = stattools.kpss(y, trend), ur.KPSS(y, trend).fit()
        assert results.statistic == close(expected[0]) == arch.KPSS(y, trend=trend).stat
        assert results.lags == expected[2]


@pytest.mark.skipif(not hasattr(stattools, "leybourne"), reason="needs statsmodels 0.15")
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("variance", ["94", "99"])
def test_leybourne_mccabe_least_squares(series, trend, variance):
    for y in series:
        for p in (1, 3):
            model = ur.LeybourneMcCabe(y, trend, p, variance=f"19{variance}", method="ols")
            expected = stattools.leybourne(y, p, trend, "ols", f"var{variance}")[0]
            assert statistic(model) == pytest.approx(expected, rel=1e-8)


@pytest.mark.skipif(not hasattr(stattools, "leybourne"), reason="needs statsmodels 0.15")
@pytest.mark.filterwarnings("ignore")
def test_leybourne_mccabe_likelihood(data):
    y = data["cpi"].to_numpy()
    for trend in ("c", "ct"):
        expected = stattools.leybourne(y, 1, trend, "mle")[0]
        assert statistic(ur.LeybourneMcCabe(y, trend, 1)) == pytest.approx(expected, rel=1e-4)
