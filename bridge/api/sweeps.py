"""`sweep` and `load_sweep`, and their result."""

import functools
import os
from pathlib import Path
from typing import Any

from symmetry.interface import html_table

from ..documents.sweep_files import read_sweep, save_sweep, write_sweep_table
from ..documents.sweeps import point_header, point_rows
from ..results import sweeps as records
from ..tasks.batch.folder import RESULT, TABLE
from ..tasks.sweeps import running
from .presenting import as_subclass


class Sweep(records.Sweep):
    __doc__ = records.Sweep.__doc__

    def _repr_html_(self) -> str:
        return html_table(self, point_header(self), point_rows(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, whole or not at all, as JSON that `load_sweep` reads."""
        save_sweep(self, path)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a tidy table, with a row for each block of each run."""
        write_sweep_table(self, path)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report: one file, with the pictures and the tables."""
        from ..report.page import write
        from ..report.sweep import sweep_page

        write(path, sweep_page(self))


@functools.wraps(running.sweep)
def sweep(*arguments: Any, **options: Any) -> Sweep:
    result = as_subclass(Sweep, running.sweep(*arguments, **options))
    if (folder := options.get("folder")) is not None:
        result.save(Path(folder, RESULT))
        result.to_csv(Path(folder, TABLE))
    return result


def load_sweep(path: str | os.PathLike[str]) -> Sweep:
    """Read back a finished sweep, from its folder or from a file that it saved."""
    return as_subclass(Sweep, read_sweep(path))
