"""Time and memory beside arch and statsmodels, in one run, on one thread."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import platform
import subprocess
import sys
import warnings
from functools import partial
from importlib.metadata import version
from itertools import count

import jobs
import numpy as np
import pages
import pandas as pd
from arch import unitroot as arch
from clock import duration, each, peak, peer, row, seconds

import unitroot_models as ur
from unitroot_models.inference import cache
from unitroot_models.power import Process

warnings.simplefilter("ignore")
WALKS = Process().simulate(250, 10_000)


def ours(test, y, **options):
    return test(y, trend="ct", **options).fit().pvalue


def start(module):
    return seconds(partial(subprocess.run, [sys.executable, "-c", f"import {module}"], check=True))


def machine():
    packages = ("numpy", "pandas", "statsmodels", "arch")
    yield {
        "Machine": f"{platform.machine()}, {os.cpu_count()} cores",
        "Python": platform.python_version(),
        **{package: version(package) for package in packages},
    }


def single():
    series = WALKS[:200]
    for name in ("ADF", "DFGLS"):
        yield row(name, each(partial(ours, getattr(ur, name)), series), peer(name, series))
    theirs = each(lambda y: arch.ZivotAndrews(y, method="bic").pvalue, series[:30])
    yield row("ZivotAndrews", each(partial(ours, ur.ZivotAndrews), series), theirs)
    yield row("Starting Python and importing", start("unitroot_models"), start("arch.unitroot"))


def simulated():
    unit, y, fresh = peer("DFGLS", WALKS[:200]), WALKS[0], count()
    correlated = Process(0.95, ar=[0.4, 0.2]).simulate(250, 50)
    tasks = {
        "First `DFGLS` fit at an unusual `c`": lambda: ours(ur.DFGLS, y, c=-20 - next(fresh)),
        "The same, asymptotic": lambda: ur.DFGLS(y, "ct", c=-20 - next(fresh)).fit("asymptotic"),
        "First `ERSPointOptimal` fit with a break": lambda: ur.ERSPointOptimal(
            y, ur.LinearTrend() + ur.LevelShift(99 + next(fresh))
        ).fit(),
        "`DFGLS` with MAIC, 1,999 bootstrap draws": lambda: ur.DFGLS(y, "ct", "maic").fit(
            "bootstrap"
        ),
        "`rho_conf_int`": ur.ADF(y, "ct").fit().rho_conf_int,
    }
    times = {task: seconds(function, repeat=3) for task, function in tasks.items()}
    robust = lambda y: ur.DFGLS(y, "ct").fit(robust=True)  # noqa: E731
    times["`DFGLS`, robust"] = each(robust, Process(0.85).simulate(250, 50))
    times["The same when volatility triples"] = each(
        robust, Process(0.85, volatility=3).simulate(250, 20)
    )
    times["`RobustTrendSlope`, AR(3) errors"] = each(partial(ours, ur.RobustTrendSlope), correlated)
    times["`analyze`"] = each(ur.analyze, WALKS[:20], repeat=2)
    for task, time in times.items():
        yield {"Task": task, "Time": duration(time), "In arch DF-GLS fits": f"{time / unit:.1f}"}


def many():
    frame = pd.DataFrame(WALKS.T)
    starts = np.random.default_rng(0).integers(0, 150, len(WALKS))
    ragged = frame.mask(np.arange(250)[:, None] < starts)
    long = Process().simulate(10_000)
    for name in ("ADF", "DFGLS"):
        test, loop = getattr(ur, name), peer(name, WALKS[:300])
        for n_jobs in (1, 2):
            own = seconds(partial(test.fit_many, frame, trend="ct", n_jobs=n_jobs))
            yield row(f"{name}, 10,000 series, n_jobs={n_jobs}", own, loop * len(WALKS))

        def cold(test=test):
            cache.forget()
            test.fit_many(ragged, trend="ct")

        uneven = peer(name, [y[start:] for y, start in zip(WALKS[:300], starts, strict=False)])
        yield row(f"{name}, 10,000 series of 101 to 250", seconds(cold), uneven * len(WALKS))
        rolling = seconds(partial(test.rolling, long, 250, trend="ct"))
        yield row(f"{name}, 9,751 rolling windows", rolling, loop * 9751)


def scaling():
    for series in (10_000, 100_000):
        frame = pd.DataFrame(Process().simulate(250, series).T)
        fit = partial(ur.DFGLS.fit_many, frame, trend="ct")
        time = duration(seconds(fit, repeat=3) / series)
        yield {
            "Series": f"{series:,}",
            "Time a series": time,
            "Peak extra memory": f"{peak(fit) / 1e6:.0f} MB",
        }


def long():
    for name in ("ADF", "DFGLS"):
        for nobs in (10**6, 10**7):
            y, lags = Process().simulate(nobs), int(12 * (nobs / 100) ** 0.25)
            fit = partial(ours, getattr(ur, name), y)
            own = seconds(fit, repeat=2)
            yield {
                "Test": name,
                "Length": f"{nobs:,}",
                "Time": duration(own),
                "Times as fast as arch": f"{peer(name, [y], 1) / own:.0f}"
                if nobs == 10**6
                else "not run",
                "ns per point and lag": f"{1e9 * own / nobs / lags:.2f}",
                "Peak extra memory, in series": f"{peak(fit) / y.nbytes:.1f}",
            }


if __name__ == "__main__":
    pages.main(__doc__, [machine, single, simulated, many, scaling, long, *jobs.SECTIONS])
