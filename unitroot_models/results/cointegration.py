"""The results of a test for cointegration."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..display import formatting, plots
from ..display.layout import Table
from ..inputs.labels import listed, show
from ..numerics import Array
from ..numerics.least_squares import quasi_difference
from ..strategies.dickey_fuller import looks_stationary
from .several import SeveralResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CointegrationResults(SeveralResults):
    """:class:`TestResults` with the regression whose residuals were tested."""

    @property
    def params(self) -> pd.Series:
        """The coefficients of the regressors and the terms. Usual standard errors do not apply."""
        return self._regression[0].copy()

    @property
    def cointegrating_vector(self) -> pd.Series:
        """1 for `y` and minus `params`, so that it turns the series and the terms into `resid`."""
        return pd.concat([pd.Series({self.model.names[0]: 1.0}), -self.params])

    @property
    def resid(self) -> Any:
        """The residuals of the regression, with the index of pandas input."""
        return self.sample.like_input(self.deviations(), "resid")

    @property
    def break_date(self) -> Any:
        """The first observation of the new regime, for a test that has one; else None."""
        return next(iter(self.dates.values()), None)

    def deviations(self) -> Array:
        """Return the residuals."""
        return self._regression[1].copy()

    def facts(self) -> dict[str, object]:
        """Return the rows at the top of the summary."""
        first, *others = map(show, self.model.names)
        return super().facts() | {"Series": f"{first} on {listed(others, 8)}"}

    def tables(self) -> list[Table]:
        """Return the statistics, then the coefficients."""
        rows = [[name, formatting.number(value)] for name, value in self.params.items()]
        return [*super().tables(), Table(rows, ["Cointegrating regression", "coef"])]

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions, with one on series that show no unit root."""
        if self._stationary:
            yield (
                f"{listed(self._stationary)} shows no unit root: a Dickey-Fuller test rejects one "
                "at 1%. A stationary series is a stationary combination by itself, so this test "
                "says nothing of a relation. Check each series with analyze."
            )
        yield from super().find_cautions()

    def _verdict(self, alpha: float) -> str:
        if self.reject(alpha) and show(self.model.names[0]) in self._stationary:
            return (
                f"At the {formatting.percent(alpha)} level there is no finding: the residual is "
                f"stationary, but so is {self._stationary[0]} itself, as far as the data show."
            )
        return super()._verdict(alpha)

    @cached_property
    def _stationary(self) -> list[str]:
        found = looks_stationary(self._data.stack[0], self._procedure.span)
        return [show(self.model.names[j]) for j in np.flatnonzero(found)]

    def panels(self) -> plots.Panels:
        """Return the ``"series"`` with its fit, the ``"resid"`` and the ``"null"``."""

        def series(ax: "Axes") -> None:
            values = self.sample.series(self.sample.values, self.sample.title)
            plots.series_and_trend(ax, values, self.sample.values - self.deviations(), "fitted")

        def resid(ax: "Axes") -> None:
            ax.axhline(0, color=plots.MUTED, linewidth=0.8)
            plots.plot_path(ax, self.sample.series(self.deviations(), ""), "Residual")

        return {"series": series, "resid": resid, "null": super().panels()["null"]}

    @cached_property
    def _regression(self) -> tuple[pd.Series, Array]:
        span, c = self._procedure.span, self.model.c
        y, *x = self._data.stack[0]
        unit, *units = self._data.units
        names = list(self.model.names[1:])
        if self.evaluation.terms is not None:
            step = self.evaluation.terms()[0, 0]
            changing = len(x) if self.evaluation.details.get("slopes") else 0
            names += ["level_shift", *(f"level_shift:{show(name)}" for name in names[:changing])]
            x += [step, *(step * column for column in x[:changing])]
            units += [1.0, *units[:changing]]
        slopes = _least_squares(span.detrend(y, c), span.detrend(np.array(x), c))
        rest, root = y - slopes @ x, 0.0 if c is None else 1 + c / span.nobs
        terms = _least_squares(quasi_difference(rest, root), quasi_difference(span.design.T, root))
        with np.errstate(over="ignore"):  # the ratio of two extreme units can be beyond a float
            params = [*(slopes / units * unit), *(terms * unit)]
        return pd.Series(params, [*names, *span.names]), span.detrend(rest, c) * unit


def _least_squares(y: Array, x: Array) -> Array:
    scales = np.abs(x).max(axis=1)
    return np.linalg.lstsq(x.T / scales, y)[0] / scales
