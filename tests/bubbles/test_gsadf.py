"""The bubble tests against pyexuber and a plain loop."""

import numpy as np
import pandas as pd
import pytest
from support import (
    adf_regression,
    digits,
    margin,
    named_series,
    reference,
    rejection_rate,
    walks,
    words,
)

import unitroot_models as ur
from unitroot_models.power import Process


def with_bubble(root=1.06, seed=0):
    shocks, y = np.random.default_rng(seed).standard_normal(200), np.full(200, 100.0)
    for t in range(1, 200):
        y[t] = (y[99] if t == 125 else y[t - 1] * (root if 100 <= t < 125 else 1)) + shocks[t]
    return y


@pytest.mark.parametrize(
    ("name", "settings", "expected"), list(reference("seasonal_breaks_bubbles", "gsadf"))
)
def test_pyexuber(name, settings, expected):
    results = ur.GSADF(named_series(name), settings["lags"], min_rows=settings["min_rows"]).fit(
        reps=19
    )
    path = results.bsadf
    own = {
        "first": path.iloc[0],
        "last": path.iloc[-1],
        "mean": path.mean(),
        "argmax": path.idxmax() + 1,
    }
    assert results.statistics | {f"bsadf_{key}": x for key, x in own.items()} == digits(expected)


@pytest.mark.parametrize("lags", [0, 1])
def test_digits_survive_a_huge_bubble(lags):
    y = with_bubble(1.6)
    t = []
    for start in range(200 - 27 - lags):
        params, _, se = adf_regression(y[start:], lags, np.ones((200 - start, 1)))
        t.append(params[0] / se[0])
    assert ur.GSADF(y, lags).fit(reps=19).bsadf.iloc[-1] == pytest.approx(max(t), rel=1e-8)


def test_flat_stretches_are_skipped():
    y = walks(1, 150)[0]
    y[40:90] = y[40]
    assert np.isfinite(ur.GSADF(y).fit().statistic)


def test_episodes_are_dated_by_label():
    y = pd.Series(with_bubble(), pd.period_range("2000-01", periods=200, freq="M"))
    results = ur.GSADF(y).fit()
    (episode,) = results.episodes().itertuples()
    assert y.index[100] <= episode.start <= y.index[104]
    assert episode.end == y.index[124]
    assert "2010-05" in words(results)
    assert ur.GSADF(walks(1, 200)[0]).fit().episodes().empty


@pytest.mark.parametrize("nobs", [50, 110])
@pytest.mark.parametrize("statistic", ["gsadf", "sadf"])
def test_size_and_power(nobs, statistic):
    size = rejection_rate(ur.GSADF, Process(), nobs, statistic=statistic)
    assert size == pytest.approx(0.05, abs=margin(0.05, 2000, 20_000))
    assert rejection_rate(ur.GSADF, Process(1 + 4 / nobs), nobs, 300, statistic=statistic) > 0.7


@pytest.mark.slow
def test_the_bootstrap_withstands_rising_volatility():
    rising = Process(volatility=3)
    assert rejection_rate(ur.GSADF, rising, 100, 300) > 0.2
    size = rejection_rate(ur.GSADF, rising, 100, 200, inference="bootstrap", reps=99)
    assert size < 0.05 + margin(0.05, 200)
    assert ur.GSADF(with_bubble(1.02)).fit("bootstrap", 199).reject()


def test_conformance():
    ur.testing.check_test(ur.GSADF)


def test_hours_of_work_are_refused():
    with pytest.raises(ur.UnitRootError, match="limit is"):
        ur.GSADF(walks(1, 1_000_000)[0]).fit()
    with pytest.raises(ur.UnitRootError, match="limit is"):
        ur.GSADF(walks(1, 20_000)[0]).fit("bootstrap")


def test_early_turmoil_does_not_lower_the_threshold():
    model = ur.GSADF(Process(volatility=0.1, volatility_at=0.2).simulate(150))
    assert (model.fit("bootstrap", 99).threshold() >= model.fit().threshold()).all()
