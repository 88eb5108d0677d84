"""What the speed benchmarks share."""

import timeit
import tracemalloc
from functools import partial

from arch import unitroot as arch
from statsmodels.tsa.stattools import adfuller


def seconds(function, number=1, repeat=9):
    return min(timeit.repeat(function, number=number, repeat=repeat)) / number


def by_turns(*functions, repeat=5):
    """Return the least time of each, from runs in rotation, which share the machine's moods."""
    times = [[seconds(function, repeat=1) for function in functions] for _ in range(repeat)]
    return [min(own) for own in zip(*times, strict=True)]


def each(function, series, repeat=9):
    return seconds(lambda: [function(y) for y in series], repeat=repeat) / len(series)


def peak(function):
    tracemalloc.start()
    function()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def peer(name, series, repeat=9):
    """Return the time a series of the faster peer, with a trend, a BIC search and a p-value."""
    calls = [lambda y: getattr(arch, name)(y, trend="ct", method="bic").pvalue]
    if name == "ADF" and len(series[0]) < 10_000:  # statsmodels keeps every regression in memory
        calls.append(partial(adfuller, regression="ct", autolag="bic"))
    return min(each(call, series, repeat) for call in calls)


def duration(time):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if time >= size:
            return f"{time / size:.3g} {unit}"


def row(task, own, other):
    times = {"This package": duration(own), "Peer": duration(other)}
    return {"Task": task, **times, "Times as fast": f"{other / own:.1f}"}
