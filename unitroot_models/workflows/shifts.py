"""The part of a decision that asks whether a series is stationary around one break."""

import numpy as np

from ..breaks.dating import Dating
from ..breaks.lee_strazicich import LeeStrazicich
from ..breaks.minimum import SHAPES
from ..breaks.trend_break import TrendBreakTest
from ..inference.moving_average import THETAS
from ..numerics import Array
from ..numerics.spectral import Arma, SpectralModels
from ..strategies.resolve import resolve
from .battery import Battery

#: The trends that are tried, each with what breaks in it.
KINDS = (("c", "level"), ("ct", "level"), ("ct", "trend"), ("ct", "both"))
_WALKS = [(1.0, 0.0, theta) for theta in (-0.9, *THETAS, 0.0)] + [
    (1.0, phi, 0.0) for phi in (-0.3, 0.3, 0.6)
]
_STATIONARY = [(root, 0.0, 0.0) for root in (-0.3, 0.0, 0.15, 0.3, 0.45, 0.6, 0.75)]
_STATIONARY += [(root, 0.4, 0.0) for root in (0.4, 0.6, 0.75)]
# The best of many dates gains about as much likelihood by chance as three parameters do.
_DATE_PARAMETERS = 3
# Shorter samples cannot show a break, and the search is quadratic in the length.
SHORTEST, LONGEST = 40, 3000


def one_break(battery: Battery, y: Array, trend: str, alpha: float) -> dict[str, Array]:
    """Return which series are stationary around a break, its row, and its place in `KINDS`.

    Three things must hold. By Schwarz's criterion the broken trend fits better than an unbroken one
    around any stationary model or walk. Lee and Strazicich's test rejects a unit root. Perron and
    Yabu's finds the break.
    """
    nobs, scores, gains, rows = y.shape[1], [], [], []
    root, ar1, ma = np.transpose([*_STATIONARY, *_WALKS])
    models, penalty = Arma.of(root, ar1, ma=ma), np.log(nobs) / 2
    for terms, break_in in KINDS:
        span, shapes = resolve(terms, battery.sample).spanned(nobs), SHAPES[break_in]
        likelihood, u = SpectralModels(models, span.basis).log_likelihoods, span.detrend(y)
        dates, rss = Dating(span, shapes, int(0.15 * nobs)).profile(u, [])
        rows.append(dates[np.nan_to_num(rss).argmin(axis=0)])
        broken = likelihood(u, span.breaks(rows[-1][:, None], shapes), profile=True)
        broken -= penalty * (len(shapes) + _DATE_PARAMETERS) + (
            0 if trend in ("auto", terms) else np.inf
        )
        scores.append(broken[:, : len(_STATIONARY)].max(axis=1) - penalty * span.size)
        # Estimating the trend favours stationary models, so this comparison projects it out.
        unbroken = likelihood(u)
        fair = broken - likelihood(u, profile=True) + unbroken
        gains.append(fair[:, : len(_STATIONARY)].max(axis=1) - unbroken.max(axis=1))
    kind = np.argmax(scores, axis=0)
    found = np.choose(kind, gains) > 0
    pvalues = np.full((2, len(y)), np.nan)
    for j, (_, break_in) in enumerate(KINDS):
        if (some := found & (kind == j)).any():
            lm = battery.pvalues(
                LeeStrazicich, y, some, break_in="level" if break_in == "level" else "both"
            )
            wald = battery.pvalues(TrendBreakTest, y, lm < alpha, break_in=break_in)
            pvalues[:, some] = lm[some], wald[some]
    return {
        "broken": (pvalues < alpha).all(axis=0),
        "break_row": np.choose(kind, rows),
        "break_kind": kind,
        "break_unit_root_pvalue": pvalues[0],
        "break_pvalue": pvalues[1],
    }
