"""The time that a search may take."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from .errors import InputError

Progress = Callable[[str, int, int | None], None]
TIME_LIMIT = 60.0  # seconds, unless the caller says otherwise
_REPORT_INTERVAL = 0.1  # seconds between calls of ``progress``


class _OutOfTimeError(Exception):
    """Unwinds a search as far as the nearest `Budget.spending`."""


class _Clock:
    """Seconds that stand still while kernels are compiled, so that a first run finds as much as a later one."""

    def __init__(self) -> None:
        self._left_out = 0.0

    def leave_out(self, seconds: float) -> None:
        """Take back some time that has just passed."""
        self._left_out += seconds

    def now(self) -> float:
        """The time from some fixed moment."""
        return time.monotonic() - self._left_out


CLOCK = _Clock()


class Budget:
    """Seconds that run down only inside `spending`. ``stopped`` says why the work had to stop, once it has.

    A ``courtesy`` is a search that the user did not ask for. It never repeats or replaces one that was made before.
    """

    def __init__(self, seconds: float, progress: Progress | None = None, *, courtesy: bool = False) -> None:
        if not (isinstance(seconds, int | float | np.number) and seconds >= 0):
            raise InputError(f"The time limit must be a number of seconds, zero or more, but it is {seconds!r}.")
        self.seconds = float(seconds)
        self.courtesy = courtesy
        self.stopped: str | None = None
        self.interrupted = False
        self._progress = progress
        self._reported = 0.0
        self._spent = 0.0
        self._since: float | None = None
        self._searches: Budget | None = None

    @property
    def searches(self) -> "Budget":
        """The budget for the searches that list states one by one."""
        return self._searches or self

    def limit_searches(self, seconds: float) -> None:
        """Give those searches less time than the proofs and formulas."""
        searches = Budget(seconds, self._progress)
        if searches.seconds < self.seconds:
            self._searches = searches

    @property
    def left(self) -> float:
        """The seconds that remain."""
        running = 0.0 if self._since is None else CLOCK.now() - self._since
        return 0.0 if self.stopped else max(0.0, self.seconds - self._spent - running)

    @contextmanager
    def spending(self) -> Iterator[None]:
        """Run a block until it ends, the time is up, or the user presses Ctrl-C. Go on after it in each case."""
        outermost = self._since is None
        if outermost:
            self._since = CLOCK.now()
        try:
            yield
        except _OutOfTimeError:
            self.stopped = self.stopped or f"reached its time limit of {self.seconds:g} s"
        except KeyboardInterrupt:
            if self.interrupted:
                raise
            self.stopped = "was interrupted"
            self.interrupted = True
        finally:
            if outermost and self._since is not None:
                self._spent = self._spent + CLOCK.now() - self._since
                self._since = None

    def pass_on_interrupt(self) -> None:
        """Raise the Ctrl-C that `spending` caught, for a caller that has no use for a partial result."""
        if self.interrupted or self.searches.interrupted:
            raise KeyboardInterrupt

    def check(self) -> None:
        """Leave the block if the time is up."""
        if self.left <= 0:
            raise _OutOfTimeError

    def report(self, task: str, done: int, total: int | None = None) -> None:
        """Pass on the progress, though not too often, and `check`."""
        if self._progress and time.monotonic() > self._reported + _REPORT_INTERVAL:
            self._reported = time.monotonic()
            self._progress(task, done, total)
        self.check()
