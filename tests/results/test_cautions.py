"""Cautions are strings that carry a kind."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import unitroot_models as ur

WALK = np.random.default_rng(0).standard_normal(120).cumsum()
MONTHS = pd.date_range("2000", periods=120, freq="MS")
ROW = np.arange(120)


def kinds(results):
    return [caution.kind for caution in results.cautions]


@pytest.mark.parametrize(
    ("y", "kind"),
    [
        (np.where(ROW == 60, -999, WALK), "missing code"),
        (WALK + 30 * (ROW == 60), "spike"),
        (WALK.cumsum(), "second root"),
        (pd.Series(WALK + 20 * (ROW % 12 == 0), MONTHS), "season"),
        (pd.Series(WALK, MONTHS).drop(MONTHS[50:55]), "spacing"),
    ],
)
def test_each_cause_has_its_kind(y, kind):
    assert kind in kinds(ur.ADF(y).fit())
    assert kind not in kinds(ur.ADF(pd.Series(WALK, MONTHS)).fit())


def test_a_caution_is_a_plain_string_to_whoever_stores_it():
    (caution, *_) = ur.MannKendall(np.where(ROW == 60, -999, WALK)).fit().cautions[::-1]
    assert json.loads(json.dumps(caution)) == caution
    assert pickle.loads(pickle.dumps(caution)).kind == caution.kind == "missing code"


def test_analyze_cautions_on_a_period_that_the_dates_contradict():
    weekly = pd.Series(WALK, pd.date_range("2000", periods=120, freq="W"))
    assert "period" in kinds(ur.analyze(weekly, period=12))
    assert "period" not in kinds(ur.analyze(weekly, period=52))
