"""Tables 1 to 12 of Xiao and Phillips (1998)."""

from functools import partial

import numpy as np
import pandas as pd
from statsmodels.datasets import macrodata

import unitroot_models as ur
from unitroot_models.power import Process

from .page import agree

TITLE = "Xiao and Phillips (1998)"
DRAWS = 15_000
# fmt: off
TABLE_1 = [
    [0.216, 0.234, 0.181, 0.251], [0.458, 0.524, 0.478, 0.566], [0.622, 0.717, 0.650, 0.758],
    [0.211, 0.233, 0.171, 0.248], [0.448, 0.522, 0.472, 0.565], [0.618, 0.716, 0.649, 0.761],
]
TABLE_2 = {  # root: OLS, then c = -2.5, -5, -7.5, -10, -12.5, -13.5, -15
    0.975: [0.0637, 0.0679, 0.0657, 0.0653, 0.0667, 0.0658, 0.0660, 0.0660],
    0.95: [0.0957, 0.1079, 0.1052, 0.1065, 0.1093, 0.1091, 0.1079, 0.1072],
    0.925: [0.1436, 0.1694, 0.1679, 0.1665, 0.1682, 0.1681, 0.1677, 0.1674],
    0.9: [0.2068, 0.2503, 0.2503, 0.2637, 0.2539, 0.2520, 0.2530, 0.2520],
    0.875: [0.2902, 0.3465, 0.3497, 0.3517, 0.3552, 0.3553, 0.3547, 0.3538],
    0.865: [0.3282, 0.3858, 0.3917, 0.3946, 0.3994, 0.3990, 0.3985, 0.4000],
    0.85: [0.3900, 0.4477, 0.4548, 0.4585, 0.4658, 0.4678, 0.4666, 0.4665],
    0.825: [0.4966, 0.5487, 0.5598, 0.5680, 0.5789, 0.5828, 0.5834, 0.5843],
    0.8: [0.6063, 0.6330, 0.6520, 0.6635, 0.6762, 0.6815, 0.6819, 0.6836],
}
TABLE_3 = {  # c: coefficient, t
    "OLS": [-20.7, -3.45], -2.5: [-15.79, -2.81], -5: [-17.15, -2.91], -7.5: [-18.05, -2.97],
    -10: [-18.71, -3.02], -12.5: [-19.25, -3.07], -13.5: [-19.47, -3.09], -15: [-19.91, -3.11],
}
TABLE_7 = {
    "OLS": [-21.20, -3.44], -10: [-17.00, -2.88], -13.5: [-17.60, -2.92], -20: [-18.43, -2.99],
    -25: [-19.03, -3.05],
}
TABLES_4_TO_6 = {  # root, coefficient and t, for OLS, c = -10 and c = -13.5
    "cpi": [0.998, -5.23, -1.4, 0.99, -3.21, -1.04, 0.99, -3.52, -1.07],
    "employmt": [0.854, -19.38, -3.28, 0.88, -15.5, -2.76, 0.88, -16.5, -2.86],
    "gnpdefl": [0.967, -6.44, -1.63, 0.98, -3.62, -1.13, 0.978, -4.11, -1.19],
    "nomgnp": [0.938, -8.87, -2.03, 0.95, -7.56, -1.85, 0.944, -7.99, -1.89],
    "interest": [0.94, -6.01, -1.69, 0.95, -5.58, -1.61, 0.94, -5.7, -1.63],
    "indprod": [0.818, -25.8, -3.68, 0.87, -17.4, -2.92, 0.863, -19.1, -3.05],
    "gnpperca": [0.81, -24.12, -3.59, 0.86, -16.74, -2.88, 0.85, -18.6, -3.05],
    "realgnp": [0.812, -19.68, -3.05, 0.87, -16.85, -2.9, 0.85, -18.5, -3.04],
    "wages": [0.933, -11.56, -2.43, 0.95, -8.89, -2.04, 0.94, -9.6, -2.13],
    "realwag": [0.927, -8.49, -1.73, 0.94, -6.96, -1.73, 0.94, -7.56, -1.74],
    "sp500": [0.916, -12.4, -2.42, 0.95, -6.89, -1.71, 0.946, -7.86, -1.81],
    "unemploy": [0.772, -43.55, -3.94, 0.77, -43.6, -3.96, 0.77, -43.7, -3.95],
    "velocity": [0.964, -4.62, -1.44, 0.98, -2.43, -0.93, 0.98, -2.67, -0.97],
    "M": [0.936, -18.5, -2.89, 0.94, -17.5, -2.87, 0.937, -17.9, -2.89],
}
# fmt: on
TABLES_8_TO_12 = {  # GDP, investment, consumption and employment
    "OLS": [
        [0.97, -8.5, -1.94],
        [0.928, -37.28, -3.84],
        [0.938, -14.77, -3.07],
        [0.95, -18.58, -3.114],
    ],
    -10: [
        [0.98, -3.88, -1.17],
        [0.969, -14.67, -2.339],
        [0.98, -4.336, -1.4],
        [0.979, -10.11, -2.199],
    ],
    -13.5: [
        [0.98, -4.43, -1.23],
        [0.96, -17.93, -2.55],
        [0.977, -5.277, -1.55],
        [0.976, -11.6, -2.36],
    ],
    -20: [
        [0.98, -5.1, -1.33],
        [0.956, -21.58, -2.79],
        [0.972, -6.528, -1.758],
        [0.973, -13.26, -2.53],
    ],
    -25: [
        [0.98, -5.79, -1.44],
        [0.969, -14.67, -2.34],
        [0.966, -7.926, -1.98],
        [0.969, -14.8, -2.7],
    ],
}
ESTIMATE_TOLERANCE = [0.01, 1, 0.1]
POWER_TOLERANCE = 0.04
#: The detrending of Tables 4 to 6, and the series that each marks as significant by both tests.
MARKED = {"OLS": ["gnpperca", "indprod", "unemploy"], -10: ["unemploy"], -13.5: ["unemploy"]}


def pair(c, lags, multiplier="rows"):
    """Return the coefficient test and the t-test under one kind of detrending."""
    options = {"trend": "ct", "lags": lags} | ({} if c == "OLS" else {"c": c})
    coefficient, t = (ur.ADFCoefficient, ur.ADF) if c == "OLS" else (ur.QDDetrendedADF, ur.DFGLS)
    return [partial(coefficient, multiplier=multiplier, **options), partial(t, **options)]


def detrended_first(y, c, lags):
    """Return the coefficient test that removes the trend before its regression, OLS too."""
    # At c = -T the quasi-difference is the series itself, so its detrending is least squares.
    return ur.QDDetrendedADF(y, "ct", lags, c=-len(y) if c == "OLS" else c)


def fitted_lags(name, c):
    """Return the lag order that gives a series' printed t-ratio. The paper reports none."""
    if (name, c) == ("realgnp", "OLS"):
        return 3
    return {"cpi": 4, "employmt": 2, "unemploy": 3}.get(name, 1)


def as_tabulated(y, c, lags):
    """Return the root, coefficient and t of each row of a stack, as Tables 4 to 6 have them."""
    evaluation = detrended_first(y[0], c, lags).evaluate(y)
    fit, statistics = evaluation.regression.estimates, evaluation.statistics
    coefficient = statistics["coefficient"] * fit.df_resid / evaluation.nobs
    columns = {"root": 1 + fit.gamma, "coefficient": coefficient, "t": statistics["t"]}
    return pd.DataFrame(columns | {"lags": evaluation.lags})


def replicate(page):
    serial_correlation(page)
    choice_of_c(page)
    critical_values(page, 3, 100, TABLE_3, lags=1)
    annual(page)
    critical_values(page, 7, 200, TABLE_7, lags=0)
    quarterly(page)


def serial_correlation(page):
    page.section("Table 1", "Size-adjusted power without deterministic terms, T = 100, BIC lags.")
    errors = {
        "AR 0.5": {"ar": 0.5},
        "AR -0.5": {"ar": -0.5},
        "MA 0.5": {"ma": -0.5},
        "MA -0.8": {"ma": 0.8},
    }
    processes = [Process(rho, **e) for rho in (0.95, 0.9, 0.85) for e in errors.values()]
    index = pd.MultiIndex.from_product(
        [["coefficient", "t"], (0.95, 0.9, 0.85)], names=["test", "rho"]
    )

    def power(lags, multiplier="rows"):
        coefficient = partial(ur.ADFCoefficient, multiplier=multiplier)
        tests = [partial(test, trend="n", lags=lags) for test in (coefficient, ur.ADF)]
        cells = ur.power.study(tests, processes, 100, **page.draws(DRAWS))
        return pd.DataFrame(cells["adjusted_power"].to_numpy().reshape(6, 4), index, list(errors))

    page.compare(power("bic"), TABLE_1, 0.04, 3)
    for lags in ("bic", 1):
        page.count(power(lags, "length"), TABLE_1, 0.04, f"cells times T, with lags={lags!r},")
    for lags in (4, 6, 8):
        page.count(power(lags), TABLE_1, 0.04, f"cells with {lags} lags")


def table_2(reps=DRAWS, dropped=1):
    """Return Table 2's powers, from 100 points less the first `dropped`."""
    powers = {}
    for rho in (1, *TABLE_2):
        y = Process(rho).simulate(100, reps)[:, dropped:]
        draws = pd.DataFrame({str(c): as_tabulated(y, c, 1)["coefficient"] for c in TABLE_3})
        if rho == 1:
            critical = draws.quantile(0.05)
        else:
            powers[rho] = (draws < critical).mean()
    return pd.DataFrame(powers).T.rename_axis("rho")


def choice_of_c(page):
    page.section(
        "Table 2",
        "Size-adjusted power of the coefficient test with one lag, 15,000 draws. Each series has "
        "100 points, loses the first, and is detrended before the regression.",
    )
    reps, printed = page.draws(DRAWS)["reps"], list(TABLE_2.values())
    page.compare(table_2(reps), printed, POWER_TOLERANCE, 3)
    page.count(table_2(reps, 0), printed, POWER_TOLERANCE, "cells with the first point kept")


def critical_values(page, number, nobs, printed, lags):
    words = ["no lags", "one lag"]
    page.section(
        f"Table {number}", f"5% critical values, T = {nobs}, {words[lags]}, coefficient times T."
    )

    def values(lags, multiplier="length"):
        null = partial(ur.power.null_distribution, nobs=nobs, **page.draws(DRAWS))
        rows = [[null(test).ppf(0.05) for test in pair(c, lags, multiplier)] for c in printed]
        return pd.DataFrame(rows, pd.Index(printed, name="c"), ["coefficient", "t"])

    against = list(printed.values()), [0.7, 0.07]
    page.compare(values(lags), *against)
    page.count(values(lags, "rows"), *against, "cells times the rows")
    page.count(values(1 - lags), *against, f"cells with {words[1 - lags]}")


def estimates(data, c, lags):
    rows = {}
    for name, y in data.items():
        coefficient, t = (test(y).fit(reps=19) for test in pair(c, lags(name)))
        rows[name] = [t.rho, coefficient.statistic, t.statistic]
    return pd.DataFrame(rows, ["root", "coefficient", "t"]).T.rename_axis("series")


def printed_table(c):
    """Return Table 4, 5 or 6 as it is printed."""
    start = 3 * list(MARKED).index(c)
    rows = {name: row[start : start + 3] for name, row in TABLES_4_TO_6.items()}
    return pd.DataFrame(rows, ["root", "coefficient", "t"]).T


def our_table(c, lags=None, dropped=1):
    """Return Table 4, 5 or 6, by default at the lags that fit and without the first point."""
    data, rows = ur.datasets.load_nelson_plosser(), []
    for name in TABLES_4_TO_6:
        y = data[name].dropna().to_numpy()[None, dropped:]
        rows.append(as_tabulated(y, c, fitted_lags(name, c) if lags is None else lags))
    table = pd.concat(rows).set_axis(pd.Index(TABLES_4_TO_6, name="series"))
    return table.set_index("lags", append=True)


def annual(page):
    data = ur.datasets.load_nelson_plosser()[list(TABLES_4_TO_6)]
    for number, c in enumerate(MARKED, 4):
        page.section(
            f"Table {number}",
            f"Nelson-Plosser series, detrending {c}. Each loses its first observation and is "
            "detrended before the regression, and the coefficient is multiplied by the residual "
            "degrees of freedom. The lags are those that fit the printed t-ratios.",
        )
        ours, printed = our_table(c), printed_table(c)
        page.compare(ours, printed, ESTIMATE_TOLERANCE, 3)
        gap = np.abs(ours["t"].to_numpy() - printed["t"]).max()
        page.note(f"The largest difference in a t-ratio is {gap:.3f}.")
        readings = {
            "with the first observation kept": our_table(c, dropped=0),
            "with BIC lags": our_table(c, "bic"),
            "by the library's own statistics, at these lags and on every observation,": estimates(
                data, c, partial(fitted_lags, c=c)
            ),
        }
        for reading, table in readings.items():
            page.count(table, printed, ESTIMATE_TOLERANCE, f"cells {reading}")
        fixed = np.array([our_table(c, lags) for lags in range(9)])
        matched = agree(fixed, printed, ESTIMATE_TOLERANCE).all(axis=2).any(axis=0)
        page.note(
            f"No lag from 0 to 8 gives the whole row of: {', '.join(data.columns[~matched])}."
        )


def quarterly(page):
    macro = macrodata.load_pandas().data.query("year <= 1993")
    employed = macro["pop"] * (1 - macro["unemp"] / 100)
    data = np.log(macro[["realgdp", "realinv", "realcons"]].assign(employment=employed))
    for number, (c, printed) in enumerate(TABLES_8_TO_12.items(), 8):
        page.section(
            f"Table {number}",
            f"Quarterly US data, detrending {c}, BIC lags. These are not the paper's Citibase "
            "series: they are statsmodels' `macrodata` for 1959 to 1993, and employment is "
            "population times one minus the unemployment rate.",
        )
        ours = estimates(data, c, lambda name: "bic")
        page.compare(ours, printed, ESTIMATE_TOLERANCE)
        same = (ours.to_numpy()[:, 1:] < TABLE_7[c]) == (np.array(printed)[:, 1:] < TABLE_7[c])
        page.note(f"{same.sum()} of {same.size} decisions at Table 7's critical values agree.")
