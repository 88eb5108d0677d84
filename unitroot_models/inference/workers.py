"""Running independent tasks in order, on one worker or through joblib."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import UnitRootError, optional_import
from ..inputs.arguments import as_flag, as_integer

Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    """How tasks are run. It never affects what they return."""

    n_jobs: int | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        as_flag(self.progress, "progress")
        if self.n_jobs is not None and as_integer(self.n_jobs, "n_jobs") == 0:
            raise UnitRootError("n_jobs must be a number of workers, or -1 for all cores, not 0.")

    def map(
        self,
        function: Callable[..., Result],
        tasks: Iterable[tuple[Any, ...]],
        *,
        count: int,
        label: str,
        threads: bool,
    ) -> Iterator[Result]:
        """Yield ``function(*task)`` for each task, taking tasks only as workers free up.

        `threads` suits tasks that spend their time inside NumPy. It is a preference: a backend
        chosen with ``joblib.parallel_config``, such as Dask, overrides it.
        """
        results: Iterator[Result]
        if self.n_jobs in (None, 1):
            results = (function(*task) for task in tasks)
        else:
            joblib = optional_import("joblib", "parallel")
            pool = joblib.Parallel(
                self.n_jobs, prefer="threads" if threads else "processes", return_as="generator"
            )
            results = pool(joblib.delayed(function)(*task) for task in tasks)
        if self.progress:
            tqdm = optional_import("tqdm.auto", "parallel").tqdm
            return iter(tqdm(results, total=count, desc=label, unit="batch"))
        return results
