"""The stacked ARMA likelihood."""

import numpy as np
import pytest
import statsmodels.api as sm

import unitroot_models as ur
from unitroot_models.stationarity.exact_arma import fit_arma

pytestmark = [pytest.mark.filterwarnings(f"ignore::{w}") for w in ("FutureWarning", "UserWarning")]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("order", [0, 1, 2])
def test_arma_likelihood_is_at_least_statsmodels(order):
    for x in ur.power.Process(0.6, ma=0.4).simulate(150, 4, rng=1):
        phi, theta, variance = fit_arma(x[None], order, np.empty((0, 150)))
        ours = np.concatenate([phi[0], theta, variance])
        model = sm.tsa.ARIMA(x, order=(order, 0, 1), trend="n")
        theirs = model.fit()
        assert model.loglike(ours) >= theirs.llf - 1e-6
        if order < 2:  # with a spare lag the likelihood has several peaks
            assert ours == pytest.approx(theirs.params, abs=1e-3)


def test_a_series_is_fitted_alike_in_any_stack():
    x, none = ur.power.Process(0.6, ma=0.4).simulate(2000, 15, rng=2), np.empty((0, 2000))
    together = np.column_stack(fit_arma(x, 1, none))  # its points fill more than one call
    for i in 0, 14:
        assert np.column_stack(fit_arma(x[i : i + 1], 1, none))[0] == pytest.approx(together[i])
