"""From what a user passes as ``trend`` to the terms of one sample."""

import sys
from typing import Any

import numpy as np

from ..errors import UnitRootError
from ..inputs.arguments import as_choice
from ..inputs.sample import Sample
from .deterministics import Deterministics
from .terms import Constant, LinearTrend, NoTrend, PolynomialTrend, Regressors

#: A name, a `Deterministics` or a statsmodels `DeterministicProcess`.
TrendLike = str | Deterministics | Any

_NAMED = {"n": NoTrend(), "c": Constant(), "ct": LinearTrend(), "ctt": PolynomialTrend(2)}
_BY_DEGREE = {terms.degree: terms for terms in _NAMED.values()}


def as_deterministics(trend: TrendLike) -> Deterministics:
    """Return the terms that `trend` stands for."""
    if isinstance(trend, Deterministics):
        return trend
    # Whoever holds a DeterministicProcess has imported its module, which is slow to import.
    module = sys.modules.get("statsmodels.tsa.deterministic")
    if module and isinstance(trend, module.DeterministicProcess):
        return Regressors(trend.in_sample())
    return _NAMED[as_choice(trend, "trend", _NAMED, "a Deterministics such as LinearTrend()")]


def resolve(trend: TrendLike, sample: Sample, spare: int = 6) -> Deterministics:
    """Lay the terms out on `sample`, which needs `spare` rows more, and recognise a polynomial."""
    terms, nobs = as_deterministics(trend).on_sample(sample), len(sample)
    size = len(terms.names(nobs))
    if nobs < size + spare:
        raise UnitRootError(
            f"it is too short, with {nobs} observations. These deterministic terms need at least "
            f"{size + spare}."
        )
    return (as_polynomial(terms, sample) or terms).following(sample)


def as_polynomial(terms: Deterministics, sample: Sample) -> Deterministics | None:
    """Return the polynomial in time that some terms on `sample` span, if they span one."""
    if (degree := terms.polynomial_degree) is None:
        degree = len(terms.names(len(sample))) - 1
        if degree > min(12, len(sample) - 2):
            return None
        span = terms.following(sample).spanned(len(sample))
        time = 2 * sample.times / sample.times[-1] - 1
        if not span.contains(
            np.polynomial.legendre.legvander(time, max(degree, 0)).T[: degree + 1]
        ):
            return None
    return _BY_DEGREE.get(degree) or PolynomialTrend(degree)
