"""`scan` and `load_scan`, and their results."""

import functools
import os
from pathlib import Path
from typing import Any

from symmetry.interface import html_table

from ..documents.scan_files import read_scan, save_result
from ..documents.scan_tables import write_csv
from ..documents.scans import INTERVAL_HEADER, interval_rows, map_header, map_rows
from ..results import scans as records
from ..tasks.batch.folder import RESULT, TABLE
from ..tasks.scans import running
from .presenting import as_subclass


class _Exports:
    """The files that a diagram or a map can write."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result, whole or not at all, as JSON that `load_scan` reads."""
        save_result(self, path)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write a tidy table: a row for each point and bifurcation of a diagram, or each cell and state of a map."""
        write_csv(self, path)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report: one file, with the picture and a panel for each state."""
        from ..report.page import write
        from ..report.scan import scan_page

        write(path, scan_page(self))


class Diagram(records.Diagram, _Exports):
    __doc__ = records.Diagram.__doc__

    def _repr_html_(self) -> str:
        return html_table(self, INTERVAL_HEADER, interval_rows(self))


class StabilityMap(records.StabilityMap, _Exports):
    __doc__ = records.StabilityMap.__doc__

    def _repr_html_(self) -> str:
        return html_table(self, map_header(self), map_rows(self))


@functools.wraps(running.scan)
def scan(*arguments: Any, **options: Any) -> Any:
    result = _with_exports(running.scan(*arguments, **options))
    if (folder := options.get("folder")) is not None:
        result.save(Path(folder, RESULT))
        result.to_csv(Path(folder, TABLE))
    return result


def load_scan(path: str | os.PathLike[str]) -> Any:
    """Read back the `Diagram` or `StabilityMap` of a finished scan, from its folder or from a file that it saved."""
    return _with_exports(read_scan(path))


def _with_exports(record: records.Diagram | records.StabilityMap) -> Diagram | StabilityMap:
    return as_subclass(Diagram, record) if isinstance(record, records.Diagram) else as_subclass(StabilityMap, record)
