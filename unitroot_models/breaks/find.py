"""How many times a trend breaks, and when."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import UnitRootError, about
from ..inference.omitted_season import Season, omitted_seasons
from ..inputs.arguments import as_choice, as_integer, as_level, as_real, as_seed
from ..inputs.dates.time_units import as_time_unit
from ..inputs.sample import Sample
from ..strategies.lags import LagsLike
from ..strategies.screening import Data
from ..strategies.span import Span
from .cautions import Count
from .dating import Dating
from .minimum import SHAPES
from .results import Breaks
from .sequential import Regime, Settings, Step, Steps, shortest_regime
from .setting import Stretch
from .shortlist import best


def find_breaks(
    y: Any,
    max_breaks: int = 3,
    *,
    break_in: str = "trend",
    trend: str = "ct",
    period: float | None = None,
    per: Any = None,
    alpha: float = 0.05,
    lags: LagsLike = "bic",
    trim: float = 0.15,
    rng: Any = None,
    missing: str = "raise",
    time: Any = None,
) -> Breaks:
    """Count and date the breaks in a trend or a mean, whether or not the noise has a unit root.

    Starting from none, each step dates the breaks found so far by least squares, and runs
    :class:`TrendBreakTest` on each regime as a sample of its own. One more break is added if the
    smallest robust p-value, corrected for the number of regimes, is below `alpha`. A clear break
    that is too near an end to be tested gets a caution, and what lies beyond it is left out.

    Parameters
    ----------
    y : array_like
        The series.
    max_breaks : int, default 3
        The most breaks to look for.
    break_in : {"trend", "level", "both", "auto"}, default "trend"
        What may break: the slope, the level or both. ``"auto"`` chooses by Schwarz's criterion,
        and corrects the first p-value for that choice.
    trend : {"ct", "c"}, default "ct"
        ``"c"`` has no slope, so that the breaks are shifts in the mean.
    period : float, optional
        Observations in a seasonal cycle, or 1 for none. By default any clear season is allowed
        for: by seasonal means up to a period of 12, and beyond that by three harmonics.
    per : {"year", "decade"} or float, optional
        The unit of time of the slopes, as for :meth:`SlopeResults.conf_int`.
    lags : int, str or LagSelector, default "bic"
        See :class:`TrendBreakTest`.
    alpha : float, default 0.05
        The level of each step, and one minus the coverage of the dates' intervals.
    trim : float, default 0.15
        The shortest regime, as a share of the sample.
    rng : int or numpy.random.Generator, optional
        The source of randomness. The default is a fixed seed.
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
    >>> y = ur.power.Process(0.3, level_shift=5).simulate(100)
    >>> ur.find_breaks(y, trend="c").dates
    [50]
    """
    sample, alpha = Sample.read(y, missing, time), as_level(alpha)
    most, trend = as_integer(max_breaks, "max_breaks", 1), as_choice(trend, "trend", ("ct", "c"))
    kinds = _kinds(as_choice(break_in, "break_in", [*SHAPES, "auto"]), trend)
    settings = Settings(lags, kinds[0], trim, trend, as_seed(rng))
    terms, unit = settings.test(sample).trend, as_time_unit(per, sample.calendar)
    data = Data.screened(sample, terms)
    with about(sample.subject), np.errstate(all="ignore"):
        scaled = replace(sample, values=data.stack[0])
        seasons = _seasons(scaled, terms.spanned(len(sample)).with_slope, period)
        stretch = Stretch.settle(scaled, trend, seasons, most, trim)
        count = _count(stretch, settings, kinds, most, alpha)
    return Breaks(count, sample, data.unit, seasons, unit)


def _kinds(break_in: str, trend: str) -> list[str]:
    """Return what may break."""
    if trend == "ct":
        return list(SHAPES) if break_in == "auto" else [break_in]
    if break_in == "both":
        raise UnitRootError("trend='c' has no slope that could break. Remove break_in='both'.")
    return ["level"]


def _seasons(sample: Sample, span: Span, period: Any) -> list[Season]:
    if period is None:
        return omitted_seasons(sample.values, sample, span, strong=False)
    if as_real(period, "period", 0) == 1:
        return []
    if not 2 <= period <= len(sample) / 2:
        raise UnitRootError(
            f"period must be 1 for no seasons, or from 2 to half its {len(sample)} observations, "
            f"not {period}."
        )
    return [Season.of(period)]


def _count(
    stretch: Stretch, settings: Settings, kinds: list[str], most: int, alpha: float
) -> Count:
    """Add one break after another, for as long as the test rejects."""
    sample, shortest = stretch.sample, shortest_regime(len(stretch.sample), settings.trim)
    if len(kinds) > 1:
        search = stretch.shortlist.search
        proposals = [each for kind in kinds for each in search([kind], most, shortest, shortest)]
        kind = best(proposals).breaks[0].kind if proposals else kinds[0]
        settings = replace(settings, break_in=kind)
    dating = Dating(stretch.span, SHAPES[settings.break_in], shortest)
    judge = Steps(stretch.shortlist, settings.break_in, shortest, alpha)
    rows: list[int] = []
    steps: list[Step] = []
    regimes: list[Regime] = []
    try:
        regimes.append(Regime(sample, stretch.seasons, settings))
    except UnitRootError:
        if not stretch.end_breaks:  # or else too little is left between them, and they are the news
            raise
    while regimes:
        steps.append(judge.take(regimes, len(rows), 1 if rows else len(kinds)))
        if steps[-1].pvalue >= alpha or (more := dating.add_one(sample.values[None], rows)) is None:
            break
        rows, regimes = more, []
        for start, stop in pairwise([0, *rows, len(sample)] if len(rows) < most else []):
            with suppress(UnitRootError):  # too short to test
                part, seasons = sample.part(start, stop), stretch.seasons[:, start:stop]
                regimes.append(Regime(part, seasons, settings))
    return Count(stretch, settings, alpha, most, len(kinds) > 1, steps, rows, dating)
