"""Tables I to III and Figures 1 to 3 of Elliott, Rothenberg and Stock (1996)."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import unitroot_models as ur
from unitroot_models.power import Process

TITLE = "Elliott, Rothenberg and Stock (1996)"
IID = partial(ur.ERSPointOptimal, long_run_variance="iid")
TABLE_I = {
    ("PT", "c"): [
        [1.87, 2.39, 2.97, 3.91],
        [1.95, 2.47, 3.11, 4.17],
        [1.91, 2.47, 3.17, 4.33],
        [1.99, 2.55, 3.26, 4.48],
    ],
    ("PT", "ct"): [
        [4.22, 4.94, 5.72, 6.77],
        [4.26, 4.90, 5.64, 6.79],
        [4.05, 4.83, 5.66, 6.86],
        [3.96, 4.78, 5.62, 6.89],
    ],
    ("DF-GLS", "ct"): [
        [-3.77, -3.46, -3.19, -2.89],
        [-3.58, -3.29, -3.03, -2.74],
        [-3.46, -3.18, -2.93, -2.64],
        [-3.48, -3.15, -2.89, -2.57],
    ],
}
BIC = ur.BIC(max_lags=8, min_lags=3)
TESTS = {
    "PT AR(8)": partial(ur.ERSPointOptimal, lags=8),
    "PT AR(BIC)": partial(ur.ERSPointOptimal, lags=BIC),
    "PT SC(12)": partial(ur.ERSPointOptimal, long_run_variance=ur.Parzen(12)),
    "PT SC(auto)": partial(ur.ERSPointOptimal, long_run_variance="parzen"),
    "DF-GLS AR(8)": partial(ur.DFGLS, lags=8),
    "DF-GLS AR(BIC)": partial(ur.DFGLS, lags=BIC, lag_detrending="qd"),
    "DF AR(BIC)": partial(ur.ADF, lags=BIC),
}
OLS_TESTS = {
    "Sargan-Bhargava": ur.SarganBhargava,
    "DF coefficient": ur.ADFCoefficient,
    "DF t": ur.ADF,
}


class AsPrinted(ur.UnitRootTest):
    """P_T with equation (14) read literally: only a constant in the variance's regression."""

    vectorized = True

    def compute_statistic(self, y):
        def point_optimal(trend, **options):
            return ur.ERSPointOptimal(y[0], trend, self.lags, **options).compute_statistic(y)

        # P_T times its variance is the same for every estimator, and S(1) / T is known.
        def with_iid(trend):
            steps = np.diff(trend.detrend(y, c=0), prepend=0)
            return point_optimal(trend, long_run_variance="iid") * (steps**2).mean(axis=1)

        return with_iid(self.trend) / (with_iid(ur.Constant()) / point_optimal("c"))


#: Other readings of the rows that do not reproduce.
VARIANTS = {
    "equation (14) read literally": {
        "PT AR(8)": partial(AsPrinted, lags=8),
        "PT AR(BIC)": partial(AsPrinted, lags=BIC),
    },
    "Bartlett weights on 12 lags": {
        "PT SC(12)": partial(ur.ERSPointOptimal, long_run_variance=ur.Bartlett(13))
    },
    "three lags throughout": {
        "DF-GLS AR(BIC)": partial(ur.DFGLS, lags=3),
        "DF AR(BIC)": partial(ur.ADF, lags=3),
    },
}


def replicate(page):
    critical_values(page)
    printed = pd.read_csv(Path(__file__).with_name("ers_size_and_power.csv"), comment="#")
    for name, trend in (("II", "c"), ("III", "ct")):
        table = printed[printed["trend"] == trend].drop(columns="trend").set_index(["test", "rho"])
        size_and_power(page, name, trend, table)
    for number, trend in enumerate(("n", "c", "ct"), 1):
        power_curves(page, number, trend)
    efficiencies(page)


def critical_values(page):
    for (name, trend), printed in TABLE_I.items():
        page.section(f"Table I: {name}, trend {trend}", "Critical values, 20,000 draws.")
        test = partial(IID if name == "PT" else ur.DFGLS, trend=trend, lags=0)
        nulls = [
            ur.power.null_distribution(test, n, **page.draws(20_000)) for n in (50, 100, 200, None)
        ]
        ours = pd.DataFrame(
            [null.ppf([0.01, 0.025, 0.05, 0.1]) for null in nulls],
            pd.Index([50, 100, 200, "limit"], name="T"),
            ["1%", "2.5%", "5%", "10%"],
        )
        page.compare(ours, printed, 0.2 if name == "PT" else 0.07)


def process(column, rho, initial):
    kind, value = column.split()
    errors = {"ar": float(value)} if kind == "AR" else {"ma": -float(value)}
    garch = (0.25, 0.65) if kind == "GARCH" else ()
    return Process(rho, garch=garch, initial="stationary" if kind == "Stat." else initial, **errors)


def simulate_table(page, trend, printed, initial, tests):
    roots = printed.index.unique("rho")
    processes = {f"{c}|{rho}": process(c, rho, initial) for c in printed for rho in roots}
    tests = {name: partial(test, trend=trend) for name, test in tests.items()}
    cells = ur.power.study(tests, processes, 100, inference="asymptotic", **page.draws(5000))
    cells["value"] = np.where(cells["rho"] == 1, cells["size"], cells["adjusted_power"])
    cells["column"] = cells["process"].str.partition("|")[0]
    wide = cells.to_frame().pivot(index=["test", "rho"], columns="column", values="value")
    return wide.reindex(index=printed.index, columns=printed.columns)


def size_and_power(page, name, trend, printed):
    page.section(
        f"Table {name}",
        f"Size (rho = 1) and size-adjusted power with trend {trend}, T = 100, 5,000 draws. Column "
        "heads give the paper's theta or phi. The first observation has u = 0.",
    )
    ours = simulate_table(page, trend, printed, "first-zero", TESTS)
    page.compare(ours, printed, 0.04)
    for test in TESTS:
        page.count(ours.loc[test], printed.loc[test], 0.04, f"{test} cells")
    tests = {name: test for name, test in TESTS.items() if name.startswith("DF")}
    page.count(ours.loc[list(tests)], printed.loc[list(tests)], 0.04, "DF-GLS and DF cells")
    for reading, variants in VARIANTS.items():
        rows = list(variants)
        other = simulate_table(page, trend, printed, "first-zero", variants).loc[rows]
        page.count(other, printed.loc[rows], 0.04, f"{' and '.join(rows)} cells with {reading}")
    as_stated = simulate_table(page, trend, printed, "zero", tests).loc[list(tests)]
    page.count(
        as_stated,
        printed.loc[list(tests)],
        0.04,
        "DF-GLS and DF cells with u = 0 one period earlier",
    )


def power_curves(page, number, trend):
    page.section(f"Figure {number}", f"Asymptotic power with trend {trend}: T = 500, 20,000 draws.")
    c = -np.arange(0, 30.1, 2.5)
    tests = {
        "PT": IID,
        **({"Locally most powerful": ur.DufourKing} if trend == "n" else {"DF-GLS": ur.DFGLS}),
    }
    curves = pd.DataFrame({"Envelope": ur.power.envelope(c, trend)}, index=-c)
    for name, test in (tests | OLS_TESTS).items():
        curves[name] = ur.power.local_power(test, c, trend, nobs=500, **page.draws(20_000))
    page.figure(f"ers-figure-{number}", {f"trend = {trend}": curves}, "-c", "power")
    if trend != "n":
        # The printed curves are not tabulated, but Tables II and III give four points on three.
        printed = {
            "c": [[0.32, 0.32, 0.12], [0.76, 0.75, 0.31], [1, 1, 0.85], [1, 1, 1]],
            "ct": [[0.10, 0.10, 0.09], [0.27, 0.27, 0.19], [0.81, 0.81, 0.61], [0.99, 0.99, 0.94]],
        }
        points = curves.loc[[5, 10, 20, 30], ["PT", "DF-GLS", "DF t"]].rename_axis("-c")
        page.compare(points, printed[trend], 0.03)


def efficiencies(page):
    page.section("Relative efficiency", "Pitman's ratio to the envelope at a power of one half.")
    ours = pd.DataFrame(
        {
            name: [
                ur.power.relative_efficiency(test, trend, **page.draws(20_000))
                for trend in ("c", "ct")
            ]
            for name, test in OLS_TESTS.items()
        },
        pd.Index(["c", "ct"], name="trend"),
    )
    page.compare(ours, [[1.40, 1.53, 1.91], [1.07, 1.13, 1.25]], 0.1)
    best = pd.DataFrame(
        {"optimal c": [ur.power.optimal_c(trend) for trend in ours.index]}, ours.index
    )
    page.compare(best, [-7, -13.5], 0.25)
