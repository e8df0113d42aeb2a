"""`analyse`, and its result."""

import dataclasses
import json
import os
from pathlib import Path

from symmetry.interface import Progress, html_table

from ..documents.analyses import analysis_document, analysis_header, analysis_rows
from ..documents.sweep_files import write_sweep_table
from ..results import analysis as records
from ..tasks import analysis as task
from .presenting import as_subclass, presented
from .sweeps import Sweep


class Analysis(records.Analysis):
    __doc__ = records.Analysis.__doc__

    def _repr_html_(self) -> str:
        return html_table(self, analysis_header(self), analysis_rows(self))

    def save(self, folder: str | os.PathLike[str], *, progress: Progress | None = None) -> None:
        """Write each transform as LABEL.npz, the result as analysis.json, any sweep as sweep.csv, and report.html."""
        from ..report.analysis import analysis_page
        from ..report.page import write

        page = analysis_page(self, progress)
        document = json.dumps(analysis_document(self), allow_nan=False)
        for label, transform in self.transforms.items():
            transform.save(Path(folder, f"{label}.npz"))
        if self.sweep is not None:
            write_sweep_table(self.sweep, Path(folder, "sweep.csv"))
        write(Path(folder, "analysis.json"), document)
        write(Path(folder, "report.html"), page)


def _with_exports(record: records.Analysis) -> Analysis:
    swept = None if record.sweep is None else as_subclass(Sweep, record.sweep)
    return as_subclass(Analysis, dataclasses.replace(record, sweep=swept))


analyse = presented(task.analyse, _with_exports)
