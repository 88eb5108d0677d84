"""Size and power of the tests for one change point."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from hard_cases import RealDynamics, rates
from rates import SEED

import unitroot_models as ur
from unitroot_models.power import Process

LENGTHS, DRAWS, REGRESSORS = (30, 50, 100), 2000, 5


@dataclass(frozen=True)
class Shifted:
    """White noise whose mean rises by one standard deviation at mid-sample."""

    def draw(self, nobs, rng, count):
        return rng.standard_normal((count, nobs)) + (np.arange(nobs) >= nobs // 2)


def with_regressor(process, nobs, robust):
    """Return SupF's rates on average over some AR(0.5) regressors."""
    xs = Process(0.5, initial="stationary").simulate(nobs, REGRESSORS, rng=SEED - 1)
    found = [
        rates(partial(ur.SupF, x=x), process, nobs, DRAWS // REGRESSORS, SEED + j, robust=robust)
        for j, x in enumerate(xs)
    ]
    return np.mean(found, axis=0)


def change_points():
    """Percentages at each of `LENGTHS` that the default rejects, or that are confirmed."""
    cases = [
        ("White noise", Process(0), False),
        *((f"AR {root}", Process(root, initial="stationary"), False) for root in (0.5, 0.8)),
        ("Real dynamics, root 0.5", RealDynamics(0.5), False),
        ("Real walks, confirmed", RealDynamics(), True),
        ("Shift of 1 s.d.", Shifted(), False),
        ("The same, confirmed", Shifted(), True),
    ]
    tests = {
        test.__name__: partial(rates, test, count=DRAWS, seed=SEED)
        for test in (ur.Pettitt, ur.SNHT, ur.Buishand, ur.SupF)
    } | {"SupF with x": with_regressor}
    for name, process, robust in cases:
        row = {"Series": name}
        for label, measure in tests.items():
            shares = (measure(process, nobs, robust=robust)[int(robust)] for nobs in LENGTHS)
            row[label] = " / ".join(f"{100 * share:.{int(share < 0.2)}f}" for share in shares)
        yield row


SECTIONS = [change_points]
