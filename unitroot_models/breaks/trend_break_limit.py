"""The limits of Perron and Yabu's test for a break, under stationary and integrated noise."""

from functools import partial

import numpy as np

from ..inference.cache import cached
from ..inference.calibration import Calibration
from ..inference.null.distribution import Tabulated, least_favourable
from ..inference.null.lookup import DEFAULT_REPS, Distributions
from ..inference.null.simulation import Draws, simulate
from ..inference.options import FitOptions
from ..inference.procedure import Evaluation
from ..numerics import Array
from ..numerics.break_gains import SHAPES, break_gains, rows_in
from ..numerics.least_squares import orthonormalize, project_out
from ..strategies.span import Span

# Under a unit root a shift in level is one outlier, whose Exp-W still grows slowly with the length.
_STEPS = 2000


class LargerLimit(Calibration):
    """The larger of the two limits at each level, in which the root is known to be 0 or 1."""

    per_series = False

    def distributions(self, y: Array, evaluation: Evaluation, options: FitOptions) -> Distributions:
        """Return the distribution of Exp-W, which depends on the terms and the trimming alone."""
        test, reps = self.procedure.test, options.reps or DEFAULT_REPS
        span = self.procedure.resized(_STEPS, limit=True).span
        settings = SHAPES[test.break_in], test.trim

        def simulated() -> Distributions:
            block = partial(_limit_block, span, *settings)
            draws = simulate(block, _STEPS, reps, options.seed, options.workers)
            source = f"asymptotic (the larger of the I(0) and I(1) limits, {reps:,} draws)"
            limits = [Tabulated.from_draws(each, "right", source) for each in draws.values()]
            return {"exp_w": least_favourable(limits)}

        return cached(("Exp-W limits", span.key, settings, reps, options.seed), simulated, 2)


def _limit_block(
    span: Span, shapes: tuple[int, ...], trim: float, rng: np.random.Generator, count: int
) -> Draws:
    """Return Exp-W of white noise in levels, and of a walk in differences, at a known variance."""
    shocks = rng.standard_normal((count, span.nobs))
    stationary = break_gains(span.detrend(shocks), span.basis, span.clock, shapes)
    # Differences turn a change in slope into a step, and a step into an impulse.
    steps = np.diff(span.design.T)
    basis = orthonormalize(np.hstack([steps[:, :1], steps]))
    changes = project_out(shocks, basis)
    integrated = changes**2 if 0 in shapes else np.zeros_like(changes)
    if 1 in shapes:
        integrated += break_gains(changes, basis, span.clock, (0,))
    dates = slice(rows_in(trim, span.nobs), rows_in(1 - trim, span.nobs) + 1)
    return {"I(0)": _exp_wald(stationary, dates), "I(1)": _exp_wald(integrated, dates)}


def _exp_wald(wald: Array, dates: slice) -> Array:
    return np.log(np.exp(wald[:, dates] / 2).sum(axis=1) / wald.shape[1])
