"""The optional settings of a test that its default words mention."""

from ..strategies.long_run_variance import LongRunVariance


def long_run_variance_of(test: object) -> LongRunVariance | None:
    """Return a test's optional setting of that name, if it has it and it is an estimator."""
    variance = getattr(test, "long_run_variance", None)
    return variance if isinstance(variance, LongRunVariance) else None
