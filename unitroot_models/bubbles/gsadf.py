"""Phillips, Shi and Yu's tests for explosive episodes."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from unitroot_models.extend import (
    Array,
    Description,
    Evaluation,
    NullProcess,
    Table,
    TestResults,
    TrendLike,
    UnitRootError,
    UnitRootTest,
    WildWalk,
    as_choice,
    as_integer,
)

from ..display import plots
from ..inference.processes import RandomWalk
from ..inference.simulation import Draws, simulate
from ..inputs.arguments import as_level
from ..inputs.labels import show
from ..numerics.windows import expanding_and_largest, growing_windows

_LABELS = {"gsadf": "GSADF", "sadf": "SADF", "adf": "Whole-sample ADF"}
_THRESHOLD_DRAWS = 2000


class GSADFResults(TestResults):
    """:class:`TestResults` with the path of the statistic and the episodes that it dates."""

    @property
    def bsadf(self) -> pd.Series:
        """The largest t-ratio among the windows that end at each date."""
        return self._labelled(self.evaluation.details["bsadf"][0], "BSADF")

    @property
    def badf(self) -> pd.Series:
        """The t-ratio from the first observation to each date, whose maximum is SADF."""
        return self._labelled(self.evaluation.details["badf"][0], "BADF")

    def threshold(self, alpha: float = 0.05) -> pd.Series:
        """Return the critical value of SADF on the sample up to each date, as exuber does.

        After a bootstrap it is the bootstrap's value where that is higher. Large early shocks make
        SADF small, but say nothing of the windows that start after them.
        """
        values = [np.quantile(paths, 1 - as_level(alpha), axis=0) for paths in self._null_paths]
        return self._labelled(np.max(values, axis=0), "threshold")

    def episodes(self, alpha: float = 0.05, min_duration: int | None = None) -> pd.DataFrame:
        """Return the runs of dates above :meth:`threshold`, if the test rejects at `alpha`.

        The columns are ``start``, ``peak`` (of the statistic), ``end`` (the last date above the
        threshold), ``duration`` and ``ongoing``. The shortest run kept is `min_duration`, by
        default ``round(ln T)``.
        """
        shortest = (
            round(np.log(len(self.sample)))
            if min_duration is None
            else as_integer(min_duration, "min_duration", 1)
        )
        path, rows = self._path, []
        above = (
            (path > self.threshold(alpha)).to_numpy() if self.reject(alpha) else np.zeros(0, bool)
        )
        for a, b in np.flatnonzero(np.diff(above, prepend=False, append=False)).reshape(-1, 2):
            if b - a >= shortest:
                peak = a + path.iloc[a:b].argmax()
                rows.append([*path.index[[a, peak, b - 1]], b - a, b == len(path)])
        return pd.DataFrame(rows, columns=["start", "peak", "end", "duration", "ongoing"])

    def tables(self) -> list[Table]:
        """Return the statistics, and the episodes at the 5% level."""
        rows = [
            [
                *map(show, (row.start, row.peak)),
                "ongoing" if row.ongoing else show(row.end),
                row.duration,
            ]
            for row in self.episodes().itertuples()
        ]
        return [*super().tables(), Table(rows, ["Episode from", "Peak", "To", "Periods"])]

    def paragraphs(self, alpha: float) -> list[str]:
        """Return the closing paragraphs, with how episodes are dated."""
        verdict, *rest = super().paragraphs(alpha)
        how = (
            f"An episode is a run of at least {round(np.log(len(self.sample)))} dates on which "
            f"{self._path.name} is above the 5% value of SADF on the sample so far."
            + " There is none so long."
            * self.episodes().empty
        )
        return [verdict, *[how] * self.reject(), *rest]

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions, but for the one on a root above one, which is what is sought."""
        return (text for text in super().find_cautions() if "above one" not in text)

    def panels(self) -> plots.Panels:
        """Return the ``"series"`` with its episodes, the ``"path"`` and the ``"null"``."""

        def shaded(ax: Any) -> None:
            x = pd.Series(plots.times(self.sample.index), self.sample.index)
            for row in self.episodes().itertuples():
                ax.axvspan(x[row.start], x[row.end], color=plots.MUTED, alpha=0.25, linewidth=0)

        def series(ax: Any) -> None:
            shaded(ax)
            plots.plot_path(
                ax,
                self.sample.series(self.sample.values, ""),
                f"{self.sample.title}, with episodes shaded",
            )

        def path(ax: Any) -> None:
            shaded(ax)
            plots.plot_path(
                ax,
                self._path,
                "Statistic, by end of window",
                self.threshold(),
                "5% threshold",
            )

        return {"series": series, "path": path, "null": super().panels()["null"]}

    @property
    def _path(self) -> pd.Series:
        return self.bsadf if self.model.statistic == "gsadf" else self.badf

    def _labelled(self, values: Array, name: str) -> pd.Series:
        return self.sample.series(np.where(np.isinf(values), np.nan, values), name)

    @cached_property
    def _null_paths(self) -> list[Array]:
        y, options, processes = self.sample.values[None], self.options, [RandomWalk()]
        if self.inference == "bootstrap" or options.robust:
            processes.append(self.model.bootstrap_process(y / np.abs(y).max()))
        settings = y.shape[1], self.lags or 0, self.evaluation.details["shortest"]
        blocks = (partial(_running_maxima, process, *settings) for process in processes)
        return [
            simulate(block, y.shape[1], _THRESHOLD_DRAWS, options.seed, options.workers)["sadf"]
            for block in blocks
        ]


def _running_maxima(
    process: NullProcess, nobs: int, lags: int, shortest: int, rng: np.random.Generator, count: int
) -> Draws:
    with np.errstate(all="ignore"):
        t = growing_windows(process.draw(nobs, rng, count), lags, shortest, slice(0, 1))[:, 0]
    return {"sadf": np.maximum.accumulate(t, axis=1).clip(-50).astype(np.float32)}


class GSADF(UnitRootTest[GSADFResults]):
    """A right-tailed test of a unit root against one or more explosive episodes.

    The Dickey-Fuller t-ratio, with a constant, is computed on every window of at least `min_rows`
    rows. ``gsadf`` is the largest, ``sadf`` the largest among windows that start at the first
    observation, and ``adf`` that of the whole sample. A rise in volatility passes for a bubble
    unless ``inference="bootstrap"``. ``fit`` returns :class:`GSADFResults`.

    Parameters
    ----------
    endog, missing, time
        See :class:`UnitRootTest`.
    lags : int, default 0
        Lagged differences, the same in every window.
    min_rows : int, optional
        Regression rows in the shortest window. The default is ``floor(T (0.01 + 1.8 / sqrt(T)))``.
    statistic : {"gsadf", "sadf"}, default "gsadf"
        The one that decides.
    trend : "c"
        The test has a constant only.

    References
    ----------
    Phillips, P. C. B., S. Shi and J. Yu (2015). Testing for multiple bubbles: historical episodes
    of exuberance and collapse in the S&P 500. *International Economic Review* 56, 1043-1078.

    Harvey, D. I., S. J. Leybourne, R. Sollis and A. M. R. Taylor (2016). Tests for explosive
    financial bubbles in the presence of non-stationary volatility. *Journal of Empirical Finance*
    38, 548-574.
    """

    min_rows: int | None
    statistic: str
    #: The shortest window as a share of a sample that stands in for this one.
    share = 0.0
    title = "Phillips-Shi-Yu test for bubbles"
    tail, against, guarded = "right", "explosive", False
    null_hypothesis = "The series has a unit root throughout."
    alternative_hypothesis = "The series is explosive for a time."

    def __init__(
        self,
        endog: Any,
        lags: int = 0,
        *,
        min_rows: int | None = None,
        statistic: str = "gsadf",
        trend: TrendLike = "c",
        missing: str = "raise",
        time: Any = None,
    ) -> None:
        super().__init__(endog, trend, lags, missing=missing, time=time)
        if self.lags.min_lags != self.lags.max_lags or self.trend.polynomial_degree != 0:
            raise UnitRootError(
                "GSADF takes a fixed number of lags, and a constant as its only term."
            )
        self.statistic = as_choice(statistic, "statistic", ("gsadf", "sadf"))
        k = self.lags.min_lags
        self.min_rows = min_rows if min_rows is None else as_integer(min_rows, "min_rows", k + 4)
        with self.checking():
            if self._shortest(self.nobs) >= (rows := self.nobs - 1 - k):
                raise UnitRootError(f"it has {rows} rows, so min_rows must be at most {rows - 1}.")

    def evaluate(self, y: Array) -> Evaluation:
        """Return the statistics ``gsadf``, ``sadf`` and ``adf``."""
        k, shortest = self.lags.min_lags, self._shortest(y.shape[-1])
        badf, bsadf = expanding_and_largest(y, k, shortest)
        statistics = {"gsadf": bsadf.max(axis=1), "sadf": badf.max(axis=1), "adf": badf[:, -1]}
        details = {"badf": badf, "bsadf": bsadf, "shortest": shortest}
        return Evaluation(statistics, lags=k, nobs=y.shape[-1] - 1 - k, details=details)

    def bootstrap_process(self, y: Array) -> NullProcess:
        """Return the walk whose changes are the series' own, with random signs."""
        return WildWalk(np.diff(y[0], prepend=y[0, 0]))

    def rescaled(self, factor: float) -> dict[str, Any]:
        """Return the settings for another length, with the same share of it in a window."""
        return super().rescaled(factor) | {
            "share": self.share or self._shortest(self.nobs) / self.nobs
        }

    def work(self, nobs: int) -> float:
        """Return the cost of all the windows."""
        k = self.lags.min_lags
        return nobs**2 * (3.0 * (k + 4) ** 2 if k else 7.0)

    def describe(self) -> Description:
        """Return the words of the summary."""
        return (
            super()
            .describe()
            .amend(
                labels=_LABELS,
                facts={
                    "Shortest window": f"{self._shortest(self.nobs)} rows",
                    "Deciding statistic": _LABELS[self.statistic],
                },
                not_rejected="there is no evidence of an explosive episode.",
                short_null="no explosive episode",
            )
        )

    def _shortest(self, nobs: int) -> int:
        rows = round(self.share * nobs) or self.min_rows or int(nobs * (0.01 + 1.8 / np.sqrt(nobs)))
        return max(rows, self.lags.min_lags + 4)
