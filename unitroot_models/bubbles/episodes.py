"""The results of a bubble test, which date its episodes."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..display import plots
from ..display.findings import CONDITIONAL, LEVEL
from ..display.layout import Table
from ..inference.null.processes import NullProcess, RandomWalk
from ..inference.null.simulation import Draws, simulate
from ..inputs.arguments import as_integer, as_level
from ..inputs.labels import show
from ..numerics import Array
from ..numerics.windows import growing_windows
from ..results.base import TestResults

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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

        After a bootstrap or ``robust=True`` it is their value where that is higher. Large early
        shocks make SADF small, but say nothing of the windows that start after them.
        """
        values = [np.quantile(paths, 1 - as_level(alpha), axis=0) for paths in self._null_paths]
        return self._labelled(np.max(values, axis=0), "threshold")

    def episodes(self, alpha: float = 0.05, min_duration: int | None = None) -> pd.DataFrame:
        """Return the runs of dates above :meth:`threshold`, if the test rejects at `alpha`.

        The columns are ``start``, ``peak`` (of the statistic), ``end`` (the last date above the
        threshold), ``duration`` and ``ongoing``. The shortest run kept is `min_duration`, by
        default ``round(ln T)``.
        """
        shortest = self._min_duration
        if min_duration is not None:
            shortest = as_integer(min_duration, "min_duration", 1)
        path, rows = self._path, []
        above = path > self.threshold(alpha) if self.reject(alpha) else np.zeros(0, bool)
        edges = np.flatnonzero(np.diff(above, prepend=False, append=False))
        for a, b in edges.reshape(-1, 2):
            if b - a >= shortest:
                peak = a + path.iloc[a:b].argmax()
                rows.append([*path.index[[a, peak, b - 1]], b - a, b == len(path)])
        return pd.DataFrame(rows, columns=["start", "peak", "end", "duration", "ongoing"])

    def tables(self) -> list[Table]:
        """Return the statistics, and the episodes at the 5% level."""
        rows = [
            [show(start), show(peak), "ongoing" if ongoing else show(end), duration]
            for start, peak, end, duration, ongoing in self.episodes().itertuples(index=False)
        ]
        return [*super().tables(), Table(rows, ["Episode from", "Peak", "To", "Periods"])]

    def paragraphs(self, alpha: float) -> list[str]:
        """Return the closing paragraphs, with how episodes are dated."""
        verdict, *rest = super().paragraphs(alpha)
        if not self.reject():
            return [verdict, *rest]
        how = (
            f"An episode is a run of at least {self._min_duration} dates on which "
            f"{self._path.name} is above the 5% value of SADF on the sample so far."
        )
        if self.episodes().empty:
            how += " There is none so long."
        elif self._finding(LEVEL) == CONDITIONAL:
            how += " Those above are conditional too."
        return [verdict, how, *rest]

    def panels(self) -> plots.Panels:
        """Return the ``"series"`` with its episodes, the ``"path"`` and the ``"null"``."""
        conditional = self._finding(LEVEL) == CONDITIONAL

        def shaded(ax: "Axes") -> None:
            x = pd.Series(plots.times(self.sample.index), self.sample.index)
            for row in self.episodes().itertuples():
                plots.shade(ax, x[row.start], x[row.end], conditional)

        def series(ax: "Axes") -> None:
            shaded(ax)
            marks = "conditional episodes hatched" if conditional else "episodes shaded"
            values = self.sample.series(self.sample.values, "")
            plots.plot_path(ax, values, f"{self.sample.title}, with {marks}")

        def path(ax: "Axes") -> None:
            shaded(ax)
            title = "Statistic, by end of window"
            plots.plot_path(ax, self._path, title, self.threshold(), "5% threshold")

        return {"series": series, "path": path, "null": super().panels()["null"]}

    @property
    def _min_duration(self) -> int:
        return round(np.log(len(self.sample)))

    @property
    def _path(self) -> pd.Series:
        return self.bsadf if self.model.statistic == "gsadf" else self.badf

    def _labelled(self, values: Array, name: str) -> pd.Series:
        return self.sample.series(np.where(np.isinf(values), np.nan, values), name)

    @cached_property
    def _null_paths(self) -> list[Array]:
        y, options, processes = self._data.stack, self.options, list[NullProcess]([RandomWalk()])
        if self.inference == "bootstrap":
            processes.append(self.model.bootstrap_process(y))
        if options.robust:
            processes.append(self.model.fitted_null(y))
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
