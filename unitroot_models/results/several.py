"""The results of a test on several series at once."""

from collections.abc import Iterator
from typing import Any, NoReturn

from ..errors import UnitRootError
from ..inputs.bad_points import data_cautions
from ..inputs.labels import listed, show
from .base import TestResults

_MOST_CAUTIONS = 5


class SeveralResults(TestResults):
    """:class:`TestResults` for a panel or a cointegrating regression."""

    def find_cautions(self) -> Iterator[str]:
        """Yield the cautions on each series' data, under its name."""
        names: dict[str, list[str]] = {}
        for name, member in zip(self.model.names, self.model.members, strict=True):
            for caution in data_cautions(member):
                names.setdefault(caution, []).append(show(name))
        for caution, some in list(names.items())[:_MOST_CAUTIONS]:
            yield f"Series {listed(some)}: {caution}"
        if len(names) > _MOST_CAUTIONS:
            yield (
                f"There are {len(names) - _MOST_CAUTIONS:,} more such cautions; "
                "fit_many lists them."
            )

    def rho_conf_int(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the interval is for one series."""
        raise UnitRootError("rho_conf_int is for a test of one series.")

    def power(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Refuse: the power is for one series."""
        raise UnitRootError("power(rho) is for a test of one series.")
