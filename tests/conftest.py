import matplotlib
import numpy as np
import pandas as pd
import pytest
from hypothesis import settings

import unitroot_models as ur

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    return ur.datasets.load_nelson_plosser()


@pytest.fixture
def gnp(data):
    return data["realgnp"].dropna()


@pytest.fixture
def walk():
    return np.random.default_rng(7).standard_normal(120).cumsum()


@pytest.fixture
def quarterly(walk):
    index = pd.period_range("1960Q1", periods=len(walk), freq="Q")
    return pd.DataFrame({"y": walk, "gdp": np.exp(walk / 50), "quarter": index.quarter}, index)


@pytest.fixture(scope="session")
def series(data):
    return [data[name].dropna().to_numpy() for name in data]
