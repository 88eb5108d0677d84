"""Deterministic terms: what a series is allowed to do apart from its random component."""

from .base import Deterministics
from .resolve import TrendLike, as_deterministics, resolve
from .terms import (
    Constant,
    Fourier,
    LevelShift,
    LinearTrend,
    NoTrend,
    PolynomialTrend,
    Regressors,
    Seasonal,
    TrendBreak,
)

__all__ = [
    "Constant",
    "Deterministics",
    "Fourier",
    "LevelShift",
    "LinearTrend",
    "NoTrend",
    "PolynomialTrend",
    "Regressors",
    "Seasonal",
    "TrendBreak",
    "TrendLike",
    "as_deterministics",
    "resolve",
]
