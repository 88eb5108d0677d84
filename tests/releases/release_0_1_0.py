"""A program written against release 0.1.0 (commit 1bf016a). It stays as it is, for good.

Run on that release, it printed ``release_0_1_0.json``.
"""

import inspect
import json
from functools import partial

import numpy as np
import pandas as pd

import unitroot_models as ur

DATA = ur.datasets.load_nelson_plosser()
GNP, JOBS = DATA["realgnp"], DATA["unemploy"]
TESTS = [
    test
    for test in map(partial(getattr, ur), ur.__all__)
    if isinstance(test, type) and issubclass(test, ur.UnitRootTest) and test is not ur.UnitRootTest
]


class VonNeumann(ur.UnitRootTest):
    tail, vectorized = "right", True

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return (np.diff(u) ** 2).sum(axis=-1) / (u**2).sum(axis=-1)


class Cusum(ur.UnitRootTest):
    """One series at a time, with settings and helpers under everyday names."""

    tail, null = "right", "stationary"
    null_hypothesis = "The mean is stable."

    def __init__(self, endog, span=2, **options):
        super().__init__(endog, **options)
        self.span, self.sample, self.statistic, self.nobs = span, "all", "cusum", len(self.endog)

    def evaluate(self, u, power):
        return np.abs(u.cumsum()).max() ** power / (u.var() * len(self.endog)) ** (power / 2)

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return self.evaluate(u[self.lags.select(u) :], self.span)


class Doubled(ur.ADF):
    def compute_statistic(self, y):
        return 2 * super().compute_statistic(y)


class LaterHalf(ur.DFGLS):
    vectorized = True

    def compute_statistic(self, y):
        return super().compute_statistic(y[..., y.shape[-1] // 2 :])


class InLogs(ur.KPSS):
    def __init__(self, endog, **options):
        super().__init__(np.log(endog), **options)


class Growth(ur.RobustTrendSlope):
    def __init__(self, endog):
        super().__init__(100 * endog, value=2.0)


class Roots(ur.Deterministics):
    def __init__(self, degree):
        self.degree, self.span, self.matrix = degree, None, None

    def design(self, nobs):
        return np.arange(1, nobs + 1)[:, None] ** (1 / np.arange(2, self.degree + 2))


class Heavy(ur.LagSelector):
    penalty, name, limit = 6, "heavy", None

    def criterion(self, search):
        return np.log(search.sigma2) + self.penalty * search.lags / search.nobs


class Significant(ur.LagSelector):
    def choose(self, search):
        return np.where(search.tvalues > 2, search.lags, 0).max(axis=1)


class Batches(ur.LongRunVariance):
    def estimate(self, u):
        sums = u[..., : u.shape[-1] // 5 * 5].reshape(*u.shape[:-1], -1, 5).sum(axis=-1)
        return (sums**2).mean(axis=-1) / 5


class Inflated(ur.Bartlett):
    def estimate(self, u):
        return 2 * super().estimate(u)


def objects():
    """One of everything that the library returns."""
    slope = ur.RobustTrendSlope(GNP).fit()
    searches = []

    class Spy(ur.BIC):
        def criterion(self, search):
            searches.append(search)
            return super().criterion(search)

    Spy().select(JOBS.dropna())
    return {
        **{f"{test.__name__} model": test(GNP) for test in TESTS},
        **{f"{test.__name__} results": test(GNP).fit(reps=99) for test in TESTS},
        "subclass results": Doubled(GNP).fit(reps=99),
        "search": searches[0],
        "distribution": ur.ADF(GNP).null_distribution(),
        "interval": ur.ADF(GNP).fit().rho_conf_int(reps=99),
        "contrast": slope.t_test("trend = 0"),
        "wald": slope.wald_test("trend = 0"),
        "many": ur.ADF.fit_many(DATA),
        "rolling": ur.ADF.rolling(GNP, 60),
        "analysis": ur.analyze(JOBS),
        "analyses": ur.analyze(DATA[["cpi", "M"]]),
        "order": ur.integration_order(GNP),
        "comparison": ur.compare([slope]),
        "sequential": ur.SequentialUnitRoot(GNP).fit(),
        "trend-cycle": ur.TrendCycle(GNP, order=1).fit(),
        "study": ur.power.study(ur.ADF, ur.power.Process(), 50, 50),
    }


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in listed
        if p.name != "self"
    ]


def members(owner):
    """Each public attribute, with its parameters if it is a method."""
    inherited = dir(pd.DataFrame) + list(owner) if isinstance(owner, pd.DataFrame) else []
    names = [name for name in dir(owner) if name[0] != "_" and name not in inherited]
    cls = owner if isinstance(owner, type) else type(owner)
    return {
        name: parameters(member) if inspect.isroutine(member := getattr(cls, name, None))
        and callable(member) else None
        for name in names
    }  # fmt: skip


def surface():
    found = {name: members(value) for name, value in objects().items()}
    for module in (ur, ur.power, ur.testing, ur.datasets):
        for name in module.__all__:
            value, key = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.ismodule(value) or value in (ur.UnitRootError, ur.UnitRootWarning):
                found[key] = {}
            else:
                found[key] = {"()": parameters(value)} | (
                    members(value) if isinstance(value, type) else {}
                )
    return found


def outcome(results):
    critical = results.critical_values["5%"]
    return [results.statistic, results.pvalue, critical, results.lags, results.nobs]


def exact():
    """Figures that rest on no fresh simulation, and so never move."""
    figures = {}
    tabled = ["ADF", "ADFCoefficient", "QDDetrendedADF", "DFGLS", "ERSPointOptimal", "KPSS"]
    for name in [*tabled, "PhillipsPerron", "NgPerron", "UnionOfRejections"]:
        for trend, inference in (("c", "finite"), ("ct", "finite"), ("ct", "asymptotic")):
            results = getattr(ur, name)(GNP, trend).fit(inference)
            figures[f"{name} {trend} {inference}"] = outcome(results)
        figures[f"{name} frame"] = getattr(ur, name).fit_many(DATA, trend="ct").pvalue.tolist()
    for lags in ("aic", "maic", 0):
        figures[f"DFGLS {lags}"] = outcome(ur.DFGLS(JOBS, lags=lags).fit())
    figures["DFGLS qd"] = outcome(ur.DFGLS(JOBS, lag_detrending="qd").fit("asymptotic"))
    for kind in ("level", "trend", "both"):
        results = ur.ZivotAndrews(GNP, break_in=kind).fit()
        figures[f"break in {kind}"] = [*outcome(results), results.break_date, results.rho]
        figures[f"break in {kind}"] += [results.regression.ssr, results.detrended.iloc[9]]
    figures["VarianceRatio"] = outcome(ur.VarianceRatio(GNP, lags=4).fit("asymptotic"))
    for test in (ur.RobustTrendSlope, ur.OLSTrendSlope, ur.GaussNewtonTrendSlope):
        results = test(GNP, lags=0).fit("asymptotic")
        figures[test.__name__] = [*outcome(results), results.bse, *results.conf_int()]
    for test in (ur.ADF, ur.DFGLS, ur.ERSPointOptimal, ur.PhillipsPerron, ur.DufourKing):
        results = test(GNP, "ct").fit(reps=99)
        details = results.detrended.iloc[9], results.resid.iloc[9], results.lag_table["rho"].sum()
        figures[f"{test.__name__} regression"] = [results.rho, results.regression.ssr, *details]
    doubled = Doubled(GNP).fit(reps=99)
    figures["inherited attributes"] = [doubled.lags, doubled.rho, doubled.resid.iloc[9]]
    figures["rolling"] = ur.DFGLS.rolling(GNP, 60, 5).pvalue.tolist()
    figures["envelope"] = [ur.power.envelope(-10, "ct"), ur.power.optimal_c("ct")]
    return figures


def simulated():
    """Statistics, which never move, and p-values from 5,000 draws, which may within their error."""
    broken = ur.LinearTrend() + ur.LevelShift(1930) + ur.TrendBreak(1946)
    models = {
        **{test.__name__: test(JOBS) for test in TESTS if "Slope" not in test.__name__},
        "Vogelsang": ur.VogelsangTrendSlope(JOBS),
        "Canjels-Watson": ur.CanjelsWatsonTrendSlope(GNP),
        "break": ur.DFGLS(GNP, broken),
        "formula": ur.ADF.from_formula("realgnp ~ trend + fourier(1) + cpi", DATA),
        "seasons": ur.ERSPointOptimal(GNP, ur.Seasonal(4), long_run_variance="qs"),
        "stationary start": ur.NgPerron(GNP, "ct", statistic="mpt", initial="stationary"),
        "own test": VonNeumann(GNP, "ct"),
        "own settings": Cusum(JOBS, lags=2),
        "own statistic on ADF": Doubled(GNP, "ct"),
        "own statistic on DFGLS": LaterHalf(GNP, "ct"),
        "own constructor": InLogs(GNP, trend="ct"),
        "own slope test": Growth(GNP),
        "own terms": ur.DFGLS(GNP, ur.Constant() + Roots(2)),
        "own criterion": ur.ADF(GNP, "ct", Heavy(max_lags=6)),
        "own choice": ur.DFGLS(GNP, "ct", Significant()),
        "own variance": ur.KPSS(JOBS, long_run_variance=Batches()),
        "own kernel": ur.PhillipsPerron(GNP, "ct", long_run_variance=Inflated(4)),
    }
    fits = {name: model.fit(reps=5000) for name, model in models.items()}
    fits["own test, asymptotic"] = VonNeumann(GNP, "ct").fit("asymptotic", 5000)
    fits["own test, bootstrap"] = VonNeumann(GNP, "ct").fit("bootstrap", 5000)
    fits["own test, frame"] = VonNeumann.fit_many(DATA, reps=5000)["velocity"]
    fits["bootstrap"] = ur.DFGLS(GNP, "ct", "maic").fit("bootstrap", 5000)
    figures = {name: [fit.statistic, fit.pvalue] for name, fit in fits.items()}
    phi = ur.ADF(GNP, "ct").fit(reps=5000).phi
    return figures | {"phi3": phi.loc["phi3", ["statistic", "pvalue"]].tolist()}


if __name__ == "__main__":
    sections = {"surface": surface(), "exact": exact(), "simulated": simulated()}
    blocks = [
        f'"{section}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for section, rows in sections.items()
    ]
    print("{" + ",\n".join(blocks) + "}")
