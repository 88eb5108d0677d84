"""The short cuts that draws with many regressors take, against the full calculation."""

import numpy as np
import pytest

import unitroot_models as ur
from unitroot_models.breaks.counting import Counts
from unitroot_models.breaks.dating import Dating, shortest_regime
from unitroot_models.breaks.no_break import NoBreak
from unitroot_models.inference.robust.prior import WALKS, ArmaPrior, PriorPredictive
from unitroot_models.inference.robust.whittle import WhittleLikelihood
from unitroot_models.strategies.span import Span


def dating_on(x):
    span = Span(np.column_stack([np.ones(len(x)), x]), list(map(str, range(x.shape[1] + 1))))
    return Dating(span, None, shortest_regime(span, 0.15))


def regressors(kind, count=10, nobs=110):
    x = np.random.default_rng(0).standard_normal((nobs, count))
    if kind == "events":
        x[:, :2] = np.arange(nobs)[:, None] == [5, 60]
    return x.cumsum(axis=0) if kind == "walks" else x


@pytest.mark.parametrize("kind", ["noise", "walks", "events"])
def test_the_reduced_likelihoods_are_a_close_lower_bound(kind):
    dating, rng = dating_on(regressors(kind)), np.random.default_rng(1)
    priors = ArmaPrior.against_unit_root(dating.span), WALKS
    y = np.vstack([PriorPredictive(prior).draw(110, rng, 6) for prior in priors])
    full, reduced = (Counts.weigh(y, dating, 2, reduced=each) for each in (False, True))
    loss = (full.logs - reduced.logs)[..., 1:]
    assert loss.min() > -1e-6
    assert 0 < loss.mean() < 0.02 * full.log_odds(False)[:, 0].std()


def test_the_restricted_likelihood_follows_from_the_profile():
    whittle = WhittleLikelihood(WALKS.models, dating_on(regressors("walks")).span.basis)
    y = np.random.default_rng(2).standard_normal((3, 110))
    found = whittle.restricted(whittle.log_likelihoods(y, profile=True))
    assert found == pytest.approx(whittle.log_likelihoods(y))


def test_more_draws_extend_the_earlier_ones():
    null = NoBreak(dating_on(regressors("noise", 1, 30)), 2, 0.15, 0)
    afresh, extended = null.draw(True, 200), null.draw(True, 200, null.draw(True, 100))
    assert all(np.array_equal(extended[name], afresh[name]) for name in afresh)


@pytest.mark.parametrize(("pvalue", "draws"), [(0.5, 100), (0.1, 400), (0.05, 1600), (0.002, 400)])
def test_only_a_large_pvalue_rests_on_the_first_look(monkeypatch, pvalue, draws):
    asked = []

    def uniform(self, unit_root, count, earlier):
        asked.append(count)
        return {"default, 2, stationary": -np.arange(1, count + 1) / (count + 1)}

    monkeypatch.setattr(NoBreak, "draw", uniform)
    monkeypatch.setattr("unitroot_models.breaks.no_break.cached", lambda key, compute: compute())
    found = NoBreak(dating_on(regressors("noise")), 2, 0.15, 0).pvalue(-pvalue, False, 0.05)
    assert found == pytest.approx(pvalue, abs=1 / draws)
    assert max(asked) == draws


def test_hours_of_draws_are_refused():
    null = NoBreak(dating_on(regressors("noise", 120, 1210)), 2, 0.15, 0)
    with pytest.raises(ur.UnitRootError, match=r"would take hours.*Use fewer regressors"):
        null.pvalue(0.0, False, 0.05)
