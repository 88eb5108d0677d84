"""The local alternative, ``1 + c / T``, at which the quasi-difference tests detrend."""

from typing import Any

from ..builtin import BuiltinTest
from ..deterministics.span import PINNED, Span
from ..dickey_fuller import DickeyFuller
from ..errors import UnitRootError
from ..inference.envelope import tangency
from ..inputs.arguments import as_choice, as_real
from ..numerics import Array


class QuasiDifferenced(BuiltinTest):
    """A test that estimates its deterministic terms under a local alternative."""

    c: float
    initial: str

    def _set_alternative(self, c: Any, initial: str, *, allow_zero: bool = True) -> None:
        self.initial = as_choice(initial, "initial", ("zero", "stationary"))
        stationary = self.initial == "stationary"
        if c is None:
            c = -10.0 if stationary else -13.5 if self._span.trending else -7.0
        elif isinstance(c, str):
            as_choice(c, "c", ("optimal",), "a negative number")
            if stationary:
                raise UnitRootError("c='optimal' assumes initial='zero'. Leave c at its default.")
            polynomial = self.trend._degree is not None
            c = tangency(self.trend, 100 if polynomial else self._nobs, 0.5, 0.05)
        self.c = as_real(c, "c")
        if self.c > 0 or (self.c == 0 and (stationary or not allow_zero)):
            raise UnitRootError(f"c must be negative, so that 1 + c/T is below one, not {c}.")
        if self.c <= -2 * self._nobs:
            raise UnitRootError(
                f"{self._data.sample.subject}: it is too short for c={self.c:g}, which needs at "
                f"least {int(-self.c / 2) + 1} observations to keep 1 + c/T above -1."
            )

    def _detrend(self, y: Array, span: Span) -> Array:
        return span.detrend(y, self.c, self.initial)

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        pinned = not factor and vars(self).get("initial") == "zero"
        return super()._rescaled_settings(factor) | ({"initial": PINNED} if pinned else {})

    def _facts(self, lags: int | None) -> list[tuple[str, object]]:
        start = ", stationary start" if self.initial == "stationary" else ""
        return [("Detrending", f"quasi-differences, c = {self.c:g}{start}"), *super()._facts(lags)]


class DetrendedRegression(QuasiDifferenced):
    """A test that runs a Dickey-Fuller regression on the quasi-difference detrended series."""

    lag_detrending: str

    def _set_lag_detrending(self, lag_detrending: str) -> None:
        self.lag_detrending = as_choice(lag_detrending, "lag_detrending", ("ols", "qd"))

    def _regression(self, y: Array, span: Span) -> DickeyFuller:
        searching = self.lags.min_lags != self.lags.max_lags
        choose_on = span.detrend(y) if searching and self.lag_detrending == "ols" else None
        return DickeyFuller.on_detrended(self._detrend(y, span), span, self.lags, choose_on)

    def _rescaled_settings(self, factor: float) -> dict[str, Any]:
        moot = {} if factor else {"lag_detrending": "ols"}
        return super()._rescaled_settings(factor) | moot
