"""Pesaran's (2004) test of correlation among the series of a panel."""

import numpy as np

from . import Array


def cross_section_dependence(x: Array) -> float:
    """Return the CD statistic of some rows, each pair on the dates where neither is NaN."""
    present = ~np.isnan(x)
    x = np.where(present, x - np.nanmean(x, axis=1, keepdims=True), 0.0)
    x /= np.sqrt(np.vecdot(x, x))[:, None]
    pairs = len(x) * (len(x) - 1) / 2
    if present.all():  # the sum of all correlations is then the square of a sum
        return float(np.sqrt(x.shape[1] / pairs) * (np.square(x.sum(axis=0)).sum() - len(x)) / 2)
    weights = present.astype(float)
    n, sums = weights @ weights.T, x @ weights.T
    with np.errstate(all="ignore"):
        squares = x**2 @ weights.T - sums**2 / n
        r = (x @ x.T - sums * sums.T / n) / np.sqrt(squares * squares.T)
    counted = np.triu((n > 2) & np.isfinite(r), 1)
    return float((np.sqrt(n) * r)[counted].sum() / np.sqrt(max(counted.sum(), 1)))
