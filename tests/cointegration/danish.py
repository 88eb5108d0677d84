"""Johansen and Juselius' Danish data, and what other packages compute from them."""

from pathlib import Path

import pandas as pd
import pytest
from statsmodels.datasets import danish_data

DANISH = danish_data.load_pandas().data[["lrm", "lry", "ibo", "ide"]]
Y, X = DANISH["lrm"], DANISH.iloc[:, 1:]
# Each row names the package that gave it: gretl, statsmodels, arch, or R's urca, ARDL, cointReg
# and VARtests.
_ROWS = pd.read_csv(Path(__file__).parents[1] / "data" / "cointegrated_systems.csv")


def peers(method):
    """Return the parameters (settings, {quantity: value}) of one method."""
    cases = []
    for (text, peer), rows in _ROWS[_ROWS["method"] == method].groupby(["settings", "peer"]):
        settings = dict(part.split("=", 1) for part in text.split("; ") if "=" in part)
        values = dict(zip(rows["name"], rows["value"], strict=True))
        cases.append(pytest.param(settings | {"peer": peer}, values, id=f"{peer} {text}"[:90]))
    return cases


def agree(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-7)
