"""Users' subclasses, and the conformance suite."""

import numpy as np
import pytest
from support import ALL_TESTS, VonNeumann, statistic

import unitroot_models as ur


class OneAtATime(ur.UnitRootTest):
    def compute_statistic(self, y):
        assert y.ndim == 1
        y -= y[0]
        u = self.trend.detrend(y)
        return np.corrcoef(u[1:], u[:-1])[0, 1]


class Powered(VonNeumann):
    def __init__(self, endog, exponent=1, **options):
        super().__init__(endog, **options)
        self.exponent = exponent

    def compute_statistic(self, y):
        return super().compute_statistic(y) ** np.sum(self.exponent)


@pytest.mark.parametrize("test", [*ALL_TESTS, VonNeumann, OneAtATime, Powered])
def test_conformance(test):
    ur.testing.check_test(test)


@pytest.mark.parametrize(
    ("members", "check"),
    [
        ({"tail": "left"}, "size and power"),
        ({"compute_statistic": lambda self, y: np.diff(y).var(axis=-1)}, "scale"),
        (
            {"compute_statistic": lambda self, y: np.diff(y).var(axis=-1) / (y**2).mean(axis=-1)},
            "trend",
        ),
        ({"compute_statistic": lambda self, y: y.var(axis=-1) / y.var()}, "stacking"),
        ({"compute_statistic": lambda self, y: y.var()}, "one real number"),
        (
            {"compute_statistic": lambda self, y: np.random.default_rng().random(len(y))},
            "repeatability",
        ),
    ],
)
def test_the_suite_catches_faults(members, check):
    with pytest.raises(AssertionError, match=check):
        ur.testing.check_test(type("Faulty", (VonNeumann,), members))


@pytest.mark.parametrize("wrap", [int, lambda x: [x], lambda x: np.array([x])])
def test_own_settings_never_share_a_distribution(walk, wrap):
    one, two = (Powered(walk, wrap(exponent)).fit(reps=999) for exponent in (1, 2))
    assert two.critical_values["5%"] == pytest.approx(one.critical_values["5%"] ** 2)


def test_a_subclass_of_a_built_in_does_not_use_its_table(walk):
    class Doubled(ur.ADF):
        def compute_statistic(self, y):
            return 2 * super().compute_statistic(y)

    doubled, plain = Doubled(walk).fit(reps=199), ur.ADF(walk).fit(reps=199)
    assert doubled.statistic == 2 * plain.statistic
    assert doubled.pvalue == pytest.approx(plain.pvalue)


def test_a_statistic_with_units_warns(walk):
    faulty = type("Faulty", (VonNeumann,), {"compute_statistic": lambda self, y: y.var(axis=-1)})
    with pytest.warns(ur.UnitRootWarning, match="units"):
        faulty(walk).fit(reps=99)


def test_own_strategies(walk):
    class Step(ur.Deterministics):
        def design(self, nobs):
            return np.arange(nobs) >= nobs // 2

    class BIC(ur.LagSelector):  # named like ours, to be told apart from it
        def criterion(self, search):
            return np.broadcast_to(np.abs(search.lags - 3.0), search.rss.shape)

    class Plain(ur.LongRunVariance):
        def estimate(self, u):
            return (u**2).mean(axis=-1)

    own = ur.DFGLS(walk, ur.Constant() + Step(), BIC()).fit(reps=999)
    built_in = ur.DFGLS(walk, ur.Constant() + ur.LevelShift(60), 3).fit(reps=999)
    assert (own.statistic, own.pvalue) == pytest.approx((built_in.statistic, built_in.pvalue))
    assert "simulated" in ur.ADF(walk, lags=BIC()).null_distribution().description
    assert BIC().select(walk) == 3
    assert statistic(ur.KPSS(walk, long_run_variance=Plain())) == pytest.approx(
        statistic(ur.KPSS(walk, lags=0))
    )


def test_models_do_not_change(walk):
    model = ur.DFGLS(walk)
    for name in ("trend", "lags", "c", "endog"):
        with pytest.raises(AttributeError):
            setattr(model, name, 1)
