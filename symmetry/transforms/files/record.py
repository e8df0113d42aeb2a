"""A transform as the plain data that every writer takes."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Ints, Sparse
from ...base.errors import InputError
from ...network.network import Network
from ...states.state import ClusterState
from ..block import Block
from ..entries import Entries

SUFFIXES = (".npz", ".mat", ".mtx", ".json", ".tex")
FORMAT_VERSION = 2  # which adds types and layers. A network with neither is still written in version 1.


class Radicals(NamedTuple):
    """Q, and Q G Q^T for each layer by name, as SymPy matrices."""

    Q: Any
    matrices: dict[str, Any]

    def as_text(self) -> dict[str, Any]:
        """Return ``Q`` and ``matrix``, or for several layers ``matrices``, as rows of text such as ``sqrt(2)/2``."""
        products = {name: _rows_of_text(matrix) for name, matrix in self.matrices.items()}
        if len(products) > 1:
            return {"Q": _rows_of_text(self.Q), "matrices": products}
        return {"Q": _rows_of_text(self.Q), "matrix": next(iter(products.values()))}


@dataclass(frozen=True)
class Record:
    """The fields of a `Transform`, with the ``radicals`` from which it was evaluated if it is exact."""

    state: ClusterState
    Q: Sparse
    blocks: tuple[Block, ...]
    row_cluster: Ints
    row_block: Ints
    residual: float
    triangular: bool
    intertwined: tuple[tuple[int, ...], ...]
    radicals: Radicals | None = None

    @property
    def is_layered(self) -> bool:
        """Whether the network has several layers."""
        return len(self.state.network.layers) > 1

    @property
    def version(self) -> int:
        """The earliest version of the formats that can hold the transform."""
        return FORMAT_VERSION if self.is_layered or len(self.state.network.type_names) > 1 else 1

    def first_copies(self, layer: int) -> Sparse:
        """Return a layer's Q G Q^T with nothing in it but the first copy of each transverse block."""
        none = np.zeros(0, dtype=np.int64)
        nothing = Entries(none, none, np.zeros(0))
        parts = [block.entries(layer).renamed(block.rows[0]) for block in self.blocks]
        return Entries.joined(nothing, *parts).to_sparse(self.Q.shape)

    def common_fields(self) -> dict[str, Any]:
        """Return the fields that the .npz, .mat and .json formats share."""
        network = self.state.network
        fields = {
            "format_version": self.version,
            "nodes": np.array(stored_labels(network)),
            "coupling": network.coupling,
            "colouring": self.state.colouring,
            "row_cluster": self.row_cluster,
            "row_block": self.row_block,
            "block_sizes": np.array([block.size for block in self.blocks], dtype=np.int64),
            "block_copies": np.array([block.copies for block in self.blocks], dtype=np.int64),
            "residual": self.residual,
            "triangular": self.triangular,
        }
        if self.version > 1:
            fields["layers"] = np.array(list(network.layers))
            fields["couplings"] = np.array([layer.coupling for layer in network.layers.values()])
        if len(network.type_names) > 1:
            fields["types"] = np.array(network.type_names)[network.type_colouring]
        return fields


def checked_suffix(path: str | os.PathLike[str]) -> str:
    """Return a path's suffix, or raise `InputError` if it names no format for a transform."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"Cannot tell which format to write to {path}. End its name in one of {', '.join(SUFFIXES)}.")
    return suffix


def stored_labels(network: Network) -> list[int] | list[str]:
    """Return the labels as whole numbers if they all are, else as text."""
    numbers = [label for label in network.nodes if type(label) is int and abs(label) < 2**53]
    return numbers if len(numbers) == len(network) else [str(label) for label in network.nodes]


def _rows_of_text(matrix: Any) -> list[list[str]]:
    return [list(map(str, row)) for row in matrix.tolist()]
