"""Dummies in a formula are fixed terms."""

import numpy as np
import pandas as pd
import pytest
from support import walks

import unitroot_models as ur

T = np.arange(120)
FRAME = pd.DataFrame(walks(2, 120).T, 1900 + T, ["y", "x"])
FRAME = FRAME.assign(strike=1 * (T % 17 < 3), war=T >= 40, q=T % 4, count=T)


@pytest.mark.parametrize(
    ("term", "trend"),
    [
        ("strike", ur.Constant() + ur.Regressors(FRAME["strike"])),
        ("war", ur.Constant() + ur.LevelShift(1940)),
        ("C(q)", ur.Seasonal(4)),
        ("count", "ct"),
    ],
)
@pytest.mark.parametrize("test", [ur.EngleGranger, ur.PhillipsOuliaris])
def test_a_dummy_is_not_a_random_walk(test, term, trend):
    found = test.from_formula(f"y ~ x + {term}", FRAME).fit(reps=99)
    clean = test(FRAME["y"], FRAME["x"], trend).fit(reps=99)
    assert found.model.names == ["y", "x"]
    assert (found.statistic, found.pvalue) == pytest.approx((clean.statistic, clean.pvalue))


def test_a_formula_keeps_the_caution_on_a_guess():
    results = ur.EngleGranger.from_formula("y ~ x", FRAME[["y", "x"]][::-1]).fit(reps=19)
    assert "the rows were reversed" in " ".join(results.cautions)
