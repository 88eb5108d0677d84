"""Perron and Yabu's test for a break in the trend at an unknown date."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ..errors import UnitRootError
from ..inference.null.processes import FirstOrder
from ..inference.procedure import Evaluation
from ..inputs.arguments import as_choice, as_real
from ..model.base import UnitRootTest
from ..numerics import Array
from ..results.description import Description
from ..strategies.lags import LagsLike
from ..strategies.resolve import TrendLike
from ..strategies.span import Span
from .minimum import SHAPES, WORDS, BreakResults
from .wald import wald_statistics

_BLOCK_VALUES = 200_000
ROOTS = 1.0, 0.8, 0.5, 0.0


class TrendBreakTest(UnitRootTest[BreakResults]):
    r"""A test of whether the trend breaks, whose null is **no break**, with or without a unit root.

    At each date the root is estimated, corrected for bias and set to 1 if it is near. The Wald
    statistic :math:`W` of the break comes from quasi-differences at that root, and

    .. math:: \text{Exp-W} = \ln [T^{-1} \textstyle\sum \exp(W / 2)] .

    Each critical value is the largest among Gaussian AR(1) noises with roots 1, 0.8, 0.5 and 0.
    ``fit`` returns :class:`BreakResults`, whose date is that of the largest :math:`W`;
    :func:`find_breaks` gives least-squares dates with intervals.

    Parameters
    ----------
    endog, missing, time
        See :class:`UnitRootTest`.
    lags : int, str or LagSelector, default "bic"
        The order of the autoregression in levels, which is at least 1.
    break_in : {"trend", "level", "both"}, default "trend"
        What may break: the paper's models II, I and III.
    trim : float, default 0.15
        The share of the sample at each end in which no break is sought.
    trend : str or Deterministics, default "ct"
        The terms that are there before the break. A linear trend must be among them, unless only
        the level may break: ``"c"`` then tests for a shift in the mean.

    References
    ----------
    Perron, P. and T. Yabu (2009). Testing for shifts in trend with an integrated or stationary
    noise component. *Journal of Business & Economic Statistics* 27, 369-396.
    """

    break_in: str
    trim: float
    title = "Perron-Yabu test for a break in the trend"
    tail, null, against = "right", "no break", "break"
    robust_method = "bootstrap"
    null_process = tuple(map(FirstOrder, ROOTS))
    null_hypothesis = "The trend has no break."

    def __init__(
        self,
        endog: Any,
        lags: LagsLike = "bic",
        *,
        break_in: str = "trend",
        trim: float = 0.15,
        trend: TrendLike = "ct",
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing, time=time)
        self.break_in = as_choice(break_in, "break_in", SHAPES)
        self.trim = as_real(trim, "trim", 0, 0.5)
        span = self.trend.spanned(self.nobs)
        if not (span.has_constant if self.break_in == "level" else span.has_slope):
            raise UnitRootError(
                "TrendBreakTest needs a linear trend. Use trend='ct', or trend='c' with "
                "break_in='level' for a shift in the mean."
            )
        with self.checking():
            if self.nobs < span.size + 13 or not len(self._candidates(span)):
                raise UnitRootError(
                    "it is too short for a break. Use fewer lags, less trimming, or at least "
                    f"{max(span.size + 13, self.nobs + 1)} observations."
                )

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistic ``exp_w``, and the date of the largest Wald statistic."""
        span, shapes = self.trend.spanned(y.shape[-1]), SHAPES[self.break_in]
        dates, found = self._candidates(span), np.full((3, *y.T.shape), np.nan)
        width = min(len(dates), max(_BLOCK_VALUES // span.nobs, 1))
        height = max(_BLOCK_VALUES // (width * span.nobs), 1)
        for i, j in product(range(0, len(y), height), range(0, len(dates), width)):
            some = dates[j : j + width]
            found[:, some, i : i + height] = wald_statistics(
                y[i : i + height], span, some, shapes, self.lags, self._most_lags(span)
            )
        wald = found[0, dates]
        best = dates[np.nan_to_num(wald).argmax(axis=0)]
        _, root, order = found[:, best, np.arange(len(y))]
        return Evaluation(
            {"exp_w": np.logaddexp.reduce(wald / 2, axis=0) - np.log(span.nobs)},
            lags=order.astype(int),
            estimates={"Root at that date": root},
            dates={"New regime from": best},
            terms=partial(span.breaks, best[:, None], shapes),
            details={"path": found[0, :, 0].copy},
        )

    def work(self, nobs: int) -> float:
        """Return the cost of the regressions at every date."""
        return nobs * (2000.0 + 25 * nobs)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return (
            super()
            .describe()
            .amend(
                labels={"exp_w": "Exponential Wald"},
                facts={"Break": f"in {WORDS[self.break_in]}; {self.trim:.0%} trimmed at each end"},
                short_null="no break",
                rejected="there is evidence of a break. find_breaks dates it, and any others.",
                not_rejected="there is no evidence of a break, so the date above means little.",
            )
        )

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        return f"The trend breaks in {WORDS[self.break_in]}, at an unknown date."

    def _most_lags(self, span: Span) -> int:
        return self.lags.largest_order(span.nobs, span.size + len(SHAPES[self.break_in]))

    def _candidates(self, span: Span) -> Array:
        first = max(int(self.trim * span.nobs + 1e-9), max(self._most_lags(span), 1) + 2)
        return np.arange(first, min(int((1 - self.trim) * span.nobs + 1e-9), span.nobs - 2) + 1)
