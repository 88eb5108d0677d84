"""How many times a series must be differenced."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..display import formatting, plots
from ..display.base import Displayed, report
from ..display.layout import Table, facts
from ..inputs.arguments import as_choice, as_integer, as_level
from ..inputs.sample import Sample
from ..results.base import TestResults
from ..strategies.lags import LagsLike
from ..unit_root.adf import ADF
from ..unit_root.union import UnionOfRejections

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary


def integration_order(
    y: Any,
    max_order: int = 2,
    *,
    alpha: float = 0.05,
    trend: str = "auto",
    lags: LagsLike = "bic",
    inference: str = "finite",
    missing: str = "raise",
    time: Any = None,
    period: Any = None,
) -> "IntegrationOrder":
    """Find the order of integration by testing downward, as Dickey and Pantula (1987) advise.

    A unit-root test assumes at most one unit root, so the most differenced series is tested
    first. Each rejection lowers the order by one, and the first failure to reject stops.
    Differences get :class:`ADF` with a constant, which absorbs a drift. The level gets
    :class:`UnionOfRejections`, so that a trend is not mistaken for a unit root.

    Parameters
    ----------
    y : array_like
        The series.
    max_order : int, default 2
        The highest order considered.
    alpha : float, default 0.05
        The level of each test.
    trend : {"auto", "ct", "ctt"}, default "auto"
        The level's trend: perhaps linear, certainly linear, or quadratic.
    lags, missing
        See :class:`UnitRootTest`.
    inference : str, default "finite"
        See :meth:`UnitRootTest.fit`.

    Returns
    -------
    IntegrationOrder

    Examples
    --------
    >>> ur.integration_order(ur.datasets.load_nelson_plosser()["velocity"]).order
    1
    """
    sample, alpha = Sample.read(y, missing, time), as_level(alpha)
    trend = as_choice(trend, "trend", ("auto", "ct", "ctt"))
    level = UnionOfRejections(sample, "c" if trend == "auto" else trend, lags)
    order, tests = as_integer(max_order, "max_order", 1), dict[int, TestResults]()
    test: TestResults
    while order:
        d = order - 1
        if d:
            steps = sample.series(np.diff(sample.values, d), f"{sample.title} (difference {d})")
            test = ADF(steps, "ct" if (trend, d) == ("ctt", 1) else "c", lags).fit(inference)
        else:
            test = level.fit(inference)
        tests[d] = test
        if not test.reject(alpha):
            break
        order = d
    return IntegrationOrder(order, tests, max_order, alpha, sample)


@dataclass(frozen=True, repr=False, eq=False)
class IntegrationOrder(Displayed):
    """The result of :func:`integration_order`.

    Attributes
    ----------
    order : int
        The number of differences needed. If it equals `max_order`, it may be higher.
    tests : dict of int to TestResults
        The tests that were run, by the number of times their series was differenced.
    """

    order: int
    tests: dict[int, TestResults]
    max_order: int
    alpha: float
    _sample: Sample

    @property
    def differenced(self) -> Any:
        """The series differenced `order` times, with the index of pandas input."""
        return self._sample.like_input(np.diff(self._sample.values, self.order).copy())

    def summary(self) -> "Summary":
        """Return each step and the conclusion."""
        rows = [
            [
                f"I({d + 1}) against I({d})",
                test.label,
                formatting.number(test.statistic),
                test.pvalue_text,
                test.lags,
                "yes" if test.reject(self.alpha) else "no",
            ]
            for d, test in self.tests.items()
        ]
        times = {1: "once", 2: "twice"}.get(self.order, f"{self.order} times")
        advice = f"difference it {times}" if self.order else "do not difference it"
        notes = [
            f"At the {formatting.percent(self.alpha)} level the series is integrated of order "
            f"{self.order}: {advice}."
        ]
        if not self.order:
            notes.append("It may still have a deterministic trend: see RobustTrendSlope.")
        elif self.order == self.max_order:
            notes.append("That is the highest order tried. Raise max_order to test for more.")
        blocks = [
            facts({"Series": self._sample.title, "Sample": self._sample.span}),
            Table(rows, ["Step", "Test", "Statistic", "p-value", "Lags", "Reject"], left=2),
        ]
        return report("Order of integration", blocks, notes)

    def panels(self) -> plots.Panels:
        """Return the ``"level"`` and each ``"difference 1"``, ... up to the order found."""

        def panel(d: int, name: str) -> Any:
            values = self._sample.series(np.diff(self._sample.values, d), "")
            return lambda ax: plots.plot_path(ax, values, name.capitalize())

        names = ["level", *(f"difference {d + 1}" for d in range(self.order))]
        return {name: panel(d, name) for d, name in enumerate(names)}

    def _caption(self) -> str:
        return f"I({self.order}): {self._sample.title}"

    def __repr__(self) -> str:
        return f"<IntegrationOrder for {self._sample.title}: I({self.order})>"
