"""Granger's test confirms nothing that an omitted term explains, and names lags that it missed."""

import re

import numpy as np
import pandas as pd
import pytest
from support import margin, words

import unitroot_models as ur
from unitroot_models.power import Process

T = np.arange(300)
QUARTERS = pd.period_range("1950Q1", periods=300, freq="Q")
SHARED = {"trend": 0.03 * T, "shift": 4.0 * (T >= 140), "season": 3.0 * (T % 4 == 0)}


def unrelated(term, seed):
    y, x = Process(0.5).simulate(300, 2, rng=seed) + SHARED[term]
    return pd.Series(y, QUARTERS, name="y"), pd.Series(x, QUARTERS, name="x")


@pytest.mark.parametrize("term", SHARED)
def test_a_shared_term_is_named_with_its_remedy(term):
    fits = [ur.GrangerCausality(*unrelated(term, seed)).fit(reps=99) for seed in range(20)]
    findings = [results.finding for results in fits]
    assert findings.count("confirmed") / 20 < 0.05 + margin(0.05, 20)
    seed = findings.index("conditional")
    text = words(fits[seed])
    assert re.search(f"A {term}.* that the series share could also have done this", text)
    terms = eval(re.search(r"conditional. Add (.*?) to the trend", text)[1], vars(ur))
    cured = ur.GrangerCausality(*unrelated(term, seed), ur.Constant() + terms).fit(reps=99)
    assert cured.pvalue == pytest.approx(fits[seed].robust_pvalue)


def test_a_true_effect_beside_a_trend_is_confirmed():
    y, x = unrelated("trend", 0)
    assert ur.GrangerCausality(y + 0.5 * x.shift(), x).fit(reps=199).finding == "confirmed"


@pytest.mark.parametrize("inference", ["bootstrap", "asymptotic"])
def test_a_table_has_the_findings_of_the_single_fits(inference):
    frame = pd.DataFrame((Process(0.5).simulate(300, 3, rng=1) + SHARED["trend"]).T)
    table = ur.GrangerCausality.fit_pairs(frame, inference=inference, reps=99)
    assert table.finding.tolist() == [table[pair].finding for pair in table]
    assert "conditional" in table.finding.tolist()


@pytest.mark.parametrize(("lag", "freq"), [(7, "D"), (7, None), (24, "h")])
def test_the_lag_that_would_find_it(lag, freq):
    noise, x = np.random.default_rng(0).standard_normal((2, 400 + lag))
    frame = pd.DataFrame({"y": x[:-lag] + noise[lag:], "x": x[lag:]})
    if freq:
        frame.index = pd.date_range("2020", periods=400, freq=freq)
    results = ur.GrangerCausality(frame["y"], frame["x"]).fit(reps=99)
    assert results.finding == "none"
    assert "weak effect" not in words(results)
    assert next(c for c in results.cautions if c.kind == "lags").endswith(f"Pass lags={lag}.")
    assert ur.GrangerCausality(frame["y"], frame["x"], lags=lag).fit(reps=99).finding == "confirmed"
