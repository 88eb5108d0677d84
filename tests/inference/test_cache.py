"""What was simulated under one setting never serves another."""

import numpy as np
import pytest
from support import VonNeumann, walks

import unitroot_models as ur
from unitroot_models.inference import cache


def fresh(fit):
    cache.forget()
    return fit()


def test_a_lag_rule_with_a_class_attribute():
    class Penalised(ur.LagSelector):
        penalty = 6

        def criterion(self, search):
            return np.log(search.sigma2) + self.penalty * search.lags / search.nobs

    def fit():
        return ur.ADF(walks(1, 60)[0], "ct", Penalised()).fit(reps=2000).critical_values

    before = fit()
    Penalised.penalty = 2
    assert before != fit() == fresh(fit)


def test_a_closure(walk):
    shift = [0]

    class Closure(VonNeumann):
        def compute_statistic(self, y):
            return super().compute_statistic(y) + shift[0]

    before = Closure(walk).fit(reps=999).critical_values["5%"]
    shift[0] = 10
    assert Closure(walk).fit(reps=999).critical_values["5%"] == pytest.approx(before + 10)


@pytest.mark.parametrize(
    "build",
    [
        ur.VogelsangTrendSlope,
        ur.CanjelsWatsonTrendSlope,
        ur.RobustTrendSlope,
        lambda y, trend: ur.DFGLS(y, trend, c="optimal"),
    ],
)
def test_terms_with_a_class_attribute(build):
    class Kink(ur.Deterministics):
        at = 10

        def design(self, nobs):
            return np.maximum(np.arange(nobs) - self.at, 0)

    def fit():
        y = ur.power.Process(0.6).simulate(80)
        results = build(y, ur.LinearTrend() + Kink()).fit(reps=999)
        return results.statistic, results.pvalue

    before = fit()
    Kink.at = 60
    assert before != fit() == fresh(fit)


class Counted(VonNeumann):
    series = 0

    def __init__(self, endog, scale=1):
        super().__init__(endog)
        self.scale = scale

    def compute_statistic(self, y):
        Counted.series += len(y)
        return self.scale * super().compute_statistic(y)


def test_one_call_simulates_once():
    Counted.series = 0
    Counted.fit_many(walks(30, 50).T, reps=999)
    assert 999 < Counted.series < 2 * 999


def test_a_promise_lets_fits_share_and_is_not_inherited(walk):
    class Promised(ur.UnitRootTest):
        self_contained = True
        tail, vectorized = "right", True
        compute_statistic = VonNeumann.compute_statistic

    def shares(build):
        return build(walk).null_distribution(reps=99) is build(-walk).null_distribution(reps=99)

    assert shares(Promised)
    assert not shares(type("Child", (Promised,), {}))
    assert not shares(lambda y: Promised(y, lags=type("Rule", (ur.BIC,), {})()))


def test_the_store_is_bounded():
    cache.cached("first", lambda: 1)
    cache.cached("heavy", lambda: 2, weight=cache._CAPACITY)
    assert cache.cached("first", lambda: 3) == 3


def test_later_fits_repeat_only_a_few_draws(walk):
    first = Counted(walk, 3).fit()
    Counted.series = 0
    assert Counted(-walk, 3).fit().null_distribution is first.null_distribution
    assert 200 < Counted.series < 300


@pytest.mark.parametrize("change", ["tail", "null_process", "rare"])
def test_a_kept_distribution_is_checked_before_it_is_used(walk, change):
    class Changing(VonNeumann):
        ceiling = np.inf

        def compute_statistic(self, y):
            return np.minimum(super().compute_statistic(y), self.ceiling)

    def critical():
        return Changing(walk).fit(reps=999).critical_values

    before = critical()
    name, value = {
        "tail": ("tail", "left"),
        "null_process": ("null_process", ur.extend.RandomWalk(ma=0.2)),
        "rare": ("ceiling", before["5%"]),
    }[change]
    setattr(Changing, name, value)
    assert before != critical() == fresh(critical)
