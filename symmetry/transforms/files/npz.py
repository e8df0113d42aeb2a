"""The .npz form of a transform, which holds its network too and so can be checked when it is read back."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...base.arrays import Ints, Sparse
from ...base.errors import InputError
from ...base.runs import bounds
from ...base.versions import check_version
from ...network.network import Network
from ...partitions import normalise, refines
from ...states.state import ClusterState
from ..block import Block
from ..entries import Entries
from .record import FORMAT_VERSION, Record

Arrays: TypeAlias = Mapping[str, NDArray[Any]]
_DAMAGE = (ValueError, TypeError, IndexError, KeyError, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error)
_CSR_PARTS = "data", "indices", "indptr"


class Stored(NamedTuple):
    """What a file claims to be a transform."""

    state: ClusterState
    Q: Sparse
    blocks: list[Block]
    row_cluster: Ints


def write_npz(record: Record, file: BinaryIO) -> None:
    """Write Q where `scipy.sparse.load_npz` looks for it, and the rest beside it."""
    network = record.state.network
    arrays = {"format": b"csr", "_is_array": True, "shape": record.Q.shape, "name": network.name}
    arrays |= record.common_fields()
    matrices = {"": record.Q}
    prefixes = _prefixes(len(network.layers))
    for place, layer in enumerate(network.layers.values()):
        prefix = prefixes[place]
        matrices[f"{prefix}weights_"] = layer.weights
        matrices[f"{prefix}blocks_"] = record.first_copies(place)
        matrices[f"{prefix}quotient_"] = record.state.quotients[layer.name]
    for prefix, matrix in matrices.items():
        arrays |= {prefix + part: getattr(matrix, part) for part in _CSR_PARTS}
    np.savez_compressed(file, tolerance=network.tolerance, **arrays)


def read_npz(path: str | os.PathLike[str]) -> Stored:
    """Read a file of any version, and check that its parts fit one another."""
    try:
        with open(path, "rb") as file:
            if not zipfile.is_zipfile(file):
                raise InputError(f"{path} is not an .npz file. That is the only format that can be read back.")
            file.seek(0)
            with np.load(file, allow_pickle=False) as arrays:
                if "format_version" in arrays:
                    check_version(arrays["format_version"].item(), FORMAT_VERSION, path)
                if "format_version" not in arrays or "row_block" not in arrays:
                    raise InputError(f"{path} is not a saved transform: it lacks format_version or row_block.")
                return _rebuilt(arrays)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged: {str(error).rstrip('.')}.") from error


def _prefixes(layer_count: int) -> list[str]:
    """What the names of each layer's arrays start with."""
    return [f"layer{place}_" for place in range(layer_count)] if layer_count > 1 else [""]


def _rebuilt(arrays: Arrays) -> Stored:
    colouring = normalise(arrays["colouring"].astype(np.int64))
    row_cluster = arrays["row_cluster"].astype(np.int64)
    size = len(colouring)
    Q = _matrix(arrays, "", size)
    state = ClusterState(_network(arrays, size), colouring)
    if not refines(colouring, state.network.type_colouring):
        raise ValueError("a cluster holds nodes of different types")
    if not np.array_equal(colouring[Q.indices], row_cluster.repeat(np.diff(Q.indptr))):
        raise ValueError("a row of Q does not lie in its cluster")
    return Stored(state, Q, _blocks(arrays, state, row_cluster), row_cluster)


def _network(arrays: Arrays, size: int) -> Network:
    options: dict[str, Any] = {key: arrays[key].item() for key in ("tolerance", "name")}
    if "layers" in arrays:
        names = arrays["layers"].tolist()
        weights = [_matrix(arrays, f"{prefix}weights_", size) for prefix in _prefixes(len(names))]
        source = dict(zip(names, weights, strict=True))
        options["coupling"] = dict(zip(names, arrays["couplings"].tolist(), strict=True))
    else:
        source = _matrix(arrays, "weights_", size)
        options["coupling"] = arrays["coupling"].item()
    types = arrays["types"].tolist() if "types" in arrays else None
    return Network(source, nodes=arrays["nodes"].tolist(), types=types, entries="weights", **options)


def _blocks(arrays: Arrays, state: ClusterState, row_cluster: Ints) -> list[Block]:
    node_count = len(state.colouring)
    sizes = arrays["block_sizes"]
    copies = arrays["block_copies"]
    starts = state.cluster_count + bounds(sizes * copies)
    if starts[-1] != node_count or (np.minimum(sizes, copies) < 1).any():
        raise ValueError("the blocks do not fill the matrix")
    names = tuple(state.network.layers)
    layers = [Entries.of(_matrix(arrays, f"{prefix}blocks_", node_count)) for prefix in _prefixes(len(names))]
    entries = Entries.united(layers, node_count)
    row_starts = bounds(np.bincount(entries.rows, minlength=node_count))
    blocks = []
    for (start, stop), size in zip(pairwise(starts.tolist()), sizes.tolist(), strict=True):
        rows = np.arange(start, stop).reshape(-1, size)
        first = entries[row_starts[start] : row_starts[start + size]]
        own = Entries(first.rows - start, first.columns - start, first.values)
        copies_differ = (row_cluster[rows] != row_cluster[rows[0]]).any()
        if copies_differ or (own.columns // size).any():
            raise ValueError("a block does not match its rows")
        blocks.append(Block(row_cluster[rows[0]], rows, own.compact(size), names))
    return blocks


def _matrix(arrays: Arrays, prefix: str, size: int) -> Sparse:
    matrix = sparse.csr_array(tuple(arrays[prefix + part] for part in _CSR_PARTS), shape=(size, size))
    matrix.check_format(full_check=True)
    return matrix
