"""How many times a series must be differenced."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..display import plots
from ..display.base import report
from ..display.layout import facts
from ..inference.options import FitOptions
from ..inference.workers import Workers
from ..inputs.arguments import as_choice, as_integer, as_level
from ..inputs.collection import from_wide, holds_several
from ..inputs.containers import as_pandas
from ..inputs.sample import Sample
from ..results.base import TestResults
from ..strategies.lags import LagsLike, as_selector
from ..unit_root.adf import ADF
from .advice import Advice, AdviceTable
from .caseload import Caseload, decide_one
from .decision import Question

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
    period: int | None = None,
    missing: str = "raise",
    time: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Say how to difference a series, by the same decision as :func:`analyze`.

    One difference is the default, and anything else needs positive evidence. A series is left in
    levels if it is found stationary. It is differenced again only if :class:`ADF` leaves a unit
    root in the differences and their first autocorrelation is significantly above 1/2, beyond
    which a difference lowers the variance.

    Parameters
    ----------
    y : array_like or DataFrame
        One series of at least 12 observations, or one a column.
    max_order : int, default 2
        The most differences in all, a seasonal one among them. One ordinary one is always allowed.
    alpha : float, default 0.05
        The level of the tests.
    trend : {"auto", "c", "ct", "ctt"}, default "auto"
        The level's trend, if you know it.
    lags, missing, time
        See :class:`UnitRootTest`.
    inference : str, default "finite"
        That of the unit-root tests; see :meth:`UnitRootTest.fit`.
    period, n_jobs, progress
        See :func:`analyze`.

    Returns
    -------
    IntegrationOrder or OrderTable
        The latter, with one row a series, for several series.

    Examples
    --------
    >>> ur.integration_order(ur.datasets.load_nelson_plosser()["velocity"]).order
    1
    """
    question = Question(
        as_level(alpha),
        as_choice(trend, "trend", ("auto", "c", "ct", "ctt")),
        None if period is None else as_integer(period, "period", 1),
        FitOptions.check(inference),
        as_integer(max_order, "max_order", 1),
        as_selector(lags),
    )
    y, missing = as_pandas(y), as_choice(missing, "missing", ("raise", "drop"))
    if holds_several(y):
        collection = from_wide(y, time)
        if len(collection.names) > 1 or isinstance(y, dict):
            return OrderTable(
                Caseload.decide(collection, question, missing, Workers(n_jobs, progress))
            )
    return IntegrationOrder(decide_one(Sample.read(y, missing, time), question))


class IntegrationOrder(Advice):
    """The result of :func:`integration_order` for one series."""

    @property
    def max_order(self) -> int:
        """The most differences that were considered."""
        return self._case.question.max_order

    @property
    def alpha(self) -> float:
        """The level of the tests."""
        return self._case.question.alpha

    @cached_property
    def tests(self) -> dict[int, TestResults]:
        """The tests of the series without its seasons, by how often it was differenced."""
        (battery, x), question = self._case.tested, self._case.question
        tests = {0: self._case.unit_root_results()}
        for d in range(1, self.max_order):
            battery, x = battery.differenced(x)
            trend = "ct" if (question.trend, d) == ("ctt", 1) else "c"
            tests[d] = battery.fit(ADF, x, trend=trend, lags=question.lags)
        return dict(reversed(tests.items()))

    def summary(self) -> "Summary":
        """Return the evidence and the conclusion."""
        notes = self._paragraphs()
        if self.order == self.max_order:
            notes.append("That is the highest order tried. Raise max_order to test for more.")
        return report("Order of integration", [facts(self._facts()), self._evidence()], notes)

    def panels(self) -> plots.Panels:
        """Return the ``"level"``, any ``"seasonal difference"``, ``"difference 1"`` and so on."""

        def panel(name: str, sample: Sample) -> Any:
            return lambda ax: plots.plot_path(
                ax, sample.series(sample.values, ""), name.capitalize()
            )

        samples = {"level": self._sample}
        samples |= {"seasonal difference": self._case.differences(0)} if self.seasonal_order else {}
        samples |= {f"difference {d}": self._case.differences(d) for d in range(1, self.order + 1)}
        return {name: panel(name, sample) for name, sample in samples.items()}

    def _caption(self) -> str:
        return f"I({self.order}): {self._sample.title}"

    def __repr__(self) -> str:
        seasonal = f", and a difference at lag {self.period}" * self.seasonal_order
        return f"<IntegrationOrder for {self._sample.title}: I({self.order}){seasonal}>"


class OrderTable(AdviceTable[IntegrationOrder]):
    """The result of :func:`integration_order` for several series."""

    _title = "Order of integration"

    def __getitem__(self, name: Any) -> IntegrationOrder:
        return IntegrationOrder(self._caseload.case(name))

    def panels(self) -> plots.Panels:
        """Return how many series need each combination of ``"orders"``."""

        def orders(ax: Any) -> None:
            counts = self.to_frame().groupby(["order", "seasonal_order"]).size()
            labels = [f"d = {d}, D = {seasonal}" for d, seasonal in counts.index]
            ax.bar_label(ax.barh(labels, counts.to_numpy(), color=plots.DATA), padding=3)
            ax.invert_yaxis()
            ax.locator_params(axis="x", integer=True)
            plots.finish(ax, "Ordinary and seasonal differences to take", "series")

        return {"orders": orders}
