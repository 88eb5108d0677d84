"""Fisher's and Choi's combinations of the units' p-values."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from unitroot_models.extend import (
    Array,
    Description,
    FitOptions,
    LagsLike,
    PanelTest,
    Span,
    TrendLike,
    UnitRootError,
    UnitRootTest,
    as_choice,
)

from ..inference.workers import Workers
from ..unit_root.adf import ADF


class FisherPanel(PanelTest):
    r"""A combination of the p-values that any one-series test gives for independent units.

    ``P`` is Maddala and Wu's :math:`-2 \sum \ln p_i`, and ``Z`` is Choi's
    :math:`\sum \Phi^{-1}(p_i) / \sqrt N`. Each :math:`p_i` is the finite-sample one at its unit's
    length. The null is that of `test`, in every unit. ``fit`` returns :class:`PanelResults`.

    Parameters
    ----------
    frame, trend, by, time, value, missing
        See :class:`extend.PanelTest`.
    lags : int, str or LagSelector, optional
        The default is that of `test`.
    test : type, default ADF
        A unit-root or stationarity test, or a ``functools.partial`` of one.
    statistic : {"P", "Z"}, default "P"
        The one that decides.

    References
    ----------
    Maddala, G. S. and S. Wu (1999). A comparative study of unit root tests with panel data and a
    new simple test. *Oxford Bulletin of Economics and Statistics* 61, 631-652.

    Choi, I. (2001). Unit root tests for panel data. *Journal of International Money and Finance*
    20, 249-272.
    """

    statistic: str
    title = "Fisher panel test"
    tails = MappingProxyType({"P": "right"})

    def __init__(
        self,
        frame: Any,
        trend: TrendLike = "c",
        lags: LagsLike | None = None,
        *,
        test: Callable[..., UnitRootTest] = ADF,
        statistic: str = "P",
        by: Any = None,
        time: Any = None,
        value: Any = None,
        missing: str = "raise",
    ) -> None:
        super().__init__(frame, trend, 0, by=by, time=time, value=value, missing=missing)
        self.statistic = as_choice(statistic, "statistic", ("p", "z")).upper()
        settings, members = {} if lags is None else {"lags": lags}, self.members
        self._tests = {}
        for cohort in self.cohorts:
            first = members[cohort.units[0]]
            model = (
                test(
                    first.series(first.values) if first.calendar.times is None else first,
                    trend=trend,
                    **settings,
                )
                if callable(test)
                else None
            )
            if not isinstance(model, UnitRootTest) or model.null not in ("unit root", "stationary"):
                raise UnitRootError(
                    "test must be a unit-root or stationarity test, such as ur.DFGLS."
                )
            self._tests[cohort.span.key] = procedure = model.as_procedure()
        self._words, self._options = procedure.describe(), FitOptions.check()
        self.null = procedure.test.null
        if self.null == "stationary":
            self.null_hypothesis = "Every unit is stationary."
            self.alternative_hypothesis = "At least some units have a unit root."

    def evaluate_units(self, y: Array, span: Span) -> Mapping[str, Array]:
        """Return each unit's statistic and p-value, and the two transforms of that."""
        test = self._tests[span.key]
        found = test.evaluate(y)
        own = {"statistic": found.statistics[test.deciding(found.statistics)]}
        own |= {} if found.lags is None else {"lags": found.lags}
        return own | _transforms(test.pvalues(y, found, self._options))

    def null_units(self, span: Span, count: int, seed: int, workers: Workers) -> dict[str, Array]:
        """Return the transforms of evenly spread p-values, as they fall under the null."""
        count = min(count, 50_000)  # they have no sampling error, so more would only cost time
        return _transforms((np.arange(count) + 0.5) / count)

    def combine(self, means: Mapping[str, Array]) -> dict[str, Array]:
        """Return the statistics ``P`` and ``Z``."""
        return {"P": -2 * self.count * means["log"], "Z": np.sqrt(self.count) * means["probit"]}

    def describe(self) -> Description:
        """Return the words of the summary."""
        lags = self._words.lag_choice or "as the test takes them"
        facts = {
            "Each unit's test": self._words.title,
            "Lags": lags,
            "Deciding statistic": self.statistic,
        }
        return super().describe().amend(labels={"P": "Fisher P", "Z": "Choi Z"}, facts=facts)


def _transforms(pvalues: Array) -> dict[str, Array]:
    from scipy.special import ndtri

    # Beyond this the tails are extended rather than simulated, and one unit would decide for all.
    kept = pvalues.clip(1e-10, 1 - 1e-10)
    return {"pvalue": pvalues, "log": np.log(kept), "probit": ndtri(kept)}
