"""Null processes: how shocks become the paths on which a test is calibrated."""

from abc import ABC, abstractmethod

import numpy as np

from ...inputs.arguments import as_integer, as_real
from ...numerics import Array
from ...numerics.filters import ar_filter, stationary_filter
from ...strategies.values import Value


class NullProcess(Value, ABC):
    """What series look like under a null hypothesis. A subclass implements :meth:`paths`."""

    @abstractmethod
    def paths(self, shocks: Array) -> Array:
        """Return the series that standard normal shocks drive. Time is the last axis of both."""

    def shape(self, nobs: int) -> tuple[int, ...]:
        """Return the shape of the shocks behind one draw of `nobs` observations."""
        return (nobs,)

    def draw(self, nobs: int, rng: np.random.Generator, count: int) -> Array:
        """Return a stack of `count` draws."""
        return self.paths(rng.standard_normal((count, *self.shape(nobs))))

    def observed_at(self, times: Array) -> "NullProcess":
        """Return the process seen only at `times`: whole periods from 0, or uneven as floats."""
        return _WithGaps(self, times) if times.dtype.kind == "i" else self


class _WithGaps(NullProcess):
    def __init__(self, process: NullProcess, times: Array) -> None:
        self.process, self.times = process, times

    def shape(self, nobs: int) -> tuple[int, ...]:
        return self.process.shape(int(self.times[-1]) + 1)

    def paths(self, shocks: Array) -> Array:
        return self.process.paths(shocks)[..., self.times]


class _Diffusion(NullProcess):
    """A walk whose changes have the variance of the time that they take."""

    def __init__(self, times: Array) -> None:
        self.scales = np.sqrt(np.diff(times, prepend=-1))

    def paths(self, shocks: Array) -> Array:
        return np.cumsum(shocks * self.scales, axis=-1)


class IndependentNoise(NullProcess):
    """Gaussian white noise, the null of a stationarity test."""

    def paths(self, shocks: Array) -> Array:
        """Return the shocks themselves."""
        return shocks

    def observed_at(self, times: Array) -> NullProcess:
        """Return the same noise, which time does not affect."""
        return self


class RandomWalk(NullProcess):
    """The walk ``y[t] = y[t - period] + e[t] + ma * e[t - 1]``, from zeros.

    Parameters
    ----------
    period : int, default 1
        More than 1 gives a seasonal walk.
    ma : float, default 0
        The moving-average coefficient of the changes.
    """

    period: int
    ma: float

    def __init__(self, period: int = 1, ma: float = 0.0) -> None:
        self.period, self.ma = as_integer(period, "period", 1), as_real(ma, "ma")

    def shape(self, nobs: int) -> tuple[int, ...]:
        """Return the length, and one more for the shock before a moving average starts."""
        return (nobs + bool(self.ma),)

    def paths(self, shocks: Array) -> Array:
        """Return the cumulated changes."""
        if self.ma:
            shocks = shocks[..., 1:] + self.ma * shocks[..., :-1]
        return ar_filter(np.eye(1, self.period, self.period - 1)[0], shocks)

    def observed_at(self, times: Array) -> NullProcess:
        """Return the walk seen only at `times`."""
        return _Diffusion(times) if self == RandomWalk() else super().observed_at(times)


class FirstOrder(NullProcess):
    """The series ``y[t] = root * y[t - period] + e[t]``.

    Parameters
    ----------
    root : float
        The autoregressive root.
    period : int, default 1
        The lag at which it acts.
    stationary : bool, default False
        Start from the stationary distribution instead of zeros.
    """

    root: float
    period: int
    stationary: bool

    def __init__(self, root: float, period: int = 1, stationary: bool = False) -> None:
        self.root, self.period = as_real(root, "root"), as_integer(period, "period", 1)
        self.stationary = stationary

    def paths(self, shocks: Array) -> Array:
        """Return the filtered shocks."""
        phi = self.root * np.eye(1, self.period, self.period - 1)[0]
        return (stationary_filter if self.stationary else ar_filter)(phi, shocks)


class Several(NullProcess):
    """Independent series from one process, so that a stack is shaped (draw, series, time).

    Parameters
    ----------
    process : NullProcess
        What each series follows.
    count : int
        How many there are.
    """

    process: NullProcess
    count: int

    def __init__(self, process: NullProcess, count: int) -> None:
        self.process, self.count = process, as_integer(count, "count", 1)

    def shape(self, nobs: int) -> tuple[int, ...]:
        """Return one row of shocks a series."""
        return self.count, *self.process.shape(nobs)

    def paths(self, shocks: Array) -> Array:
        """Return each row's path."""
        return self.process.paths(shocks)

    def observed_at(self, times: Array) -> NullProcess:
        """Return the series, each seen only at `times`."""
        return Several(self.process.observed_at(times), self.count)


class WildWalk(NullProcess):
    """The wild bootstrap: a walk whose shocks keep their size and date but take random signs.

    Parameters
    ----------
    shocks : ndarray
        One for each observation. Several series, one a row, share each date's sign.
    ar : ndarray, optional
        An autoregression that turns the shocks into changes; one a row for several series.
    periods : tuple of int, default (1,)
        The lags at which the changes are cumulated, one after another.
    """

    def __init__(
        self, shocks: Array, ar: Array | None = None, periods: tuple[int, ...] = (1,)
    ) -> None:
        self.shocks, self.periods = shocks, periods
        self.ar = np.empty((*shocks.shape[:-1], 0)) if ar is None else ar

    def paths(self, shocks: Array) -> Array:
        """Return the walk for signs, or any other multipliers."""
        if self.shocks.ndim == 1:
            paths = ar_filter(self.ar, shocks * self.shocks)
        else:
            paths = shocks[..., None, :] * self.shocks
            for j in np.flatnonzero(self.ar.any(axis=1)):
                paths[..., j, :] = ar_filter(self.ar[j], paths[..., j, :])
        for period in self.periods:
            paths = RandomWalk(period).paths(paths)
        return paths

    def draw(self, nobs: int, rng: np.random.Generator, count: int) -> Array:
        """Return `count` walks with random signs."""
        return self.paths(rng.integers(2, size=(count, nobs), dtype=np.int8) * 2 - 1)
