"""Figures 1 to 5 of Perron and Yabu, with their one-sided 5% tests and normal critical values.

The printed curves are not at hand as numbers, so each figure checks what the text says of it.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import unitroot_models as ur
from unitroot_models.power import Process

TITLE = "Perron and Yabu (2009)"
ROBUST = partial(ur.RobustTrendSlope, lags=0, alternative="greater")
VOGELSANG = {
    "t-PS": partial(ur.VogelsangTrendSlope, alternative="greater"),
    "t-W": partial(ur.VogelsangTrendSlope, alternative="greater", statistic="t-w"),
    "t-PS and t-W": partial(ur.VogelsangTrendSlope, alternative="greater", statistic="joint"),
}
#: For each root, the slope at which the curves have about reached one.
REACH = {1.0: 0.5, 0.95: 0.35, 0.9: 0.25, 0.8: 0.15}


def replicate(page):
    size(page)
    power(page, 2, {"Perron-Yabu": ROBUST, **VOGELSANG}, 50_000)
    rivals = {
        "Weighted symmetric": partial(ROBUST, root_estimator="weighted-symmetric", tau_pct=-2.85),
        "Gauss-Newton": partial(ur.GaussNewtonTrendSlope, lags=0, alternative="greater"),
    }
    power(page, 3, {"Perron-Yabu": ROBUST, **rivals}, 50_000)
    power(page, 4, {"Perron-Yabu": partial(ROBUST, lags="bic"), **VOGELSANG}, 1000, psi=0.5)
    sequential(page)


def claim(page, text, holds):
    page.note(f"{np.sum(holds)} of {np.size(holds)} points agree that {text}.")


def size(page):
    page.section("Figure 1", "Size against the root for four values of delta, 50,000 draws.")
    roots = np.union1d(np.arange(0, 91, 5), np.arange(90, 101)) / 100
    tests = {f"delta = {delta}": partial(ROBUST, delta=delta) for delta in (0.3, 0.4, 0.5, 0.6)}
    cells = ur.power.study(
        tests,
        [Process(rho) for rho in roots],
        [100, 250, 500],
        inference="asymptotic",
        **page.draws(50_000),
    ).to_frame()
    panels = {
        f"T = {n}": part.pivot(index="rho", columns="test", values="size")
        for n, part in cells.groupby("nobs")
    }
    page.figure("py-figure-1", panels, "root", "size", level=0.05)
    sizes = pd.concat(panels, names=["length"])
    page.table(sizes.query("rho in (0.8, 0.9, 0.95, 1)").round(3))
    claim(
        page,
        "delta = 0.5 has a size within 0.025 of 5%",
        (sizes["delta = 0.5"] - 0.05).abs() <= 0.025,
    )
    claim(
        page,
        "delta = 0.3 is conservative at roots from 0.9 to 0.99",
        sizes.query("0.9 <= rho < 1")["delta = 0.3"] < 0.05,
    )
    claim(
        page, "delta = 0.6 is liberal at a unit root", sizes.query("rho == 1")["delta = 0.6"] > 0.06
    )


def rejection_rates(page, tests, root, psi, slopes, draws):
    """Return each test's rate at each slope."""
    if not psi:
        processes = [Process(root, slope=slope) for slope in slopes]
        cells = ur.power.study(tests, processes, 100, inference="asymptotic", **page.draws(draws))
        return {name: cells.loc[cells["test"] == name, "power"].to_numpy() for name in tests}
    # The paper's u[t] = root * u[t-1] + psi * (u[t-1] - u[t-2]) + e[t] starts from zeros.
    shocks = Process(0).simulate(100, page.draws(draws)["reps"])
    u, t = lfilter([1], [1, -root - psi, psi], shocks).T, np.arange(1, 101)[:, None]
    return {name: [rejects(test, u + b * t).mean() for b in slopes] for name, test in tests.items()}


def rejects(test, y):
    results = test.func.fit_many(y, inference="asymptotic", **test.keywords)
    return results.reject().to_numpy(dtype=bool)


def power(page, number, tests, draws, psi=0.0):
    errors = f"AR(2) errors with psi = {psi}" if psi else "AR(1) errors"
    page.section(
        f"Figure {number}", f"Power against the slope, T = 100, {errors}, {draws:,} draws."
    )
    panels = {}
    for root, reach in REACH.items():
        slopes = np.linspace(0, reach * (1 + 2 * psi), 9)
        known = partial(ROBUST, root=root, lags=int(bool(psi)))
        rivals = {"GLS at the true root": known, **tests}
        curves = rejection_rates(page, rivals, root, psi, slopes, draws)
        panels[f"root = {root}"] = pd.DataFrame(curves, slopes)
    page.figure(f"py-figure-{number}", panels, "slope", "power")
    curves = pd.concat([panel.iloc[1:] for panel in panels.values()])
    for name in list(tests)[1:]:
        claim(
            page,
            f"Perron-Yabu is no more than 0.02 below {name}",
            curves["Perron-Yabu"] >= curves[name] - 0.02,
        )
    walk = panels["root = 1.0"]
    claim(
        page,
        "at a unit root it is within 0.07 of GLS at the true root",
        (walk["Perron-Yabu"] - walk["GLS at the true root"]).abs() <= 0.07,
    )


def sequential(page):
    page.section("Figure 5", "Rejection rates of the Dickey-Fuller test, T = 100, 10,000 draws.")
    reps, panels = page.draws(10_000)["reps"], {}

    for root, reach in REACH.items():
        rows = {}
        for slope in np.linspace(0, reach, 9):
            y = Process(root, slope=slope).simulate(100, reps).T
            constant, trend = (rejects(partial(ur.ADF, trend=t, lags=0), y) for t in ("c", "ct"))
            either = rejects(VOGELSANG["t-PS and t-W"], y)
            rows[slope] = {
                "Constant": constant.mean(),
                "Constant and trend": trend.mean(),
                "Chosen by Vogelsang": np.where(either, trend, constant).mean(),
                "Chosen by Perron-Yabu": np.where(rejects(ROBUST, y), trend, constant).mean(),
            }
        panels[f"root = {root}"] = pd.DataFrame(rows).T
    page.figure("py-figure-5", panels, "slope", "rejection rate")
    curves = pd.concat(list(panels.values())[1:])
    best = curves[["Constant", "Constant and trend"]].max(axis=1)
    claim(
        page,
        "choosing by Perron-Yabu is no more than 0.02 below the better fixed choice",
        curves["Chosen by Perron-Yabu"] >= best - 0.02,
    )
    page.note(f"Its size is at most {panels['root = 1.0']['Chosen by Perron-Yabu'].max():.3f}.")
