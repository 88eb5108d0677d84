"""The Dickey-Fuller regression, where deterministic terms and a lag rule meet."""

from dataclasses import dataclass
from functools import cached_property

from .deterministics.span import Span
from .lags import FixedLags, LagSelector
from .numerics import Array
from .numerics.autoregression import Autoregression, LagSearch, Terms
from .numerics.lagged import difference, lag_view
from .numerics.least_squares import combine


@dataclass(frozen=True)
class DickeyFuller:
    """The regression of ``diff(u)`` on the lagged level, lagged differences and `terms`."""

    detrended: Array
    lags: Array
    terms: Terms | None = None
    search: LagSearch | None = None

    @classmethod
    def ols(cls, y: Array, span: Span, rule: LagSelector | int) -> "DickeyFuller":
        """Set up the ordinary regression, with the deterministic terms inside it.

        Terms that do not span their own lags, such as a break, would spoil the invariance of
        the regression. Those are removed beforehand instead.
        """
        rule = FixedLags(rule) if isinstance(rule, int) else rule
        u = span.detrend(y)
        terms = span.regression_terms if span.size and span.spans_own_lags else None
        limit = rule._limit(span.nobs, span.size)
        lags, search = rule._search(difference(u), limit, level=u, terms=terms)
        return cls(u, lags, terms, search)

    @classmethod
    def on_detrended(
        cls, u: Array, span: Span, rule: LagSelector, choose_on: Array | None = None
    ) -> "DickeyFuller":
        """Set up the regression without deterministic terms, choosing lags on `choose_on`."""
        level = u if choose_on is None else choose_on
        lags, search = rule._search(
            difference(level), rule._limit(span.nobs, span.size), level=level
        )
        return cls(u, lags, None, search)

    @cached_property
    def fit(self) -> Autoregression:
        """The estimates at each series' lag order."""
        u = self.detrended
        return Autoregression.fit(difference(u), self.lags, level=u, terms=self.terms)

    def coefficients(self, gamma: Array | None = None) -> tuple[Array, Array]:
        """Return the lag coefficients and the residuals, for series that share one order.

        `gamma` imposes the coefficient on the lagged level.
        """
        u, k = self.detrended, int(self.lags[0])
        steps = difference(u)
        params = LagSearch(steps, k, level=u, terms=self.terms)._params(gamma)
        q, lagged = params.shape[1] - k - 1, lag_view(steps, k)
        resid = lagged[:, 0] - params[:, q, None] * u[:, k:-1]
        for j in range(1, k + 1):
            resid -= params[:, q + j, None] * lagged[:, j]
        if self.terms is not None:
            resid -= combine(params[:, :q], self.terms(k))
        return params[:, q + 1 :], resid
