"""What release 0.1.0 promised still holds."""

import json
from pathlib import Path

import pytest
import release_0_1_0 as program
from support import margin

PINNED = json.loads(Path(program.__file__).with_suffix(".json").read_text("utf-8"))


@pytest.fixture(autouse=True)
def tests_of_that_release(monkeypatch):
    """The program finds its tests in ``__all__``, which has grown."""
    known = [test for test in program.TESTS if f"{test.__name__} model" in PINNED["surface"]]
    monkeypatch.setattr(program, "TESTS", known)


def accepts_old_calls(new, old):
    positional = [parameter for parameter in old if parameter.startswith("POSITIONAL")]
    optional = all("=" in added or added.startswith("VAR") for added in set(new) - set(old))
    return new[: len(positional)] == positional and set(old) <= set(new) and optional


def test_names_signatures_and_attributes():
    now = program.surface()
    # Only `fit` could build results, as the constructor took private objects.
    PINNED["surface"]["unitroot_models.TestResults"].pop("()", None)
    lost = [
        (owner, name)
        for owner, members in PINNED["surface"].items()
        for name, old in members.items()
        if name not in now[owner] or (old and not accepts_old_calls(now[owner][name], old))
    ]
    assert set(PINNED["surface"]) <= set(now)
    assert lost == []


def test_statistics_and_tabled_pvalues():
    now = program.exact()
    for name, figures in PINNED["exact"].items():
        assert now[name] == pytest.approx(figures, rel=1e-7, abs=1e-12), name


def test_simulated_figures_and_users_subclasses():
    now = program.simulated()
    for name, (statistic, pvalue) in PINNED["simulated"].items():
        # The median-unbiased root behind a slope's t-ratio is itself simulated.
        assert now[name][0] == pytest.approx(statistic, rel=1e-2 if "slope" in name else 1e-6), name
        error = margin(min(max(pvalue, 0.001), 0.999), 5000, 5000)
        assert now[name][1] == pytest.approx(pvalue, abs=error), name
