"""The results of a test on several series at once."""

from collections.abc import Iterator

from ..inputs.bad_points import data_cautions
from ..inputs.labels import listed, show
from ..strategies.screening import SeveralData
from .base import TestResults

_MOST_CAUTIONS = 5


class SeveralResults(TestResults):
    """:class:`TestResults` for a panel or a cointegrating regression."""

    _data: SeveralData

    def _cautions_on_the_data(self) -> Iterator[str]:
        """Yield the cautions on each series, under its name."""
        names: dict[str, list[str]] = {}
        for name, member in zip(self.model.names, self.model.members, strict=True):
            for caution in data_cautions(member):
                names.setdefault(caution, []).append(show(name))
        for caution, some in list(names.items())[:_MOST_CAUTIONS]:
            yield f"Series {listed(some)}: {caution}"
        if len(names) > _MOST_CAUTIONS:
            yield (
                f"There are {len(names) - _MOST_CAUTIONS:,} more such cautions; "
                "ADF.fit_many of the same series lists them."
            )
