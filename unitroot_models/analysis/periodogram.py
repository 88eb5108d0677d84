"""Finding a cycle of unknown length."""

import numpy as np

from ..numerics import Array

# The taper spreads a wave over two frequencies on each side, so its background lies beyond them.
_NEIGHBOURS = np.r_[np.ones(8), np.zeros(5), np.ones(8)]
# Noise stands this far above its background at about one frequency in 5,000.
_PROMINENCE = 15
_FEWEST_TURNS = 4


def prominent_periods(y: Array, shortest: float = 2.0) -> Array:
    """Return the period of each series' largest wave that stands out; NaN if none does."""
    from scipy.ndimage import convolve1d

    changes = np.diff(y)
    length = changes.shape[1]
    tapered = (changes - changes.mean(axis=1, keepdims=True)) * np.hanning(length + 2)[1:-1]
    power = np.abs(np.fft.rfft(tapered)) ** 2
    turns = np.arange(power.shape[1])
    background = convolve1d(power, _NEIGHBOURS / _NEIGHBOURS.sum(), mode="mirror")
    peaks = power > _PROMINENCE * background
    peaks &= (turns >= _FEWEST_TURNS) & (turns * shortest < length)
    in_levels = peaks * power / np.sin(np.pi * np.maximum(turns, 1) / length) ** 2
    periods = np.full(len(y), np.nan)
    for i in np.flatnonzero(peaks.any(axis=1)):
        periods[i] = max(length / _summit(tapered[i], float(in_levels[i].argmax())), 2.0)
    return periods


def _summit(x: Array, turns: float) -> float:
    """Return the number of turns, within one of `turns`, at which the periodogram is highest."""
    angles = -2j * np.pi * np.arange(len(x)) / len(x)
    for reach in 0.25 ** np.arange(6):
        grid = turns + reach * np.linspace(-1, 1, 9)
        turns = float(grid[np.argmax([abs(np.exp(each * angles) @ x) for each in grid])])
    return turns
