"""What a long job must supply to run on many cores and to resume."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar


class Task(Protocol):
    """One unit of work in a plan. The pipeline sets ``started``, and then ``outcome``."""

    started: bool
    outcome: Any

    @property
    def key(self) -> str:
        """A `unit_key` of all that the outcome depends on within one job."""

    @property
    def work(self) -> Callable[[], Any]:
        """A picklable call that gives the outcome, which is the job's `Storage.outcome`. It may run anywhere."""


T = TypeVar("T", bound=Task)


class Plan(Protocol[T]):
    """The tasks still to do, in order. Using one outcome may add tasks, or make later ones needless."""

    tasks: deque[T]

    def wants(self, task: T, /) -> bool:
        """Whether the first task is still needed."""

    def worth_starting(self, task: T, earlier: list[T], /, *, idle: bool) -> bool:
        """Whether to start a task before its turn, given those under way before it and whether a worker is idle."""

    def use(self, task: T, outcome: Any, /) -> None:
        """Take in the outcome of the first task."""

    def forgo(self, task: T, /) -> None:
        """Note that the first task was not needed."""


@dataclass(frozen=True)
class Storage:
    """How a kind of job is stored. ``name`` is the command's, and ``version`` is that of its folder's format.

    An outcome is an instance of the dataclass ``outcome``. It may hold the dataclasses ``records``, tuples, arrays,
    numbers, text and None.
    """

    name: str
    version: int
    outcome: type
    records: tuple[type, ...] = ()

    @property
    def manifest(self) -> str:
        """The name of the file that holds the job's inputs."""
        return f"{self.name}.json"


@dataclass(eq=False)
class Independent:
    """A task that depends on no other."""

    key: str
    work: Callable[[], Any]
    started: bool = False
    outcome: Any = None


class FixedPlan:
    """Tasks that are all needed. Their ``outcomes`` are gathered in order."""

    def __init__(self, tasks: Iterable[Independent]) -> None:
        self.tasks = deque(tasks)
        self.outcomes: list[Any] = []

    def wants(self, task: Independent) -> bool:
        return True

    def worth_starting(self, task: Independent, earlier: list[Independent], *, idle: bool) -> bool:
        return True

    def use(self, task: Independent, outcome: Any) -> None:
        self.outcomes.append(outcome)

    def forgo(self, task: Independent) -> None:
        """Never called, since every task is wanted."""
