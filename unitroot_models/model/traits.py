"""What a test's class wrote and supports, worked out once when the class is defined.

This is the one place that looks through a class's ancestors. All other code reads the record.
"""

from dataclasses import dataclass
from types import MemberDescriptorType

from ..strategies.values import is_builtin


@dataclass(frozen=True)
class Supports:
    """What a kind of test offers. Each base class declares it, for all of its subclasses."""

    #: Whether it tests one series, and so has `fit_many`, `rolling`, `rho_conf_int` and `power`.
    one_series: bool = True
    #: Whether it tests a relation among several, which can be followed through windows.
    relations: bool = False
    #: Whether its procedure alone gives a row of a table, so that many rows can go in a stack.
    stacks: bool = True
    formulas: bool = True
    #: Whether it has a limit, tables, and distributions that a shorter sample can stand in for.
    other_lengths: bool = True
    bootstrap: bool = True


@dataclass(frozen=True)
class Traits:
    """The record of one class."""

    supports: Supports
    #: The class that last wrote the statistic. Its tables serve subclasses that only set defaults.
    author: type
    has_statistic: bool
    #: Whether the author wrote `compute_statistic`, and not `evaluate`.
    bare_statistic: bool
    #: Whether that bare statistic replaces a parent's, whose lags and estimates the results keep.
    borrows_findings: bool
    #: Whether `describe` was written with this statistic in view, so that its labels apply.
    labels_apply: bool
    normal_limit: bool
    #: The default of `vectorized`, if the kind of statistic changed and the class does not say.
    vectorized: bool | None
    own_bootstrap: bool
    #: Whether a user wrote the constructor, which may then transform the series.
    users_constructor: bool
    #: Whether the class promises that its settings come from the length of the series alone.
    self_contained: bool
    #: The settings that a user's class keeps outside its dictionary.
    slots: tuple[str, ...]

    @property
    def stackable(self) -> bool:
        """Whether one model can serve many series. A user's constructor may depend on the data."""
        return self.supports.stacks and (self.self_contained or not self.users_constructor)

    @classmethod
    def of(cls, test: type, base: type, supports: Supports, parent: "Traits | None") -> "Traits":
        """Read a subclass of `base`, given the record of the test that it derives from."""
        author = _writer(test, "compute_statistic", "evaluate")
        bare = "compute_statistic" in vars(author)
        declared = "vectorized" in vars(test) or "vectorized" in vars(author)
        changed_kind = bare != (parent is None or parent.bare_statistic)
        evaluators = [each for each in test.__mro__ if "evaluate" in vars(each)]
        return cls(
            supports=supports,
            author=author,
            has_statistic=author is not base,
            bare_statistic=bare,
            borrows_findings=bare and any("compute_statistic" not in vars(c) for c in evaluators),
            labels_apply=issubclass(_writer(test, "describe"), author),
            normal_limit=vars(author).get("normal_limit", False),
            vectorized=not bare if changed_kind and not declared else None,
            own_bootstrap=_writer(test, "bootstrap_process") is not base,
            users_constructor=not is_builtin(_writer(test, "__init__")),
            self_contained=vars(test).get("self_contained", False),
            slots=tuple(
                name
                for each in test.__mro__
                if not is_builtin(each)
                for name, member in vars(each).items()
                if isinstance(member, MemberDescriptorType)
            ),
        )


def _writer(test: type, *methods: str) -> type:
    """Return the nearest class that defines any of the methods."""
    return next(each for each in test.__mro__ if any(name in vars(each) for name in methods))
