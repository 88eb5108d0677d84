"""The four published corrections of the Mann-Kendall test for serial correlation.

Hamed and Rao, and Yue and Wang, multiply the variance of the score. The other two take a
first-order autoregression out of the series. Lags count observations, whatever time lies between.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...display import papers
from ...display.formatting import begun
from ...errors import UnitRootError
from ...inputs.arguments import as_choice, as_integer
from ...inputs.sample import Sample
from ...numerics import Array
from ...numerics.lagged import autocovariances
from .exact import SHORTEST_FITTED
from .pairs import doubled_ranks, median, with_ties_restored

HAMED_RAO, YUE_WANG, PREWHITEN, TREND_FREE = "hamed-rao", "yue-wang", "prewhiten", "trend-free"
#: As the lags of Yue and Wang's sum: every autocorrelation is a power of the first.
AR1 = "ar1"
_NAMES_AND_PAPERS = {
    HAMED_RAO: ("Hamed-Rao", papers.HAMED_RAO_1998),
    YUE_WANG: ("Yue-Wang", papers.YUE_WANG_2004),
    PREWHITEN: ("prewhitening", papers.VON_STORCH_1995),
    TREND_FREE: ("trend-free prewhitening", papers.YUE_ET_AL_2002),
}
CENSORED = (
    "some readings are censored, and a correction needs their values, to detrend or whiten them. "
    "Remove correction=: the default p-value allows for serial correlation too."
)
_NORMAL_AT_5_PERCENT = 1.959963984540054
# Values this close, as a share of the series' spread and its line's whole rise, are tied.
_ROUNDING = 1e-10


class Detrended(NamedTuple):
    """A stack less Sen's lines. Within `rounding`, two of a series' `residuals` are tied."""

    y: Array
    lines: Array
    residuals: Array
    rounding: Array

    @classmethod
    def of(cls, y: Array, times: Array, slopes: Array) -> "Detrended":
        """Take out each series' median, so that a large level costs no digits, and its line."""
        y, lines = y - median(y)[:, None], slopes[:, None] * (times - times[0])
        residuals, sizes = y - lines, np.abs(y)
        # The median deviation is 0 if most values are equal, and the least other one then serves.
        spread = np.maximum(median(sizes), np.where(sizes > 0, sizes, np.inf).min(axis=1))
        rounding = _ROUNDING * (spread[:, None] + np.abs(lines[:, -1:]))
        # An exact line has no residuals, and their rounding errors must not pass for any.
        residuals *= np.ptp(residuals, axis=1, keepdims=True) > rounding
        return cls(y, lines, residuals, rounding)


@dataclass(frozen=True)
class Correction:
    """One of the four corrections. The `lags` of a variance are all, unless a number or `AR1`."""

    name: str
    lags: int | str | None = None

    @classmethod
    def check(cls, name: object, lags: object) -> "Correction | None":
        """Validate the arguments ``correction`` and ``correction_lags``."""
        if name is not None:
            name = as_choice(name, "correction", _NAMES_AND_PAPERS, "None")
        if lags is None:
            return None if name is None else cls(name)
        if name not in (HAMED_RAO, YUE_WANG):
            raise UnitRootError(
                f"correction_lags limits the sum of correction='{HAMED_RAO}' or '{YUE_WANG}', and "
                f"correction={name!r} has no such sum. Remove correction_lags=."
            )
        if name == YUE_WANG and isinstance(lags, str):
            return cls(YUE_WANG, as_choice(lags, "correction_lags", [AR1], "a whole number"))
        return cls(str(name), as_integer(lags, "correction_lags", 1))

    @property
    def whitens(self) -> bool:
        """Whether the correction changes the series, and not the variance of its score."""
        return self.name in (PREWHITEN, TREND_FREE)

    @property
    def reference(self) -> str:
        """The citation of the correction's paper."""
        return _NAMES_AND_PAPERS[self.name][1]

    @property
    def label(self) -> str:
        """The correction's usual name, with its lags."""
        return _NAMES_AND_PAPERS[self.name][0] + self._lags_in_words

    @property
    def title(self) -> str:
        """The heading of the corrected test's summary."""
        name = begun(_NAMES_AND_PAPERS[self.name][0]).replace("whitening", "whitened")
        return f"{name} Mann-Kendall test{self._lags_in_words}"

    @property
    def _lags_in_words(self) -> str:
        if self.whitens:
            return ""
        count = "AR(1)" if self.lags == AR1 else self.lags or "all"
        return " with 1 lag" if self.lags == 1 else f" with {count} lags"

    @property
    def departures(self) -> tuple[str, ...]:
        """A sentence on each way in which the correction may differ from its paper."""
        if self.whitens:
            return (
                "The series is whitened however small its autocorrelation, as in pymannkendall "
                "and modifiedmk.",
            )
        if self.lags == AR1:
            return ("Every lag has the weight 1 - 1/T, as in modifiedmk, and not 1 - k/T.",)
        return ()

    def variance_factors(self, series: Detrended) -> Array:
        """Return what multiplies the variance of each score. An estimate may be negative."""
        u, n = series.residuals, series.residuals.shape[1]
        k = np.arange(1.0, min(self.lags + 1, n) if isinstance(self.lags, int) else n)
        if self.lags == AR1:
            r = _autocorrelations(u, 1)[:, 0]
            sums = (1 - 1 / n) * (r - r**n) / (1 - r)
        elif self.name == YUE_WANG:
            sums = np.vecdot(_autocorrelations(u, len(k)), 1 - k / n)
        else:
            r = _autocorrelations(doubled_ranks(u, series.rounding), len(k))
            r *= np.abs(r) > _NORMAL_AT_5_PERCENT / np.sqrt(n)
            sums = np.vecdot(r, (1 - k / n) * (1 - k / (n - 1)) * (1 - k / (n - 2)))
        # Ranks can cancel the variance exactly, and what rounding leaves would give a huge z.
        return np.where(np.abs(1 + 2 * sums) < _ROUNDING, 0.0, 1 + 2 * sums)

    def whitened(self, series: Detrended) -> tuple[Array, Array]:
        """Return the T - 1 whitened values of each series, and the autocorrelation taken out."""
        x = series.y if self.name == PREWHITEN else series.residuals
        r = _autocorrelations(x, 1)
        shocks = x[:, 1:] - r * x[:, :-1]
        # Prewhitening leaves 1 - r of a slope. Scaling it back changes no rank, and so no score.
        y = shocks / (1 - r) if self.name == PREWHITEN else shocks + series.lines[:, 1:]
        return with_ties_restored(y, series.rounding), r[:, 0]


#: Each correction in its usual form.
CORRECTIONS = tuple(map(Correction, _NAMES_AND_PAPERS))


def obstacle(sample: Sample, period: int | None) -> str | None:
    """Return why no correction applies to a series, with the remedy; None if they all do."""
    if (period or 1) > 1:
        return (
            "the published corrections are for the plain test, not the seasonal one. Remove "
            "correction=: the default p-value allows for serial correlation, with seasons too."
        )
    if sample.censoring is not None:
        return CENSORED
    if (np.diff(sample.times) == 0).any():
        return (
            "some observations share a date, so they have no order from which to estimate an "
            "autocorrelation. Remove correction=, or keep one value a date, as with "
            "y.groupby(level=0).median()."
        )
    if len(sample) < SHORTEST_FITTED:
        return (
            f"{len(sample)} observations cannot show serial correlation, and a correction needs at "
            f"least {SHORTEST_FITTED}. Remove correction=, for the exact p-value."
        )
    return None


def why_no_variance(correction: Correction, series: Detrended) -> str:
    """Return the error for one series whose corrected variance is not positive."""
    shorter = (Correction(correction.name, lags) for lags in (3, 1))
    usable = next((x for x in shorter if x.variance_factors(series)[0] > 0), None)
    factor = correction.variance_factors(series)[0]
    return (
        f"{correction.label} multiplies the variance of S by {factor:.3g}, and a variance that is "
        "not positive gives no z. The factor sums some of the estimated autocorrelations, and "
        "here the negative ones outweigh the rest. That says nothing about a trend. Remove "
        "correction=, as the default p-value allows for serial correlation too"
        + (f", or pass correction_lags={usable.lags}." if usable else ".")
    )


def _autocorrelations(x: Array, max_lag: int) -> Array:
    """Return each row's autocorrelations at lags 1 to `max_lag`. A constant row has none."""
    covariances = autocovariances(x - x.mean(axis=1, keepdims=True), max_lag)
    return covariances[:, 1:] / np.where(covariances[:, :1] > 0, covariances[:, :1], np.inf)
