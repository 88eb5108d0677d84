"""The results of one test on one series."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError, about
from ..inference.null import Distributions
from ..inference.options import FitOptions
from ..inference.rejection import rejection_rate
from ..inference.root_interval import RootInterval, grid_bootstrap
from ..inputs.arguments import as_choice, as_level, as_real, as_reps, as_seed
from ..lags import BIC
from ..numerics import Array
from ..parallel import Workers
from . import formatting, plots
from .display import Displayed, report
from .layout import Table, facts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

    from ..base import UnitRootTest
    from ..inference.distribution import NullDistribution

LEVELS = {"1%": 0.01, "5%": 0.05, "10%": 0.10}


@dataclass(frozen=True)
class Evaluation:
    """What a test computes on a stack of series. Arrays have one entry a series."""

    statistics: dict[str, Array]
    nobs: Array | int
    lags: Array | None = None
    regression: DickeyFuller | None = None
    details: dict[str, Any] = field(default_factory=dict)


class TestResults(Displayed):
    """The outcome of a test. The p-value, critical values and decision never disagree.

    Attributes
    ----------
    model : UnitRootTest
        The model that was fitted.
    statistic : float
        The test statistic.
    pvalue : float
        The chance of a statistic this extreme under the null. It is never 0.
    lags : int or None
        Lagged differences, or the truncation lag of a kernel; None for a test that uses neither.
    nobs : int
        Rows in the test regression.
    inference : str
        ``"finite"``, ``"asymptotic"`` or ``"bootstrap"``.
    null_distribution : NullDistribution
        The distribution behind the p-value.
    """

    def __init__(
        self,
        model: "UnitRootTest",
        evaluation: Evaluation,
        distributions: Distributions,
        options: FitOptions,
    ) -> None:
        self.model = model
        self._evaluation, self._distributions = evaluation, distributions
        self._options = options
        self.inference = options.inference
        self.null_distribution: NullDistribution = distributions[model._statistic]
        self.statistic = float(evaluation.statistics[model._statistic][0])
        self.pvalue = float(self.null_distribution.pvalue(self.statistic))
        self.lags = None if evaluation.lags is None else int(evaluation.lags[0])
        self.nobs = int(np.ravel(evaluation.nobs)[0])

    @cached_property
    def critical_values(self) -> dict[str, float]:
        """Critical values at ``"1%"``, ``"5%"`` and ``"10%"``."""
        return {key: self.null_distribution.critical_value(level) for key, level in LEVELS.items()}

    @property
    def null_hypothesis(self) -> str:
        """The null hypothesis in words."""
        return self.model.null_hypothesis

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        return self.model.alternative_hypothesis

    def reject(self, alpha: float = 0.05) -> bool:
        """Tell whether the null hypothesis is rejected at level `alpha`."""
        return self.pvalue < as_level(alpha)

    def rho_conf_int(
        self,
        alpha: float = 0.05,
        *,
        reps: int = 999,
        rng: Any = None,
        n_jobs: int | None = None,
        progress: bool = False,
    ) -> RootInterval:
        """Return Hansen's (1999) grid bootstrap interval for the sum of the AR coefficients.

        It is valid at, near and far from a unit root. It comes from the ordinary Dickey-Fuller
        regression with the model's deterministic terms, at the test's lag order if that is an
        autoregressive one and at BIC's otherwise.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        reps : int, default 999
            Bootstrap draws at each candidate root.
        rng, n_jobs, progress
            As for :meth:`UnitRootTest.fit`.

        Returns
        -------
        RootInterval
            The bounds, the median-unbiased estimate and the half-life.
        """
        settings = as_level(alpha), as_reps(reps), as_seed(rng), Workers(n_jobs, progress)
        data = self.model._data
        with about(data.sample.subject), np.errstate(all="ignore"):
            return grid_bootstrap(data.stack, self.model._span, self._root_lags(), *settings)

    def _root_lags(self) -> int:
        return max(int(self._autoregression.lags[0]), 0)

    @cached_property
    def _autoregression(self) -> DickeyFuller:
        """A default autoregression, for what any test's results say about the root."""
        with np.errstate(all="ignore"):
            regression = DickeyFuller.ols(self.model._data.stack, self.model._span, BIC())
            regression.fit  # noqa: B018 (computed here, where overflow is silent)
        return regression

    def power(
        self,
        rho: Any,
        alpha: float = 0.05,
        *,
        initial: str = "zero",
        reps: int = 10_000,
        rng: Any = None,
    ) -> Any:
        """Return the chance that this test would have rejected, had the root been `rho`.

        It says what a failure to reject is worth. The series simulated are Gaussian AR(1) of
        this length, tested with these settings; bootstrap results use the finite distribution.

        Parameters
        ----------
        rho : float or array_like
            Autoregressive roots, above -1 and at most 1.
        alpha : float, default 0.05
            The significance level.
        initial : {"zero", "stationary"}
            Whether the series starts at its trend, or at a random distance from it.
        reps : int, default 10000
            Series simulated for each root.
        rng : int or numpy.random.Generator, optional
            The source of randomness.

        Returns
        -------
        float or ndarray
            The rejection probabilities, shaped like `rho`.
        """
        stationary = as_choice(initial, "initial", ("zero", "stationary")) == "stationary"
        inference = "asymptotic" if self.inference == "asymptotic" else "finite"
        options = FitOptions(inference, None, as_seed(rng))
        rates = []
        for root in np.ravel(rho):
            if as_real(root, "rho", -1) > 1:
                raise UnitRootError(f"rho must be at most 1, not {root}.")
            rates.append(
                rejection_rate(
                    self.model, root, as_level(alpha), stationary, as_reps(reps), options
                )
            )
        return np.reshape(rates, np.shape(rho)) if np.ndim(rho) else rates[0]

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values."""
        name = self.model._data.sample.name
        return {
            "test": self.model._title,
            "series": None if name is None else str(name),
            "trend": self.model.trend._describe(),
            "inference": self.inference,
            "statistic": self.statistic,
            "pvalue": self.pvalue,
            "lags": self.lags,
            "nobs": self.nobs,
            "critical_values": dict(self.critical_values),
            "null_hypothesis": self.null_hypothesis,
            "alternative_hypothesis": self.alternative_hypothesis,
        }

    def summary(self, alpha: float = 0.05) -> "Summary":
        """Return the settings, the statistic and the verdict at level `alpha`.

        The statsmodels ``Summary`` prints, and has ``as_html``, ``as_latex`` and ``as_csv``.
        """
        notes = [self._verdict(as_level(alpha)), *self._notes(alpha)]
        return report(self.model._title, [facts(self._facts()), *self._tables(alpha)], notes)

    def plot(
        self, kind: str | None = None, *, ax: "Axes | None" = None, fig: "Figure | None" = None
    ) -> "Figure":
        """Draw the results and return the figure.

        Parameters
        ----------
        kind : str, optional
            One panel: ``"series"``, ``"null"`` and, where they apply, ``"lags"``, ``"breaks"``
            or ``"slope"``. The default is all of them, or the first when `ax` is given.
        ax : matplotlib.axes.Axes, optional
            Where to draw one panel.
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw in.
        """
        return plots.compose(self._panels(), kind, ax, fig, self.model._title)

    def __repr__(self) -> str:
        return (
            f"<{type(self.model).__name__} results for {self.model._data.sample.title}: "
            f"statistic {formatting.number(self.statistic)}, p-value {self._pvalue_text}>"
        )

    @property
    def _pvalue_text(self) -> str:
        return formatting.pvalue(self.pvalue, self.null_distribution.resolution)

    def _row(self) -> dict[str, Any]:
        """Return these results as a row of `fit_many`."""
        resolution = self.null_distribution.resolution
        row = {"statistic": self.statistic, "pvalue": self.pvalue, "resolution": resolution}
        row["critical"] = self.null_distribution.critical_value()
        return row | {"nobs": self.nobs, "lags": np.nan if self.lags is None else self.lags}

    def _facts(self) -> list[tuple[str, object]]:
        sample = self.model._data.sample
        return [
            ("Series", sample.title),
            ("Sample", sample.span),
            ("Deterministic terms", self.model.trend._describe()),
            *self.model._facts(self.lags),
            *self._estimates(),
            ("Inference", self.null_distribution.description),
            ("Null hypothesis", self.null_hypothesis),
            ("Alternative", self.alternative_hypothesis),
        ]

    def _estimates(self) -> list[tuple[str, object]]:
        return []

    def _tables(self, alpha: float) -> list[Table]:
        rows = []
        for name in self.model._reported:
            null, value = self._distributions[name], float(self._evaluation.statistics[name][0])
            pvalue = formatting.pvalue(float(null.pvalue(value)), null.resolution)
            critical = [formatting.number(null.critical_value(level)) for level in LEVELS.values()]
            rows.append([self.model._label(name), formatting.number(value), pvalue, *critical])
        return [Table(rows, ["", "Statistic", "p-value", *(f"{key} crit." for key in LEVELS)])]

    def _verdict(self, alpha: float) -> str:
        return f"At the {formatting.percent(alpha)} level {self.model._verdict(self.reject(alpha))}"

    @property
    def _twice_integrated(self) -> bool:
        fit = self._autoregression.fit
        # 25 / T is about how far below 1 a second unit root can be estimated.
        threshold = max(0.5, 1 - 25 / self.model._nobs)
        return bool(fit.lag_sum[0] > threshold and fit.gamma[0] > -5 / self.model._nobs)

    def _notes(self, alpha: float) -> list[str]:
        root, notes = 1 + float(self._autoregression.fit.gamma[0]), self.model._notes()
        if self._twice_integrated:
            notes.append(
                "The differences are themselves very persistent, which can mean a second unit "
                "root or a root above one. See integration_order."
            )
        elif root > 1:
            notes.append(
                "The least-squares autoregressive root is above one. The series may be "
                "explosive, or trend in a way that the deterministic terms do not allow."
            )
        return notes

    def _trend_path(self) -> tuple[Array | None, str]:
        data, span = self.model._data, self.model._span
        fitted = (data.stack - span.detrend(data.stack))[0] * data.unit
        return fitted if span.size else None, "least-squares trend"

    def _panels(self) -> dict[str, Any]:
        sample = self.model._data.sample
        series = sample.series(sample.values, sample.title)
        return {
            "series": lambda ax: plots.series_and_trend(ax, series, *self._trend_path()),
            "null": lambda ax: plots.null_density(ax, self.null_distribution, 0.05, self.statistic),
        }
