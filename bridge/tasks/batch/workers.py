"""Where the units of a long job run."""

import functools
import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from importlib.metadata import version
from numbers import Integral
from typing import Any

from dynamics.interface import usable_cores

from ...base.errors import BridgeError, UsageError

# Windows cannot wait on more processes than this.
MOST_ON_WINDOWS = 61
# More workers than this can only be a slip.
MOST_JOBS = 10_000
# Seconds to wait for a Dask scheduler to answer, and then for its first worker.
PATIENCE = 20


@functools.cache
def release() -> str:
    return version("clustersync")


def perform(work: Callable[[], Any], sender: str) -> Any:
    """Do a task's work on a worker, which must run the ``sender``'s release."""
    if release() != sender:
        raise BridgeError(f"A worker runs clustersync {release()}, but the work came from {sender}")
    with one_thread():
        return work()


def one_thread() -> AbstractContextManager[Any]:
    """Keep the linear algebra to one thread, so that a unit's rounding is the same wherever it runs."""
    limit: AbstractContextManager[Any] = _thread_controller().limit(limits=1)
    return limit


@functools.cache
def _thread_controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def checked_jobs(jobs: Any) -> int:
    """The number of workers, which by default is that of the cores."""
    width = usable_cores() if jobs is None else jobs
    if not isinstance(width, Integral) or not 1 <= int(width) <= MOST_JOBS:
        raise UsageError(f"The number of jobs must be a whole number from 1 up, not {jobs!r}.")
    return int(width)


@contextmanager
def executor_for(given: Executor | None, width: int) -> Iterator[Executor | None]:
    """The user's executor, or else local workers, or None if one worker is enough."""
    if given is not None or width == 1:
        yield given
    else:
        with local_workers(width) as pool:
            yield pool


def start_method() -> str:
    """A forked worker starts at once, with the kernels loaded, but only Linux forks safely, and only a lone thread."""
    return "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"


def pool_size(jobs: int) -> int:
    return min(jobs, MOST_ON_WINDOWS) if sys.platform == "win32" else jobs


@contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    """Processes that never run the user's script again, and that end when this one does, however it ends."""
    context = multiprocessing.get_context(start_method())
    jobs = pool_size(jobs)
    abandoned = context.RawValue("b", 0)
    pool = ProcessPoolExecutor(jobs, context, initializer=_serve, initargs=(abandoned,))
    try:
        # A spawned process imports the main module unless it is hidden, so start them all now.
        main = sys.modules["__main__"]
        sys.modules["__main__"] = types.ModuleType("__main__")
        try:
            for _ in range(jobs):
                pool.submit(time.sleep, 0.01)
        finally:
            sys.modules["__main__"] = main
        yield pool
    except BaseException:
        abandoned.value = 1
        raise
    finally:
        pool.shutdown(wait=True, cancel_futures=True)


def _serve(abandoned: Any) -> None:
    """Leave Ctrl-C to the parent, and stop if it gives up or is killed."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        while parent is not None and parent.is_alive() and not abandoned.value:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor of a Dask cluster, with its number of threads. Dask reruns the units of a worker that is lost."""
    try:
        from distributed import Client
    except ImportError:
        raise UsageError("A scheduler needs Dask. Install it with: pip install 'clustersync[dask]'") from None
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
        except TimeoutError:
            raise BridgeError(f"The Dask scheduler at {address} has no workers.") from None
        _require_same_release(client, address)
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def _require_same_release(client: Any, address: str) -> None:
    """Ask through the standard library, since a worker on another release may lack this module."""
    for worker, found in client.run(version, "clustersync", on_error="return").items():
        if found != release():
            has = f"clustersync {found}" if isinstance(found, str) else "no clustersync"
            raise UsageError(
                f"The worker {worker} of the Dask scheduler at {address} has {has}, but this is {release()}. "
                "Install the same release on every worker."
            )
