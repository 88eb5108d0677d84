"""Every exported test, and how to give it data, so that a new one is covered as it is added."""

import inspect

import numpy as np
import pandas as pd

import unitroot_models as ur

TESTS = [
    test
    for test in (getattr(ur, name) for name in ur.__all__)
    if inspect.isclass(test) and issubclass(test, ur.UnitRootTest) and test is not ur.UnitRootTest
]


def name_of(test):
    return test.__name__


def data_arguments(test):
    """The names of the constructor's leading arguments that take data."""
    names = list(inspect.signature(test).parameters)
    count = next(i for i, name in enumerate(names) if name not in ("endog", "frame", "y", "x"))
    return names[:count]


def quarters(nobs, count, seed):
    """Series with a little drift, serial correlation and a common part. The last is stationary."""
    rng = np.random.default_rng(seed)
    shocks = rng.standard_normal((nobs + 1, count))
    shocks = shocks[1:] + 0.5 * shocks[:-1]
    values = (shocks + 0.1).cumsum(axis=0)
    values[:, 0] = 0.6 * values[:, 1] + shocks[:, 0]
    values[:, -1] = shocks[:, -1] + 2.0 * (np.arange(nobs) > nobs // 2)
    index = pd.period_range("1990Q1", periods=nobs, freq="Q", name="date")
    return pd.DataFrame(values, index, [f"s{j}" for j in range(count)])


def build(test, frame, /, **settings):
    """The test on as much of a frame as it takes."""
    arguments = data_arguments(test)
    if arguments == ["frame", "y", "x"]:  # a long frame, with the names of two columns
        units = {j: frame.iloc[:, [j, j - 1]].set_axis(["y", "x"], axis=1) for j in range(4)}
        long = pd.concat(units, names=["unit"]).reset_index()
        return test(long, "y", "x", **{"by": "unit", "time": "date"} | settings)
    if arguments == ["frame"]:
        return test(frame, **settings)
    return test(*(frame.iloc[:, j] for j in range(len(arguments))), **settings)
