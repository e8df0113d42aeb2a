"""Where the units of a scan run."""

import multiprocessing
import os
import signal
import sys
import threading
import time
import types
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from ...base.errors import BridgeError, UsageError

# A forked worker starts at once, with the kernels loaded, but only Linux forks safely.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
# Seconds to wait for a Dask scheduler to answer, and then for its first worker.
PATIENCE = 20


@contextmanager
def local_workers(jobs: int) -> Iterator[Executor]:
    """Processes that never run the user's script again, and that end when this one does, however it ends."""
    context = multiprocessing.get_context(START_METHOD)
    abandoned = context.RawValue("b", 0)
    pool = ProcessPoolExecutor(jobs, context, initializer=_serve, initargs=(os.getpid(), abandoned))
    try:
        # A spawned process imports the main module unless it is hidden, so start them all now.
        main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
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


def _serve(parent: int, abandoned: Any) -> None:
    """Leave Ctrl-C to the parent, and stop if it gives up or is killed."""

    def watch() -> None:
        while os.getppid() == parent and not abandoned.value:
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
        yield client.get_executor(pure=False), sum(client.nthreads().values())
