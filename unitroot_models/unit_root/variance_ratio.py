"""Lo and MacKinlay's variance-ratio test."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from unitroot_models.extend import (
    Array,
    Description,
    Evaluation,
    NullProcess,
    TestResults,
    TrendLike,
    UnitRootError,
    UnitRootTest,
    WildWalk,
    as_flag,
    as_integer,
)

from ..numerics.lagged import autocovariances
from ..strategies.dickey_fuller import looks_stationary

# The first autocorrelation of a level is near 1, and that of returns near 0.
_HALF_WAY = 0.5


class VarianceRatioResults(TestResults):
    """:class:`TestResults` with the ratio itself."""

    @property
    def variance_ratio(self) -> float:
        """The ratio: 1 for a random walk, less under mean reversion, more under momentum."""
        return self.estimates["Variance ratio"]

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions, with one on returns that were given in place of prices."""
        span, y = self.model.trend.spanned(len(self.sample)), self._data.stack
        variance, first = autocovariances(span.detrend(y), 1)[0]
        if first < _HALF_WAY * variance and looks_stationary(y, span)[0]:
            yield (
                "The series looks like returns or changes, but this test takes the level and "
                "differences it itself. Pass log prices, or the cumulative sum of the returns."
            )
        yield from super().find_cautions()


class VarianceRatio(UnitRootTest[VarianceRatioResults]):
    r"""A two-sided test that a series is a random walk, with uncorrelated increments.

    The variance of :math:`q`-period changes is then :math:`q` times that of one-period changes.
    The statistic is :math:`\sqrt{n} (VR - 1)` over its standard deviation. This null is stricter
    than a unit root, so a rejection does not imply stationarity. ``fit`` returns
    :class:`VarianceRatioResults`.

    Parameters
    ----------
    endog, missing, time
        See :class:`UnitRootTest`.
    trend : str or Deterministics, default "ct"
        Deterministic terms of the level, as in every other test: ``"ct"`` allows a drift and
        ``"c"`` does not.
    lags : int, default 2
        The horizon :math:`q`.
    robust : bool, default True
        Allow for heteroskedasticity. It applies to overlapping changes.
    overlap : bool, default True
        Use every :math:`q`-period change, not only those end to end.
    debiased : bool, default True
        Correct both variances for degrees of freedom. It applies to overlapping changes.

    References
    ----------
    Lo, A. W. and A. C. MacKinlay (1988). Stock market prices do not follow random walks.
    *Review of Financial Studies* 1, 41-66.
    """

    horizon: int
    robust: bool
    overlap: bool
    debiased: bool
    tail = "two-sided"
    normal_limit = True
    guarded = False  # a moving average is what it is meant to detect
    null_hypothesis = "The series is a random walk: its changes are uncorrelated."
    alternative_hypothesis = "Its changes are serially correlated."
    title = "Variance-ratio test"

    def __init__(
        self,
        endog: Any,
        trend: TrendLike = "ct",
        lags: int = 2,
        *,
        robust: bool = True,
        overlap: bool = True,
        debiased: bool = True,
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(endog, trend, 0, missing=missing, time=time)
        self.horizon = as_integer(lags, "lags", 2)
        with self.checking():
            if self.horizon > (most := (self.nobs - 1) // 2):
                raise UnitRootError(
                    f"a horizon of {lags} lags is too many for {self.nobs} observations. Use at "
                    f"most {most}."
                )
        self.overlap = as_flag(overlap, "overlap")
        self.robust = as_flag(robust, "robust") and self.overlap
        self.debiased = as_flag(debiased, "debiased") and self.overlap

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistic ``z``."""
        span = self.trend.spanned(y.shape[-1])
        q, u = self.horizon, span.detrend(y, 0.0)
        if not self.overlap:
            u = u[:, : span.nobs - (span.nobs - 1) % q]
            if span.has_slope:  # the drift is that of the whole blocks
                time = span.clock[: u.shape[1]] - 1
                u = u - (u[:, -1:] - u[:, :1]) * (time / time[-1])
        n, squares = u.shape[1] - 1, np.diff(u) ** 2
        changes = u[:, q:] - u[:, :-q] if self.overlap else np.diff(u[:, ::q])
        ratio = np.vecdot(changes, changes) / squares.sum(axis=1) / (q if self.overlap else 1)
        if self.debiased:
            ratio *= (n - 1) / ((n - q + 1) * (1 - q / n))
        z = np.sqrt(n) * (ratio - 1) / np.sqrt(self._variance(squares))
        return Evaluation({"z": z}, lags=q, nobs=n + 1, estimates={"Variance ratio": ratio})

    def _variance(self, squares: Array) -> Array | float:
        q = self.horizon
        if not self.overlap:
            return 2.0 * (q - 1)
        if not self.robust:
            return 2 * (2 * q - 1) * (q - 1) / (3 * q)
        products = autocovariances(squares, q - 1)[:, 1:] / squares.mean(axis=1)[:, None] ** 2
        return np.vecdot(products, 4 * (1 - np.arange(1, q) / q) ** 2)

    def bootstrap_process(self, y: Array) -> NullProcess:
        """Return a wild bootstrap with no sieve, as the null has no correlation (Kim 2006)."""
        u = self.trend.detrend(y[0], 0.0)
        return WildWalk(np.diff(u, prepend=u[0]))

    def rescaled(self, factor: float) -> dict[str, Any]:
        """Return the horizon for another length."""
        return {"horizon": max(2, round(self.horizon * factor))}

    def describe(self) -> Description:
        """Return the words of the summary."""
        kind = ["overlapping" if self.overlap else "non-overlapping"]
        if self.debiased:
            kind.append("debiased")
        if self.robust:
            kind.append("heteroskedasticity-robust")
        return (
            super()
            .describe()
            .amend(
                labels={"z": "z"},
                facts={"Changes": ", ".join(kind)},
                lag_choice="the horizon",
                short_null="a random walk with uncorrelated changes",
                rejected="the random walk is rejected: changes are correlated. A unit root "
                "may remain.",
                not_rejected="the random walk is not rejected.",
            )
        )
