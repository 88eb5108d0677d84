"""find_breaks counts nothing against its odds, and leads with breaks that fit far better."""

import re

import numpy as np
import pytest
from known_findings import drivers, nile, temperature
from support import words

import unitroot_models as ur
from unitroot_models.power import Process

STEP = [40] * 25 + [90] * 15


def advice(caution):
    return eval(f"dict({re.search(r'Pass (.*?)( to allow them all)?[.]$', caution)[1]})")


def test_the_nile_leads_with_its_shift():
    found = ur.find_breaks(nile())
    assert found.pvalue < 0.05
    assert (found.dates, found.finding) == ([], "none")
    assert "1914" not in words(found)
    assert "= A shift in level at 1899 fits far better" in words(found)
    assert "1899" in repr(found)
    assert [str(date) for date in ur.find_breaks(nile(), **advice(found.cautions[0])).dates] == [
        "1899"
    ]


def test_a_break_against_its_odds_is_named_but_not_counted():
    found = ur.find_breaks(temperature())
    assert found.count == 0
    assert re.search("change of slope at 1975.* 2.7 to 1 against", found.cautions[0])


def test_every_break_that_is_counted_has_odds_in_its_favour():
    fits = [ur.find_breaks(y) for y in Process().simulate(100, 20)]
    assert all((found.tests["statistic"][: found.count] > 0).all() for found in fits)
    assert any(found.count for found in fits)
    assert any(found.pvalue < 0.05 and not found.count for found in fits)


def test_the_seat_belt_law_needs_a_smaller_trim():
    y = drivers() / np.log(10)
    caution = ur.find_breaks(y, trend="c").cautions[0]
    assert (caution.kind, "1983-02" in caution) == ("trimming", True)
    cured = ur.find_breaks(y, trend="c", **advice(caution))
    assert (str(cured.dates[-1]), cured.finding) == ("1983-02", "confirmed")


def test_ten_regimes():
    y = np.repeat([0, 6] * 5, 50) + np.random.default_rng(0).standard_normal(500)
    cautions = ur.find_breaks(y, 9, trend="c").cautions
    (no_room,) = (each for each in cautions if each.startswith("max_breaks=9 cannot be reached"))
    for caution in cautions[0], no_room:
        assert ur.find_breaks(y, 9, trend="c", **advice(caution)).dates == [*range(50, 500, 50)]


def test_more_breaks_than_any_sample_holds():
    found, most = (ur.find_breaks(nile(), count, trend="c") for count in (10**8, 5))
    assert (found.dates, found.pvalue) == (most.dates, most.pvalue)
    assert "leave room for 5. No trim could hold more than 32." in found.cautions[-1]


@pytest.mark.parametrize("options", [{}, {"trend": "c"}, {"break_in": "auto"}], ids=str)
@pytest.mark.parametrize(
    ("y", "dates"),
    [(STEP, [25]), ([1] * 10 + [5] * 20 + [1] * 10, [10, 30]), ([40] * 36 + [90] * 4, [36])],
)
def test_exact_steps(y, dates, options):
    found = ur.find_breaks(y, **options)
    assert (found.dates, found.finding, found.cautions) == (dates, "confirmed", [])
    assert found.means.tolist() == [y[row] for row in [0, *dates]]


@pytest.mark.parametrize("test", [ur.Pettitt, ur.SNHT, ur.Buishand, ur.SupF])
def test_an_exact_step_in_a_change_point_test(test):
    results = test(STEP).fit()
    assert (results.break_date, results.finding, results.cautions) == (25, "confirmed", [])
    assert results.shift == pytest.approx(50)
    assert test.fit_many(np.transpose([STEP, STEP[::-1]])).to_frame()["break_date"].tolist() == [
        25,
        15,
    ]


@pytest.mark.parametrize("y", [[40] * 40, [40] * 20 + [90] + [40] * 19])
def test_a_constant_or_a_lone_spike_has_no_break(y):
    for search in ur.find_breaks, ur.SNHT:
        with pytest.raises(ur.UnitRootError, match="no random variation"):
            search(y)
