"""A catalogue as a JSON document and as tables."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import symmetry
from symmetry.interface import clusters_text, decimal, short

from ..base.wording import label_text
from .networks import types_and_layers

if TYPE_CHECKING:
    from symmetry import Catalogue, ClusterState, Counts

COUNT_HEADER = ("Kind", "Classes", "Partitions")
STATE_HEADER = ("State", "Kind", "Clusters", "Cluster count", "Conjugates", "Isotropy order", "Just below")
_MOST_NEIGHBOURS_NAMED = 4
_MOST_SPLITS_NAMED = 3


def catalogue_document(catalogue: "Catalogue", states: Sequence["ClusterState"]) -> dict[str, Any]:
    """The counts, with some of the states and the lattice among them."""
    from symmetry.interface import record

    return {
        **types_and_layers(catalogue.network),
        "complete": catalogue.complete,
        "notes": list(catalogue.notes),
        "counts": counts_document(catalogue.counts),
        "exact_kinds": [kind for kind in catalogue.counts if catalogue.is_exact(kind)],
        "states": [record(state) for state in states],
        "lattice": [list(edge) for edge in catalogue.lattice(states)],
    }


def counts_document(counts: "Mapping[Any, Counts]") -> dict[str, dict[str, str]]:
    """The counts of each kind. A kind of which none was found is left out."""
    return {
        kind: {"classes": decimal(found.classes), "partitions": decimal(found.partitions)}
        for kind, found in counts.items()
        if found.classes
    }


def state_text(state: "ClusterState", width: int = 32, listed: Sequence["ClusterState"] = ()) -> str:
    """A state's clusters or, if they do not fit, how they differ from the orbits or from the coarsest ``listed``."""
    text = clusters_text(state.clusters, width)
    if not text.endswith("..."):
        return text
    if state.cluster_count == 1:
        return "all nodes"
    orbits = symmetry.cluster_state(state.network, "orbits")
    if state == orbits:
        return "the orbits"
    coarsest = [(label_text(other.label), other) for other in listed[:2]]
    for name, other in [("the orbits", orbits), *coarsest]:
        splits = state.cluster_count - other.cluster_count
        if other.cluster_count > 1 and 0 < splits <= _MOST_SPLITS_NAMED and state.refines(other):
            return f"{name}, but {clusters_text(_split_clusters(state, other), width)}"
    return text


def _split_clusters(state: "ClusterState", coarser: "ClusterState") -> list[list[Hashable]]:
    """The clusters of a state that a coarser one does not have, the smallest first."""
    import numpy as np

    is_split = state.sizes[state.colouring] < coarser.sizes[coarser.colouring]
    clusters: dict[int, list[Hashable]] = {}
    for node in np.flatnonzero(is_split).tolist():
        clusters.setdefault(state.colouring[node], []).append(state.network.nodes[node])
    return sorted(clusters.values(), key=len)


def total_text(catalogue: "Catalogue") -> str:
    """The number of classes, marked if it is only a lower bound."""
    return f"{'' if catalogue.complete else 'at least '}{short(catalogue.class_count)}"


def count_rows(catalogue: "Catalogue") -> Iterator[tuple[str, str, str]]:
    """Yield the rows under `COUNT_HEADER`."""
    for kind, counts in catalogue.counts.items():
        bound = "" if catalogue.is_exact(kind) else "at least "
        if kind != "laplacian" or catalogue.network.coupling != "adjacency":
            yield kind, bound + short(counts.classes), bound + short(counts.partitions)


def state_rows(catalogue: "Catalogue", states: Sequence["ClusterState"]) -> Iterator[tuple[str, ...]]:
    """Yield the rows under `STATE_HEADER`. The last column names the listed states that each is just below."""
    above: dict[str | None, list[str]] = {}
    for finer, coarser in catalogue.lattice(states):
        above.setdefault(finer, []).append(label_text(coarser))
    for state in states:
        names = above.get(state.label, [])
        yield (
            label_text(state.label),
            state.kind,
            state_text(state, listed=states),
            f"{state.cluster_count:,}",
            short(state.conjugates),
            short(state.isotropy_order),
            " ".join(names[:_MOST_NEIGHBOURS_NAMED]) + " ..." * (len(names) > _MOST_NEIGHBOURS_NAMED),
        )
