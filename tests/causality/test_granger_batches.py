"""Granger causality on pairs, frames and windows: each row is a single fit."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from statsmodels.stats.multitest import multipletests
from support import walks, words

from unitroot_models import GrangerCausality

FRAME = pd.DataFrame(walks(4, 80, 2).T, pd.date_range("2000", periods=80, freq="MS"), [*"abcz"])
FRAME["b"] += FRAME["a"].shift(1, fill_value=0)
SERIES, Z = FRAME[[*"abc"]], FRAME["z"]
INFERENCES = [{}, {"inference": "asymptotic"}, {"inference": "finite"}]
INFERENCES.append({"inference": "asymptotic", "robust": True})


def assert_rows(table, models, options):
    singles = [model.fit(reps=99, **options) for model in models]
    rows = table.to_frame(finding=True)
    np.testing.assert_allclose(rows["pvalue"], [each.pvalue for each in singles], rtol=1e-6)
    assert list(rows["lags"]) == [each.lags for each in singles]
    assert list(rows["finding"]) == [each.finding for each in singles]


@pytest.mark.parametrize("options", INFERENCES)
def test_pairs(options):
    pairs = GrangerCausality.fit_pairs(SERIES, reps=99, **options)
    assert len(pairs) == 6
    assert_rows(pairs, [GrangerCausality(FRAME[y], FRAME[x]) for y, x in pairs], options)


@pytest.mark.parametrize("options", INFERENCES[:2])
def test_controls_by_position_follow_a_frame_that_runs_backwards(options):
    frame, settings = SERIES[::-1], {"controls": Z.to_numpy()[::-1], "reps": 99, **options}
    models = [GrangerCausality(FRAME[y], FRAME["a"], controls=Z) for y in "bc"]
    many = GrangerCausality.fit_many(frame[["b", "c"]], x=FRAME["a"], **settings)
    assert_rows(many, models, options)
    pairs = GrangerCausality.fit_pairs(frame[["a", "b"]], **settings)
    assert pairs.pvalue["b", "a"] == pytest.approx(many.pvalue["b"])
    windows = GrangerCausality.rolling(frame["b"], 60, 20, x=FRAME["a"], **settings)
    cuts = slice(60), slice(20, None)
    models = [GrangerCausality(FRAME["b"][rows], FRAME["a"], controls=Z) for rows in cuts]
    assert_rows(windows, models, options)


def test_the_matrix_its_plot_and_its_summary_agree():
    pairs = GrangerCausality.fit_pairs(SERIES, reps=499)
    matrix, adjusted = pairs.to_matrix(), pairs.to_matrix("fdr")
    assert matrix.loc["b", "a"] == pairs["b", "a"].pvalue
    assert np.isnan(np.diag(matrix)).all()
    expected = multipletests(pairs.pvalue, method="fdr_bh")[1]
    np.testing.assert_allclose([adjusted.loc[pair] for pair in pairs], expected)
    assert np.argwhere(adjusted.to_numpy() < 0.05).tolist() == [[1, 0]]
    ax = pairs.plot("fdr").axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("predictor", "predicted")
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[0, 1]]]
    assert "a to b" in next(line for line in str(pairs).splitlines() if "confirmed" in line)
    assert "prediction, not of cause" in words(pairs)
    plt.close("all")


def test_pairs_caution_on_a_second_root():
    frame = SERIES[["a", "b"]].cumsum()
    assert "Pass order=2" in words(GrangerCausality.fit_pairs(frame, reps=99))
    assert "Pass order" not in words(GrangerCausality.fit_pairs(frame, order=2, reps=99))


@pytest.mark.parametrize("order", [1, 2])
def test_frames_and_windows_caution_on_a_second_root(order):
    options = {"x": FRAME["a"].cumsum(), "order": order, "inference": "asymptotic", "reps": 19}
    for table in (
        GrangerCausality.fit_many(FRAME[["b", "c"]], **options),
        GrangerCausality.rolling(FRAME["c"], 70, 10, **options),
    ):
        assert ("a may have a second unit root" in words(table)) == (order == 1)
