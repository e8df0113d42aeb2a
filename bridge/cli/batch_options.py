"""The options that say where a long job runs and is stored."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="DIR", help="Store the work and report.html here, to resume from."),
]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Processes to use.", show_default="all cores")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


@contextmanager
def workers(scheduler: str | None, jobs: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The ``executor`` and ``jobs`` that a task takes."""
    from bridge.tasks.batch.workers import dask_workers

    if scheduler is None:
        yield None, jobs
    else:
        with dask_workers(scheduler) as (executor, threads):
            yield executor, jobs or threads
