"""Johansen's summary tells the story of its `finding`."""

import numpy as np
from support import words

import unitroot_models as ur


def test_a_conditional_finding_reads_as_one():
    draws = ur.extend.RandomWalk(ma=-0.8).draw(100, np.random.default_rng(1), 12)
    drifting = (1 + np.random.default_rng(0).standard_normal((100, 2))).cumsum(axis=0)
    fits = [ur.Johansen(y).fit(reps=99) for y in (*draws.reshape(6, 2, 100).mT, drifting)]
    conditional = [fit for fit in fits if fit.finding == "conditional"]
    assert len(conditional) >= 2
    assert fits[-1] in conditional
    for fit in conditional:
        assert "finding is conditional" in words(fit)
        assert "no finding" not in words(fit)
        if 0 < fit.rank < 2:
            assert f"{fit.cointegrating_vectors.iloc[:2, 0].min():.4f}" in words(fit)
    assert any(fit.rank == 1 for fit in conditional)
