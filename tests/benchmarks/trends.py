"""Mann-Kendall and find_breaks: size, power and coverage."""

import numpy as np
import pandas as pd
from hard_cases import RealDynamics, Rising, Tilted, rates
from rates import SEED, pair

import unitroot_models as ur
from unitroot_models.display.formatting import begun
from unitroot_models.inference.robust.prior import WALKS, PriorPredictive
from unitroot_models.power import Process
from unitroot_models.trend.kendall import false_trends, null
from unitroot_models.trend.kendall.score import CorrectedScore, KendallScore


def mann_kendall():
    cases = {f"Root {root:g}": (Process(root), 0) for root in (0, 0.5, 0.8, 0.9)}
    cases |= {f"Real dynamics, root {root:g}": (RealDynamics(root), 0) for root in (0, 0.5, 0.8)}
    cases |= {"Random walk": (Process(), 0), "Real dynamics, unit root": (RealDynamics(), 0)}
    cases |= {
        f"Power: root {root:g}, slope {slope:g}": (Process(root), slope)
        for root, slope in ((0, 0.02), (0, 0.05), (0.5, 0.05))
    }
    for name, (process, slope) in cases.items():
        found = {"Process": name}
        for nobs in (50, 100):
            y = Tilted(process, slope).draw(nobs, np.random.default_rng(SEED), 4000)
            table = ur.MannKendall.fit_many(y.T).to_frame()
            found[f"Classic, T = {nobs}"] = (table["classic_pvalue"] < 0.05).mean()
            found[f"Default, T = {nobs}"] = (table["pvalue"] < 0.05).mean()
            covers = (table["lower"] <= slope) & (slope <= table["upper"])
            found[f"Coverage, T = {nobs}"] = covers.mean()
        yield found


def corrected_pvalues(y):
    """Return a stack's p-values by each measured correction, and by the default under None."""
    found = KendallScore.of(ur.MannKendall(y[0]).evaluate(y))
    forms = list(filter(None, false_trends.PERCENTAGES))
    scores = CorrectedScore.each_of(forms, found, found.corrected_by(forms[0]).corrected.slopes)
    pvalues = {None: found.pvalues(found.posterior.default())}
    return pvalues | {x.correction: x.score.pvalues(null.CLASSIC) for x in scores}


def corrected_rates(process, nobs, count):
    """Return how often each rejects at 5%. A negative variance does not reject."""
    y = process.draw(nobs, np.random.default_rng(SEED), count)
    parts = list(map(corrected_pvalues, np.split(y, count // 500)))
    return {form: np.mean([part[form] < 0.05 for part in parts]) for form in parts[0]}


def by_correction(columns):
    for form in false_trends.PERCENTAGES:
        name = begun(form.label) if form else "Default"
        yield {"Test": name} | {title: cell(form) for title, cell in columns.items()}


def kendall_false_trends():
    """The percentages that a summary quotes, which are kept in trend/kendall/false_trends.py."""

    def column(nobs):
        found = [corrected_rates(Process(root), nobs, 10_000) for root in (0, 0.5)]
        return lambda form: " / ".join(f"{100 * each[form]:.0f}" for each in found)

    yield from by_correction({f"T = {nobs:,}": column(nobs) for nobs in false_trends.LENGTHS})


def kendall_corrections():
    """Size, and power against a rise of 2.5 s.d. of the shocks over the sample."""

    def column(process, nobs):
        size, power = (
            corrected_rates(Tilted(process, rise / nobs), nobs, 4000) for rise in (0, 2.5)
        )
        return lambda form: pair(size[form], power[form])

    noises = {"White": Process(0), "Root 0.5": Process(0.5), "Real": RealDynamics(0.5)}
    yield from by_correction(
        {f"{name}, T = {n}": column(noise, n) for name, noise in noises.items() for n in (30, 50)}
    )


def kendall_prior():
    """Size on the prior's own walks, and power, at several prior probabilities of a unit root."""
    chosen = null.UNIT_ROOT_PROBABILITY
    for probability in (0.7, chosen, 0.95):
        null.UNIT_ROOT_PROBABILITY = probability
        found = {"Prior probability": f"{probability:g}"}
        for nobs in (30, 50, 100):
            processes = PriorPredictive(WALKS), Rising(4)
            found[f"T = {nobs}"] = pair(
                *(rates(ur.MannKendall, p, nobs, 4000)[1] for p in processes)
            )
        yield found
    null.UNIT_ROOT_PROBABILITY = chosen


def false_breaks():
    t, rng = np.arange(100), np.random.default_rng(SEED)
    late, middle = t >= 50, (t >= 33) & (t < 67)
    noises = {
        "AR 0.5": Process(0.5),
        "AR 0.8": Process(0.8),
        "Real dynamics, root 0.5": RealDynamics(0.5),
        "Real dynamics, unit root": RealDynamics(),
    }

    def line(name, search, count, tables):
        found = pd.concat([table.to_frame() for table in tables])
        return {"Process": name, "Breaks in": search, "Series": f"{len(found):,}"} | {
            "Any break": (found["count"] > 0).mean(),
            "Confirmed": (found["finding"] == "confirmed").mean(),
            "Right count": (found["count"] == count).mean(),
        }

    def of_series(name, process, signal, count, trend, draws):
        y = process.draw(100, rng, draws) + signal
        search = {"c": "mean", "ct": "trend"}[trend]
        return line(name, search, count, [ur.find_breaks(y.T, trend=trend, period=1)])

    def of_regressions(name, process, change):
        tables = (
            ur.find_breaks((process.draw(100, rng, 100) + change * late * x).T, x=x, trend="c")
            for x in regressors
        )
        return line(name, "regression", change, tables)

    yield of_series("White noise, shift of 1", Process(0), late, 1, "c", 300)
    yield of_series("White noise, up 1.5 and back", Process(0), 1.5 * middle, 2, "c", 300)
    yield of_series("White noise, change of 0.1", Process(0, slope_change=0.1), 0, 1, "ct", 300)
    yield of_series("Walk, change of 1", Process(slope_change=1), 0, 1, "ct", 100)
    regressors = Process(0.5).draw(100, rng, 2)
    yield of_regressions("AR 0.5, change of 1", Process(0.5), 1)
    for name, process in noises.items():
        walks = "unit root" in name
        yield of_series(name, process, 0, 0, "c", 600 if walks else 300)
        yield of_series(name, process, 0, 0, "ct", 400 if walks else 100)
    for name in ("AR 0.8", "Real dynamics, unit root"):
        yield of_regressions(name, noises[name], 0)


SECTIONS = [mann_kendall, kendall_false_trends, kendall_corrections, kendall_prior, false_breaks]
