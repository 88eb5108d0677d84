"""The local alternative, ``1 + c / T``, at which the quasi-difference tests detrend."""

from typing import Any

from ..display import papers
from ..errors import UnitRootError
from ..inference.envelope import tangency
from ..inputs.arguments import as_choice, as_real
from ..strategies.deterministics import Deterministics


def local_alternative(
    trend: Deterministics, nobs: int, c: Any, initial: str, *, allow_zero: bool = True
) -> tuple[float, str]:
    """Return the arguments `c` and `initial` of :class:`QDDetrendedADF`, checked and filled in."""
    initial = as_choice(initial, "initial", ("zero", "stationary"))
    stationary = initial == "stationary"
    if c is None:
        c = -10.0 if stationary else -13.5 if trend.spanned(nobs).trending else -7.0
    elif isinstance(c, str):
        as_choice(c, "c", ("optimal",), "a negative number")
        if stationary:
            raise UnitRootError("c='optimal' assumes initial='zero'. Leave c at its default.")
        c = tangency(trend, nobs if trend.polynomial_degree is None else 100, 0.5, 0.05)
    c = as_real(c, "c")
    if c > 0 or (c == 0 and (stationary or not allow_zero)):
        raise UnitRootError(f"c must be negative, so that 1 + c/T is below one, not {c:g}.")
    if c <= -2 * nobs:
        raise UnitRootError(
            f"it is too short for c={c:g}, which needs at least {int(-c / 2) + 1} observations to "
            "keep 1 + c/T above -1."
        )
    return c, initial


def detrending_facts(c: float, initial: str) -> dict[str, str]:
    """Return the summary's row on quasi-difference detrending."""
    start = ", stationary start" if initial == "stationary" else ""
    return {"Detrending": f"quasi-differences, c = {c:g}{start}"}


def detrending_references(initial: str) -> tuple[str, ...]:
    """Return the citations of quasi-difference detrending from this `initial` condition."""
    stationary = (papers.ELLIOTT_1999,) if initial == "stationary" else ()
    return papers.ELLIOTT_ROTHENBERG_STOCK_1996, *stationary
