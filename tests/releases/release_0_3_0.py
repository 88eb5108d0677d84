"""A program written against release 0.3.0 (commit 09d4282). It stays as it is, for good.

Run on that release, it printed ``release_0_3_0.json``. What 0.2.0 had is left to that program.
It pins statistics and published p-values, but no robust p-value or verdict: those may be corrected.
"""

import json

import numpy as np
import xarray as xr
from release_0_1_0 import DATA, GNP, JOBS, members, outcome, parameters
from release_0_2_0 import FIRMS, INCOME, MACRO, SPENDING, listed
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.vector_ar.vecm import VECM

import unitroot_models as ur
from unitroot_models import extend

SYSTEM = np.log(MACRO[["realgdp", "realcons", "realinv"]][:100])
GRID = xr.DataArray(
    FIRMS.to_numpy()[:, :6].reshape(20, 2, 3),
    {"year": FIRMS.index.astype(int).to_numpy(), "lat": [10.0, 20.0], "lon": [0.0, 5.0, 10.0]},
)
# What the reference leaves out, beyond what it did in 0.2.0.
UNLISTED = {"all_settings", "follow_seasons", "without_data", "checked_pvalue", "season_caution"}
UNLISTED |= {"row_names"}
PROBABILITIES = "stationary", "unit root", "explosive", "trend", "second unit root", "break"


class Spread(extend.SeveralSeriesTest):
    """A test of a system, with a null of its own for the robust p-value."""

    tail = "right"

    def __init__(self, frame):
        super().__init__(frame, "c", 0)
        self.null_process = extend.Several(extend.RandomWalk(), 2)
        self.refuse_exact_series()

    def evaluate(self, y):
        u = self.trend.detrend(y)
        u = u / np.diff(u).std(axis=-1, keepdims=True)
        gap = u[:, 0] - u[:, 1]
        return extend.Evaluation(np.diff(gap).var(axis=-1) / gap.var(axis=-1))

    def fitted_null(self, y):
        return extend.WildWalk(np.diff(y[0], prepend=y[0, :, :1]))


class Unguarded(ur.UnitRootTest):
    tail, vectorized, guarded = "right", True, False

    def compute_statistic(self, y):
        u = self.trend.detrend(y)
        return np.diff(u).var(axis=-1) / u.var(axis=-1)


def objects():
    """One of everything that 0.3.0 added to what the library returns, or added members to."""
    models = {
        "ADF": ur.ADF(JOBS),
        "RobustTrendSlope": ur.RobustTrendSlope(GNP),
        "MannKendall": ur.MannKendall(GNP),
        "EngleGranger": ur.EngleGranger(SPENDING, INCOME),
        "Johansen": ur.Johansen(SYSTEM),
        "BoundsTest": ur.BoundsTest(SPENDING, INCOME),
        "VarianceRatio": ur.VarianceRatio(GNP, lags=[2, 4]),
        "CIPS": ur.CIPS(FIRMS),
        "Spread": Spread(SYSTEM.iloc[:, :2]),
    }
    return {
        **{f"{name} results": model.fit(reps=19) for name, model in models.items()},
        "grid": ur.MannKendall.fit_many(GRID),
        "pairs": ur.EngleGranger.fit_pairs(SYSTEM),
        "windows of a relation": ur.EngleGranger.rolling(SPENDING, 60, 20, x=INCOME),
        "analysis": ur.analyze(JOBS),
        "analyses": ur.analyze(GRID),
        "order": ur.integration_order(GNP),
        "orders": ur.integration_order(DATA[["cpi", "M"]]),
        "breaks": ur.find_breaks(JOBS, trend="c"),
        "comparison": ur.compare([ur.ADF(GNP).fit()]),
        "trend-cycle": ur.TrendCycle(GNP, order=1).fit(),
    }


def surface():
    found = {name: listed(name, value) for name, value in objects().items()}
    for name in ur.__all__:
        value = getattr(ur, name)
        if callable(value) and name not in ("TestResults", "UnitRootError", "UnitRootWarning"):
            found[f"unitroot_models.{name}"] = {"()": parameters(value)}
    found["unitroot_models.TestResults"] = listed("TestResults", ur.TestResults)
    found["unitroot_models.UnitRootTest"] |= listed("UnitRootTest", ur.UnitRootTest)
    for name in ("SeveralSeriesTest", "CointegrationTest"):
        own = members(getattr(extend, name))
        kept = {"refuse_exact_series", "fit_pairs", "rolling"} & own.keys()
        found[f"extend.{name}"] = {key: own[key] for key in sorted(kept)}
        found[f"extend.{name}"]["()"] = parameters(getattr(extend, name))
    return {
        name: {key: value for key, value in own.items() if key not in UNLISTED}
        for name, own in found.items()
    }


def has(table, *names):
    return [int(name in table) for name in names]


def exact():
    """Figures that rest on no fresh simulation, and so never move."""
    figures = {}
    for name, period in ("Mann-Kendall", None), ("seasonal Mann-Kendall", 4):
        classic = ur.MannKendall(MACRO["infl"], period=period).fit("asymptotic")
        figures[name] = [*classic.statistics.values(), classic.pvalue, classic.classic_pvalue]
        figures[f"{name} slope"] = [classic.slope, *classic.conf_int(per="decade")]
    grid = ur.MannKendall.fit_many(GRID).to_xarray(per="decade")
    for name in "slope", "tau", "classic_pvalue":
        figures[f"grid {name}"] = grid[name].to_numpy().ravel().tolist()
    figures["grid columns"] = has(grid, "pvalue", "pvalue_adjusted", "lower", "unit_root_weight")
    for case in range(1, 6):
        system = ur.Johansen(SYSTEM, lags=1, case=case).fit(reps=19)
        figures[f"Johansen case {case}"] = system.ranks.iloc[:, :2].to_numpy().ravel().tolist()
    system = ur.Johansen(SYSTEM, "ct").fit(reps=99)
    figures["VECM"] = list(VECM(system.model.endog, **system.vecm).fit().predict(4).shape)
    bounds = ur.BoundsTest(SPENDING, INCOME).fit(reps=19)
    figures["bounds"] = [*bounds.statistics.values(), *bounds.order, bounds.half_life]
    relation = ur.EngleGranger(SYSTEM["realinv"], SYSTEM["realgdp"]).fit()
    figures["half-life"] = [relation.half_life, relation.long_run()["coef"].iloc[0]]
    for method in "dols", "fmols":
        figures[method] = relation.long_run(method).to_numpy().ravel().tolist()
    columns = ["statistic", "pvalue", "hedge_ratio", "half_life"]
    for name, many in (
        ("pairs", ur.EngleGranger.fit_pairs(SYSTEM)),
        ("windows", ur.EngleGranger.rolling(SPENDING, 60, 20, x=INCOME)),
    ):
        figures[name] = many.to_frame()[columns].to_numpy().ravel().tolist()
    cycle = ur.RobustTrendSlope(MACRO["unemp"], ur.LinearTrend() + ur.Cycle(4.5)).fit("asymptotic")
    figures["cycle"] = cycle.coef_table(per="decade")["coef"].tolist()
    figures["horizons"] = list(ur.VarianceRatio(GNP, lags=[2, 4]).fit().statistics.values())
    figures["default"] = outcome(ur.ADF(JOBS).fit())
    found = ur.analyze(JOBS)
    figures["hand-off"] = [SARIMAX(found.endog, found.exog, **found.sarimax).nobs]
    figures["probabilities"] = has(found.probabilities, *PROBABILITIES)
    tests = ur.ADF(JOBS), Unguarded(JOBS), Spread(SYSTEM.iloc[:, :2]), ur.KPSS(GNP)
    fits = [test.fit(reps=199) for test in tests]
    figures["robust is the larger"] = [int(fit.pvalue <= fit.robust_pvalue <= 1) for fit in fits]
    return figures


def simulated():
    """Statistics, which never move, and p-values from 5,000 draws, which may within their error."""
    ragged = FIRMS.copy()
    ragged.iloc[:3, :2] = np.nan
    models = {
        "Johansen": ur.Johansen(SYSTEM.iloc[:60, :2], lags=1),
        "BoundsTest": ur.BoundsTest(SPENDING[:60], INCOME[:60]),
        "unbalanced CIPS": ur.CIPS(ragged, lags=0),
        "Spread": Spread(SYSTEM.iloc[:, :2]),
        "Unguarded": Unguarded(JOBS),
    }
    fits = {name: model.fit(reps=5000) for name, model in models.items()}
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
