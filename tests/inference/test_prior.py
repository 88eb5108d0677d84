"""The bank's likelihoods against plain formulas, and the paths of a fitted null."""

import numpy as np
import pytest
from hard_cases import Airline
from scipy.linalg import toeplitz
from scipy.signal import freqz, lfilter

import unitroot_models as ur
from unitroot_models.inference.robust import model_averaged
from unitroot_models.inference.robust.prior import WALKS, ArmaPrior, normalized
from unitroot_models.inference.robust.whittle import Arma, WhittleLikelihood, cosine_transform
from unitroot_models.numerics.filters import Filter
from unitroot_models.numerics.windows import fastest_stretch
from unitroot_models.power import Process


def test_precisions_are_one_over_the_spectrum():
    models, frequencies = ArmaPrior((0.0, 0.9, 1.0)).models, np.array([0.01, 0.7, 3.0])
    for j in range(0, len(models), 13):
        model = models.filter(j)
        gain = np.abs(freqz(model.ma, model.ar, frequencies)[1]) ** 2
        assert models.precisions(frequencies)[:, j] == pytest.approx(1 / gain)


def test_a_walk_with_a_moving_average_has_its_exact_likelihood(walk):
    thetas, changes, exact = [-0.8, 0.0, 0.35], np.diff(walk), []
    for theta in thetas:
        cov = toeplitz(np.r_[1 + theta**2, theta, np.zeros(len(changes) - 2)])
        squares = changes @ np.linalg.solve(cov, changes)
        exact.append(-0.5 * (np.linalg.slogdet(cov)[1] + len(changes) * np.log(squares)))
    models = WhittleLikelihood(Arma.of(1.0, ma=thetas), ur.Constant().spanned(len(walk)).basis)
    assert np.diff(models.log_likelihoods(walk[None])[0]) == pytest.approx(np.diff(exact))


def test_bands_of_frequencies_change_little():
    nobs, models = 5000, Arma.of([1.0, 1.0, 0.98], [0.5, 0.4, 0.5])
    y = Process(ar=0.5).simulate(nobs, 1)
    weights = models.precisions(np.pi * np.arange(1, nobs) / nobs)
    plain = 0.5 * (
        np.log(weights).sum(axis=0) - (nobs - 1) * np.log(cosine_transform(y) ** 2 @ weights)
    )
    banded = WhittleLikelihood(models, ur.Constant().spanned(nobs).basis).log_likelihoods(y)
    assert np.diff(banded) == pytest.approx(np.diff(plain), abs=0.1)


def test_the_prior():
    assert len(WALKS.models) == 196
    white = (WALKS.models.ar1 == 0) & (WALKS.models.ar2 == 0) & (WALKS.models.ma == 0)
    assert WALKS.probabilities[white] == pytest.approx(0.5 * 0.8 * 0.4)
    stationary = ArmaPrior.stationary(100)
    models = stationary.models
    assert stationary.probabilities.sum() == pytest.approx(1)
    assert (1 - (1 - models.root) * (1 - models.ar1 - models.ar2)).max() == pytest.approx(0.9)


@pytest.mark.parametrize(("ar", "ma"), [(0.7, 0), (0, -0.65), (-0.5, 0)])
def test_the_weights_find_the_model(ar, ma):
    y = Process(ar=ar, ma=ma, slope=3).simulate(4000, 1)
    best = normalized(WALKS.log_joint(y, ur.LinearTrend().spanned(4000)))[0].argmax()
    assert (WALKS.models.ar1[best], WALKS.models.ar2[best], WALKS.models.ma[best]) == (ar, 0, ma)


def test_shocks_are_the_residuals_of_gls(walk):
    model, basis = (
        Filter((1, -1), (1,)) * Filter((1, -0.5), (1, 0.3)),
        ur.LinearTrend().spanned(120).basis,
    )
    root = np.linalg.inv(model.apply(np.eye(120)).T)
    x = root @ basis.T
    expected = root @ walk - x @ np.linalg.lstsq(x, root @ walk)[0]
    shocks, log_det = model.shocks(walk[None], basis)
    assert shocks[0] == pytest.approx(expected)
    assert log_det == pytest.approx(np.linalg.slogdet(x.T @ x)[1])


def test_paths_keep_the_dynamics_the_volatility_and_the_factor():
    rng = np.random.default_rng(0)
    shocks = (rng.standard_normal((2, 2000)) + rng.standard_normal(2000)) * np.repeat([1, 3], 1000)
    y = np.cumsum([lfilter([1], [1, -0.7], shocks[0]), shocks[1]], axis=1)
    paths = model_averaged.fit_roots(y, ur.Constant().spanned(2000), WALKS).draw(2000, rng, 20)

    def features(y):
        changes = np.diff(y)
        lagged = [np.corrcoef(row[1:], row[:-1])[0, 1] for row in changes]
        growth = changes[1, 1000:].std() / changes[1, :1000].std()
        return [*lagged, np.corrcoef(changes)[0, 1], np.log(growth)]

    assert np.mean([features(path) for path in paths], axis=0) == pytest.approx(
        features(y), abs=0.08
    )


@pytest.mark.parametrize("theta", [0, -0.65])
def test_the_seasonal_moving_average_is_found(theta):
    y = Airline(theta).draw(600, np.random.default_rng(0), 1) + 50 * np.resize(
        np.arange(12) ** 2, 600
    )
    null = model_averaged.SeasonalPosterior.fit(y, ur.Constant().spanned(600), 12).bootstrap()
    assert null.residuals[0].dynamics.seasonal_ma == pytest.approx(theta, abs=0.1)


def test_the_fastest_stretch():
    ramp = np.clip(np.arange(100.0) - 30, 0, 20)
    (found,) = fastest_stretch(-5 * ramp[None] + Process(0).simulate(100))
    assert np.abs(found - ramp).max() <= 2
