"""One regression with ARIMA errors: its estimates and its forecasts, by statsmodels' SARIMAX."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ...inference.robust import volatility
from ...numerics import Array
from ..families import Break

if TYPE_CHECKING:
    from statsmodels.tsa.statespace.sarimax import SARIMAX

# The prior variance of a starting value, in units of the shocks'. An observation that mostly
# serves to fix one has a forecast variance above the second figure.
_DIFFUSE, _UNINFORMED = 1e8, 1e5
# SARIMAX maps this bound to a partial autocorrelation of 0.9998.
_BOUND = 50.0


@dataclass(frozen=True)
class Arima:
    """A model of one series. Its coefficients are those of the best point of the ARMA prior."""

    order: int
    seasonal_order: int
    period: int
    has_trend: bool
    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    seasonal_ma: tuple[float, ...] = ()
    shift: Break | None = None
    #: Rows whose values say nothing of the others.
    spikes: tuple[int, ...] = ()
    #: An explosive root, in a model without differences.
    root: float | None = None
    #: A fractional order of integration, likewise. SARIMAX has none: see `fractional.forecast`.
    d: float = 0.0

    @property
    def orders(self) -> dict[str, tuple[int, ...]]:
        """SARIMAX's ``order`` and ``seasonal_order``."""
        period = self.period if self.period > 1 else 0
        return {
            "order": (len(self.ar), self.order, len(self.ma)),
            "seasonal_order": (0, self.seasonal_order, len(self.seasonal_ma), period),
        }

    def differenced(self, y: Array) -> Array:
        """Return the columns of `y` without their unit roots or explosive root."""
        for lag in [1] * self.order + [self.period] * self.seasonal_order:
            y = y[lag:] - y[:-lag]
        return y if self.root is None else y[1:] - self.root * y[:-1]


def forecast(model: Arima, y: Array, x: Array) -> tuple[Array, Array]:
    """Return the means and variances at the rows of `x` that follow those of `y`.

    The ARMA coefficients maximize the likelihood, and those of `x` are by generalized least
    squares. The variances allow for the error in the latter, and use the recent size of the shocks
    if that has changed.
    """
    x = x / np.abs(x[: len(y)]).max(axis=0)
    if model.ar or model.ma or model.seasonal_ma:
        coefficients = _Regression(model, y, x[: len(y)]).coefficients if x.size else np.zeros(0)
        model = _maximum_likelihood(model, y - x[: len(y)] @ coefficients)
    return _Regression(model, y, x[: len(y)]).forecast(x[len(y) :])


def _sarimax(model: Arima, y: Array, **options: object) -> "SARIMAX":
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    seasonal = model.seasonal_order or model.seasonal_ma
    return SARIMAX(y, **(model if seasonal else replace(model, period=1)).orders, **options)


def _maximum_likelihood(model: Arima, u: Array) -> Arima:
    """Return the model with the coefficients that fit its errors `u` best."""
    from scipy.optimize import minimize

    changes = model.differenced(u)
    if np.count_nonzero(np.nan_to_num(changes)) < 2 * len(start := _parameters(model)) + 2:
        return model
    stationary = replace(model, order=0, seasonal_order=0)
    arma = _sarimax(stationary, changes / np.nanstd(changes), concentrate_scale=True)
    best = minimize(
        lambda params: -arma.loglike(params, transformed=False) / len(changes),
        arma.untransform_params(start),
        method="L-BFGS-B",
        bounds=[(-_BOUND, _BOUND)] * len(start),
        options={"ftol": 1e-7, "eps": 1e-6},
    )
    parts = np.split(arma.transform_params(best.x), np.cumsum([len(model.ar), len(model.ma)]))
    ar, ma, seasonal_ma = (tuple(part.tolist()) for part in parts)
    return replace(model, ar=ar, ma=ma, seasonal_ma=seasonal_ma)


def _parameters(model: Arima) -> Array:
    return np.array([*model.ar, *model.ma, *model.seasonal_ma])


class _Regression:
    """Generalized least squares, by passing the series and each regressor through one filter."""

    def __init__(self, model: Arima, y: Array, x: Array) -> None:
        from statsmodels.tsa.statespace import kalman_filter as kalman

        if model.root is not None:
            product = np.convolve([1, -model.root], [1, *np.negative(model.ar)])
            model = replace(model, ar=tuple(np.negative(product[1:])))
        options = {"enforce_stationarity": model.root is None, "initial_variance": _DIFFUSE}
        self._system = _sarimax(model, y, **options)
        self._system.update(np.append(_parameters(model), 1.0))
        # The states' covariances at every date would take gigabytes for a long season.
        memory = kalman.MEMORY_NO_PREDICTED | kalman.MEMORY_NO_FILTERED | kalman.MEMORY_NO_SMOOTHING
        run = self._system.ssm.filter(conserve_memory=memory)
        self._covariance = run.predicted_state_cov[..., -1]
        errors, self._states = self._filter(np.column_stack([x, y]), run.kalman_gain[:, 0].T)
        variances = run.forecasts_error_cov[0, 0]
        used = ~np.isnan(y) & (variances < _UNINFORMED)
        whitened = errors[used] / np.sqrt(variances[used, None])
        self._inverse = np.linalg.pinv(whitened[:, :-1], rcond=1e-12)
        self.coefficients = self._inverse @ whitened[:, -1]
        self._shocks = whitened[:, -1] - whitened[:, :-1] @ self.coefficients

    def _filter(self, columns: Array, gains: Array) -> tuple[Array, Array]:
        """Return all the columns' prediction errors and last states. One gain serves them all."""
        design, transition = self._system["design"][0], self._system["transition"]
        errors, states = np.zeros(columns.shape), np.zeros((len(design), columns.shape[1]))
        for t, absent in enumerate(np.isnan(columns[:, -1])):
            if not absent:
                errors[t] = columns[t] - design @ states
            states = transition @ states + gains[t, :, None] * errors[t]
        return errors, states

    def forecast(self, x: Array) -> tuple[Array, Array]:
        """Return the means and variances at the next dates, whose regressors are `x`."""
        design, transition = self._system["design"][0], self._system["transition"]
        shock = self._system["selection"] @ self._system["selection"].T
        states, covariance = self._states, self._covariance
        paths, variances = np.empty((len(x), x.shape[1] + 1)), np.empty(len(x))
        for step in range(len(x)):
            paths[step], variances[step] = design @ states, design @ covariance @ design
            states, covariance = transition @ states, transition @ covariance @ transition.T + shock
        surprises = x - paths[:, :-1]
        variances += np.vecdot(surprises @ (self._inverse @ self._inverse.T), surprises)
        variances *= shock_variance(self._shocks, len(self.coefficients))
        return paths[:, -1] + surprises @ self.coefficients, variances


def shock_variance(shocks: Array, terms: int) -> float:
    """Return the posterior mean of the shocks' variance at the end of a regression's sample."""
    variance = shocks @ shocks / max(len(shocks) - terms - 2, 1)
    if variance and volatility.changes(shocks):
        variance *= volatility.relative_variances(shocks)[-1]
    return float(variance)
