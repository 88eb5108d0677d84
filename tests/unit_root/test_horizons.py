"""The variance ratio at several horizons."""

import pytest
from arch.unitroot import VarianceRatio
from support import margin, rejection_rate, walks, words

import unitroot_models as ur
from unitroot_models.power import Process

HORIZONS = [2, 4, 8]


def test_each_horizon_is_archs(walk):
    results = ur.VarianceRatio(walk, lags=[8, 2, 4]).fit()
    theirs = [VarianceRatio(walk, q) for q in HORIZONS]
    expected = {f"z_{q}": test.stat for q, test in zip(HORIZONS, theirs, strict=True)}
    furthest = max(theirs, key=lambda test: abs(test.stat))
    assert results.statistics == pytest.approx(expected | {"joint": abs(furthest.stat)})
    assert results.variance_ratios.to_dict() == pytest.approx({t.lags: t.vr for t in theirs})
    assert results.variance_ratio == pytest.approx(furthest.vr)
    assert results.pvalue == results.pvalues["joint"] > min(results.pvalues.values())
    assert "Ratio at 8" in words(results)


def test_a_list_of_one_is_that_horizon(walk):
    assert words(ur.VarianceRatio(walk, lags=[4]).fit()) == words(
        ur.VarianceRatio(walk, lags=4).fit()
    )


@pytest.mark.parametrize("nobs", [40, 200])
def test_size_and_power(nobs):
    size = rejection_rate(ur.VarianceRatio, Process(), nobs, lags=HORIZONS)
    assert size == pytest.approx(0.05, abs=margin(0.05, 2000, 20_000))
    assert rejection_rate(ur.VarianceRatio, Process(ar=0.6), nobs, 300, lags=HORIZONS) > 0.7


def test_the_limit_lies_between_one_normal_and_three_independent_ones():
    critical = (
        ur.VarianceRatio(walks(1, 500)[0], lags=HORIZONS).fit("asymptotic", 4000).critical_values
    )
    assert 2.1 < critical["5%"] < 2.388


@pytest.mark.parametrize("lags", [[], [2, 1], [2, 2.5], [2, 70], "bic"])
def test_bad_horizons(walk, lags):
    with pytest.raises(ur.UnitRootError, match="lags"):
        ur.VarianceRatio(walk, lags=lags)
