"""Long work says so, and costly simulations take short cuts that keep their size."""

import itertools
import logging
from functools import partial

import numpy as np
import pytest
from support import margin, walks

import unitroot_models as ur
from unitroot_models.inference import progress
from unitroot_models.inference.null import anchored
from unitroot_models.inference.workers import Workers
from unitroot_models.power import Process


@pytest.fixture
def slow_clock(monkeypatch):
    """A clock on which every task takes a minute."""
    ticks = itertools.count(0, 60)
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": lambda: next(ticks)}))


def fit(seed, **options):
    return ur.ADF(walks(1, 300)[0]).fit(reps=2000, rng=seed, **options)


def test_long_work_says_so_once_and_changes_nothing(slow_clock, caplog, capsys):
    announced = ur.ADF.fit_many(walks(3000, 300).T).pvalue
    assert caplog.text.count("will take about 5 minutes (series)") == 1
    assert "5/5" in capsys.readouterr().err
    assert announced.equals(ur.ADF.fit_many(walks(3000, 300).T, progress=False).pvalue)


def test_a_fit_with_several_simulations_says_so_once(slow_clock, caplog):
    y, *x = np.diff(walks(4, 301))
    results = ur.SupF(y, np.transpose(x)).fit(reps=1300, rng=5)
    assert results.robust_pvalue >= results.pvalue
    assert caplog.text.count("will take about") == 1


def test_a_notice_gives_the_wait_of_all_the_runs_ahead(slow_clock, caplog):
    workers = Workers(progress=progress.UNASKED).expecting(4)
    list(workers.map(abs, [(1,)] * 3, count=3, label="series", threads=True))
    assert "about 12 minutes" in caplog.text


@pytest.mark.parametrize("columns", [1, 2])
def test_find_breaks_says_so_once_unless_silenced(slow_clock, caplog, capsys, columns):
    x, *y = np.diff(walks(1 + columns, 31))
    find = partial(ur.find_breaks, np.transpose(y), 2, x=x, trend="c")
    find(rng=columns, progress=False).summary()
    assert caplog.text == capsys.readouterr().err == ""
    find(rng=10 + columns).summary()
    assert caplog.text.count("will take about") == caplog.text.count("(simulating)") == 1


def test_the_intervals_of_break_dates_say_so(slow_clock, caplog):
    y = np.diff(walks(1, 1501)[0]) + 3 * (np.arange(1500) > 700)
    quiet = ur.find_breaks(y, 1, trend="c", progress=False).intervals
    assert caplog.text == ""
    assert ur.find_breaks(y, 1, trend="c").intervals.equals(quiet)
    assert caplog.text.count("(bootstrap)") == 1


def test_it_needs_no_tqdm(slow_clock, caplog, capsys, monkeypatch):
    monkeypatch.setattr(progress, "find_spec", lambda name: None)
    fit(1)
    assert "progress=False" in caplog.text
    assert "%|" not in capsys.readouterr().err


def test_it_can_be_silenced(slow_clock, caplog, capsys):
    fit(2, progress=False)
    with caplog.at_level(logging.ERROR, "unitroot_models"):
        fit(3)
    assert caplog.text == capsys.readouterr().err == ""


def test_quick_work_is_silent(caplog, monkeypatch):
    ticks = itertools.count(0, 0.5)
    monkeypatch.setattr(progress, "time", type("Clock", (), {"monotonic": lambda: next(ticks)}))
    fit(4)
    assert caplog.text == ""


def test_a_moved_table_is_the_simulated_distribution():
    model = ur.ZivotAndrews(walks(1, 200)[0], lags=4)
    moved = anchored.from_tabled_relative(model.as_procedure(), ur.extend.FitOptions.check())["t"]
    simulated = model.null_distribution(reps=5000)
    for level in (0.01, 0.05, 0.5):
        assert simulated.cdf(moved.ppf(level)) == pytest.approx(
            level, abs=margin(level, 5000, 5000)
        )
    assert ur.ZivotAndrews(walks(1, 200)[0]).null_distribution().ppf(0.05) < moved.ppf(0.05) - 0.03


def test_a_costly_test_takes_that_route_unless_draws_are_asked_for():
    model = ur.GSADF(walks(1, 500)[0], 1)
    assert "a table, moved by" in model.null_distribution().description
    assert "simulated, 19 draws" in model.null_distribution(reps=19).description


@pytest.mark.slow
def test_its_size():
    size = ur.GSADF.fit_many(Process().simulate(500, 3000).T, lags=1).reject().mean()
    assert size == pytest.approx(0.05, abs=margin(0.05, 3000, 1400))


def test_a_panel_of_many_units_keeps_its_size():
    draws = walks(400 * 500, 12).reshape(400, 500, 12)
    procedure = ur.Hadri(np.diff(draws[0]).T, lags=0).as_procedure()
    noise = np.diff(draws)
    pvalues = procedure.pvalues(noise, procedure.evaluate(noise), ur.extend.FitOptions.check())
    for level in (0.05, 0.5):
        assert np.mean(pvalues < level) == pytest.approx(level, abs=margin(level, 400))


def test_a_panel_obeys_the_limit_on_work():
    costly = type("Costly", (ur.ImPesaranShin,), {"work": lambda self, nobs: 1e11})
    with pytest.raises(ur.UnitRootError, match="would take hours"):
        costly(walks(3, 30).T).fit()


def test_work_that_is_over_is_not_announced(slow_clock, caplog):
    results = progress.announced_if_long(iter("ab"), 2, "series", progress.WaitNotice())
    assert list(results) == ["a", "b"]
    assert caplog.text == ""
