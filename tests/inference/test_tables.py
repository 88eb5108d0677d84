"""Every shipped table, at every length: its size at three levels, its power, and its source."""

import numpy as np
import pytest
from scipy.stats import betabinom, binom
from support import walks

import unitroot_models as ur
from unitroot_models.inference.null import tables
from unitroot_models.make_tables import FAMILIES
from unitroot_models.power import Process

LEVELS = np.array([0.05, 0.01, 0.001])
# There are some 20,000 comparisons, so each may fail by chance only this often.
CHANCE = 1e-7
# The quick suite has every length of these families up to 100, and two of each other.
QUICK = ("unit_root", "stationarity", "quarterly", "nonlinear")


def lengths():
    for name, family in FAMILIES.items():
        of_no_test = name in ("medians", "bayes_factor") or not family.tests
        for j, nobs in enumerate(() if of_no_test else family.lengths):
            quick = nobs <= 100 if name in QUICK else j in (0, len(family.lengths) // 3)
            yield pytest.param(name, nobs, marks=[] if quick else pytest.mark.slow)


def alternative(procedure, rng, count):
    """Series that plainly contradict the null."""
    test, nobs = procedure.test, procedure.nobs
    if isinstance(test, ur.extend.CointegrationTest):
        y = procedure.null_process.draw(nobs, rng, count)
        y[:, 0] = y[:, 1:].sum(axis=1) + rng.standard_normal((count, nobs))
        return y
    shifts = getattr(test, "break_in", None) == "level"
    process = {
        "explosive": Process(1 + 8 / nobs),
        "break": Process(0, **{"level_shift" if shifts else "slope_change": 8}),
        "seasonal walk": Process(period=getattr(test, "period", 1)),
    }.get(test.against, Process() if test.null == "stationary" else Process(0))
    return process.draw(nobs, rng, count)


def rejections(procedure, y):
    options = ur.extend.FitOptions.check()
    pvalues = procedure.pvalues(y, procedure.evaluate(y), options)
    return (pvalues[:, None] < LEVELS).sum(axis=0)


@pytest.mark.parametrize(("name", "nobs"), list(lengths()))
def test_size_and_power(name, nobs):
    family, rng, count = FAMILIES[name], np.random.default_rng(nobs), 2000
    for procedure in family.procedures(nobs):
        draws = family.draws_at(nobs)
        # How many new draws pass a quantile that was itself estimated.
        chance = betabinom(count, LEVELS * draws, (1 - LEVELS) * draws)
        found = rejections(procedure, procedure.null_process.draw(nobs, rng, count))
        assert (chance.sf(found - 1) > CHANCE).all(), procedure.table
        if len(procedure.cases) == 1:  # the least favourable of several nulls is conservative
            assert (chance.cdf(found) > CHANCE).all(), procedure.table
        found = rejections(procedure, alternative(procedure, rng, 500))
        better_than_chance = binom.sf(found - 1, 500, LEVELS) < 0.001
        # A seasonal pattern cannot be told from a seasonal root in under five years.
        if nobs >= 5 * getattr(procedure.test, "period", 1):
            assert better_than_chance[: 3 if nobs >= 200 else 1].all(), procedure.table
        assert nobs < 100 or found[0] > 0.4 * 500, procedure.table


def test_the_tables_are_small_and_used():
    assert sum(path.stat().st_size for path in tables.FOLDER.glob("*.npz")) < 7e6
    y = walks(1, 123)[0]
    for name, family in FAMILIES.items():
        for test in family.tests:
            assert "(table" in test(ur.extend.Sample.read(y)).null_distribution().description, name
        for test in family.limits:
            assert "(table" in test(y).null_distribution("asymptotic").description


COSTLY = ("unit_root", "bayes_factor", "break_odds", "bubbles", "trend_break", "monthly")
COSTLY += ("bai_perron", "panel_moments")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in COSTLY)) for name in FAMILIES]
)
def test_the_generator_reproduces_the_shortest_length(name):
    nobs = FAMILIES[name].lengths[0]
    with np.load(tables.FOLDER / f"{name}.npz") as shipped:
        for member, row in FAMILIES[name].at_length(nobs).items():
            np.testing.assert_allclose(row, shipped[member][0], rtol=1e-4, atol=1e-6)
