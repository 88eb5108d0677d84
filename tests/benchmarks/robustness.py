"""Default and robust p-values on real dynamics, and on what each family finds hardest."""

from functools import partial

from hard_cases import (
    Airline,
    Bubble,
    Halted,
    Panel,
    RealDynamics,
    Related,
    Rising,
    Tilted,
    on_pairs,
    rates,
)
from joblib import Parallel, delayed
from rates import SEED

import unitroot_models as ur
from unitroot_models.power import Process

UNIT_ROOT = [
    *(ur.ADF, ur.ADFCoefficient, ur.QDDetrendedADF, ur.DFGLS, ur.ERSPointOptimal),
    *(ur.PhillipsPerron, ur.NgPerron, ur.SarganBhargava, ur.DufourKing, ur.UnionOfRejections),
    *(ur.ZivotAndrews, ur.KSS, ur.FourierADF, ur.LeeStrazicich, ur.MinimumDFGLS),
]
SLOPE = [
    *(ur.RobustTrendSlope, ur.VogelsangTrendSlope, ur.GaussNewtonTrendSlope),
    *(ur.CanjelsWatsonTrendSlope, ur.OLSTrendSlope),
]
PANEL = [ur.LevinLinChu, ur.ImPesaranShin, ur.FisherPanel, ur.CIPS]
RESIDUAL = [ur.EngleGranger, ur.PhillipsOuliaris, ur.GregoryHansen]
REAL = RealDynamics()


def measured(cells):
    """Return "default / robust" for each (test, process, length, count)."""
    found = Parallel(-1)(delayed(rates)(*cell, SEED) for cell in cells)
    return [f"{default:.3f} / {robust:.3f}" for default, robust in found]


def short_samples():
    """The plainest alternatives and the hardest nulls, where the choice of prior matters most."""
    noise, hardest, pair = Process(0), Process(ma=-0.8), partial(Panel, units=2)
    engle_granger, slopes = on_pairs(ur.EngleGranger), (ur.RobustTrendSlope, ur.MannKendall)
    cases = [
        ("ADF", ur.ADF, "Size: real walks", REAL),
        ("ADF", ur.ADF, "Size: MA -0.8", hardest),
        *(("ADF", ur.ADF, f"Power: root {root}", Process(root)) for root in (0, 0.5, 0.8)),
        ("EngleGranger", engle_granger, "Size: real walks", pair(REAL)),
        ("EngleGranger", engle_granger, "Size: MA -0.8", pair(hardest)),
        ("EngleGranger", engle_granger, "Power: a white residual", Related(noise)),
        ("KPSS", ur.KPSS, "Size: root 0.8", Process(0.8, initial="stationary")),
        ("KPSS", ur.KPSS, "Power: a walk", Process()),
    ]
    for test in slopes:
        cases += [(test.__name__, test, "Size: real walks", REAL)]
        cases += [(test.__name__, test, "Size: MA -0.8", hardest)]
        cases += [(test.__name__, test, f"Power: a rise of {x}", Rising(x)) for x in (2, 4)]
    for name, test, case, process in cases:
        row, count = {"Test": name, "Process": case}, 1500 if test is ur.RobustTrendSlope else 4000
        for nobs in (30, 50, 100):
            default, robust = rates(test, process, nobs, count, SEED)
            strict = rates(test, process, nobs, count, SEED, robust="strict")[1]
            row[f"T = {nobs}"] = f"{default:.2f} / {robust:.3f} / {strict:.3f}"
        yield row


def real():
    quarterly = {test: partial(test, period=4) for test in (ur.HEGY, ur.OCSB, ur.CanovaHansen)}
    seasonal_walk = RealDynamics(period=4)
    families = [
        (UNIT_ROOT, REAL, RealDynamics(0.7), 1000),
        ([ur.KPSS, ur.LeybourneMcCabe], RealDynamics(0.5), REAL, 600),
        (SLOPE, REAL, Tilted(REAL, 0.5), 600),
        ([ur.HEGY, ur.OCSB], seasonal_walk, REAL, 400),
        ([ur.CanovaHansen], RealDynamics(0.5), seasonal_walk, 400),
        ([ur.TrendBreakTest], REAL, Tilted(REAL, 1, 0.5), 400),
        ([ur.GSADF], REAL, Bubble(0.02), 400),
        (RESIDUAL, Panel(REAL, 2), Related(RealDynamics(0.5), REAL), 1000),
        (PANEL, Panel(REAL), Panel(RealDynamics(0.8)), 200),
        ([ur.Hadri], Panel(RealDynamics(0.5)), Panel(REAL), 200),
    ]
    names, cells = [], []
    for tests, null, other, count in families:
        for test in tests:
            build = on_pairs(test) if test in RESIDUAL else quarterly.get(test, test)
            lengths = (25, 50, 100) if issubclass(test, ur.extend.PanelTest) else (50, 100, 200)
            names.append(test.__name__)
            cells += [(build, null, nobs, count) for nobs in lengths]
            cells.append((build, other, lengths[1], count // 4))
    found = iter(measured(cells))
    for name in names:
        yield {"Test": name} | {key: next(found) for key in ("Short", "Usual", "Long", "Power")}


def hardest():
    walk = Process()
    stationary, monthly = partial(Process, initial="stationary"), {"period": 12}
    panel_cases = {
        "MA -0.3": Panel(Process(ma=-0.3)),
        "MA -0.5": Panel(Process(ma=-0.5)),
        "Real dynamics and a factor": Panel(RealDynamics(factor=1)),
        "Power: root 0.9": Panel(Process(0.9)),
    }
    airline_cases = {f"Seasonal MA {ma}": Airline(ma) for ma in (-0.4, -0.6, -0.8)}
    airline_cases["Power: a fixed pattern"] = Airline(-1)
    airline_cases["Power: a seasonal root of 0.5"] = Process(0.5, period=12)
    groups = [
        *((test, {}, 50, 200, panel_cases) for test in PANEL),
        (ur.ImPesaranShin, {}, 50, 200, {"Volatility triples": Panel(Process(volatility=3))}),
        (ur.ImPesaranShin, {}, 50, 100, {"MA -0.5, 100 units": Panel(Process(ma=-0.5), 100)}),
        (ur.Hadri, {}, 50, 200, {f"Root {r}": Panel(stationary(r)) for r in (0.5, 0.8)}),
        (ur.Hadri, {}, 50, 200, {"Power: walks": Panel(walk)}),
        (ur.KPSS, {}, 100, 1000, {f"Root {r}": stationary(r) for r in (0.5, 0.8, 0.9)}),
        (ur.GSADF, {}, 100, 400, {f"AR {ar}": Process(ar=ar) for ar in (0.5, 0.8)}),
        (ur.GSADF, {}, 100, 400, {"A halt of 15": Halted(15)}),
        (ur.GSADF, {}, 100, 400, {"Volatility triples": Process(volatility=3)}),
        (ur.GSADF, {}, 100, 200, {f"Power: {r:.0%} growth": Bubble(r) for r in (0.01, 0.02)}),
        (ur.TrendBreakTest, {}, 100, 400, {"MA -0.8": Process(ma=-0.8)}),
        (ur.TrendBreakTest, {}, 100, 240, {"Power: slope changes by 1": Process(slope_change=1)}),
        (ur.HEGY, monthly, 144, 600, airline_cases),
    ]
    rows, cells = [], []
    for test, settings, nobs, count, cases in groups:
        build = partial(test, **settings)
        for name, process in cases.items():
            draws = count // 2 if name.startswith("Power") and test is not ur.HEGY else count
            rows.append({"Test": test.__name__, "T": nobs, "Process": name, "Draws": draws})
            cells.append((build, process, nobs, draws))
    for row, found in zip(rows, measured(cells), strict=True):
        yield row | {"Default / robust": found}


SECTIONS = [short_samples, real, hardest]
