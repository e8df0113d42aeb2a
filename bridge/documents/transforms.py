"""A transform as a JSON document and as a table."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from symmetry.interface import counted, listed

if TYPE_CHECKING:
    from symmetry import Block, Transform

BLOCK_HEADER = ("size", "copies", "clusters", "eigenvalues")
_LARGEST_PRINTED_BLOCK = 64  # rows; a larger matrix belongs in a file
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
    return {
        "nodes": len(state.network),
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
                "matrix": block.matrix.tolist() if block.size <= _LARGEST_PRINTED_BLOCK else None,
            }
            for block in transform.blocks
        ],
        "intertwined": [position[list(clusters)].tolist() for clusters in transform.intertwined],
    }


def transform_summary(transform: "Transform") -> list[str]:
    """Say in a few lines how the perturbations split."""
    state, sizes = transform.state, transform.transverse_sizes
    lines = [
        f"{counted(len(state.network), 'node')} in {counted(state.cluster_count, 'cluster')}: a parallel block of size "
        f"{state.cluster_count:,} and {counted(len(sizes), 'transverse block')}, {len(transform.blocks):,} distinct.",
        f"Q has {transform.Q.nnz:,} non-zero entries. Its residual is {transform.residual:.1e}.",
    ]
    if transform.triangular:
        lines.append("The result is block triangular: transverse perturbations drive parallel ones.")
    if transform.intertwined:
        largest = max(map(len, transform.intertwined))
        lines.append(f"{counted(len(transform.intertwined), 'set')} of intertwined clusters, of up to {largest:,}.")
    return lines


def block_rows(transform: "Transform") -> Iterator[tuple[str, str, str, str]]:
    """Yield the rows under `BLOCK_HEADER`: the largest blocks one by one, then a count of the rest by size."""
    position = (transform.state.sizes > 1).cumsum() - 1
    for block in transform.blocks[:_MOST_TABLE_ROWS]:
        indices = list(dict.fromkeys(position[block.clusters].tolist()))
        names = [f"{{{listed(transform.state.clusters[index])}}}" for index in indices[:_MOST_CLUSTERS_NAMED]]
        more = [f"and {len(indices) - len(names):,} more"] if len(indices) > len(names) else []
        yield f"{block.size:,}", f"{block.copies:,}", " ".join(names + more), _eigenvalues(block)
    rest: dict[int, list[int]] = {}
    for block in transform.blocks[_MOST_TABLE_ROWS:]:
        rest.setdefault(block.size, []).append(block.copies)
    for size, copies in rest.items():
        yield f"{size:,}", f"{sum(copies):,}", f"({counted(len(copies), 'more block')})", ""


def _eigenvalues(block: "Block") -> str:
    import numpy as np

    if block.size > _LARGEST_PRINTED_BLOCK:
        return ""
    scale = 10 ** np.ceil(np.log10(abs(block.matrix).max() or 1))
    values = np.sort_complex(np.linalg.eigvals(block.matrix / scale).round(7)) * scale + 0
    return listed(f"{z.real:.5g}{z.imag:+.5g}i" if z.imag else f"{z.real:.5g}" for z in values)
