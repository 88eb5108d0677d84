"""What the Mann-Kendall test finds in a stack, and how that becomes p-values and intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ...inference.calibration import Calibration, Columns
from ...inference.null.distribution import IntersectionUnion, tail_pvalue
from ...inference.null.lookup import Distributions
from ...inference.options import FitOptions
from ...inference.procedure import Evaluation
from ...inference.robust import bayes_factor, doubts
from ...inference.robust.methods import Robust
from ...numerics import Array
from ...strategies.span import Span
from .exact import SHORTEST_FITTED, ExactDistribution, ExactNull
from .null import CLASSIC, ScoreDistribution, ScoreNull, ScorePosterior
from .pairs import Pairs
from .selection import slopes_at

KendallNull = ScoreNull | ExactNull


@dataclass(frozen=True)
class KendallScore:
    """Kendall's score of the stack ``y * units``."""

    y: Array
    span: Span
    pairs: Pairs
    score: Array
    variance: Array
    tied: Array
    tail: str
    units: Array | float = 1.0

    @classmethod
    def compute(cls, y: Array, span: Span, pairs: Pairs, tail: str) -> "KendallScore":
        """Count the pairs that rise, fall and tie. Slopes cost far more, and wait until wanted."""
        tied, variance = pairs.ties(y)
        return cls(y, span, pairs, pairs.count - tied - 2 * pairs.falls(y), variance, tied, tail)

    @staticmethod
    def of(evaluation: Evaluation) -> "KendallScore":
        """Return the findings that an evaluation carries."""
        return evaluation.details["kendall"]

    def as_evaluation(self) -> Evaluation:
        """Return the evaluation that carries these findings."""
        statistics = {"S": self.score, "tau": self.tau, "z": self.z}
        return Evaluation(statistics, nobs=self.span.nobs, details={"kendall": self})

    @property
    def tau(self) -> Array:
        """The score as a share of all pairs, tied ones included."""
        return self.score / self.pairs.count

    @cached_property
    def z(self) -> Array:
        """The score in standard deviations, with a correction for continuity."""
        with np.errstate(all="ignore"):
            return (self.score - np.sign(self.score)) / np.sqrt(self.variance)

    @cached_property
    def posterior(self) -> ScorePosterior:
        """The distribution of z under the ARMA models that fit each series."""
        with np.errstate(all="ignore"):
            return ScorePosterior.fit(self.y, self.span, self.pairs)

    @cached_property
    def exact(self) -> ExactNull | None:
        """The exact distribution, which is the default, if the series are short."""
        return ExactNull(self.y, self.pairs) if self.span.nobs < SHORTEST_FITTED else None

    def pvalues(self, null: KendallNull) -> Array:
        """Return the p-values. One that allows for correlation is never below an exact one."""
        if isinstance(null, ExactNull):
            return null.pvalues(self.score, self.tail)
        beyond = null.beyond(np.abs(self.z))
        above = np.where(self.z >= 0, beyond, 1 - beyond)
        below = np.where(self.z <= 0, beyond, 1 - beyond)
        pvalues = tail_pvalue(self.tail, lambda: below, lambda: above)
        if null is CLASSIC or self.exact is None:
            return pvalues
        return np.maximum(pvalues, self.pvalues(self.exact))

    def slopes(self, nulls: Sequence[KendallNull], alpha: float) -> list[Array]:
        """Return, for each null, Sen's slope per step and the least and greatest that it keeps.

        Taking a slope out of a series lowers its score by two for each pair whose slope is less.
        """
        count, critical = self.pairs.count, [self._critical_scores(x, alpha) for x in nulls]
        first = np.ceil((count - np.array(critical)) / 2) - 1
        bounded, middle = first >= 0, [(count - 1) // 2, count // 2]
        first = np.where(bounded, first, middle[0]).astype(int)
        ranks = np.column_stack(np.broadcast_arrays(*middle, *first, *(count - 1 - first)))
        # Adding zero turns the -0.0 of a tie into 0.0.
        found = slopes_at(self.y, self.pairs, ranks).T * self.units + 0.0
        lower, upper = np.where(bounded, np.split(found[2:], 2), [[[-np.inf]], [[np.inf]]])
        return [np.array([found[0] / 2 + found[1] / 2, *x]) for x in zip(lower, upper, strict=True)]

    def _critical_scores(self, null: KendallNull, alpha: float) -> Array:
        if isinstance(null, ExactNull):
            return null.critical_scores(alpha)
        return null.exceeded_with(np.full(len(self.y), alpha / 2)) * np.sqrt(self.variance) + 1


class KendallCalibration(Calibration):
    """The average over ARMA models, or the classic normal distribution if it is asymptotic."""

    def completed(self, evaluation: Evaluation, units: Array | float) -> Evaluation:
        """Return the evaluation with the units of each series, for its slope."""
        return replace(KendallScore.of(evaluation), units=units).as_evaluation()

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return one series' distribution, in the units of each statistic."""
        found = KendallScore.of(evaluation)
        return _in_each_unit(found, _default(found, options))

    def robust(
        self, y: Array, evaluation: Evaluation, nulls: Distributions, options: FitOptions
    ) -> Robust:
        """Return the distribution that allows a walk, which is never the narrower."""
        found = KendallScore.of(evaluation)
        independent = options.inference == "asymptotic" or found.exact is not None
        assumption = (
            "the observations are independent" if independent else "the noise is stationary"
        )
        walk = not independent or found.posterior.unit_root[0] > 0.5
        distributions = _in_each_unit(found, self._robust(found, options))
        if found.exact is not None:
            exact = _in_each_unit(found, found.exact)
            distributions = {
                name: IntersectionUnion([x, exact[name]], x.description)
                for name, x in distributions.items()
            }
        return Robust(distributions, partial(doubts.of_trend, assumption, walk))

    def pvalues(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Array:
        """Return the p-values alone, as the slopes cost more."""
        found = KendallScore.of(evaluation)
        return found.pvalues(self._null(found, options))

    def columns(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Columns:
        """Return the p-values, slopes and 95% intervals."""
        found = KendallScore.of(evaluation)
        null = self._null(found, options)
        slope, lower, upper = found.slopes([null], 0.05)[0]
        columns: Columns = {"pvalue": found.pvalues(null), "resolution": null.resolution}
        columns |= {"slope": slope, "lower": lower, "upper": upper, "tau": found.tau}
        columns["classic_pvalue"] = found.pvalues(CLASSIC)
        if null is not CLASSIC:  # the posterior is at hand, and gives both p-values
            columns["unit_root_weight"] = found.posterior.unit_root
            columns["default_pvalue"] = found.pvalues(_default(found, options))
            columns["robust_pvalue"] = found.pvalues(self._robust(found, options))
        return columns

    def _null(self, found: KendallScore, options: FitOptions) -> KendallNull:
        return self._robust(found, options) if options.robust else _default(found, options)

    def _robust(self, found: KendallScore, options: FitOptions) -> ScoreNull:
        if not options.strict:
            return found.posterior.robust()
        null, scores = bayes_factor.HARDEST, found.posterior.scores
        with np.errstate(all="ignore"):
            pvalues = bayes_factor.pvalues_under(null, self.procedure, scores, None, options)
        return found.posterior.robust(pvalues)


def _default(found: KendallScore, options: FitOptions) -> KendallNull:
    if options.inference == "asymptotic":
        return CLASSIC
    return found.exact or found.posterior.default()


def _in_each_unit(found: KendallScore, null: KendallNull) -> Distributions:
    count, sd, tail = found.pairs.count, np.sqrt(found.variance[0]), found.tail
    if isinstance(null, ScoreNull):
        return {
            "S": ScoreDistribution(null, tail, 1 / sd, 1 / sd),
            "tau": ScoreDistribution(null, tail, count / sd, 1 / sd),
            "z": ScoreDistribution(null, tail),
        }
    scores, observed = null.scores, found.score[0]
    z = (scores - np.sign(scores)) / sd
    # The correction for continuity takes -1, 0 and 1 to one z, which would lose their order.
    if abs(observed) <= 1:
        z += 1e-9 * (np.abs(scores) <= 1) * (scores - observed)
    values = {"S": 1.0 * scores, "tau": scores / count, "z": z}
    return {name: ExactDistribution(null, tail, x) for name, x in values.items()}
