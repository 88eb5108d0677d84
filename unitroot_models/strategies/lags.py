"""Rules for choosing the number of lagged differences."""

import math
from typing import Any

import numpy as np

from ..display import papers
from ..errors import UnitRootError
from ..inputs.arguments import as_choice, as_integer, as_real
from ..numerics import Array
from ..numerics.autoregression import LagSearch, Terms
from .span import Span
from .values import Value, changed, is_builtin

_MOST_LAGS = 5000


def default_max_lags(nobs: int) -> int:
    """Return Schwert's longest lag, which a search lowers in a short series."""
    return int(12 * (nobs / 100) ** 0.25)


class LagSelector(Value):
    """A rule that picks a lag order from regressions fitted on the same rows.

    A subclass implements :meth:`criterion`, or :meth:`choose` if it minimises nothing.

    Parameters
    ----------
    max_lags : int, optional
        The largest order tried. The default is ``floor(12 * (T / 100) ** 0.25)``, and at most
        ``(T - 2 - q) // 4`` with q deterministic terms.
    min_lags : int, default 0
        The smallest order tried.

    Examples
    --------
    >>> class FinalPredictionError(ur.LagSelector):
    ...     def criterion(self, search):
    ...         k = search.lags + 1
    ...         return search.sigma2 * (search.nobs + k) / (search.nobs - k)
    """

    max_lags: int | None = None
    min_lags: int = 0
    #: Citations, which join the `references` of any results whose lags the rule chose.
    references: tuple[str, ...] = ()

    def __init__(self, max_lags: int | None = None, min_lags: int = 0) -> None:
        self.min_lags = as_integer(min_lags, "min_lags", 0)
        self.max_lags = max_lags
        if max_lags is not None:
            self.__dict__["max_lags"] = as_integer(max_lags, "max_lags", self.min_lags)

    def criterion(self, search: LagSearch) -> Array:
        """Return the value to minimise, one row a series and one column a lag order."""
        raise NotImplementedError(f"{type(self).__name__} must implement criterion or choose.")

    def choose(self, search: LagSearch) -> Array:
        """Return the lag order of each series."""
        values = self.criterion(search)[:, self.min_lags :]
        return self.min_lags + np.fmin(values, np.inf).argmin(axis=1)  # NaN is never the least

    def select(self, u: Any) -> Any:
        """Choose the lags of a Dickey-Fuller regression on series that are already detrended.

        Parameters
        ----------
        u : array_like
            One series or a stack, time on the last axis.

        Returns
        -------
        int or ndarray
            The order for each series, or -1 where no regression can be fitted.
        """
        stack = np.atleast_2d(np.asarray(u, dtype=float))
        with np.errstate(all="ignore"):
            lags, _ = self.search_stack(
                np.diff(stack), self.largest_order(stack.shape[1], 0), level=stack
            )
        return lags if np.ndim(u) > 1 else int(lags[0])

    def search_stack(
        self,
        x: Array,
        limit: int,
        *,
        level: Array | None = None,
        terms: Terms | None = None,
        extra: Array | None = None,
    ) -> tuple[Array, LagSearch | None]:
        """Return each series' order, -1 where none can be fitted, and the search if any."""
        if limit == self.min_lags:
            return np.full(len(x), limit), None
        search = LagSearch(x, limit, level=level, terms=terms, extra=extra, choosing=True)
        chosen = np.asarray(self.choose(search))
        if not is_builtin(type(self)) and not np.isin(chosen, search.lags).all():
            raise UnitRootError(f"{self!r} must choose whole numbers from 0 to {limit}.")
        failed = np.isnan(search.rss[:, self.min_lags])
        return np.where(failed, -1, chosen.astype(int, copy=False)), search

    def largest_order(self, nobs: int, n_terms: int) -> int:
        """Return the largest order to try in a series of this length."""
        wanted = self.max_lags
        if wanted is None:
            wanted = max(self.min_lags, min(default_max_lags(nobs), (nobs - 2 - n_terms) // 4))
        most = (nobs - 4 - n_terms) // 2
        if wanted > most:
            raise UnitRootError(
                f"{wanted} lags are too many for {nobs} observations. Use at most {max(most, 0)} "
                f"lags, or at least {2 * wanted + 4 + n_terms} observations."
            )
        if wanted > _MOST_LAGS:
            raise UnitRootError(
                f"{wanted:,} lags would not fit in memory: the limit is {_MOST_LAGS:,}."
            )
        return wanted

    @property
    def is_fixed(self) -> bool:
        """Whether there is only one order to choose."""
        return self.min_lags == self.max_lags

    def shrunk(self, factor: float) -> "LagSelector":
        """Return the rule for a sample `factor` times as long."""
        longest = self.max_lags and round(self.max_lags * factor)
        return changed(self, min_lags=round(self.min_lags * factor), max_lags=longest)

    def chosen_once(self, where: str) -> tuple[str, ...]:
        """Return a sentence on a search over dates that does not choose the lags at each one."""
        sentence = f"The lags are chosen once, {where}. The paper chooses them at every date."
        return () if self.is_fixed else (sentence,)

    def in_words(self, span: Span | None = None) -> str:
        """Say how the order is chosen, and from what range if the terms are given."""
        limit = self.max_lags if span is None else self.largest_order(span.nobs, span.size)
        if limit == self.min_lags:
            return "fixed"
        among = "" if limit is None else f" from {self.min_lags} to {limit}"
        return f"chosen by {self._name}{among}"

    @property
    def _name(self) -> str:
        return type(self).__name__


class FixedLags(LagSelector):
    """Exactly `k` lags; the same as passing the integer.

    Parameters
    ----------
    k : int
        The number of lags.
    """

    k: int

    def __init__(self, k: int) -> None:
        self.k = as_integer(k, "lags", 0)
        super().__init__(self.k, self.k)


class _Penalized(LagSelector):
    def _penalty(self, search: LagSearch) -> Array:
        raise NotImplementedError

    def criterion(self, search: LagSearch) -> Array:
        """Return ``ln(sigma2) + penalty / nobs``."""
        return np.log(search.sigma2) + self._penalty(search) / search.nobs


class AIC(_Penalized):
    """Akaike's criterion, with penalty ``2 k``. Parameters as for :class:`LagSelector`."""

    references = (papers.AKAIKE_1974,)

    def _penalty(self, search: LagSearch) -> Array:
        return 2.0 * search.lags


class BIC(_Penalized):
    """Schwarz's criterion, with penalty ``k ln N``. Parameters as for :class:`LagSelector`.

    It gives the most powerful tests, but too few lags when the errors have a large negative
    moving-average root. Use :class:`MAIC` then.
    """

    references = (papers.SCHWARZ_1978,)

    def _penalty(self, search: LagSearch) -> Array:
        return math.log(search.nobs) * search.lags


class HQIC(_Penalized):
    """Hannan and Quinn's criterion, with penalty ``2 k ln ln N``. See :class:`LagSelector`."""

    references = (papers.HANNAN_QUINN_1979,)

    def _penalty(self, search: LagSearch) -> Array:
        return 2 * np.log(np.log(search.nobs)) * search.lags


class MAIC(_Penalized):
    """Ng and Perron's modified AIC, with penalty ``2 (tau + k)``. See :class:`LagSelector`.

    It withstands a negative moving-average root, and pays for that with power against series
    that are close to white noise.
    """

    references = (papers.NG_PERRON_2001,)

    def _penalty(self, search: LagSearch) -> Array:
        return 2 * (search.tau + search.lags)


class MBIC(_Penalized):
    """Ng and Perron's modified BIC, with penalty ``(tau + k) ln N``. See :class:`LagSelector`."""

    references = (papers.NG_PERRON_2001,)

    def _penalty(self, search: LagSearch) -> Array:
        return np.log(search.nobs) * (search.tau + search.lags)


class SequentialT(LagSelector):
    """The longest order whose last lag is significant (Ng and Perron 1995).

    Parameters
    ----------
    threshold : float, default 1.6
        The absolute t-ratio that keeps a lag.
    max_lags, min_lags : int, optional
        As for :class:`LagSelector`.
    """

    threshold: float
    references = (papers.NG_PERRON_1995,)

    def __init__(
        self, threshold: float = 1.6, max_lags: int | None = None, min_lags: int = 0
    ) -> None:
        self.threshold = as_real(threshold, "threshold", 0)
        super().__init__(max_lags, min_lags)

    def choose(self, search: LagSearch) -> Array:
        """Return the last order that passes the threshold."""
        significant = search.tvalues >= self.threshold
        return np.where(significant, search.lags, 0).max(axis=1).clip(self.min_lags)

    @property
    def _name(self) -> str:
        return f"|t| >= {self.threshold:g}"


#: A fixed order, the name of a rule, or a rule.
LagsLike = int | str | LagSelector

_NAMED = {
    "aic": AIC(),
    "bic": BIC(),
    "hqic": HQIC(),
    "maic": MAIC(),
    "mbic": MBIC(),
    "t-stat": SequentialT(),
}


def as_selector(lags: LagsLike) -> LagSelector:
    """Return the rule that `lags` stands for."""
    if isinstance(lags, LagSelector):
        return lags
    if isinstance(lags, int | np.integer):
        return FixedLags(lags)
    return _NAMED[as_choice(lags, "lags", _NAMED, "a whole number or a LagSelector")]
