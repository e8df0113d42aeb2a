"""The .npz form of a transform, which holds its network too and so can be checked when it is read back."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..base.arrays import Ints, Sparse
from ..base.errors import InputError
from ..base.runs import bounds
from ..network.network import Network
from ..partitions import normalise
from ..states.state import ClusterState
from .checks import measured
from .entries import Entries
from .limits import RESIDUAL_LIMIT
from .transform import Block, Transform

FORMAT_VERSION = 1
_DAMAGE = (ValueError, TypeError, IndexError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error)


def stored_labels(network: Network) -> list[int] | list[str]:
    """Return the labels as whole numbers if they all are, else as text."""
    numbers = [label for label in network.nodes if type(label) is int and abs(label) < 2**53]
    return numbers if len(numbers) == len(network) else [str(label) for label in network.nodes]


def first_copies(transform: Transform) -> Sparse:
    """Return Q G Q^T with nothing in it but the first copy of each transverse block."""
    nothing = np.zeros(0, dtype=np.int64)
    parts = [block._listed().renamed(block.rows[0]) for block in transform.blocks]
    return Entries.joined(Entries(nothing, nothing, np.zeros(0)), *parts).to_sparse(transform.Q.shape)


def shared_arrays(transform: Transform) -> dict[str, Any]:
    """Return the fields that the .npz and .mat formats both have."""
    return {
        "format_version": FORMAT_VERSION,
        "nodes": np.array(stored_labels(transform.state.network)),
        "coupling": transform.state.network.coupling,
        "colouring": transform.state.colouring,
        "row_cluster": transform.row_cluster,
        "row_block": transform.row_block,
        "block_sizes": np.array([block.size for block in transform.blocks], dtype=np.int64),
        "block_copies": np.array([block.copies for block in transform.blocks], dtype=np.int64),
        "residual": transform.residual,
        "triangular": transform.triangular,
    }


def write_npz(transform: Transform, file: BinaryIO) -> None:
    """Write Q where `scipy.sparse.load_npz` looks for it, and the rest beside it."""
    network, Q = transform.state.network, transform.Q
    arrays = {"format": b"csr", "_is_array": True, "shape": Q.shape, "name": network.name, **shared_arrays(transform)}
    matrices = {"": Q, "weights_": network.weights, "blocks_": first_copies(transform), "quotient_": transform.quotient}
    for prefix, matrix in matrices.items():
        arrays |= {prefix + part: getattr(matrix, part) for part in ("data", "indices", "indptr")}
    np.savez_compressed(file, tolerance=network.tolerance, **arrays)


def load_transform(path: str | os.PathLike[str]) -> Transform:
    """Read a transform that was saved as .npz, with its state and network, and check it again.

    Labels come back as whole numbers if they all were, and otherwise as text.
    """
    try:
        with open(path, "rb") as file:
            if not zipfile.is_zipfile(file):
                raise InputError(f"{path} is not an .npz file. That is the only format that can be read back.")
            file.seek(0)
            with np.load(file, allow_pickle=False) as arrays:
                _check_version(arrays, path)
                transform = _rebuilt(arrays)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged: {str(error).rstrip('.')}.") from error
    if not transform.residual < RESIDUAL_LIMIT:
        raise InputError(f"{path} is damaged: its transform has a relative error of {transform.residual:.1e}.")
    return transform


def _check_version(arrays: Mapping[str, NDArray[Any]], path: str | os.PathLike[str]) -> None:
    if "format_version" in arrays and (version := int(arrays["format_version"])) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}. Upgrade clustersync."
        )
    if "format_version" not in arrays or "row_block" not in arrays:
        raise InputError(f"{path} is not a saved transform: it lacks format_version or row_block.")


def _rebuilt(arrays: Mapping[str, NDArray[Any]]) -> Transform:
    colouring, row_cluster = arrays["colouring"].astype(np.int64), arrays["row_cluster"].astype(np.int64)
    Q, weights, first = (_matrix(arrays, prefix, len(colouring)) for prefix in ("", "weights_", "blocks_"))
    options: dict[str, Any] = {key: arrays[key].item() for key in ("coupling", "tolerance", "name")}
    labels = arrays["nodes"].tolist()
    state = ClusterState(Network(weights, nodes=labels, entries="weights", **options), normalise(colouring))
    if not np.array_equal(state.colouring[Q.indices], row_cluster.repeat(np.diff(Q.indptr))):
        raise ValueError("a row of Q does not lie in its cluster")
    sizes, copies = arrays["block_sizes"], arrays["block_copies"]
    starts = state.cluster_count + bounds(sizes * copies)
    if starts[-1] != len(colouring) or (np.minimum(sizes, copies) < 1).any():
        raise ValueError("the blocks do not fill the matrix")
    entries = Entries.of(first)
    blocks = [
        _block(entries[first.indptr[start] : first.indptr[start + size]], start, stop, size, row_cluster)
        for start, stop, size in zip(starts[:-1].tolist(), starts[1:].tolist(), sizes.tolist(), strict=True)
    ]
    return measured(state, Q, blocks, row_cluster, np.random.default_rng(0))


def _matrix(arrays: Mapping[str, NDArray[Any]], prefix: str, size: int) -> Sparse:
    parts = tuple(arrays[prefix + part] for part in ("data", "indices", "indptr"))
    matrix = sparse.csr_array(parts, shape=(size, size))
    matrix.check_format(full_check=True)
    return matrix


def _block(entries: Entries, start: int, stop: int, size: int, row_cluster: Ints) -> Block:
    rows = np.arange(start, stop).reshape(-1, size)
    own = Entries(entries.rows - start, entries.columns - start, entries.values)
    if (own.columns // size).any() or (row_cluster[rows] != row_cluster[rows[0]]).any():
        raise ValueError("a block does not match its rows")
    return Block(row_cluster[rows[0]], rows, own.compact(size))
