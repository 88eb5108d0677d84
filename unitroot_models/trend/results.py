"""The results of a slope test."""

from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd

from ..errors import UnitRootError
from ..inference.distribution import never_zero
from ..inference.options import FitOptions
from ..inputs.arguments import as_flag, as_level, as_real
from ..inputs.labels import periods_per_year, show
from ..numerics import Array
from ..results import formatting, plots
from ..results.base import Evaluation, TestResults
from ..results.display import report
from ..results.layout import Table, facts
from .contrasts import ContrastResults, WaldResults, parse_restrictions
from .regimes import Regimes, find_regimes, powers_of_time
from .uncertainty import RatioDistribution, Uncertainty, variance_of

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

    from .base import SlopeTest


class SlopeResults(TestResults):
    """:class:`TestResults` for the coefficients of a trend.

    Attributes
    ----------
    slope : float
        The tested coefficient, per observation.
    bse : float
        Its standard error as the procedure defines it, so that `statistic` is
        ``(slope - value) / bse``. Take intervals from :meth:`conf_int`, not from 1.96 `bse`.
    params : Series
        All the coefficients.
    rho : float or None
        The procedure's estimate of the sum of the autoregressive coefficients, if it has one.
    rho_used : float or None
        The root at which it quasi-differenced the series, if it did.
    """

    model: "SlopeTest"

    def __init__(
        self, model: "SlopeTest", evaluation: Evaluation, error: Uncertainty, options: FitOptions
    ) -> None:
        details, j = evaluation.details, model._position
        self._error, self._unit = error, model._data.unit
        self._params, self._cov = details["params"][0], details["cov"][0]
        self._names = model.trend.names(model._nobs)
        self._contrast = np.eye(len(self._names))[j]
        null = self._null(self._contrast, model.tail, float(evaluation.statistics["t"][0]))
        super().__init__(model, evaluation, {"t": null}, options)
        if np.isnan(self.pvalue):
            raise UnitRootError(
                "the error of its slope cannot be estimated. Use fewer lags or terms, or move a "
                "break away from the start of the sample."
            )
        self.slope = float(self._params[j] * self._unit)
        self.bse = float(np.sqrt(self._cov[j, j]) * self._unit)
        estimates = details["on_basis"]
        self.rho, self.rho_used = (
            None if root is None else float(root[0])
            for root in (estimates.rho, estimates.details.get("rho_used"))
        )

    def _null(self, contrast: Array, tail: str, statistic: float) -> RatioDistribution:
        bse = float(np.sqrt(variance_of(contrast, self._cov)))
        return RatioDistribution(self._error, contrast, bse, tail, statistic)

    @property
    def params(self) -> pd.Series:
        """All the coefficients, per observation."""
        return pd.Series(self._params * self._unit, index=self._names)

    @property
    def fittedvalues(self) -> Any:
        """The estimated trend."""
        return self.model._data.sample.like_input(self._trend_path()[0], "trend")

    @property
    def detrended(self) -> Any:
        """The series less the estimated trend."""
        sample = self.model._data.sample
        return sample.like_input(sample.values - self._trend_path()[0])

    def conf_int(
        self, alpha: float = 0.05, *, per_year: bool | float = False
    ) -> tuple[float, float]:
        """Return the two-sided interval for the slope, whatever the test's alternative.

        Parameters
        ----------
        alpha : float, default 0.05
            One minus the coverage.
        per_year : bool or float, default False
            Express the slope per year, reading the frequency from the index or from this number
            of observations a year.

        Returns
        -------
        lower, upper : float
        """
        scale = self._time_scales(per_year)[self.model._position]
        lower, upper = self._interval(self._contrast, as_level(alpha)) * scale
        return float(lower), float(upper)

    def coef_table(self, alpha: float = 0.05, *, per_year: bool | float = False) -> pd.DataFrame:
        """Return each coefficient with its two-sided test against zero and its interval.

        The columns are ``coef``, ``bse``, ``t``, ``pvalue``, ``lower`` and ``upper``. Parameters
        are those of :meth:`conf_int`. Under a unit root the constant is where the series
        starts, not a level that it returns to.
        """
        contrasts = np.diag(self._time_scales(per_year))
        return self._table(contrasts, np.zeros(len(contrasts)), self._names, alpha)

    def regime_slopes(self, alpha: float = 0.05, *, per_year: bool | float = False) -> pd.DataFrame:
        """Return the slope before, between and after the trend breaks, laid out as `coef_table`."""
        regimes, index = find_regimes(self._design), self.model._data.sample.index
        if not regimes.starts:
            raise UnitRootError("Slopes by regime need a trend that is linear between its breaks.")
        ends = [*regimes.starts[1:], len(index)]
        labels = [
            f"{show(index[start])} to {show(index[end - 1])}"
            for start, end in zip(regimes.starts, ends, strict=True)
        ]
        contrasts = np.array(regimes.contrasts) * self._frequency(per_year)
        return self._table(contrasts, np.zeros(len(labels)), labels, alpha)

    def t_test(self, r_matrix: Any) -> ContrastResults:
        """Test linear restrictions on the coefficients, one at a time and two-sided.

        Parameters
        ----------
        r_matrix : str, array_like or tuple
            As in statsmodels: text such as ``"trend + trend_break(1973) = 0"``, a matrix R, or a
            pair (R, q) for ``R @ params = q``.
        """
        return ContrastResults(self, *parse_restrictions(r_matrix, self._names))

    def wald_test(self, r_matrix: Any) -> WaldResults:
        """Test linear restrictions jointly. They are written as for :meth:`t_test`."""
        contrasts, values, labels = parse_restrictions(r_matrix, self._names)
        if np.linalg.matrix_rank(contrasts) < len(contrasts):
            raise UnitRootError("The restrictions are not independent. Remove the redundant one.")
        errors = contrasts @ self._params - values / self._unit
        cov = contrasts @ self._cov @ contrasts.T
        scales = np.sqrt(cov.diagonal())
        z = errors / scales
        statistic = float(z @ np.linalg.solve(cov / np.outer(scales, scales), z))
        if len(contrasts) == 1:
            pvalue = self._null(contrasts[0], "two-sided", z[0]).pvalue(z[0])
        else:
            pvalue = never_zero(self._error.joint_pvalue(contrasts, errors[None])[0])
        return WaldResults(statistic, float(pvalue), len(contrasts), tuple(labels))

    def power(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the root is not what a slope test is about."""
        raise UnitRootError("power(rho) is for unit-root tests. For slopes, use ur.power.study.")

    def to_dict(self) -> dict[str, Any]:
        """Return the main results as plain Python values, with the slope and its 95% interval."""
        own = {"slope": self.slope, "bse": self.bse, "conf_int": list(self.conf_int())}
        return super().to_dict() | own | {"rho": self.rho}

    def summary(self, alpha: float = 0.05, *, per_year: bool | float = False) -> "Summary":
        """Return the settings, the test, the coefficients and the verdict.

        Parameters are those of :meth:`conf_int`.
        """
        blocks = [facts(self._facts()), *self._tables(alpha)]
        blocks.append(self._block(self.coef_table(alpha, per_year=per_year), "", alpha))
        unit = "observation" if per_year is False else "year"
        lower, upper = map(formatting.number, self.conf_int(alpha, per_year=per_year))
        slope = self.slope * self._time_scales(per_year)[self.model._position]
        outcome = "rejected" if self.reject(alpha) else "not rejected"
        notes = [
            f"The {self.model._quantity} is {formatting.number(slope)}, with "
            f"{formatting.percent(1 - alpha)} interval {lower} to {upper}. At the "
            f"{formatting.percent(alpha)} level a value of {self.model.value:g}"
            f"{' per observation' * bool(self.model.value)} is {outcome}. Slopes are per {unit}."
        ]
        regimes = find_regimes(self._design)
        if len(regimes.starts) > 1:
            slopes = self.regime_slopes(alpha, per_year=per_year)
            blocks.append(self._block(slopes, "Slope by regime", alpha))
            notes += self._changes(regimes, alpha, self._frequency(per_year))
        return report(self.model._title, blocks, notes + self._notes(alpha))

    def _changes(self, regimes: Regimes, alpha: float, scale: float) -> list[str]:
        dates = self.model._data.sample.index[regimes.starts[1:]]
        changes = np.diff(regimes.contrasts, axis=0) * scale
        table = self._table(changes, np.zeros(len(dates)), list(map(show, dates)), alpha)
        return [
            f"From {date} the slope is {'lower' if row.coef < 0 else 'higher'} by "
            f"{formatting.number(abs(row.coef))}. The change is "
            f"{'significant' if row.pvalue < alpha else 'not significant'} "
            f"(p-value {formatting.pvalue(row.pvalue, self._error.resolution)})."
            for date, row in table.iterrows()
        ]

    def _block(self, table: pd.DataFrame, heading: str, alpha: float) -> Table:
        rows = [
            [
                label,
                *map(formatting.number, (row.coef, row.bse)),
                formatting.number(row.t, 2),
                formatting.pvalue(row.pvalue, self._error.resolution),
                *map(formatting.number, (row.lower, row.upper)),
            ]
            for label, row in table.iterrows()
        ]
        bounds = [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
        return Table(rows, [heading, "coef", "std err", "t", "P>|t|", *bounds])

    def _interval(self, contrast: Array, alpha: float) -> Array:
        bse = np.sqrt([variance_of(contrast, self._cov)])
        below, above = self._error.margins(contrast, alpha / 2, bse)
        with np.errstate(over="ignore"):  # an interval can be unbounded for all purposes
            return (contrast @ self._params + np.concatenate([-below, above])) * self._unit

    def _table(
        self, contrasts: Array, values: Array, labels: list[str], alpha: float
    ) -> pd.DataFrame:
        rows = []
        for contrast, value in zip(contrasts, values, strict=True):
            coef = contrast @ self._params * self._unit
            bse = np.sqrt(variance_of(contrast, self._cov)) * self._unit
            t = (coef - value) / bse
            pvalue = self._null(contrast, "two-sided", t).pvalue(t)
            rows.append([coef, bse, t, pvalue, *self._interval(contrast, as_level(alpha))])
        return pd.DataFrame(rows, labels, ["coef", "bse", "t", "pvalue", "lower", "upper"])

    def _frequency(self, per_year: bool | float) -> float:
        if not isinstance(per_year, bool | np.bool_):
            return as_real(per_year, "per_year", 0)
        if not as_flag(per_year, "per_year"):
            return 1.0
        frequency = periods_per_year(self.model._data.sample.index)
        if frequency is None:
            raise UnitRootError(
                "The index has no dates to read a frequency from. Pass the number of "
                "observations a year, as in per_year=4."
            )
        return frequency

    def _time_scales(self, per_year: bool | float) -> Array:
        """Return what turns each coefficient into years: the frequency to its power of time."""
        return self._frequency(per_year) ** powers_of_time(self._design)

    @property
    def _design(self) -> Array:
        return self.model.trend._matrix(self.model._nobs)

    def _row(self) -> dict[str, Any]:
        lower, upper = self.conf_int()
        return super()._row() | {
            "slope": self.slope,
            "bse": self.bse,
            "lower": lower,
            "upper": upper,
        }

    def _notes(self, alpha: float) -> list[str]:
        notes = super()._notes(alpha)
        if self.rho_used is not None and self.rho_used < 1 and abs(self.critical_values["5%"]) > 3:
            notes.append(
                "The standard errors take the estimated root as known, but one at or near 1 cannot "
                "be ruled out. The p-values and intervals allow for that, which is why they are "
                "far more cautious than the t-ratios suggest."
            )
        return notes

    def _estimates(self) -> list[tuple[str, object]]:
        if self.rho is None:
            return []
        treated = ", treated as 1" if self.rho_used == 1 != self.rho else ""
        return [("Estimated root", formatting.number(self.rho) + treated)]

    def _trend_path(self) -> tuple[Array, str]:
        return self._design @ self._params * self._unit, "fitted trend"

    def _panels(self) -> dict[str, Any]:
        def slopes(ax: Any) -> None:
            if len(find_regimes(self._design).starts) > 1:
                table = self.regime_slopes()
            else:
                table = self.coef_table().iloc[[self.model._position]]
            bounds = table[["lower", "upper"]].to_numpy()
            plots.intervals(
                ax, list(table.index), table["coef"].to_numpy(), bounds, self.model.value
            )
            plots.finish(ax, "95% intervals, and the null value", "slope per observation")

        panels = super()._panels()
        return {"series": panels.pop("series"), "slope": slopes, **panels}
