"""Writing a transform in the format that a file's suffix names."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import scipy.io

from ..base.arrays import Sparse
from ..base.atomic import atomic_write
from ..base.errors import InputError
from .entries import Entries
from .latex import document
from .storage import FORMAT_VERSION, first_copies, shared_arrays, stored_labels, write_npz
from .transform import Transform

if TYPE_CHECKING:
    from .exact import ExactTransform

SUFFIXES = (".npz", ".mat", ".mtx", ".json", ".tex")
_MAT_HEADER = b"MATLAB 5.0 MAT-file, written by clustersync".ljust(116)  # in place of SciPy's, which holds the time


def checked_suffix(path: str | os.PathLike[str]) -> str:
    """Return a path's suffix, or raise `InputError` if it names no format for a transform."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"Cannot tell which format to write to {path}. End its name in one of {', '.join(SUFFIXES)}.")
    return suffix


def save(transform: Transform, path: str | os.PathLike[str], exact: "ExactTransform | None" = None) -> None:
    """Write a transform atomically. The text formats also take the `exact` form from which it was evaluated."""
    suffix = checked_suffix(path)
    if suffix in (".tex", ".json"):
        text = document(transform, exact) if suffix == ".tex" else json.dumps(_json(transform, exact)) + "\n"
        with atomic_write(path) as file:
            file.write(text.encode("ascii"))
    else:
        with atomic_write(path) as file:
            {".npz": write_npz, ".mat": _write_mat, ".mtx": _write_mtx}[suffix](transform, file)


def radicals_as_text(exact: "ExactTransform") -> dict[str, list[list[str]]]:
    """Return Q and Q G Q^T as rows of expressions such as ``sqrt(2)/2``."""
    return {name: [list(map(str, row)) for row in getattr(exact, name).tolist()] for name in ("Q", "matrix")}


def _write_mat(transform: Transform, file: BinaryIO) -> None:
    arrays = shared_arrays(transform)
    if arrays["nodes"].dtype.kind == "U":
        arrays["nodes"] = np.array(arrays["nodes"].tolist(), dtype=object)
    matrices = {"Q": transform.Q, "quotient": transform.quotient, "blocks": first_copies(transform)}
    scipy.io.savemat(file, matrices | arrays, do_compression=True, oned_as="column")
    file.seek(0)
    file.write(_MAT_HEADER)


def _write_mtx(transform: Transform, file: BinaryIO) -> None:
    labels = stored_labels(transform.state.network)
    lines = [
        f" clustersync transform Q, format_version {FORMAT_VERSION}",
        " Each line below gives i, the row_cluster and row_block of row i, and the label of column i.",
    ]
    rows = zip(transform.row_cluster.tolist(), transform.row_block.tolist(), labels, strict=True)
    lines += [f" {i} {cluster} {block} {json.dumps(label)}" for i, (cluster, block, label) in enumerate(rows, 1)]
    scipy.io.mmwrite(file, transform.Q, comment="\n".join(lines), field="real", symmetry="general")


def _json(transform: Transform, exact: "ExactTransform | None") -> dict[str, Any]:
    fields = {name: np.asarray(value).tolist() for name, value in shared_arrays(transform).items()}
    del fields["block_sizes"], fields["block_copies"]
    blocks = [
        {
            "size": block.size,
            "copies": block.copies,
            "clusters": block.clusters.tolist(),
            "first_row": int(block.rows[0, 0]),
            "matrix": _triplets(block._listed(), block.size),
        }
        for block in transform.blocks
    ]
    return {
        **fields,
        "cluster_count": transform.state.cluster_count,
        "transverse_sizes": transform.transverse_sizes,
        "intertwined": transform.intertwined,
        "blocks": blocks,
        "quotient": _sparse_triplets(transform.quotient),
        "Q": _sparse_triplets(transform.Q),
        **({} if exact is None else {"exact": radicals_as_text(exact)}),
    }


def _sparse_triplets(matrix: Sparse) -> dict[str, list[Any]]:
    return _triplets(Entries.of(matrix), matrix.shape[0])


def _triplets(entries: Entries, size: int) -> dict[str, list[Any]]:
    return {"shape": [size, size], **{name: part.tolist() for name, part in vars(entries).items()}}
