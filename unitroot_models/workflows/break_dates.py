"""How many times a trend breaks, and when."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..breaks.dating import Dating
from ..breaks.minimum import SHAPES, WORDS
from ..breaks.trend_break import TrendBreakTest
from ..display import formatting, plots
from ..display.base import Displayed, report
from ..display.layout import Table, facts
from ..errors import UnitRootError
from ..inputs.arguments import as_integer, as_level, as_seed
from ..inputs.bad_points import data_cautions
from ..inputs.labels import listed, show
from ..inputs.sample import Sample
from ..numerics import Array
from ..results.slope import SlopeResults
from ..strategies.deterministics import Deterministics
from ..strategies.lags import LagsLike
from ..strategies.screening import Data
from ..strategies.terms import LevelShift, LinearTrend, TrendBreak
from ..trend.perron_yabu import RobustTrendSlope

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from statsmodels.iolib.summary import Summary


def find_breaks(
    y: Any,
    max_breaks: int = 3,
    *,
    break_in: str = "trend",
    alpha: float = 0.05,
    lags: LagsLike = "bic",
    trim: float = 0.15,
    rng: Any = None,
    missing: str = "raise",
    time: Any = None,
) -> "Breaks":
    """Count and date the breaks in a linear trend, whether or not the noise has a unit root.

    Starting from none, each step dates the breaks found so far by least squares, and runs
    :class:`TrendBreakTest` on each regime as a sample of its own. One more break is added if the
    smallest p-value, corrected for the number of regimes, is below `alpha`.

    Parameters
    ----------
    y : array_like
        The series.
    max_breaks : int, default 3
        The most breaks to look for.
    break_in, lags
        See :class:`TrendBreakTest`.
    alpha : float, default 0.05
        The level of each step, and one minus the coverage of the dates' intervals.
    trim : float, default 0.15
        The shortest regime, as a share of the sample.
    rng : int or numpy.random.Generator, optional
        The source of randomness for the intervals. The default is a fixed seed.
    missing, time
        See :class:`UnitRootTest`.

    Returns
    -------
    Breaks

    References
    ----------
    Kejriwal, M. and P. Perron (2010). A sequential procedure to determine the number of breaks in
    trend with an integrated or stationary noise component. *Journal of Time Series Analysis* 31,
    305-328.

    Examples
    --------
    >>> ur.find_breaks(ur.datasets.load_nelson_plosser()["cpi"], alpha=0.1).dates
    [1940]
    """
    sample, alpha = Sample.read(y, missing, time), as_level(alpha)
    settings: dict[str, Any] = {"lags": lags, "break_in": break_in, "trim": trim}
    whole, most = TrendBreakTest(sample, **settings), as_integer(max_breaks, "max_breaks", 1)
    stack = Data.screened(sample, whole.trend).stack
    shortest = max(int(trim * len(sample) + 1e-9), 3)
    dating = Dating(whole.trend.spanned(len(sample)), SHAPES[whole.break_in], shortest)
    rows, steps, fits = list[int](), [], [whole.fit()]
    while fits:
        least = min(fit.pvalue for fit in fits)
        pvalue = max(1 - (1 - least) ** len(fits), least)
        steps.append([len(rows), max(fit.statistic for fit in fits), pvalue])
        if pvalue >= alpha or (more := dating.add_one(stack, rows)) is None:
            break
        rows, fits = more, []
        for start, stop in pairwise([0, *rows, len(sample)] if len(rows) < most else []):
            with suppress(UnitRootError):  # too short to test
                fits.append(TrendBreakTest(sample.part(start, stop), **settings).fit())
    tests = pd.DataFrame(steps, columns=["breaks", "statistic", "pvalue"]).set_index("breaks")
    return Breaks(tests, whole.break_in, alpha, sample, rows, dating, stack, as_seed(rng), most)


@dataclass(frozen=True, repr=False, eq=False)
class Breaks(Displayed):
    """The result of :func:`find_breaks`.

    Attributes
    ----------
    tests : DataFrame
        Each step, by the breaks under its null: the largest Exp-W ``statistic``, and ``pvalue``.
    """

    tests: pd.DataFrame
    break_in: str
    alpha: float
    _sample: Sample
    _rows: list[int]
    _dating: Dating
    _stack: Array
    _seed: int
    _most: int

    @property
    def count(self) -> int:
        """The number of breaks."""
        return len(self._rows)

    @property
    def dates(self) -> list[Any]:
        """The first observation of each new regime: index labels, or positions for an array."""
        return [self._sample.label(row) for row in self._rows]

    @property
    def intervals(self) -> pd.DataFrame:
        """Each break's ``date``, and the ``lower`` and ``upper`` end of its interval."""
        rows = [
            map(self._sample.label, (row, *ends))
            for row, ends in zip(self._rows, self._ends, strict=True)
        ]
        return pd.DataFrame(map(list, rows), columns=["date", "lower", "upper"])

    @property
    def trend(self) -> Deterministics:
        """The broken trend, to pass to a test. Its p-values will take the dates as known."""
        kinds = [(LevelShift, TrendBreak)[shape] for shape in SHAPES[self.break_in]]
        trend: Deterministics = LinearTrend()
        return sum((kind(date) for date in self.dates for kind in kinds), trend)

    @cached_property
    def slope_results(self) -> SlopeResults:
        """The fit of :class:`RobustTrendSlope` with that trend."""
        return RobustTrendSlope(self._sample, self.trend).fit()

    @property
    def slopes(self) -> pd.DataFrame:
        """Each regime's slope with its interval, as :meth:`SlopeResults.regime_slopes` has them."""
        return self.slope_results.regime_slopes(self.alpha)

    @cached_property
    def cautions(self) -> list[str]:
        """Sentences on whatever may make these results mislead."""
        capped = f"That is the most allowed, so there may be more than {self._most}."
        return data_cautions(self._sample) + [capped] * (self.count == self._most)

    def summary(self) -> "Summary":
        """Return the steps, the dates and the slopes."""
        level = formatting.percent(1 - self.alpha)
        steps = [
            [f"{n} against {n + 1}", formatting.number(statistic), formatting.pvalue(pvalue, 1e-3)]
            for n, statistic, pvalue in self.tests.itertuples()
        ]
        dates = [list(map(show, row)) for row in self.intervals.itertuples(index=False)]
        slopes = [
            [name, *map(formatting.number, (row.coef, row.lower, row.upper))]
            for name, row in self.slopes.iterrows()
        ]
        blocks = [
            facts({**self._sample.facts, "Breaks in": WORDS[self.break_in]}),
            Table(steps, ["Breaks", "Exp-W", "p-value"]),
            Table(dates, ["New regime from", f"{level} interval from", "to"]),
            Table(slopes, ["Regime", "Slope", f"{level} interval from", "to"]),
        ]
        found = (
            f"the trend breaks at {listed(list(map(show, self.dates)), 6)}"
            if self.count
            else "no break is found"
        )
        notes = [
            f"At the {formatting.percent(self.alpha)} level {found}. Slopes are per observation"
            + ", and their intervals take the dates as known" * bool(self.count)
            + ".",
            *(f"Caution: {caution}" for caution in self.cautions),
        ]
        return report("Breaks in the trend", blocks, notes)

    def panels(self) -> plots.Panels:
        """Return the ``"series"``, with its broken trend and the dates' intervals."""

        def series(ax: "Axes") -> None:
            sample, x = self._sample, plots.times(self._sample.index)
            for row, (lower, upper) in zip(self._rows, self._ends, strict=True):
                ax.axvspan(x[lower], x[upper], color=plots.MUTED, alpha=0.2, linewidth=0)
                ax.axvline(x[row], color=plots.MUTED, linestyle=":")
            fitted = sample.values - self.trend.on_sample(sample).following(sample).detrend(
                sample.values
            )
            plots.series_and_trend(
                ax, sample.series(sample.values, sample.title), fitted, "least-squares trend"
            )

        return {"series": series}

    @cached_property
    def _ends(self) -> list[tuple[int, int]]:
        with np.errstate(all="ignore"):
            return [
                self._dating.interval(self._stack, self._rows, j, self.alpha, self._seed)
                for j in range(self.count)
            ]

    def _caption(self) -> str:
        return f"{self.count or 'No'} break{'s' * (self.count != 1)} in {WORDS[self.break_in]}"

    def __repr__(self) -> str:
        return f"<Breaks in {self._sample.title}: {', '.join(map(show, self.dates)) or 'none'}>"
