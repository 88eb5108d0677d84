"""The count of breaks in one series, and whether a unit root could explain them."""

from dataclasses import dataclass
from typing import NamedTuple

from ..display.findings import findings
from ..numerics import Array
from .counting import Counts
from .no_break import NoBreak
from .setting import Stretch


class Step(NamedTuple):
    """The test of at most n breaks against more. The statistic is the default's log odds."""

    statistic: float
    pvalue: float
    robust_pvalue: float


@dataclass(frozen=True)
class Decision:
    """The steps for one `kind` of break, up to the first whose default p-value does not reject."""

    stretch: Stretch
    kind: str
    steps: list[Step]

    @classmethod
    def of(cls, stretch: Stretch) -> "Decision":
        """Choose the kind of break, and test the counts."""
        settings, steps = stretch.settings, list[Step]()
        counts = stretch.counts[kind := stretch.likeliest(settings.kinds)]
        null = NoBreak(counts.dating, len(counts.dates) - 1, settings.trim, settings.seed)
        for odds, robust_odds in zip(*(counts.log_odds(r)[0] for r in (False, True)), strict=True):
            tries = 1 if steps else len(settings.kinds)  # Bonferroni's correction for the choice
            default = tries * null.pvalue(odds, False, settings.alpha / tries)
            robust = null.pvalue(robust_odds, True, settings.alpha / tries)
            robust = tries * max(robust, float(counts.shock_pvalue(len(steps))[0]))
            steps.append(Step(float(odds), min(default, 1.0), min(max(default, robust), 1.0)))
            if default >= settings.alpha:
                break
        return cls(stretch, kind, steps)

    @property
    def counts(self) -> Counts:
        """Every count of that kind."""
        return self.stretch.counts[self.kind]

    @property
    def finding(self) -> str:
        """That of the first step."""
        first = self.steps[0]
        return str(findings(first.pvalue, first.robust_pvalue, self.stretch.settings.alpha))

    @property
    def if_stationary(self) -> Array:
        """The rows at which regimes start, if the noise is stationary."""
        alpha = self.stretch.settings.alpha
        return self.counts.dates[sum(step.pvalue < alpha for step in self.steps)][0]

    @property
    def rows(self) -> Array:
        """Those of the confirmed breaks or, if there are none, of the conditional ones."""
        rejected = [step.robust_pvalue < self.stretch.settings.alpha for step in self.steps]
        confirmed = [*rejected, False].index(False)
        return self.counts.dates[confirmed][0] if confirmed else self.if_stationary

    @property
    def has_unit_root(self) -> bool:
        """Whether the noise beside those breaks fits a unit root better, penalties aside."""
        stretch, dating = self.stretch, self.counts.dating
        terms = dating.basis(self.rows[None])[:, stretch.span.size :]
        stationary, walk = stretch.likelihoods.with_terms(terms, 0, 0)[:, 0]
        return bool(walk > stationary)
