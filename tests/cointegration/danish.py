"""Johansen and Juselius' Danish data, and what other packages compute from them."""

from pathlib import Path

import pandas as pd
import pytest
from statsmodels.datasets import danish_data

DANISH = danish_data.load_pandas().data[["lrm", "lry", "ibo", "ide"]]
Y, X = DANISH["lrm"], DANISH.iloc[:, 1:]


def peers(method, file="cointegrated_systems"):
    """Return the parameters (settings, {quantity: value}) of one method.

    Each row names the package that gave it: gretl, statsmodels, arch, or R's urca, ARDL, cointReg
    and VARtests.
    """
    table = pd.read_csv(Path(__file__).parents[1] / "data" / f"{file}.csv")
    cases = []
    groups = table[table["method"] == method].groupby(["data", "settings", "peer"])
    for (data, text, peer), rows in groups:
        settings = dict(part.split("=", 1) for part in text.split("; ") if "=" in part)
        values = dict(zip(rows["name"], rows["value"], strict=True))
        settings |= {"peer": peer, "data": data}
        cases.append(pytest.param(settings, values, id=f"{peer} {text}"[:90]))
    return cases


def agree(found, expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-7)
