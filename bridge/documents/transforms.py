"""A transform as a JSON document and as a table."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from symmetry.interface import counted, listed

from .networks import types_and_layers

if TYPE_CHECKING:
    from symmetry import Block, Transform
    from symmetry.interface import DiagonalBlock

BLOCK_HEADER = ("size", "copies", "clusters", "eigenvalues")
_LARGEST_PRINTED_BLOCK = 64  # rows; a larger matrix belongs in a file
_DECIMALS = 7  # of an eigenvalue, against the largest entry: the rest may be rounding
_MOST_TABLE_ROWS = 20
_MOST_CLUSTERS_NAMED = 3


def transform_document(transform: "Transform") -> dict[str, Any]:
    """Describe a transform, leaving out Q.

    A block's ``clusters`` and the sets in ``intertwined`` are positions in the document's own list of ``clusters``.
    """
    from symmetry.interface import stored_labels

    state = transform.state
    position = (state.sizes > 1).cumsum() - 1
    labels = dict(zip(state.network.nodes, stored_labels(state.network), strict=True))
    document = {
        "nodes": len(state.network),
        **types_and_layers(state.network),
        "cluster_count": state.cluster_count,
        "clusters": [[labels[node] for node in cluster] for cluster in state.clusters],
        "transverse_sizes": transform.transverse_sizes,
        "residual": transform.residual,
        "triangular": transform.triangular,
        "blocks": [
            {
                "size": block.size,
                "copies": block.copies,
                "clusters": position[block.clusters].tolist(),
                **_matrices(block, list(state.network.layers)),
            }
            for block in transform.blocks
        ],
        "intertwined": [position[list(clusters)].tolist() for clusters in transform.intertwined],
    }
    if len(state.network.type_names) > 1:
        document["cluster_types"] = [state.network.type_names[kind] for kind in state.cluster_types[state.sizes > 1]]
    return document


def _matrices(block: "Block", layers: list[str]) -> dict[str, Any]:
    fits = block.size <= _LARGEST_PRINTED_BLOCK
    matrices = {name: block.matrices[name].tolist() if fits else None for name in layers}
    return {"matrices": matrices} if len(layers) > 1 else {"matrix": matrices[layers[0]]}


def transform_summary(transform: "Transform") -> list[str]:
    """Say in a few lines how the perturbations split."""
    state = transform.state
    sizes = transform.transverse_sizes
    lines = [
        f"{counted(len(state.network), 'node')} in {counted(state.cluster_count, 'cluster')}: a parallel block of size "
        f"{state.cluster_count:,} and {counted(len(sizes), 'transverse block')}, {len(transform.blocks):,} distinct.",
        f"Q has {transform.Q.nnz:,} non-zero entries. Its residual is {transform.residual:.1e}.",
    ]
    if len(state.network.layers) > 1:
        lines.append(f"It splits all of the layers {listed(state.network.layers)}.")
    if transform.triangular:
        lines.append("The result is block triangular: transverse perturbations drive parallel ones.")
    if transform.intertwined:
        largest = max(map(len, transform.intertwined))
        lines.append(f"{counted(len(transform.intertwined), 'set')} of intertwined clusters, of up to {largest:,}.")
    return lines


def block_rows(transform: "Transform") -> Iterator[tuple[str, str, str, str]]:
    """Yield the rows under `BLOCK_HEADER`: the largest blocks one by one, then a count of the rest by size."""
    from symmetry.interface import stability_blocks

    position = (transform.state.sizes > 1).cumsum() - 1
    for block, parts in zip(transform.blocks[:_MOST_TABLE_ROWS], stability_blocks(transform), strict=False):
        indices = list(dict.fromkeys(position[block.clusters].tolist()))
        names = [f"{{{listed(transform.state.clusters[index])}}}" for index in indices[:_MOST_CLUSTERS_NAMED]]
        more = [f"and {len(indices) - len(names):,} more"] if len(indices) > len(names) else []
        yield f"{block.size:,}", f"{block.copies:,}", " ".join(names + more), _spectra(parts)
    rest: dict[int, list[int]] = {}
    for block in transform.blocks[_MOST_TABLE_ROWS:]:
        rest.setdefault(block.size, []).append(block.copies)
    for size, copies in rest.items():
        yield f"{size:,}", f"{sum(copies):,}", f"({counted(len(copies), 'more block')})", ""


def _spectra(parts: Sequence["DiagonalBlock"]) -> str:
    """The eigenvalues of a block in each layer, from the diagonal blocks of its triangular form."""
    if sum(len(part.clusters) for part in parts) > _LARGEST_PRINTED_BLOCK:
        return ""
    spectra = {name: _eigenvalues([part.matrices[name] for part in parts]) for name in parts[0].matrices}
    if len(spectra) == 1:
        return next(iter(spectra.values()))
    return "; ".join(f"{name}: {values}" for name, values in spectra.items())


def _eigenvalues(matrices: Sequence[Any]) -> str:
    import numpy as np

    largest = max(abs(matrix).max() for matrix in matrices)
    scale = 10 ** np.ceil(np.log10(largest or 1))
    scaled = np.concatenate([np.linalg.eigvals(matrix / scale) for matrix in matrices])
    values = np.sort_complex(scaled.round(_DECIMALS)) * scale + 0
    return listed(f"{z.real:.5g}{z.imag:+.5g}i" if z.imag else f"{z.real:.5g}" for z in values)
