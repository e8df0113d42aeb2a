"""Running a growing list of units on any executor, with the same result as running them one by one.

Outcomes are used strictly in the order of the list. Workers run ahead on the units that are still wanted, and an
outcome that is no longer wanted by its turn is thrown away. So the number of workers changes only the time taken.
"""

import functools
import itertools
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, field
from typing import Any

from ...base.errors import BridgeError
from .contract import Plan, Task
from .folder import Folder
from .workers import one_thread, perform, release

# How far down the list workers may run ahead, for each worker.
LOOKAHEAD = 40
# Seconds between reports of progress while waiting for a worker.
HEARTBEAT = 1.0


@dataclass
class Pipeline:
    """Feeds ``width`` workers of an executor, or works alone if there is none, storing outcomes in ``folder``."""

    executor: Executor | None
    width: int
    folder: Folder | None
    _running: dict[Future[Any], Task] = field(default_factory=dict)

    def run(self, plan: Plan[Any], report: Callable[[int, int], None]) -> None:
        """Work through a plan, reporting how many of its tasks are done and how many are known."""
        try:
            with one_thread():
                for done in itertools.count():
                    if not plan.tasks:
                        return
                    total = done + len(plan.tasks)
                    report(done, total)
                    if plan.wants(plan.tasks[0]):
                        plan.use(plan.tasks[0], self._finish_first(plan, functools.partial(report, done, total)))
                    else:
                        plan.forgo(plan.tasks[0])
                    plan.tasks.popleft()
        finally:
            for future in self._running:
                future.cancel()
            self._running.clear()

    def _finish_first(self, plan: Plan[Any], report: Callable[[], None]) -> Any:
        first = plan.tasks[0]
        self._start(first)
        while True:
            self._collect(wait(self._running, timeout=0).done)
            self._run_ahead(plan)
            if first.outcome is not None:
                return first.outcome
            if not wait(self._running, timeout=HEARTBEAT, return_when=FIRST_COMPLETED).done:
                report()

    def _run_ahead(self, plan: Plan[Any]) -> None:
        """Keep every worker busy, with a unit to spare, passing over those that an earlier one may make needless."""
        earlier: list[Task] = []
        for task in itertools.islice(plan.tasks, LOOKAHEAD * self.width * (self.executor is not None)):
            if len(self._running) >= 2 * self.width:
                return
            idle = len(self._running) < self.width
            if not task.started and plan.worth_starting(task, earlier, idle=idle):
                self._start(task)
            if task.started:
                earlier.append(task)

    def _start(self, task: Task) -> None:
        if task.started:
            return
        task.started = True
        task.outcome = self.folder.recall(task.key) if self.folder else None
        if task.outcome is None and self.executor is None:
            self._keep(task, task.work())
        elif task.outcome is None and self.executor is not None:
            try:
                self._running[self.executor.submit(perform, task.work, release())] = task
            except RuntimeError as error:
                raise self._lost(error) from error

    def _collect(self, finished: set[Future[Any]]) -> None:
        for future in finished:
            try:
                outcome = future.result()
            except Exception as error:
                raise self._lost(error) from error
            self._keep(self._running.pop(future), outcome)

    def _keep(self, task: Task, outcome: Any) -> None:
        task.outcome = outcome
        if self.folder:
            self.folder.store(task.key, outcome)

    def _lost(self, error: Exception) -> BridgeError:
        advice = " Finished work is stored, so the same command will resume." if self.folder else ""
        return BridgeError(f"The workers failed ({type(error).__name__}: {error}).{advice}")
