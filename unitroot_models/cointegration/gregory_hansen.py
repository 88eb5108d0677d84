"""Gregory and Hansen's test, which allows the relation to shift once."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ..errors import UnitRootError
from ..inference.procedure import Evaluation
from ..inputs.arguments import as_choice, as_real
from ..numerics import Array
from ..numerics.break_scan import orthogonalized
from ..numerics.lagged import lag_view
from ..numerics.least_squares import combine, inverse, last_t_ratio
from ..results.description import Description
from ..strategies.dickey_fuller import dickey_fuller
from ..strategies.lags import LagsLike
from ..strategies.long_run_variance import Bartlett
from ..strategies.resolve import TrendLike
from ..strategies.span import Span
from .base import CointegrationTest
from .residuals import z_statistics

_LABELS = {"t": "Minimum t", "z_t": "Minimum adjusted t", "z_alpha": "Minimum adjusted coefficient"}
_BLOCK_VALUES = 60_000


class GregoryHansen(CointegrationTest):
    """The smallest :class:`EngleGranger` statistic over the date of a shift in the relation.

    The **null is no cointegration**. A rejection does not show that there was a shift, since a
    stable relation rejects too. ``t``, ``z_t`` and ``z_alpha`` are each minimised at their own
    date. A rule chooses the lags at the date that is best without any. The Z statistics' kernel
    has the same fixed lags, or ``floor(4 (T/100)**(2/9))`` with a rule. ``fit`` returns
    :class:`CointegrationResults`, for the date of the deciding statistic.

    Parameters
    ----------
    y, x, trend, lags, missing, time
        See :class:`extend.CointegrationTest`.
    break_in : {"level", "both"}, default "level"
        The constant alone, which is the paper's model C or, with ``trend="ct"``, C/T; or the
        regressors' coefficients as well, which is C/S. ``"regime"`` means ``"both"``.
    trim : float, default 0.15
        The share of the sample at each end in which no shift is sought.
    statistic : {"t", "z_t", "z_alpha"}, default "t"
        The one that decides.

    References
    ----------
    Gregory, A. W. and B. E. Hansen (1996). Residual-based tests for cointegration in models with
    regime shifts. *Journal of Econometrics* 70, 99-126.
    """

    break_in: str
    trim: float
    statistic: str
    title = "Gregory-Hansen test for cointegration"
    alternative_hypothesis = "A combination of them is stationary, and may shift once."

    def __init__(
        self,
        y: Any,
        x: Any,
        trend: TrendLike = "c",
        lags: LagsLike = "bic",
        *,
        break_in: str = "level",
        trim: float = 0.15,
        statistic: str = "t",
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(y, x, trend, lags, missing=missing, time=time)
        level = as_choice(break_in, "break_in", ("level", "both", "regime")) == "level"
        self.break_in, self.trim = "level" if level else "both", as_real(trim, "trim", 0, 0.5)
        self.statistic = as_choice(statistic, "statistic", _LABELS)
        if not self.trend.spanned(self.nobs).has_constant:
            raise UnitRootError("GregoryHansen needs a constant. Use trend='c' or 'ct'.")
        with self.checking():
            if self.nobs < (least := 4 * len(self.names) + 12):
                raise UnitRootError(
                    f"it is too short for a shift, which needs at least {least} observations."
                )

    def evaluate(self, y: Array) -> Evaluation:
        """Return the three smallest statistics."""
        span, fewest = self.trend.spanned(y.shape[-1]), self.lags.min_lags
        fixed = self.lags.is_fixed
        kernel = Bartlett((fewest if fixed else int(4 * (span.nobs / 100) ** (2 / 9))) + 1)
        edge = 2 if self.break_in == "level" else y.shape[1] + 1
        first, last = int(self.trim * span.nobs + 1e-9), int((1 - self.trim) * span.nobs + 1e-9)
        dates = np.arange(max(first, edge), min(last, span.nobs - edge) + 1)
        paths, lags = np.empty((3, len(y), len(dates))), np.full(len(y), fewest)
        width = max(_BLOCK_VALUES // span.nobs, 1)
        height = max(width // len(dates), 1)
        for rows in (slice(i, i + height) for i in range(0, len(y), height)):
            for part in (slice(j, j + width) for j in range(0, len(dates), width)):
                e = self._residuals(y[rows], span, dates[part])
                z = z_statistics(e.reshape(-1, span.nobs), kernel)[:2]
                paths[:, rows, part] = _t_ratios(e, fewest), *np.reshape(z, (2, *e.shape[:2]))
        if not fixed:
            best = dates[np.nan_to_num(paths[0], nan=np.inf).argmin(axis=1)]
            lags = dickey_fuller(
                self._residuals(y, span, best[:, None])[:, 0], self.lags, span, detrended=True
            ).lags
            for i, j in product(np.flatnonzero(lags > fewest), range(0, len(dates), width)):
                e = self._residuals(y[i : i + 1], span, dates[j : j + width])
                paths[0, i, j : j + width] = _t_ratios(e[0], lags[i])
        best = dates[
            np.nan_to_num(paths[list(_LABELS).index(self.statistic)], nan=np.inf).argmin(axis=1)
        ]
        return Evaluation(
            dict(zip(_LABELS, np.fmin.reduce(paths, axis=2), strict=True)),
            lags=lags,
            nobs=span.nobs - 1 - lags,
            dates={"New regime from": best},
            terms=partial(span.breaks, best[:, None], (0,)),
            details={"slopes": self.break_in == "both"},
        )

    def work(self, nobs: int) -> float:
        """Return the cost of the residuals at every date."""
        return nobs * (600.0 + 15 * nobs)

    def describe(self) -> Description:
        """Return the words of the summary."""
        what = "the constant" if self.break_in == "level" else "the constant and the coefficients"
        facts = {
            "Shift": f"in {what}; {self.trim:.0%} trimmed at each end",
            "Deciding statistic": _LABELS[self.statistic],
        }
        note = "A rejection does not show that the relation shifted: a stable one rejects too."
        return super().describe().amend(labels=_LABELS, facts=facts, notes=note)

    def _residuals(self, u: Array, span: Span, dates: Array) -> Array:
        """Return the residuals with a shift at each date, shaped (draw, date, time).

        A shift's products with any column are tail sums, so no date needs its own regression.
        """
        x = orthogonalized(span.detrend(u[:, 1:]))[0]
        stable = np.concatenate(
            [np.broadcast_to(span.basis, (len(u), *span.basis.shape)), x], axis=1
        )
        shifting = np.ones((len(u), 1, span.nobs))
        if self.break_in == "both":
            shifting = np.concatenate(
                [shifting, u[:, 1:] - u[:, 1:].mean(axis=2, keepdims=True)], axis=1
            )
        e = span.detrend(u[:, :1])
        e -= (e @ x.mT) @ x
        dates = np.broadcast_to(dates, (len(u), dates.shape[-1]))

        def tails(a: Array, b: Array) -> Array:
            sums = np.cumsum((a[:, :, None] * b[:, None])[..., ::-1], axis=-1)[..., ::-1]
            return sums[np.arange(len(u))[:, None], :, :, dates]

        overlap = tails(shifting, stable)
        params = combine(
            tails(shifting, e)[..., 0], inverse(tails(shifting, shifting) - overlap @ overlap.mT)
        )
        return (
            e
            + combine(params, overlap) @ stable
            - (params @ shifting) * (np.arange(span.nobs) >= dates[..., None])
        )


def _t_ratios(u: Array, lags: int) -> Array:
    steps = np.moveaxis(lag_view(np.diff(u), lags), -2, 0)
    columns = [*steps[1:], u[..., lags:-1], steps[0]]
    gram = [[np.vecdot(x, z) for z in columns[: i + 1]] for i, x in enumerate(columns)]
    return last_t_ratio(gram, u.shape[-1] - 2 * lags - 2)
