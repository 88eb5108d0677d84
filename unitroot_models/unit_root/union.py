"""The union of rejections of several Dickey-Fuller tests."""

from functools import partial

import numpy as np
import pandas as pd

from ..display import papers
from ..display.layout import Table
from ..inference.procedure import Evaluation
from ..inference.published import Asymptotic
from ..model.base import UnitRootTest
from ..numerics import Array
from ..results.base import TestResults
from ..results.description import Description
from ..strategies.dickey_fuller import dickey_fuller

# Each t-ratio is divided by the size of its usual asymptotic 5% critical value (Fuller 1976; our
# own limit table for QD with a trend). Any weights give a valid test, as the union is calibrated.
_SCALES = {("OLS", False): 2.86, ("OLS", True): 3.41, ("QD", False): 1.94, ("QD", True): 2.85}


class UnionResults(TestResults):
    """:class:`TestResults` with the tests that make up the union."""

    @property
    def components(self) -> pd.DataFrame:
        """Each test's ``t`` ratio, its ``lags``, and ``scaled``, whose minimum is the statistic."""
        parts = self.evaluation.details
        rows = {name: [column[0] for column in part] for name, part in parts.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=["t", "lags", "scaled"])

    def tables(self) -> list[Table]:
        """Return the components, then the union."""
        rows = [
            [name, f"{t:.4f}", lags, f"{scaled:.4f}"]
            for name, t, lags, scaled in self.components.itertuples()
        ]
        own = Table(rows, ["Component", "t-ratio", "Lags", "Scaled"])
        return super().tables() if self.description.inherited else [own, *super().tables()]


class UnionOfRejections(UnitRootTest[UnionResults]):
    """One test for when it is unclear whether the series trends, or starts near its trend.

    Leaving out a trend that is there destroys power, and including one that is not costs power.
    Likewise :class:`DFGLS` is best when the series starts near its trend and :class:`ADF` when it
    does not. This test runs both, with and without a linear trend, divides each t-ratio by its
    5% critical value, and calibrates the smallest as a single statistic. ``fit`` returns
    :class:`UnionResults`, whose `lags` are those of the deciding component.

    Parameters
    ----------
    endog, lags, missing, time
        See :class:`UnitRootTest`.
    trend : str or Deterministics, default "c"
        The terms that are certainly present. If they include a linear trend, only the two tests
        with it are combined.

    References
    ----------
    Harvey, D. I., S. J. Leybourne and A. M. R. Taylor (2012). Testing for unit roots in the
    presence of uncertainty over both the trend and initial condition. *Journal of Econometrics*
    169, 188-195.
    """

    title = "Union of rejections"
    published_calibration = Asymptotic
    shipped_table = "UnionOfRejections"
    references = (papers.HARVEY_LEYBOURNE_TAYLOR_2012,)

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistic ``union``, with each component in `details`."""
        span = self.trend.spanned(y.shape[-1])
        parts = {}
        for terms in (span,) if span.has_slope else (span, span.with_slope):
            u = terms.detrend(y, -13.5 if terms.trending else -7.0)
            ols = dickey_fuller(y, self.lags, terms)
            regressions = {
                "OLS": ols,
                "QD": dickey_fuller(u, self.lags, terms, detrended=True, choose_on=ols.detrended),
            }
            for method, regression in regressions.items():
                t = regression.t
                name = f"{method}, {'with' if terms.has_slope else 'without'} trend"
                parts[name] = t, regression.lags, t / _SCALES[method, terms.trending]
        _, lags, scaled = map(np.array, zip(*parts.values(), strict=True))
        deciding = lags[scaled.argmin(axis=0), np.arange(len(y))]
        statistics = {"union": scaled.min(axis=0)}
        line = None if span.has_slope else partial(np.tile, span.clock, (len(y), 1, 1))
        nobs = span.nobs - 1 - deciding
        return Evaluation(statistics, lags=deciding, nobs=nobs, terms=line, details=parts)

    def describe(self) -> Description:
        """Return the words of the summary."""
        choice = self.lags.in_words(self.trend.spanned(self.nobs))
        words = super().describe()
        return words.amend(
            labels={"union": "Union"},
            lag_choice=choice,
            departures="The four tests are joined by our own simulation of their limit, which was "
            "not checked against the paper's scaling constants or a peer.",
        )

    @property
    def alternative_hypothesis(self) -> str:
        """The alternative hypothesis in words."""
        maybe = "" if self.trend.spanned(self.nobs).has_slope else ", perhaps around a linear trend"
        return f"{super().alternative_hypothesis[:-1]}{maybe}."
