"""Error-correction regressions on several series: their terms, lag search and assumptions."""

from collections.abc import Sequence
from functools import partial
from statistics import NormalDist

import numpy as np

from ..errors import UnitRootError
from ..inference.cache import cached_by_size
from ..numerics import Array
from ..numerics.autoregression import NestedFits
from ..strategies.lags import MAIC, MBIC, LagSelector, LagsLike, as_selector
from ..strategies.long_run_variance import Autoregressive
from ..strategies.span import Span
from ..strategies.values import changed
from .ardl import Ardl, sums_of_squares
from .error_correction import CorrectionTerms

#: A default search leaves this many rows for each coefficient of an equation.
ROWS_A_COEFFICIENT = 3


def correction_terms(span: Span, lags: int, without: int | None = None) -> CorrectionTerms:
    """Return the terms of a regression with `lags` lagged changes."""
    key = "correction terms", span.key, lags, without
    return cached_by_size(key, partial(CorrectionTerms.of, span.design, lags, without))


def longest_lag(rule: LagSelector, span: Span, count: int) -> int:
    """Return the most lagged changes to try for `count` series.

    Each lag takes `count` coefficients, so the default is Schwert's (1989) shorter rule.
    """
    if rule.max_lags is not None:
        return rule.max_lags
    spare = span.nobs - 1 - ROWS_A_COEFFICIENT * (count + span.size)
    affordable = spare // (ROWS_A_COEFFICIENT * count + 1)
    return max(rule.min_lags, min(int(4 * (span.nobs / 100) ** 0.25), affordable))


def rule_in_words(rule: LagSelector, span: Span, count: int) -> str:
    """Say how the lags are chosen, and from what range."""
    return changed(rule, max_lags=longest_lag(rule, span, count)).in_words()


def as_system_rule(lags: LagsLike, span: Span, count: int) -> LagSelector:
    """Return the rule, unless it is made for one series or its lags leave too few rows."""
    rule = as_selector(lags)
    has_criterion = type(rule).criterion is not LagSelector.criterion
    if isinstance(rule, MAIC | MBIC) or not (rule.is_fixed or has_criterion):
        raise UnitRootError(
            f"{type(rule).__name__} chooses the lags of one series. For several, use 'aic', "
            "'bic', 'hqic' or a number."
        )
    wanted = longest_lag(rule, span, count)
    most = min(wanted, span.nobs // (count + 1))
    while most >= 0 and _spare_rows(span, count, most) < 0:
        most -= 1
    if most < wanted:
        remedy = f"Use at most {most} lags" if most >= 0 else "Use fewer series or terms"
        raise UnitRootError(
            f"{wanted} lags are too many for {count} series of {span.nobs} observations. {remedy}."
        )
    return rule


def _spare_rows(span: Span, count: int, lags: int) -> int:
    """Return the rows beyond the coefficients, one for each series' shock and two more."""
    spare = span.nobs - 1 - lags - count * (lags + 2) - 2
    return spare if spare < 0 else spare - correction_terms(span, lags).size


def best_fit(rule: LagSelector, rss: Array, rows: int, coefficients: Array) -> Array:
    """Return which of some regressions on the same rows a rule prefers; -1 if any is NaN."""
    search = NestedFits(rss, rows, 0)
    search.lags = coefficients  # what a criterion's penalty counts
    return np.where(np.isnan(rss).any(axis=1), -1, rule.criterion(search).argmin(axis=1))


def fit_ardl(y: Array, span: Span, rule: LagSelector, order: Sequence[int] | None = None) -> Ardl:
    """Fit each draw at `order`, or else at the p and the common q that `rule` chooses for it."""
    regressors = y.shape[1] - 1
    if order is None and rule.is_fixed:
        order = [rule.min_lags + 1] * y.shape[1]
    if order is not None:
        return Ardl.fit(y, order, correction_terms(span, max(order) - 1))
    fewest, longest = rule.min_lags, longest_lag(rule, span, y.shape[1])
    rss = sums_of_squares(y, longest, correction_terms(span, longest))[:, fewest:, fewest:]
    q, p = np.indices(rss.shape[1:]).reshape(2, -1) + fewest + 1
    chosen = best_fit(rule, rss.reshape(len(y), -1), span.nobs - 1 - longest, p + regressors * q)
    parts, rows = [], []
    for j in np.unique(chosen):
        rows.append(np.flatnonzero(chosen == j))
        members = y[rows[-1]] if j >= 0 else np.full_like(y[rows[-1]], np.nan)
        parts.append(fit_ardl(members, span, rule, [int(p[j])] + [int(q[j])] * regressors))
    return Ardl.joined(parts, rows)


def drifts(y: Array, span: Span) -> Array:
    """Tell which series have a mean change beyond their terms', at 5% for them all together."""
    changes = np.diff(span.detrend(y, 0.0))
    mean = changes.mean(axis=1)
    variance = Autoregressive().estimate(changes - mean[:, None]) / changes.shape[1]
    return np.abs(mean) > NormalDist().inv_cdf(1 - 0.025 / len(y)) * np.sqrt(variance)
