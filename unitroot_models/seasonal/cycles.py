"""What the seasonal tests share: words for cycles, seasonal terms, gaps and the bootstrap."""

import numpy as np

from unitroot_models.extend import Array, Span, WildWalk

from ..inputs.labels import listed
from ..numerics.autoregression import LagSearch
from ..numerics.filters import stabilized
from ..numerics.lagged import lag_view
from ..strategies.deterministics import Deterministics
from ..strategies.lags import BIC
from ..strategies.terms import Seasonal


def cycles(period: int, pair: str, alternating: str) -> dict[str, str]:
    """Return the length of the cycle that each statistic tests, by the statistic's name."""
    lengths = {f"{pair}_{j}": f"{period / j:.3g}" for j in range(1, (period + 1) // 2)}
    return lengths | ({} if period % 2 else {alternating: "2"})


def in_words(lengths: list[str]) -> str:
    """Name some cycles by their lengths."""
    return f"the cycle{'s' * (len(lengths) > 1)} of {listed(lengths, 8)} periods"


def with_seasons(trend: Deterministics, nobs: int, period: int) -> Span:
    """Return the terms with seasonal means, unless they have them already."""
    span = trend.spanned(nobs)
    seasons = np.arange(nobs) if span.times is None or span.times.dtype.kind == "f" else span.times
    if span.size >= period and span.contains(
        1.0 * (seasons % period == np.arange(period)[:, None])
    ):
        return span
    return (trend + Seasonal(period)).spanned(nobs)


def filled(u: Array, times: Array | None, period: int) -> Array:
    """Return a stack on its whole calendar, so that a lag of one period is a year ago.

    An absent value is the mean of its season's neighbours, moved to join the values beside it.
    """
    if times is None or times.dtype.kind == "f":
        return u
    whole = np.arange(times[-1] + 1)
    place = np.interp(whole, times, np.arange(len(times)))

    def line(x: Array) -> Array:
        return x[..., place.astype(int)] * (1 - place % 1) + x[..., np.ceil(place).astype(int)] * (
            place % 1
        )

    before = np.where(whole >= period, whole - period, whole + period)
    after = np.where(whole + period < len(whole), whole + period, before)
    seasonal = (line(u)[..., before] + line(u)[..., after]) / 2
    return seasonal + line(u - seasonal[..., times])


def seasonal_sieve(u: Array, span: Span, periods: tuple[int, ...]) -> WildWalk:
    """Return the wild bootstrap of one series that has a unit root at each of `periods`."""
    changes = u
    for period in periods:
        changes = changes[:, period:] - changes[:, :-period]
    rule = BIC()
    k = max(int(rule.search_stack(changes, rule.largest_order(changes.shape[1], 0))[0][0]), 0)
    phi, lagged = LagSearch(changes, k).params()[0] if k else np.empty(0), lag_view(changes[0], k)
    resid = lagged[0] - phi @ lagged[1:]
    # The first rows have no residual of their own, and borrow those that follow.
    shocks = np.concatenate([np.resize(resid, u.shape[1] - len(resid)), resid])
    return WildWalk(shocks[: span.nobs], stabilized(phi), periods)
