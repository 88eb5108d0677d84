"""A program written against release 0.2.0 (commit 1b695c0). It stays as it is, for good.

Run on that release, it printed ``release_0_2_0.json``. What 0.1.0 had is left to that program.
"""

import inspect
import json
from functools import partial
from types import MappingProxyType

import numpy as np
import pandas as pd
from release_0_1_0 import DATA, GNP, JOBS, members, outcome, parameters
from statsmodels.datasets import grunfeld, macrodata

import unitroot_models as ur
from unitroot_models import extend

MACRO = macrodata.load_pandas().data.drop(columns=["year", "quarter"])
MACRO.index = pd.period_range("1959Q1", periods=len(MACRO), freq="Q")
INCOME, SPENDING = np.log(MACRO["realdpi"][:100]), np.log(MACRO["realcons"][:100])
LONG = grunfeld.load_pandas().data
FIRMS = np.log(LONG.pivot(index="year", columns="firm", values="invest"))

SINGLE = ["KSS", "FourierADF", "LeeStrazicich", "MinimumDFGLS", "TrendBreakTest", "GSADF"]
SEASONAL = ["HEGY", "CanovaHansen", "OCSB"]
PANEL = ["LevinLinChu", "ImPesaranShin", "FisherPanel", "Hadri", "CIPS"]
RESIDUAL = ["EngleGranger", "PhillipsOuliaris", "GregoryHansen"]

# The reference lists only these members of these classes, and leaves those out of all others.
LISTED = {
    "Span": "detrend design contains has_constant has_slope trending spans_own_lags with_slope "
    "regression_terms",
    "Sample": "index label label_text series like_input",
    "FitOptions": "check",
    "Table": "",
    "Regressors": "",
    "LongRunVariance": "estimate with_lags of_increments in_words",
    "Uncertainty": "tail joint_pvalue",
}
UNLISTED = {"as_procedure", "from_evaluated", "as_row", "label", "pvalue_text", "twice_integrated"}
UNLISTED |= {"up_to", "coefficients", "null_units", "cohorts", "run", "share"}


class Drifting(extend.NullProcess):
    def __init__(self, weight):
        self.weight = weight

    def paths(self, shocks):
        return np.cumsum(shocks, axis=-1) + self.weight * shocks[..., ::-1]


class RatioResults(extend.TestResults):
    @property
    def peak(self):
        return self.evaluation.details["peak"][0]

    def facts(self):
        return super().facts() | {"Seed": self.options.seed > 0, "First": self.sample.label(0)}

    def tables(self):
        return [*super().tables(), extend.Table([["peak", f"{self.peak:.2f}"]], ["", "value"])]

    def find_cautions(self):
        yield from super().find_cautions()
        yield "This test is an example."

    def paragraphs(self, alpha):
        return [*super().paragraphs(alpha), "That is all."]

    def panels(self):
        path = self.sample.series(self.deviations(), "deviation")
        return super().panels() | {"path": lambda ax: extend.plot_path(ax, path, "Path")}


class Ratios(extend.UnitRootTest[RatioResults]):
    """Several statistics, its own settings, null process, bootstrap, words and results."""

    title = "Ratios of variances"
    tails = MappingProxyType({"short": "right"})
    statistic = "short"
    self_contained = True

    def __init__(self, endog, trend="c", *, horizon=4, kind="plain", loud=False, weight=0.1):
        super().__init__(endog, trend, 0)
        with self.checking():
            self.horizon = extend.as_integer(horizon, "horizon", 2)
            self.kind = extend.as_choice(kind, "kind", ("plain", "other"))
            self.loud = extend.as_flag(loud, "loud")
        self.null_process = Drifting(extend.as_real(weight, "weight", 0, 1))

    def evaluate(self, y):
        u, q = self.trend.spanned(y.shape[-1]).detrend(y), self.horizon
        short, long = np.diff(u).var(axis=1), (u[:, q:] - u[:, :-q]).var(axis=1)
        return extend.Evaluation(
            {"long": long / short, "short": short / u.var(axis=1)},
            lags=q,
            estimates={"Ratio": long / short},
            dates={"Highest": u.argmax(axis=1)},
            details={"peak": u.max(axis=1) / u.std(axis=1)},
        )

    def bootstrap_process(self, y):
        return extend.WildWalk(np.diff(y[0], prepend=y[0, 0]))

    def rescaled(self, factor):
        return {"horizon": max(2, round(self.horizon * factor))}

    def work(self, nobs):
        return 20.0 * nobs

    def describe(self):
        return super().describe().amend(facts={"Horizon": self.horizon}, notes="A note.")


class Detrended(extend.UnitRootTest[extend.RegressionResults]):
    by_lag = ("coefficient",)

    def __init__(self, endog, trend="c", lags="bic", c=None):
        super().__init__(endog, trend, lags)
        self.c, self.initial = extend.local_alternative(self.trend, self.nobs, c, "zero")

    def evaluate(self, y):
        span = self.trend.spanned(y.shape[-1])
        fit = extend.dickey_fuller(span.detrend(y, self.c), self.lags, span, detrended=True)
        statistics = {"coefficient": fit.coefficient, "t": fit.t}
        return extend.Evaluation(statistics, lags=fit.lags, nobs=fit.nobs, regression=fit)

    def describe(self):
        return super().describe().amend(facts=extend.detrending_facts(self.c, self.initial))


class FirstQuarters(extend.UnitRootTest):
    """It reads the dates inside its statistic, and keeps a setting in a slot."""

    __slots__ = ("power",)
    null_process, reads_calendar, vectorized = extend.RandomWalk(period=4), True, True

    def __init__(self, endog, power=2):
        super().__init__(endog, lags=0)
        self.period, self.power = self.seasonal_period(None), power

    def compute_statistic(self, y):
        u = y[..., self.endog.index.quarter == 1]
        u = u - u.mean(axis=-1, keepdims=True)
        return (u**self.power).sum(axis=-1) / (np.diff(u) ** self.power).sum(axis=-1)


class Cusum(extend.UnitRootTest):
    null, tail = "stationary", "right"
    null_process = (extend.IndependentNoise(), extend.FirstOrder(0.5, stationary=True))

    def __init__(self, endog):
        super().__init__(endog)
        self.long_run_variance = extend.truncated_estimator(4, "bartlett", self.nobs)

    def evaluate(self, y):
        u = self.trend.detrend(y)
        omega2 = self.long_run_variance.estimate(u)
        return extend.Evaluation(
            np.abs(u.cumsum(axis=1)).max(axis=1) / np.sqrt(omega2 * u.shape[1])
        )


class Laplace(extend.Uncertainty):
    description = "Laplace errors"

    def __init__(self, cov):
        self.cov = cov

    def tail(self, contrast):
        scale = np.sqrt(self.cov @ contrast @ contrast)
        return lambda x: 0.5 + 0.5 * np.sign(x) * np.expm1(-np.abs(x) / scale)


class MeanGrowth(extend.SlopeTest):
    def estimate(self, u, span):
        x = np.diff(span.basis, prepend=0)
        steps, unscaled = np.diff(u, prepend=0), np.linalg.inv(x @ x.T)
        params = steps @ x.T @ unscaled
        variance = ((steps - params @ x) ** 2).sum(axis=1) / (span.nobs - span.size)
        return extend.TrendEstimates(params, variance[:, None, None] * unscaled)


class CautiousGrowth(MeanGrowth):
    def uncertainty(self, u, estimates, options):
        return Laplace(estimates.cov)


class MeanRatio(extend.PanelTest):
    tail = "right"

    def evaluate_units(self, y, span):
        mean, variance = self.null_moments(span, lambda y, span: [self.ratio(y, span)])
        return {"statistic": self.ratio(y, span), "mean": mean, "variance": variance}

    def ratio(self, y, span):
        u = span.detrend(y)
        return np.diff(u).var(axis=-1) / u.var(axis=-1)

    def combine(self, means):
        return {"ratio": means["statistic"]}

    def estimate(self, means):
        return {"Mean ratio": means["statistic"]}


class LessTheMean(extend.PanelTest):
    balanced, separable = True, False

    def evaluate_units(self, y, span):
        u = (y - y.mean(axis=1, keepdims=True)).reshape(-1, span.nobs)
        return {"statistic": extend.dickey_fuller(u, self.lags, span).t.reshape(y.shape[:2])}

    def combine(self, means):
        return {"t_bar": means["statistic"]}


class DurbinWatson(extend.CointegrationTest):
    tail = "right"

    def evaluate(self, y):
        u, x = self.trend.detrend(y).transpose(1, 0, 2)
        u = u - (np.vecdot(u, x) / np.vecdot(x, x))[:, None] * x
        return extend.Evaluation((np.diff(u) ** 2).sum(axis=1) / (u**2).sum(axis=1))


class Halved(ur.EngleGranger):
    def evaluate(self, y):
        return extend.Evaluation(super().evaluate(y).statistics["t"] / 2)


def built_in():
    return {
        **{name: getattr(ur, name)(JOBS) for name in SINGLE},
        **{name: getattr(ur, name)(MACRO["unemp"][:60]) for name in SEASONAL},
        **{name: getattr(ur, name)(FIRMS, "ct") for name in PANEL},
        **{name: getattr(ur, name)(SPENDING, INCOME) for name in RESIDUAL},
    }


def subclasses():
    return {
        "Ratios": Ratios(GNP, "ct", horizon=3),
        "Detrended": Detrended(JOBS[-40:]),
        "FirstQuarters": FirstQuarters(MACRO["unemp"]),
        "Cusum": Cusum(JOBS),
        "MeanGrowth": MeanGrowth(JOBS),
        "CautiousGrowth": CautiousGrowth(JOBS),
        "MeanRatio": MeanRatio(FIRMS),
        "LessTheMean": LessTheMean(FIRMS, lags=1),
        "DurbinWatson": DurbinWatson(SPENDING, INCOME),
        "Halved": Halved(SPENDING, INCOME),
    }


def objects():
    """One of everything that 0.2.0 added to what the library returns."""
    models = built_in() | subclasses()
    return {
        **{f"{name} model": model for name, model in models.items()},
        **{f"{name} results": model.fit(reps=19) for name, model in models.items()},
        "many": ur.ADF.fit_many(DATA),
        "analysis": ur.analyze(JOBS),
        "analyses": ur.analyze(DATA[["cpi", "M"]]),
        "order": ur.integration_order(GNP),
        "orders": ur.integration_order(DATA[["cpi", "M"]]),
        "breaks": ur.find_breaks(GNP),
        "comparison": ur.compare([ur.ADF(GNP).fit()]),
        "trend-cycle": ur.TrendCycle(GNP, order=1).fit(),
        "regression": extend.dickey_fuller(GNP.dropna().to_numpy()[None], 1),
    }


def listed(name, owner):
    found = members(owner)
    kept = LISTED[name].split() if name in LISTED else found.keys() - UNLISTED
    return {key: found[key] for key in sorted(kept) if key in found}


def surface():
    found = {name: listed(name, value) for name, value in objects().items()}
    returned = ("Description", "DickeyFuller", "Span", "Sample", "FitOptions", "RegressionResults")
    for module in (ur, extend, ur.power):
        for name in module.__all__:
            value, key = getattr(module, name), f"{module.__name__}.{name}"
            found[key] = {}
            if name in ("Array", "LagsLike", "TrendLike", "UnitRootError", "UnitRootWarning"):
                continue
            if callable(value) and name not in (*returned, "TestResults"):
                found[key]["()"] = parameters(value)
            if inspect.isclass(value) and module is extend:
                found[key] |= listed(name, value)
    return found


def exact():
    """Figures that rest on no fresh simulation, and so never move."""
    figures = {}
    for name, model in built_in().items():
        if name not in PANEL:
            results = model.fit()
            figures[name] = [*outcome(results), *results.statistics.values()]
            figures[f"{name} p-values"] = list(results.pvalues.values())
    figures["relation"] = ur.EngleGranger(SPENDING, INCOME, "ct").fit().params.tolist()
    figures["formula"] = outcome(
        ur.PhillipsOuliaris.from_formula("np.log(realcons) ~ np.log(realdpi) + trend", MACRO).fit()
    )
    figures["break"] = list(ur.LeeStrazicich(GNP).fit().dates.values())
    figures["short"] = outcome(ur.ADFCoefficient(JOBS[-30:], "ct").fit())
    figures["robust"] = [ur.DFGLS(y, "ct").fit(robust=True).pvalue for y in (MACRO["unemp"][:90],)]
    figures["seasonal frame"] = ur.HEGY.fit_many(MACRO[["unemp", "infl"]][:60]).pvalue.tolist()
    for test in (MeanGrowth, CautiousGrowth):
        results = test(GNP).fit()
        figures[test.__name__] = [results.slope, results.bse, results.pvalue, *results.conf_int()]
        figures[f"{test.__name__} frame"] = test.fit_many(DATA).to_frame()["upper"].tolist()
    own = Ratios(GNP, "ct", horizon=3).fit(reps=99)
    figures["own results"] = [own.peak, own.lags, own.estimates["Ratio"], own.dates["Highest"]]
    figures["own words"] = [
        int(text in " ".join(str(own).split()))
        for text in ("Horizon: 3", "First: 1909", "A note.", "is an example.", "That is all.")
    ]
    figures["own units"] = MeanRatio(FIRMS).fit(reps=99).units["statistic"].tolist()
    long = ur.CIPS(LONG, by="firm", time="year", value="invest").fit(reps=19)
    figures["long panel"] = [long.statistic, long.cd_statistic, long.nobs]
    return figures


def simulated():
    """Statistics, which never move, and p-values from 5,000 draws, which may within their error."""
    models = {name: model for name, model in built_in().items() if name in PANEL} | subclasses()
    ragged = FIRMS.copy()
    ragged.iloc[:4, :3] = np.nan
    models["unbalanced"] = ur.ImPesaranShin(ragged, lags=0)
    models["Fisher of KPSS"] = ur.FisherPanel(FIRMS, "ct", test=ur.KPSS)
    models["Fisher of a partial"] = ur.FisherPanel(FIRMS, test=partial(ur.DFGLS, lags=1))
    fits = {name: model.fit(reps=5000) for name, model in models.items()}
    fits["own bootstrap"] = Ratios(GNP, "ct").fit("bootstrap", 5000)
    fits["own limit"] = Detrended(JOBS, lags=0).fit("asymptotic", 5000)
    fits["own options"] = Cusum(JOBS).fit_with(extend.FitOptions.check(reps=5000))
    fits["own windows"] = Ratios.rolling(GNP, 70, 10, reps=5000)[1988]
    fits["bubble bootstrap"] = ur.GSADF(JOBS[-60:]).fit("bootstrap", 5000)
    return {name: [fit.statistic, fit.pvalue] for name, fit in fits.items()}


if __name__ == "__main__":
    sections = {"surface": surface(), "exact": exact(), "simulated": simulated()}
    blocks = [
        f'"{section}": {{\n'
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for section, rows in sections.items()
    ]
    print("{" + ",\n".join(blocks) + "}")
