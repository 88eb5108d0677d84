"""One call that gathers the evidence on a series and reads it as an expert would."""

from typing import Any

from ..inference.options import FitOptions
from ..inference.workers import Workers
from ..inputs.arguments import as_choice, as_integer, as_real
from ..inputs.collection import from_wide, holds_several
from ..inputs.containers import as_pandas
from ..inputs.sample import Sample
from .analysis_results import Analysis, AnalysisTable
from .caseload import Caseload, decide_one
from .decision import Question


def analyze(
    y: Any,
    *,
    alpha: float = 0.05,
    trend: str = "auto",
    period: int | None = None,
    missing: str = "raise",
    time: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Any:
    """Say whether a series is stationary, with the evidence, the cautions and the next step.

    It makes the same decision as :func:`integration_order`. A spike or a missing-value code is
    bridged first, and seasons are removed: by a seasonal difference if :class:`CanovaHansen`
    rejects a stable pattern and :class:`HEGY` leaves its roots, and otherwise by their means. The
    verdict is then the first of these that applies.

    1. ``"explosive"``: the ADF root is above 1, and in the top fifth of `alpha` of its null.
    2. ``"stationary"``, or ``"trend-stationary"`` if :class:`RobustTrendSlope` finds a trend:
       :class:`UnionOfRejections` rejects a unit root, and a negative moving average does not
       explain that; or the series is stationary around one break; or it has a strong cycle.
    3. ``"unit root"``: :class:`KPSS` rejects, and the robust union does not.
    4. ``"inconclusive"``, with one difference as the safer choice.

    Parameters
    ----------
    y : array_like or DataFrame
        One series of at least 12 observations, or one a column.
    alpha : float, default 0.05
        The level of the tests, from 0.005 to 0.25.
    trend : {"auto", "c", "ct"}, default "auto"
        Whether the series has a linear trend, if you know.
    period : int, optional
        The seasonal period; 1 is none. The default is the calendar's. Without dates it is 4, 7 or
        12 if the values show that beyond doubt.
    missing, time
        See :class:`UnitRootTest`.
    n_jobs, progress
        For several series; see :meth:`UnitRootTest.fit`.

    Returns
    -------
    Analysis or AnalysisTable
        The latter, with one row a series, for a DataFrame or several columns.

    Examples
    --------
    >>> ur.analyze(ur.datasets.load_nelson_plosser()["unemploy"]).verdict
    'stationary'
    """
    question = Question(
        as_real(alpha, "alpha", 0.00499, 0.2501),
        as_choice(trend, "trend", ("auto", "c", "ct")),
        None if period is None else as_integer(period, "period", 1),
        FitOptions.check(),
        with_root=True,
    )
    y, missing = as_pandas(y), as_choice(missing, "missing", ("raise", "drop"))
    if not holds_several(y):
        return Analysis(decide_one(Sample.read(y, missing, time), question))
    return AnalysisTable(
        Caseload.decide(from_wide(y, time), question, missing, Workers(n_jobs, progress))
    )
