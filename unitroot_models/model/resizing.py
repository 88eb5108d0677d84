"""A test's settings for series of another length."""

from typing import TypeVar

from ..errors import about
from ..inputs.sample import Sample
from ..strategies.deterministics import OnCalendar
from ..strategies.resolve import resolve
from .protocol import Test

Resized = TypeVar("Resized", bound=Test)


def standing_in(test: Resized, nobs: int, new_nobs: int, limit: bool) -> Resized:
    """Return settings under which `new_nobs` observations stand in for `nobs`, or for the limit."""
    settings = test.rescaled(0.0 if limit else min(new_nobs / nobs, 1.0))
    trend = test.trend.stretched(nobs, new_nobs)
    if limit:
        trend = trend.for_the_limit()
    return test.without_data(nobs=new_nobs, trend=trend, **settings)


def at_length(test: Resized, nobs: int, new_nobs: int) -> Resized:
    """Return the very same settings for evenly spaced series of `new_nobs` observations."""
    trend = test.trend
    if isinstance(trend, OnCalendar):
        trend = trend.terms
    elif new_nobs == nobs:
        return test
    sample = Sample.placeholder(new_nobs)
    with about(sample.subject):
        trend = resolve(trend.stretched(nobs, new_nobs), sample)
        test.lags.largest_order(new_nobs, trend.spanned(new_nobs).size)
    return test.without_data(sample, nobs=new_nobs, trend=trend)
