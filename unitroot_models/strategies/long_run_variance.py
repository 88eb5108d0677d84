"""Estimators of the long-run variance: 2 pi times the spectral density at frequency zero."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from ..display import papers
from ..errors import UnitRootError
from ..inputs.arguments import as_choice, as_real, warn_if_ignored
from ..numerics import Array
from ..numerics.autoregression import Autoregression
from ..numerics.lagged import autocovariances
from ..numerics.least_squares import quasi_difference
from .dickey_fuller import DickeyFuller, dickey_fuller
from .lags import LagSelector, LagsLike, as_selector
from .span import Span
from .values import Value, is_builtin


class LongRunVariance(Value):
    """An estimator of the long-run variance. A subclass implements :meth:`estimate`.

    Examples
    --------
    >>> class BatchMeans(ur.LongRunVariance):
    ...     def estimate(self, u):
    ...         whole = u[..., : u.shape[-1] // 10 * 10]
    ...         sums = whole.reshape(*u.shape[:-1], -1, 10).sum(axis=-1)
    ...         return (sums**2).mean(axis=-1) / 10
    """

    def estimate(self, u: Any) -> Any:
        """Return the long-run variance of zero-mean series, with time on the last axis."""
        u = np.asarray(u, dtype=float)
        with np.errstate(all="ignore"):
            return self._compute(u.reshape(-1, u.shape[-1]))[0].reshape(u.shape[:-1])[()]

    def with_lags(self, u: Array) -> tuple[Array, Array | None]:
        """Return the estimates for a stack, and the lags that they used if the estimator says."""
        if type(self).estimate is LongRunVariance.estimate:
            return self._compute(u)
        return np.asarray(self.estimate(u)), None

    def of_increments(
        self, y: Array, span: Span, lags: LagSelector
    ) -> tuple[Array, Array | None, DickeyFuller]:
        """Estimate the variance of the shocks that drive a stack, with or without a unit root.

        Returns the estimates, their lags, and the regression from which they come.
        """
        regression = dickey_fuller(y, 0, span)
        return *self.with_lags(regression.resid), regression

    def shrunk(self, factor: float) -> "LongRunVariance":
        """Return the estimator for a sample `factor` times as long; 0 drops the correction."""
        return self._shrunk(factor) if is_builtin(type(self)) else self

    def cited(self, lags: LagSelector) -> tuple[str, ...]:
        """Return the citations of the estimator, in a test whose lag rule is `lags`."""
        return ()

    def in_words(self) -> str:
        """Return the estimator as a summary names it."""
        return repr(self)

    def _shrunk(self, factor: float) -> "LongRunVariance":
        return self

    def _compute(self, u: Array) -> tuple[Array, Array]:
        raise NotImplementedError(f"{type(self).__name__} must implement estimate.")


class Autoregressive(LongRunVariance):
    """The estimate ``sigma2 / (1 - sum(beta))**2`` from an autoregression; named ``"ar"``.

    Parameters
    ----------
    lags : int, str or LagSelector, optional
        The order. The default is the lag rule of the test if it has one, and BIC otherwise.
    """

    lags: LagSelector | None

    def __init__(self, lags: LagsLike | None = None) -> None:
        self.lags = None if lags is None else as_selector(lags)

    def _shrunk(self, factor: float) -> LongRunVariance:
        return Autoregressive(self.lags and self.lags.shrunk(factor) if factor else 0)

    def _compute(self, u: Array) -> tuple[Array, Array]:
        rule = self.lags or as_selector("bic")
        lags, _ = rule.search_stack(u, rule.largest_order(u.shape[-1] + 1, 0))
        return Autoregression.fit(u, lags).long_run_variance, lags

    def of_increments(
        self, y: Array, span: Span, lags: LagSelector
    ) -> tuple[Array, Array | None, DickeyFuller]:
        if type(self).estimate is not LongRunVariance.estimate:
            return super().of_increments(y, span, lags)
        regression = dickey_fuller(y, self.lags or lags, span)
        return regression.long_run_variance, regression.lags, regression

    def cited(self, lags: LagSelector) -> tuple[str, ...]:
        return (self.lags or lags).references

    def in_words(self) -> str:
        return "autoregressive"


class WhiteNoise(LongRunVariance):
    """The plain variance, for shocks known to be uncorrelated; named ``"iid"``.

    In the point-optimal test it is ``S(1) / T``, as in Elliott, Rothenberg and Stock's Table I.
    """

    def _compute(self, u: Array) -> tuple[Array, Array]:
        return np.vecdot(u, u) / u.shape[-1], np.zeros(len(u), dtype=int)

    def of_increments(
        self, y: Array, span: Span, lags: LagSelector
    ) -> tuple[Array, Array | None, DickeyFuller]:
        shocks = quasi_difference(span.detrend(y, 0.0), 1.0)
        return *self.with_lags(shocks), dickey_fuller(y, 0, span)

    def in_words(self) -> str:
        return "no serial correlation"


class Kernel(LongRunVariance, ABC):
    """A weighted sum of autocovariances, with weight ``k(j / bandwidth)`` at lag j."""

    bandwidth: float | str
    _name: ClassVar[str]
    # Andrews (1991): the kernel's order at zero, and the constant in its optimal bandwidth.
    _order: ClassVar[int] = 2
    _constant: ClassVar[float]
    # Newey and West (1994): the growth rate of the pilot lag.
    _pilot_rate: ClassVar[float]
    _reach: ClassVar[float] = 1.0

    def __init__(self, bandwidth: float | str = "andrews") -> None:
        self.bandwidth = (
            as_choice(bandwidth, "bandwidth", ("andrews", "newey-west"), "a positive number")
            if isinstance(bandwidth, str)
            else as_real(bandwidth, "bandwidth", 0)
        )

    @abstractmethod
    def _weights(self, x: Array) -> Array: ...

    def lag_weights(self, lags: Array, bandwidth: Array) -> Array:
        """Return the weights of some lags, with a row for each bandwidth."""
        return self._weights(lags / bandwidth[:, None])

    def optimal_bandwidth(self, alpha: Array, nobs: Array | int) -> Array:
        """Return Andrews' (1991) bandwidth, given his `alpha`, the spectrum's curvature."""
        return np.asarray(self._constant * (alpha * nobs) ** (1 / (2 * self._order + 1)))

    def centred(self, u: Array) -> Array:
        """Return the estimates for a stack less its means, at the stack's own bandwidths."""
        return self._weighted(u - u.mean(axis=1, keepdims=True), self._bandwidths(u))[0]

    def _compute(self, u: Array) -> tuple[Array, Array]:
        return self._weighted(u, self._bandwidths(u))

    def _weighted(self, u: Array, bandwidth: Array) -> tuple[Array, Array]:
        n = u.shape[-1]
        bandwidth = np.minimum(np.fmax(bandwidth, 1e-8), 1e300)  # NaN becomes the least
        lags = np.minimum(np.ceil(bandwidth) - 1, n - 1).astype(int)
        longest = int(lags.max()) if self._reach == 1 else n - 1
        gamma = autocovariances(u, longest)
        weights = self.lag_weights(np.arange(1, longest + 1), bandwidth)
        return gamma[:, 0] + 2 * np.vecdot(weights, gamma[:, 1:]), lags

    def _shrunk(self, factor: float) -> LongRunVariance:
        if not factor:
            return Bartlett(1)
        fixed = self.bandwidth
        return self if isinstance(fixed, str) else type(self)(max(fixed * factor, 1e-3))

    def _bandwidths(self, u: Array) -> Array:
        n, q = u.shape[-1], self._order
        if not isinstance(self.bandwidth, str):
            return np.full(len(u), self.bandwidth)
        if self.bandwidth == "andrews":
            rho = np.vecdot(u[:, 1:], u[:, :-1]) / np.vecdot(u[:, :-1], u[:, :-1])
            ratio = 2 * rho / ((1 - rho**2) if q == 1 else (1 - rho) ** 2)
        else:
            pilot = self._pilot(n)
            gamma = autocovariances(u, pilot)
            moment = 2 * np.vecdot(gamma, np.arange(pilot + 1.0) ** q)
            ratio = moment / (2 * gamma.sum(axis=1) - gamma[:, 0])
        return np.minimum(self.optimal_bandwidth(ratio**2, n), n)

    def _pilot(self, nobs: int) -> int:
        return min(int(4 * (nobs / 100) ** self._pilot_rate), nobs - 1)

    def cited(self, lags: LagSelector) -> tuple[str, ...]:
        if isinstance(self.bandwidth, str):
            return (papers.ANDREWS_1991 if self.bandwidth == "andrews" else papers.NEWEY_WEST_1994,)
        return (papers.NEWEY_WEST_1987,) if self._order == 1 and self.bandwidth > 1 else ()

    def in_words(self) -> str:
        if isinstance(self.bandwidth, str):
            return f"{self._name} kernel, {self.bandwidth.title()} bandwidth"
        return f"{self._name} kernel, bandwidth {self.bandwidth:g}"


class Bartlett(Kernel):
    """The Bartlett (Newey-West) kernel, with weights ``1 - j / bandwidth``.

    Parameters
    ----------
    bandwidth : float, "andrews" or "newey-west", default "andrews"
        A truncation lag of L is a bandwidth of ``L + 1``. The two names are the data-driven
        rules of Andrews (1991), from an AR(1) fit, and of Newey and West (1994).
    """

    _name, _order, _constant, _pilot_rate = "Bartlett", 1, 1.1447, 2 / 9

    def _weights(self, x: Array) -> Array:
        return np.maximum(1 - x, 0.0)


class Parzen(Kernel):
    """The Parzen kernel, used by Elliott, Rothenberg and Stock.

    Parameters
    ----------
    bandwidth : float, "andrews" or "newey-west", default "andrews"
        As for :class:`Bartlett`.
    """

    _name, _constant, _pilot_rate = "Parzen", 2.6614, 4 / 25

    def _weights(self, x: Array) -> Array:
        return np.where(x <= 0.5, 1 - 6 * x * x * (1 - x), 2 * np.maximum(1 - x, 0.0) ** 3)


class QuadraticSpectral(Kernel):
    """The quadratic-spectral kernel, which gives some weight to every lag.

    Parameters
    ----------
    bandwidth : float, "andrews" or "newey-west", default "andrews"
        As for :class:`Bartlett`.
    """

    _name, _constant, _pilot_rate, _reach = "Quadratic-spectral", 1.3221, 2 / 25, np.inf

    def _weights(self, x: Array) -> Array:
        z = 6 * np.pi / 5 * x
        return np.where(z < 1e-3, 1 - z * z / 10, 3 * (np.sin(z) / z - np.cos(z)) / (z * z))


class AutomaticTruncation(Kernel):
    """``lags="auto"``: Hobijn, Franses and Ooms' (2004) whole-lag form of Newey and West's rule."""

    _order, _constant, _pilot_rate = 1, 1.1447, 2 / 9

    bounded: bool

    def __init__(self, bounded: bool = False) -> None:
        super().__init__("newey-west")
        self.bounded = bounded

    def _weights(self, x: Array) -> Array:
        return np.maximum(1 - x, 0.0)

    def _pilot(self, nobs: int) -> int:
        return int(nobs**self._pilot_rate)

    def _bandwidths(self, u: Array) -> Array:
        lags, n = np.floor(super()._bandwidths(u)), u.shape[-1]
        # In short white noise the rule can run up to T - 1, where KPSS is a constant larger than
        # any random walk gives. An eighth of the sample is about the lag of a random walk.
        return (np.minimum(lags, max(2, n // 8)) if self.bounded and n < 70 else lags) + 1

    def cited(self, lags: LagSelector) -> tuple[str, ...]:
        return papers.NEWEY_WEST_1994, papers.HOBIJN_FRANSES_OOMS_2004

    def in_words(self) -> str:
        return "Bartlett kernel, automatic truncation lag"


_NAMED = {
    "ar": Autoregressive(),
    "iid": WhiteNoise(),
    "bartlett": Bartlett(),
    "parzen": Parzen(),
    "qs": QuadraticSpectral(),
    "quadratic-spectral": QuadraticSpectral(),
}
_AUTOMATIC = {bounded: AutomaticTruncation(bounded) for bounded in (False, True)}


def as_estimator(estimator: str | LongRunVariance) -> LongRunVariance:
    """Return the estimator that ``"ar"``, ``"iid"`` or a kernel's name stands for."""
    if isinstance(estimator, LongRunVariance):
        return estimator
    return _NAMED[as_choice(estimator, "long_run_variance", _NAMED, "a LongRunVariance")]


def increments_estimator(estimator: str | LongRunVariance, lags: LagSelector) -> LongRunVariance:
    """Return the estimator of a test that calls `of_increments` with its rule for `lags`."""
    chosen = as_estimator(estimator)
    reads_rule = isinstance(chosen, Autoregressive) and chosen.lags is None
    agrees = isinstance(chosen, WhiteNoise) and lags.max_lags == 0
    if is_builtin(type(chosen)) and not (reads_rule or agrees):
        reason = "only long_run_variance='ar' reads it. Others have their own, as in Bartlett(5)"
        warn_if_ignored(reason, lags=lags != as_selector("bic"))
    return chosen


def truncated_estimator(
    lags: Any, estimator: str | LongRunVariance, nobs: int, *, bounded: bool = False
) -> LongRunVariance:
    """Return the estimator of a kernel test, which reads `lags` as the truncation lag.

    With `bounded`, the automatic lag of a sample under 70 is at most an eighth of it.
    """
    default = as_estimator(estimator)
    if isinstance(lags, bool) or not isinstance(lags, int | np.integer | LagSelector):
        as_choice(lags, "lags", ("auto",), "a truncation lag")
        named_bartlett = isinstance(estimator, str) and type(default) is Bartlett
        return _AUTOMATIC[bool(bounded)] if named_bartlett else default
    rule = lags if isinstance(lags, LagSelector) else as_selector(int(lags))
    if not isinstance(estimator, str) or not rule.is_fixed:
        raise UnitRootError(
            "lags is a truncation lag here: 'auto', or a whole number with a named "
            "long_run_variance. Give an estimator object its own bandwidth or lags."
        )
    if rule.min_lags > nobs - 2:
        raise UnitRootError(
            f"{rule.min_lags} lags are too many for {nobs} observations. Use at most {nobs - 2}."
        )
    if isinstance(default, Kernel):
        return type(default)(rule.min_lags + 1)
    if not isinstance(default, Autoregressive):
        warn_if_ignored(f"long_run_variance={estimator!r} has no lags", lags=rule.min_lags > 0)
    return Autoregressive(rule) if isinstance(default, Autoregressive) else default


def long_run_variance_of(test: object) -> LongRunVariance | None:
    """Return a test's optional setting of that name, if it has it and it is an estimator."""
    variance = getattr(test, "long_run_variance", None)
    return variance if isinstance(variance, LongRunVariance) else None
