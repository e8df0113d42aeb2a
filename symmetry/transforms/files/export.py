"""Writing a transform in the format that a file's suffix names."""

import json
import os
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from ...base.arrays import Sparse
from ...base.atomic import atomic_write
from ..block import Block
from ..entries import Entries
from .latex import document
from .npz import write_npz
from .record import Record, checked_suffix, stored_labels

_MAT_HEADER = b"MATLAB 5.0 MAT-file, written by clustersync".ljust(116)  # in place of SciPy's, which holds the time


def save(record: Record, path: str | os.PathLike[str]) -> None:
    """Write a transform atomically."""
    writers = {".npz": write_npz, ".mat": _write_mat, ".mtx": _write_mtx, ".json": _write_json, ".tex": _write_tex}
    write = writers[checked_suffix(path)]
    with atomic_write(path) as file:
        write(record, file)


def _write_tex(record: Record, file: BinaryIO) -> None:
    file.write(document(record).encode("ascii"))


def _write_mat(record: Record, file: BinaryIO) -> None:
    from scipy.io import savemat

    fields = record.common_fields()
    for name, value in fields.items():
        if isinstance(value, np.ndarray) and value.dtype.kind == "U":
            fields[name] = _cell_array(value.tolist())
    quotients = list(record.state.quotients.values())
    blocks = [record.first_copies(layer) for layer in range(len(quotients))]
    if record.is_layered:
        matrices = {"Q": record.Q, "quotient": _cell_array(quotients), "blocks": _cell_array(blocks)}
    else:
        matrices = {"Q": record.Q, "quotient": quotients[0], "blocks": blocks[0]}
    savemat(file, matrices | fields, do_compression=True, oned_as="column")
    file.seek(0)
    file.write(_MAT_HEADER)


def _cell_array(items: Sequence[object]) -> Any:
    cells = np.empty(len(items), dtype=object)
    for place, item in enumerate(items):
        cells[place] = item
    return cells


def _write_mtx(record: Record, file: BinaryIO) -> None:
    """The file holds Q alone, so its form is the same whatever the network."""
    from scipy.io import mmwrite

    labels = stored_labels(record.state.network)
    lines = [
        " clustersync transform Q, format_version 1",
        " Each line below gives i, the row_cluster and row_block of row i, and the label of column i.",
    ]
    rows = zip(record.row_cluster.tolist(), record.row_block.tolist(), labels, strict=True)
    lines += [f" {i} {cluster} {block} {json.dumps(label)}" for i, (cluster, block, label) in enumerate(rows, 1)]
    comment = "\n".join(lines)
    mmwrite(file, record.Q.copy(), comment=comment, field="real", symmetry="general")


def _write_json(record: Record, file: BinaryIO) -> None:
    fields = {name: np.asarray(value).tolist() for name, value in record.common_fields().items()}
    del fields["block_sizes"], fields["block_copies"]
    quotients = {name: _sparse_triplets(quotient) for name, quotient in record.state.quotients.items()}
    fields |= {
        "cluster_count": record.state.cluster_count,
        "transverse_sizes": np.bincount(record.row_block)[1:].tolist(),
        "intertwined": record.intertwined,
        "blocks": [_block_json(block, list(quotients)) for block in record.blocks],
        **_by_layer("quotient", "quotients", quotients),
        "Q": _sparse_triplets(record.Q),
    }
    if record.radicals is not None:
        fields["exact"] = record.radicals.as_text()
    file.write(json.dumps(fields).encode("ascii") + b"\n")


def _block_json(block: Block, layers: list[str]) -> dict[str, Any]:
    matrices = {name: _triplets(block.entries(place), block.size) for place, name in enumerate(layers)}
    return {
        "size": block.size,
        "copies": block.copies,
        "clusters": block.clusters.tolist(),
        "first_row": int(block.rows[0, 0]),
        **_by_layer("matrix", "matrices", matrices),
    }


def _by_layer(singular: str, plural: str, values: dict[str, Any]) -> dict[str, Any]:
    return {plural: values} if len(values) > 1 else {singular: next(iter(values.values()))}


def _sparse_triplets(matrix: Sparse) -> dict[str, list[Any]]:
    return _triplets(Entries.of(matrix), matrix.shape[0])


def _triplets(entries: Entries, size: int) -> dict[str, list[Any]]:
    lists = {name: part.tolist() for name, part in vars(entries).items()}
    return {"shape": [size, size], **lists}
