"""What is worked out about a class, and how a test keeps its settings apart from its data."""

import gc
import pickle
import weakref

import joblib
import numpy as np
import pandas as pd
import pytest
from support import VonNeumann, walks, words

import unitroot_models as ur
from unitroot_models import extend


class Ratio:
    """A mixin, which is no test itself."""

    def evaluate(self, y):
        u = self.trend.detrend(y)
        return extend.Evaluation({"ratio": np.diff(u).var(axis=1) / u.var(axis=1)})


def test_a_mixin_can_write_the_statistic(walk):
    results = type("Mixed", (Ratio, ur.ADF), {})(walk).fit(reps=99)
    assert results.statistic == pytest.approx(np.diff(walk).var() / walk.var())
    assert "ADF t" not in words(results)


@pytest.mark.parametrize(
    ("parent", "members", "expected"),
    [
        (ur.UnitRootTest, {"evaluate": Ratio.evaluate}, True),
        (ur.UnitRootTest, {"compute_statistic": np.var}, False),
        (ur.ADF, {}, True),
        (ur.ADF, {"compute_statistic": np.var}, False),
        (ur.ADF, {"compute_statistic": np.var, "vectorized": True}, True),
        (VonNeumann, {"compute_statistic": np.var}, True),
    ],
)
def test_the_default_of_vectorized(parent, members, expected):
    assert type("Child", (parent,), members).vectorized is expected


def test_a_new_statistic_does_not_inherit_a_normal_limit(walk):
    members = {"evaluate": Ratio.evaluate, "tail": "right"}
    child = type("Child", (ur.VarianceRatio,), members)(walk).fit("asymptotic", 499)
    assert "standard normal" not in child.null_distribution.description


@pytest.mark.parametrize(
    "build", [ur.DFGLS, lambda y: ur.EngleGranger(y, y**2), lambda y: ur.CIPS(np.c_[y, y**2, y**3])]
)
def test_a_procedure_holds_no_observation(build, walk):
    model = build(walk)
    assert walk[50].tobytes() in pickle.dumps(model)
    assert walk[50].tobytes() not in pickle.dumps(model.as_procedure())
    procedure, reference = model.as_procedure(), weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
    assert procedure.nobs == len(walk)


@pytest.mark.parametrize(
    ("test", "term"),
    [(ur.OLSTrendSlope, "trend"), (ur.MannKendall, "trend"), (ur.LocalWhittle, None)],
)
def test_an_estimate_declares_its_term_and_its_robust_method(walk, test, term):
    assert test(walk).term == term
    assert test(walk).as_procedure().robust_method == "posterior"


class Slotted(VonNeumann):
    __slots__ = ("factor", "unset")
    self_contained = True

    def __init__(self, endog, factor):
        super().__init__(endog)
        self.factor = factor

    def compute_statistic(self, y):
        return self.factor * super().compute_statistic(y)


def test_a_setting_in_a_slot_counts(walk, monkeypatch):
    monkeypatch.setattr(VonNeumann, "self_contained", True, raising=False)
    one, two = (Slotted(walk, factor).fit(reps=99).critical_values["5%"] for factor in (1, 2))
    assert two == pytest.approx(2 * one)


@pytest.mark.parametrize("statistic", ["t_pi", "F_1"])
def test_frames_and_windows_check_settings_on_their_own_calendar(quarterly, statistic):
    single = ur.HEGY(quarterly["y"], statistic=statistic).fit().pvalue
    many = ur.HEGY.fit_many(quarterly[["y", "gdp"]], statistic=statistic)
    windows = ur.HEGY.rolling(quarterly["y"], 120, statistic=statistic)
    assert [many.pvalue["y"], windows.pvalue.item()] == pytest.approx([single, single])
    with pytest.raises(ur.UnitRootError, match="statistic must be"):
        ur.HEGY.fit_many(quarterly[["y", "gdp"]], statistic="F_3")


def test_shared_memory_can_be_required(walk):
    single = type("Single", (VonNeumann,), {"vectorized": False})
    expected = single(walk).fit(reps=199).pvalue
    with joblib.parallel_config(require="sharedmem"):
        assert single(walk).fit(reps=199, n_jobs=2).pvalue == expected
        assert single.fit_many(walk[:, None], reps=199, n_jobs=2).pvalue.item() == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: ur.CIPS.rolling(frame, 20), "together"),
        (lambda frame: ur.Hadri.from_formula("y ~ 1", frame), "takes a frame"),
        (lambda frame: ur.Hadri(frame).fit(reps=19).power(0.9), "one series"),
        (lambda frame: ur.EngleGranger(frame[0], frame[1]).fit().rho_conf_int(), "one series"),
    ],
)
def test_what_a_kind_of_test_lacks_is_refused(call, message):
    with pytest.raises(ur.UnitRootError, match=message):
        call(pd.DataFrame(walks(4, 30).T))
