"""A catalogue as JSON Lines or CSV, one state to a line."""

import csv
import io
import json
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..base.atomic import atomic_write
from ..base.bigint import decimal
from ..base.errors import InputError
from ..base.labels import plain
from .state import ClusterState

FORMAT_VERSION = 1
SUFFIXES = ".jsonl", ".csv"
_COLUMNS = "label", "kind", "clusters", "cluster_count", "conjugates", "isotropy_order", "complete", "format_version"


def record(state: ClusterState) -> dict[str, Any]:
    """A state as JSON holds it."""
    return {
        "label": state.label,
        "kind": state.kind,
        "clusters": [plain(cluster) for cluster in state.clusters],
        "cluster_count": state.cluster_count,
        "conjugates": decimal(state.conjugates),
        "isotropy_order": decimal(state.isotropy_order),
    }


def save(path: str | os.PathLike[str], search: Callable[[], tuple[Iterable[ClusterState], bool]]) -> int:
    """Write the states that ``search`` returns, with whether they are complete. It runs once the file is open."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"A catalogue is saved as {' or '.join(SUFFIXES)}, but the file is named {Path(path).name}.")
    count = 0
    with atomic_write(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        states, complete = search()
        table = csv.DictWriter(text, _COLUMNS)
        if suffix == ".csv":
            table.writeheader()
        for state in states:
            row = record(state) | {"complete": complete, "format_version": FORMAT_VERSION}
            if suffix == ".csv":
                # As JSON the cell starts with a bracket, so no spreadsheet takes a node's label for a formula.
                table.writerow(
                    row | {key: json.dumps(row[key], ensure_ascii=False) for key in ("clusters", "complete")}
                )
            else:
                text.write(json.dumps(row) + "\n")
            count += 1
    return count
