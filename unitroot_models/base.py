"""The base class of every test."""

import copy
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from .description import STATIONARY, UNIT_ROOT, Described
from .deterministics import TrendLike, resolve
from .errors import UnitRootError, about
from .inference.bootstrap import bootstrap_distributions
from .inference.distribution import TAILS, NullDistribution
from .inference.null import Distributions, gaussian_distributions
from .inference.options import FitOptions
from .inference.sieve import Sieve
from .inputs.arguments import as_choice
from .inputs.sample import Sample
from .lags import FixedLags, LagsLike, as_selector
from .numerics import Array
from .results.base import Evaluation, TestResults
from .screening import Data, screen

if TYPE_CHECKING:
    from .many.results import ManyResults, RollingResults


class UnitRootTest(Described, ABC):
    """A test, defined by one function from series to a statistic.

    A subclass implements :meth:`compute_statistic`. It then has p-values that account for its
    whole procedure, a bootstrap, formulas, summaries, :meth:`fit_many` and power studies.

    Parameters
    ----------
    endog : array_like
        The series, oldest observation first. Missing values at either end are trimmed.
    trend : {"n", "c", "ct", "ctt"}, Deterministics or DeterministicProcess, default "c"
        The deterministic terms: none, a constant, a linear or a quadratic trend, or any others.
    lags : int, str or LagSelector, default "bic"
        A fixed number of lagged differences, or the rule that chooses it: ``"aic"``, ``"bic"``,
        ``"hqic"``, ``"maic"``, ``"mbic"`` or ``"t-stat"``.
    missing : {"raise", "drop"}, default "raise"
        What to do about missing values inside the series. ``"drop"`` closes the gaps.

    Attributes
    ----------
    trend : Deterministics
        The deterministic terms, laid out on this sample.
    lags : LagSelector
        The lag rule.
    tail : {"left", "right", "two-sided"}
        Set on a subclass: which values of the statistic reject. Default ``"left"``.
    vectorized : bool
        Set on a subclass: whether :meth:`compute_statistic` takes a stack. Default False.
    null : {"unit root", "stationary"}
        Set on a subclass: the null hypothesis. Default ``"unit root"``.

    Examples
    --------
    >>> class VonNeumann(ur.UnitRootTest):
    ...     tail = "right"
    ...     vectorized = True
    ...     def compute_statistic(self, y):
    ...         u = self.trend.detrend(y)
    ...         return (np.diff(u) ** 2).sum(axis=-1) / (u**2).sum(axis=-1)
    >>> VonNeumann(ur.datasets.load_nelson_plosser()["unemploy"]).fit().reject()
    True
    """

    __test__ = False

    def __init__(
        self, endog: Any, trend: TrendLike = "c", lags: LagsLike = "bic", *, missing: str = "raise"
    ) -> None:
        sample = Sample.read(endog, missing)
        self._nobs = len(sample)
        with about(sample.subject):
            self.trend = resolve(trend, sample)
            self.lags = as_selector(lags)
            self.lags._limit(self._nobs, len(self.trend.names(self._nobs)))
            stack, units, faults = screen(sample.values[None], self.trend)
            if faults:
                raise UnitRootError(f"it {faults[0]}, so there is no random variation to test.")
        self._data = Data(sample, stack, float(units[0]))

    @abstractmethod
    def compute_statistic(self, y: Array) -> Any:
        """Return the statistic of one series or, if `vectorized`, of each row of a stack.

        It is called on simulated series as well as on the data, so it must do all of its own
        detrending and lag selection, and take the length from `y`.

        Parameters
        ----------
        y : ndarray
            Shaped (time,), or (series, time) if `vectorized`.
        """

    def fit(
        self,
        inference: str = "finite",
        reps: int | None = None,
        rng: Any = None,
        *,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> Any:
        """Compute the statistic and its p-value.

        Parameters
        ----------
        inference : {"finite", "asymptotic", "bootstrap"}, default "finite"
            ``"finite"`` is the distribution of the whole procedure, lag selection included, under
            the Gaussian null at this length. ``"asymptotic"`` is the limit distribution.
            ``"bootstrap"`` is a sieve wild bootstrap, for errors with strong serial correlation
            or changing volatility.
        reps : int, optional
            Draws to simulate. The default is a shipped table if there is one, else 20,000, and
            1,999 for the bootstrap.
        rng : int or numpy.random.Generator, optional
            The source of randomness. The default is a fixed seed, so results repeat.
        n_jobs : int, optional
            Workers for simulation, through joblib; -1 is all cores. Results do not depend on it.
        progress : bool, default False
            Show a tqdm progress bar while simulating.

        Returns
        -------
        TestResults
            Or the subclass of it that the test's own description names.
        """
        return self._fit(FitOptions.check(inference, reps, rng, n_jobs, progress))

    def null_distribution(
        self,
        inference: str = "finite",
        reps: int | None = None,
        rng: Any = None,
        *,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> NullDistribution:
        """Return the distribution that :meth:`fit` uses, given the same arguments."""
        results = self.fit(inference, reps, rng, n_jobs=n_jobs, progress=progress)
        return results.null_distribution

    @classmethod
    def from_formula(
        cls, formula: str, data: Any = None, *, eval_env: Any = 0, **options: Any
    ) -> Self:
        """Build the test from a patsy formula: the series, then its deterministic terms.

        Parameters
        ----------
        formula : str
            For example ``"np.log(gdp) ~ trend + level_shift('1973Q1')"``. The right side may use
            ``trend``, ``level_shift(at)``, ``trend_break(at)``, ``fourier(k)``,
            ``seasonal(period)``, columns of `data` and the caller's own names.
        data : DataFrame or mapping, optional
            The columns that the formula names.
        eval_env : int or patsy.EvalEnvironment, default 0
            How many frames above the caller to look for names.
        **options
            The constructor's other arguments.
        """
        from .formula import evaluate

        if "trend" in options:
            raise UnitRootError("The formula's right side sets the trend. Remove trend=.")
        endog, trend = evaluate(formula, data, eval_env, options.get("missing", "raise"))
        return cls(endog, trend=trend, **options)

    @classmethod
    def fit_many(
        cls, frame: Any, *, by: Any = None, time: Any = None, value: Any = None, **options: Any
    ) -> "ManyResults":
        """Test many series at once. One that cannot be tested does not stop the rest.

        Parameters
        ----------
        frame : DataFrame, 2-D array or mapping
            One series a column, or a long frame if `by` is given. Series may start and end at
            different dates.
        by : label or list of labels, optional
            The columns or index levels of a long frame that identify a series.
        time : label, optional
            The column or index level that dates its rows. The default is the frame's order.
        value : label, optional
            The column to test. It can be left out if only one remains.
        **options
            Arguments of the constructor and of :meth:`fit`.

        Returns
        -------
        ManyResults
        """
        from .many.fitting import fit_many

        return fit_many(cls, frame, by, time, value, options)

    @classmethod
    def rolling(
        cls, y: Any, window: int, step: int = 1, expanding: bool = False, **options: Any
    ) -> "RollingResults":
        """Test successive windows of one series.

        Parameters
        ----------
        y : array_like
            The series.
        window : int
            Observations in each window, or in the first if `expanding`.
        step : int, default 1
            Observations between the ends of successive windows.
        expanding : bool, default False
            Start every window at the first observation.
        **options
            Arguments of the constructor and of :meth:`fit`.

        Returns
        -------
        RollingResults
            Indexed by each window's last label.
        """
        from .many.fitting import fit_rolling

        return fit_rolling(cls, y, window, step, expanding, options)

    @property
    def endog(self) -> Any:
        """The observations used: a Series for pandas input, an array for any other."""
        return self._data.sample.like_input(self._data.sample.values)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {self._data.sample.title}: {self._data.sample.span}>"

    def _fit(self, options: FitOptions) -> Any:
        self._check_options(options)
        with about(self._data.sample.subject):
            evaluation = self._evaluate(self._data.stack, self._data.unit)
            if not np.isfinite(evaluation.statistics[self._statistic][0]):
                raise UnitRootError(
                    "its statistic is undefined, as when the series or its lags follow an exact "
                    "rule and leave no random variation to test. Check the data, or use fewer lags."
                )
            return self._results(evaluation, options)

    def _results(self, evaluation: Evaluation, options: FitOptions) -> TestResults:
        return TestResults(self, evaluation, self._distributions(options), options)

    def _evaluate(self, y: Array, units: Array | float = 1.0) -> Evaluation:
        """Compute what the test reports for the stack ``y * units``. A bad series gives NaN."""
        return Evaluation({self._statistic: self._call_statistic(y)}, y.shape[-1])

    def _call_statistic(self, y: Array) -> Array:
        y = y.copy()  # a user's code may work in place
        with np.errstate(all="ignore"):
            values = (
                self.compute_statistic(y)
                if self.vectorized
                else [self.compute_statistic(series) for series in y]
            )
        statistics = np.asarray(values)
        if statistics.shape != (len(y),) or statistics.dtype.kind not in "biuf":
            raise UnitRootError(
                f"{type(self).__name__}.compute_statistic must return one real number a series, "
                f"but gave {statistics.dtype} of shape {statistics.shape} for {len(y)} series. "
                "With vectorized = True, reduce along axis=-1."
            )
        return statistics.astype(float)

    def _prepare(self, options: FitOptions) -> None:
        """Do once, with all the workers, what every stack would otherwise do for itself."""
        self._distributions(options)

    def _pvalues(self, evaluation: Evaluation, options: FitOptions) -> Array:
        return self._columns(evaluation, options)["pvalue"]

    def _columns(self, evaluation: Evaluation, options: FitOptions) -> dict[str, Array]:
        """Return the p-values of a stack, and any further columns for `fit_many`."""
        null = self._distributions(options)[self._statistic]
        pvalues = null.pvalue(evaluation.statistics[self._statistic])
        shared = {"resolution": null.resolution, "critical": null.critical_value()}
        return {"pvalue": pvalues} | {k: np.full(len(pvalues), v) for k, v in shared.items()}

    def _distributions(self, options: FitOptions) -> Distributions:
        as_choice(self.tail, "tail", TAILS)
        as_choice(self.null, "null", (UNIT_ROOT, STATIONARY))
        if options.inference == "bootstrap":
            return bootstrap_distributions(self, options)
        return gaussian_distributions(self, options)

    def _null_paths(self, shocks: Array) -> Array:
        return np.cumsum(shocks, axis=-1) if self.null == UNIT_ROOT else shocks

    def _sieve(self) -> Sieve:
        with np.errstate(all="ignore"):
            return Sieve.fit(self._data.stack, self._span, self._lag_rule)

    @classmethod
    def _check_options(cls, options: FitOptions) -> None:
        if options.inference == "bootstrap" and cls.null != UNIT_ROOT:
            raise UnitRootError(
                f"The bootstrap imposes a unit root, which is not the null of {cls.__name__}. "
                "Use inference='finite'."
            )

    def _resized(self, nobs: int, *, limit: bool = False) -> Self:
        """Return the same test for another length; with `limit`, without short-run corrections."""
        changes = self._rescaled_settings(0.0 if limit else min(nobs / self._nobs, 1.0))
        if nobs != self._nobs:
            changes |= {"trend": self.trend._stretch(self._nobs, nobs), "_nobs": nobs}
        return self._changed(**changes)

    def _at_length(self, nobs: int) -> Self:
        """Return a model with the very same settings for series of another length."""
        if nobs == self._nobs:
            return self
        sample = Sample.placeholder(nobs)
        with about(sample.subject):
            trend = resolve(self.trend._stretch(self._nobs, nobs), sample)
            self.lags._limit(nobs, trend._span(nobs).size)
        return self._changed(trend=trend, _nobs=nobs)._on(sample.values)

    def _on(self, y: Array) -> Self:
        """Return the same model for a simulated series of the same length."""
        return self._changed(_data=Data(Sample.read(y), y[None], 1.0))

    def _changed(self, **changes: Any) -> Self:
        model = copy.copy(self)
        model.__dict__.update(changes)
        return model

    def _score(self, statistics: Array) -> Array:
        """Return statistics turned so that the smallest are the most significant."""
        return {"left": statistics, "right": -statistics}.get(self.tail, -np.abs(statistics))

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        return {"lags": self.lags._shrink(factor) if factor else FixedLags(0)}

    @property
    def _family(self) -> str:
        """The name shared by tests that compute the same statistics."""
        return type(self).__name__

    @property
    def _in_numpy(self) -> bool:
        """Whether the work releases the interpreter lock, so that threads speed it up."""
        return self.vectorized
