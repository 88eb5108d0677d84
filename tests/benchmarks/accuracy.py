"""Size, power and coverage by simulation. It uses all cores."""

import warnings
from functools import partial

import numpy as np
import pages
import pandas as pd
from arch import unitroot as arch
from joblib import Parallel, delayed
from scipy.signal import lfilter

import unitroot_models as ur
from unitroot_models.power import Process, study

SEED = 2026


def over_series(function, process, nobs, count):
    """Return ``function(series, seed)`` for each of `count` series."""
    series = enumerate(process.simulate(nobs, count, rng=SEED))
    return np.array(Parallel(-1)(delayed(function)(y, seed) for seed, y in series))


class VonNeumann(ur.UnitRootTest):
    tail, vectorized = "right", True

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return (np.diff(u) ** 2).sum(axis=-1) / (u**2).sum(axis=-1)


def arch_rejects(name, y, seed):
    warnings.simplefilter("ignore")
    return getattr(arch, name)(y, trend="ct").pvalue < 0.05


def size():
    lengths = [25, 50, 100, 200, 250]
    tests = {name: getattr(ur, name) for name in ur.__all__}
    tests = {
        name: test for name, test in tests.items() if getattr(test, "null", "slope") != "slope"
    }
    del tests["UnitRootTest"]
    tests |= {"A user's subclass": VonNeumann, "DFGLS, c = -25": partial(ur.DFGLS, c=-25)}
    unusual = {"a break": ur.LevelShift(15) + ur.TrendBreak(15), "seasons": ur.Seasonal(4)}
    settings = {name: [partial(test, trend=t) for t in ("c", "ct")] for name, test in tests.items()}
    for name, terms in unusual.items():
        settings[f"DFGLS, {name}"] = [
            partial(ur.DFGLS, trend=base + terms) for base in (ur.Constant(), ur.LinearTrend())
        ]
    for name, pair in settings.items():
        null = Process(0 if name in ("KPSS", "LeybourneMcCabe") else 1)
        rates = (
            study(pair, null, lengths, 20_000, rng=SEED, n_jobs=-1)["size"]
            .to_numpy()
            .reshape(-1, 2)
        )
        yield {
            "Test": name,
            **{f"T = {n}": f"{a:.3f} / {b:.3f}" for n, (a, b) in zip(lengths, rates, strict=True)},
        }
    for name in ("ADF", "DFGLS"):
        rates = {
            n: over_series(partial(arch_rejects, name), Process(), n, 2000).mean() for n in lengths
        }
        yield {
            "Test": f"arch's {name}, trend only",
            **{f"T = {n}": rate for n, rate in rates.items()},
        }


def bootstrap():
    def rejects(lags, y, seed):
        return ur.DFGLS(y, "ct", lags).fit("bootstrap", 399, seed).reject()

    processes = {
        "Random walk": Process(),
        **{f"MA(1) errors, {ma}": Process(ma=ma) for ma in (-0.8, -0.5, 0.5)},
        **{f"AR(1) errors, {ar}": Process(ar=ar) for ar in (-0.5, 0.5)},
        "ARMA errors, 0.3 and -0.8": Process(ar=0.3, ma=-0.8),
        "Volatility triples": Process(volatility=3),
        "Volatility falls to a third": Process(volatility=1 / 3),
        **{f"Power at root {rho}": Process(rho) for rho in (0.85, 0.5, 0)},
    }
    for name, process in processes.items():
        y = process.simulate(100, 4000, rng=SEED).T
        finite = {
            f"{lags.upper()}, finite": float(
                ur.DFGLS.fit_many(y, trend="ct", lags=lags).reject().mean()
            )
            for lags in ("bic", "maic")
        }
        yield {
            "Process": name,
            "arch's default": over_series(
                partial(arch_rejects, "DFGLS"), process, 100, 1000
            ).mean(),
            **finite,
            "BIC, bootstrap": over_series(partial(rejects, "bic"), process, 100, 1000).mean(),
            "MAIC, bootstrap": over_series(partial(rejects, "maic"), process, 100, 4000).mean(),
        }


def root():
    def covers(trend, rho, y, seed):
        lower, upper = ur.ADF(y, trend).fit().rho_conf_int(0.1, reps=399, rng=seed)
        return lower <= rho <= upper

    for trend in ("c", "ct"):
        rates = {
            f"Root {rho}": over_series(partial(covers, trend, rho), Process(rho), 100, 2000).mean()
            for rho in (1, 0.95, 0.8)
        }
        yield {"Trend": trend, **rates}


def slope_table(test, y, **options):
    table = test.fit_many(y.T, n_jobs=-1, **options).to_frame()
    return table.assign(width=table["upper"] - table["lower"])


def coverage():
    for rho in (0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1):
        row = {"Root": f"{rho:g}"}
        for initial in ("zero", "stationary"):
            y = Process(rho, initial=initial).simulate(100, 10_000, rng=SEED)
            own, published = (
                slope_table(ur.RobustTrendSlope, y, inference=i) for i in ("finite", "asymptotic")
            )
            ratio = own["width"].median() / published["width"].median()
            row |= {
                f"Default, {initial} start": (own["pvalue"] >= 0.05).mean(),
                f"Published, {initial} start": (published["pvalue"] >= 0.05).mean(),
                f"Width ratio, {initial} start": f"{ratio:.2f}",
            }
        yield row


def levels():
    for nobs in (25, 50, 100, 250):
        pvalues = slope_table(ur.RobustTrendSlope, Process().simulate(nobs, 10_000, rng=SEED))[
            "pvalue"
        ]
        yield {
            "T": nobs,
            **{f"{level:.0%} test": (pvalues < level).mean() for level in (0.01, 0.05, 0.1)},
        }


def slopes(stationary=False):
    tests = {
        "Default": (ur.RobustTrendSlope, {}),
        "Published": (ur.RobustTrendSlope, {"inference": "asymptotic"}),
        "t-PS": (ur.VogelsangTrendSlope, {}),
        "t-W": (ur.VogelsangTrendSlope, {"statistic": "t-w"}),
        "Gauss-Newton": (ur.GaussNewtonTrendSlope, {}),
        "Canjels-Watson": (ur.CanjelsWatsonTrendSlope, {}),
        "OLS": (ur.OLSTrendSlope, {}),
    }
    for nobs in (100, 250):
        for psi in (0, 0.3, 0.5, 0.7):
            for rho in (1, 0.95, 0.9, 0.8):
                process = Process(1, ar=psi) if rho == 1 else Process(0, ar=[rho + psi, -psi])
                y = (process if stationary else Process(0)).simulate(
                    nobs, 5000 if rho == 1 else 2000, rng=SEED
                )
                y = y if stationary else lfilter([1], [1, -rho - psi, psi], y)
                slope = (
                    2.5 / np.sqrt(nobs) / (1 - psi) * {1: 1, 0.95: 0.7, 0.9: 0.5, 0.8: 0.25}[rho]
                )
                row = {"T": nobs, "ψ": f"{psi:g}", "Root": f"{rho:g}", "Slope": f"{slope:.2f}"}
                for name, (test, options) in tests.items():
                    # A slope shifts the interval by just that, so one fit gives the power too.
                    table = slope_table(test, y, **options)
                    size_, power = (
                        ((table["lower"] + b > 0) | (table["upper"] + b < 0)).mean()
                        for b in (0, slope)
                    )
                    row[name] = f"{size_:.3f} / {power:.2f} / {table['width'].median():.3g}"
                yield row


def stationary_slopes():
    return slopes(stationary=True)


def breaks():
    for at in (50, 100):
        options = {"trend": ur.LinearTrend() + ur.TrendBreak(at), "term": f"trend_break({at})"}
        sizes = study(
            partial(ur.RobustTrendSlope, **options),
            [Process(rho) for rho in (0.5, 0.9, 1)],
            200,
            10_000,
            rng=SEED,
            n_jobs=-1,
        )
        yield {
            "Break at": at,
            **{
                f"Root {rho:g}": rate for rho, rate in zip(sizes["rho"], sizes["size"], strict=True)
            },
        }


def sequential():
    def rejects(y, seed):
        return ur.SequentialUnitRoot(y).fit().reject()

    for rho in (1, 0.9, 0.8):
        for slope in (0, 0.02, 0.05, 0.1, 0.2, 0.5):
            process = Process(rho, slope=slope)
            y = process.simulate(100, 2000, rng=SEED).T
            fixed = {
                name: float(ur.DFGLS.fit_many(y, trend=t).reject().mean())
                for name, t in (("Constant", "c"), ("Trend", "ct"))
            }
            yield {
                "Root": f"{rho:g}",
                "Slope": f"{slope:g}",
                **fixed,
                "Sequential": over_series(rejects, process, 100, 2000).mean(),
                "Union": float(ur.UnionOfRejections.fit_many(y).reject().mean()),
            }


def verdicts():
    processes = {
        "Random walk": Process(),
        "Random walk, drift 0.2": Process(slope=0.2),
        "Unit root, MA(1) errors -0.8": Process(ma=-0.8),
        "The same, drift 0.2": Process(ma=-0.8, slope=0.2),
        "White noise": Process(0),
        "White noise, slope 0.05": Process(0, slope=0.05),
        "Root 0.5": Process(0.5),
        "Root 0.5, slope 0.05": Process(0.5, slope=0.05),
        "Root 0.9": Process(0.9),
        "Root 1.03": Process(1.03),
    }
    names = ["stationary", "trend-stationary", "unit root", "explosive", "inconclusive"]
    for name, process in processes.items():
        found = ur.analyze(pd.DataFrame(process.simulate(200, 1000, rng=SEED).T), n_jobs=-1).verdict
        yield {"Process": name, **{verdict: float((found == verdict).mean()) for verdict in names}}


def orders():
    def right(order, slope, y, seed):
        for _ in range(order):
            y = y.cumsum()
        return ur.integration_order(y + slope * np.arange(len(y))).order == order

    for rho in (0, 0.5):
        for slope in (0, 0.2):
            rates = {
                f"I({d})": over_series(partial(right, d, slope), Process(rho), 200, 2000).mean()
                for d in range(3)
            }
            yield {"Root of the I(0) part": f"{rho:g}", "Slope": f"{slope:g}", **rates}


if __name__ == "__main__":
    sections = [
        size,
        bootstrap,
        root,
        coverage,
        levels,
        slopes,
        stationary_slopes,
        breaks,
        sequential,
        verdicts,
        orders,
    ]
    pages.main(__doc__, "accuracy.md", sections)
