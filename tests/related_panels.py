"""Simulated panels of a series and its regressor, and what the tests for cointegration find.

The tests and the accuracy benchmarks share them. Draws are shaped (draw, unit, variable, time).
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from hard_cases import Panel, RealDynamics
from scipy import stats

import unitroot_models as ur
from unitroot_models.panel.relations import estimators, inference
from unitroot_models.power import Process

TESTS = [ur.Pedroni, ur.Kao, ur.Westerlund]


@dataclass(frozen=True)
class Unrelated:
    """Every y and x follows `process`, and shares any factor of it."""

    process: object = Process()

    def draw(self, units, nobs, rng, count):
        return Panel(self.process, 2 * units).draw(nobs, rng, count).reshape(count, units, 2, nobs)


@dataclass(frozen=True)
class Cointegrated:
    """``y - x`` follows `residual` in a `share` of the units, and in the others what x follows."""

    residual: object
    x: object = Process()
    share: float = 1.0

    def draw(self, units, nobs, rng, count):
        x, e, other = (
            Panel(each, units).draw(nobs, rng, count) for each in (self.x, self.residual, self.x)
        )
        related = np.arange(units)[:, None] < np.ceil(self.share * units)
        return np.stack([x + np.where(related, e, other), x], axis=2)


@dataclass(frozen=True)
class Confounded:
    """A mean slope of 1 and deviations of root 0.8, with what can bias an estimate of it."""

    #: The standard deviation of the slopes, and the correlation of x's change with the shock.
    spread: float = 0.0
    correlation: float = 0.0
    #: The size of a factor in each one's shocks, and of one walk in both x and the deviation.
    factor: float = 0.0
    walk: float = 0.0

    def draw(self, units, nobs, rng, count):
        def common(size, factors):
            loadings = size * rng.uniform(0.5, 1.5, (2, count, units, 1))
            return loadings * rng.standard_normal((factors, count, 1, nobs))

        change, shock = rng.standard_normal((2, count, units, nobs)) + common(self.factor, 2)
        shock = self.correlation * change + np.sqrt(1 - self.correlation**2) * shock
        e, x = common(self.walk, 1).cumsum(axis=-1)
        e, x = e + ur.extend.FirstOrder(0.8).paths(shock), x + change.cumsum(axis=-1)
        return np.stack([rng.normal(1, self.spread, (count, units, 1)) * x + e, x], axis=2)


REAL = RealDynamics()


def long_frame(panel):
    """Return one draw with a (unit, year) index, and the columns y, x, x2 and so on."""
    units, variables, nobs = panel.shape
    index = pd.MultiIndex.from_product(
        [[f"u{i}" for i in range(units)], range(1900, 1900 + nobs)], names=["unit", "year"]
    )
    names = ["y", "x", *(f"x{j}" for j in range(2, variables))]
    return pd.DataFrame(panel.swapaxes(1, 2).reshape(-1, variables), index, names)


def model_of(test, panel, *args, **options):
    frame = long_frame(panel)
    return test(frame, "y", list(frame.columns[1:]), *args, **options)


def rejections(draws, resamples=39, tests=TESTS, **options):
    """Return each test's shares of published, default and confirmed rejections at 5%.

    The tests share each draw's few resamples, which are exact at 5% but cost some power.
    """
    models = [model_of(test, draws[0], **options) for test in tests]
    procedures, first = [model.as_procedure() for model in models], models[0]
    stacks, rng = draws.reshape(len(draws), 1, -1, draws.shape[-1]), np.random.default_rng(0)

    def statistic(procedure, y):
        found = procedure.statistics(y)
        return found[procedure.deciding(found)]

    def resampled(y):
        paths = first.bootstrap_process(y).draw(first.nobs, rng, resamples)
        below = [np.sum(statistic(each, paths) <= statistic(each, y)) for each in procedures]
        return (np.array(below) + 1) * 20 <= resamples + 1

    default = np.array([resampled(y) for y in stacks])
    pvalues = inference.unit_pvalues(draws, first.cohorts, ur.extend.FitOptions.check())
    z = inference.combined_z(draws, first.cohorts, pvalues)
    shares = {}
    for model, rejected in zip(models, default.T, strict=True):
        paper = model.as_procedure(published=True)
        published = paper.pvalues(stacks[:, 0], None, ur.extend.FitOptions.check("published"))
        found = published < 0.05, rejected, rejected & (stats.norm.cdf(z) < 0.05)
        shares[type(model)] = np.mean(found, axis=1)
    return shares


def coverage(draws, method):
    """Return the share of 95% intervals that hold a slope of 1."""
    model, covered = model_of(ur.Pedroni, draws[0]), []
    for panel in draws:
        stack = panel.reshape(model._data.stack.shape)
        data = replace(model._data, stack=stack, units=np.ones(stack.shape[1]))
        with np.errstate(all="ignore"):
            found = estimators.estimate(data, model.cohorts, method, 0)
        covered.append(abs(found.coef[0] - 1) <= found.reach(0.05)[0])
    return float(np.mean(covered))
