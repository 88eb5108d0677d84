"""Statistics that no peer computes, against plain slow versions of their formulas."""

import numpy as np
import pytest
from support import adf_regression, ols, powers, qd_detrend, quasi, statistic, walks

import unitroot_models as ur

CASES = [("c", 0, -7.0), ("ct", 1, -13.5)]


@pytest.fixture
def y(gnp):
    return gnp.to_numpy()


def long_run_variance(y, k, z=None):
    params, resid, _ = adf_regression(y, k, z)
    return np.mean(resid**2) / (1 - params[1 : k + 1].sum()) ** 2


@pytest.mark.parametrize(("trend", "degree", "c"), CASES)
@pytest.mark.parametrize("k", [0, 3])
class TestAtFixedLags:
    def test_coefficient_statistics(self, y, trend, degree, c, k):
        z = powers(len(y), degree)
        for cls, fit in [
            (ur.ADFCoefficient, adf_regression(y, k, z)),
            (ur.QDDetrendedADF, adf_regression(qd_detrend(y, z, c), k)),
        ]:
            expected = len(fit[1]) * fit[0][0] / abs(1 - fit[0][1 : k + 1].sum())
            assert statistic(cls(y, trend, k)) == pytest.approx(expected)

    def test_point_optimal(self, y, trend, degree, c, k):
        z, root = powers(len(y), degree), 1 + c / len(y)
        s = {a: np.sum(ols(quasi(y, a), quasi(z, a))[1] ** 2) for a in (root, 1)}
        gain = s[root] - root * s[1]
        assert statistic(ur.ERSPointOptimal(y, trend, k)) == pytest.approx(
            gain / long_run_variance(y, k, z)
        )
        iid = ur.ERSPointOptimal(y, trend, long_run_variance="iid")
        assert statistic(iid) == pytest.approx(gain / (s[1] / len(y)))
        kernel = ur.ERSPointOptimal(y, trend, long_run_variance="parzen")
        assert statistic(kernel) == pytest.approx(
            gain / ur.Parzen().estimate(adf_regression(y, 0, z)[1])
        )

    def test_ng_perron(self, y, trend, degree, c, k):
        x, n = qd_detrend(y, powers(len(y), degree), c), len(y)
        w, g, e = long_run_variance(x, k), np.sum(x[:-1] ** 2) / n**2, x[-1] ** 2 / n
        expected = {"mza": (e - w) / (2 * g), "msb": np.sqrt(g / w)}
        expected |= {
            "mzt": expected["mza"] * expected["msb"],
            "mpt": (c * c * g + (degree - c) * e) / w,
        }
        for name, value in expected.items():
            assert statistic(ur.NgPerron(y, trend, k, statistic=name)) == pytest.approx(value)

    def test_stationary_start(self, y, trend, degree, c, k):
        first = np.sqrt(1 - (1 - 10 / len(y)) ** 2)
        params, _, se = adf_regression(qd_detrend(y, powers(len(y), degree), -10, first), k)
        assert statistic(ur.DFGLS(y, trend, k, initial="stationary")) == pytest.approx(
            params[0] / se[0]
        )

    def test_dufour_king(self, y, trend, degree, c, k):
        n = len(y)
        bridge = y - np.linspace(y[0], y[-1], n)
        distance = bridge @ bridge / n if degree else (y[-1] - y[0]) ** 2
        expected = distance / n / long_run_variance(y, k, powers(n, degree))
        assert statistic(ur.DufourKing(y, trend, k)) == pytest.approx(expected)


def test_sargan_bhargava(y):
    bridge = y - np.linspace(y[0], y[-1], len(y))
    for trend, u in (("c", y), ("ct", bridge)):
        expected = np.sum(np.diff(u) ** 2) / np.sum((u - u.mean()) ** 2)
        assert statistic(ur.SarganBhargava(y, trend)) == pytest.approx(expected)


def test_phillips_perron_without_correction_is_dickey_fuller(y):
    qd = ur.PhillipsPerron(y, "ct", 0, detrending="qd", c=-10)
    assert statistic(qd) == pytest.approx(statistic(ur.DFGLS(y, "ct", 0, c=-10)))


def test_union_is_the_most_extreme_of_its_components(y):
    results = ur.UnionOfRejections(y).fit()
    expected = [statistic(cls(y, trend)) for trend in ("c", "ct") for cls in (ur.ADF, ur.DFGLS)]
    assert results.components["t"].tolist() == pytest.approx(expected)
    assert results.statistic == results.components["scaled"].min()


@pytest.mark.parametrize("rule", ["aic", "bic", "hqic", "maic", "mbic"])
@pytest.mark.parametrize("lag_detrending", ["ols", "qd"])
def test_lag_criteria(rule, lag_detrending):
    z, most, n = powers(100, 1), 12, 87
    for y in ur.power.Process(ma=-0.6).simulate(100, 5, rng=2):
        u, values = ols(y, z)[1] if lag_detrending == "ols" else qd_detrend(y, z, -13.5), []
        for k in range(most + 1):
            params, resid, _ = adf_regression(u[most - k :], k)
            sigma2 = np.mean(resid**2)
            tau = params[0] ** 2 * np.sum(u[most:-1] ** 2) / sigma2 * rule.startswith("m")
            weight = {"aic": 2, "bic": np.log(n), "hqic": 2 * np.log(np.log(n))}[
                rule.removeprefix("m")
            ]
            values.append(np.log(sigma2) + weight * (k + tau) / n)
        results = ur.DFGLS(y, "ct", rule, lag_detrending=lag_detrending).fit(reps=19)
        assert results.lags == np.argmin(values)
        assert results.lag_table["criterion"].tolist() == pytest.approx(values)


KERNELS = {
    ur.Bartlett: lambda x: max(1 - x, 0),
    ur.Parzen: lambda x: 1 - 6 * x**2 + 6 * x**3 if x <= 0.5 else 2 * max(1 - x, 0) ** 3,
    ur.QuadraticSpectral: lambda x: (
        25
        / (12 * np.pi**2 * x**2)
        * (np.sin(1.2 * np.pi * x) / (1.2 * np.pi * x) - np.cos(1.2 * np.pi * x))
    ),
}


@pytest.mark.parametrize(
    ("cls", "constant", "q", "rate"),
    [
        (ur.Bartlett, 1.1447, 1, 2 / 9),
        (ur.Parzen, 2.6614, 2, 4 / 25),
        (ur.QuadraticSpectral, 1.3221, 2, 2 / 25),
    ],
)
def test_kernels_and_bandwidths(cls, constant, q, rate):
    u = ur.power.Process(0.5).simulate(200)
    gamma = np.correlate(u, u, "full")[199:] / 200
    rho = (u[1:] @ u[:-1]) / (u[:-1] @ u[:-1])
    andrews = 4 * rho**2 / ((1 - rho) ** 2 * (1 + rho) ** 2 if q == 1 else (1 - rho) ** 4)
    pilot = range(1, int(4 * 2**rate) + 1)
    newey = (
        2 * sum(j**q * gamma[j] for j in pilot) / (gamma[0] + 2 * sum(gamma[j] for j in pilot))
    ) ** 2
    rules = {
        name: constant * (a * 200) ** (1 / (2 * q + 1))
        for name, a in (("andrews", andrews), ("newey-west", newey))
    }
    for given, bandwidth in {**rules, 7.5: 7.5, 90: 90}.items():
        expected = gamma[0] + 2 * sum(KERNELS[cls](j / bandwidth) * gamma[j] for j in range(1, 200))
        assert cls(given).estimate(u) == pytest.approx(expected)


@pytest.mark.parametrize(
    "series",
    [
        walks(1, 3000)[0].cumsum().cumsum(),
        1.04 ** np.arange(400) + np.random.default_rng(0).standard_normal(400),
        np.sin(np.arange(300) / 3) + 1e-6 * np.random.default_rng(0).standard_normal(300),
        walks(1, 30_000)[0],
    ],
    ids=["thrice integrated", "explosive", "almost a sine", "long"],
)
def test_hard_series_match_a_qr_regression(series):
    params, _, se = adf_regression(series, 4, powers(len(series), 1))
    assert statistic(ur.ADF(series, "ct", 4)) == pytest.approx(params[0] / se[0], rel=1e-6)


def test_breaks_are_removed_before_the_regression(y):
    z = np.column_stack(
        [powers(len(y), 1), np.arange(len(y)) >= 30, np.maximum(np.arange(len(y)) - 29, 0)]
    )
    params, _, se = adf_regression(ols(y, z)[1], 2)
    trend = ur.LinearTrend() + ur.LevelShift(30) + ur.TrendBreak(30)
    assert statistic(ur.ADF(y, trend, 2)) == pytest.approx(params[0] / se[0])


def test_seasonal_terms_stay_in_the_regression(y):
    params, _, se = adf_regression(y, 2, np.eye(4)[np.arange(len(y)) % 4])
    assert statistic(ur.ADF(y, ur.Seasonal(4), 2)) == pytest.approx(params[0] / se[0])
