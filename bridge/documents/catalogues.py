"""A catalogue as a JSON document and as tables."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import symmetry
from symmetry.interface import clusters_text, decimal, short

from ..base.wording import label_text
from .networks import types_and_layers

if TYPE_CHECKING:
    from symmetry import Catalogue, ClusterState

COUNT_HEADER = ("Kind", "Classes", "Partitions")
STATE_HEADER = ("State", "Kind", "Clusters", "Cluster count", "Conjugates", "Isotropy order", "Just below")
_MOST_NEIGHBOURS_NAMED, _MOST_SPLITS_NAMED = 4, 3


def catalogue_document(catalogue: "Catalogue", states: Sequence["ClusterState"]) -> dict[str, Any]:
    """The counts, with some of the states and the lattice among them. A kind of which none was found is left out."""
    from symmetry.interface import record

    return {
        **types_and_layers(catalogue.network),
        "complete": catalogue.complete,
        "notes": list(catalogue.notes),
        "counts": {
            kind: {"classes": decimal(counts.classes), "partitions": decimal(counts.partitions)}
            for kind, counts in catalogue.counts.items()
            if counts.classes
        },
        "exact_kinds": [kind for kind in catalogue.counts if catalogue.is_exact(kind)],
        "states": [record(state) for state in states],
        "lattice": [list(edge) for edge in catalogue.lattice(states)],
    }


def state_text(state: "ClusterState", width: int = 32) -> str:
    """A state's clusters or, if they do not fit, how they differ from the orbits."""
    import numpy as np

    from symmetry.interface import leaders

    text = clusters_text(state.clusters, width)
    if not text.endswith("..."):
        return text
    if state.cluster_count == 1:
        return "all nodes"
    orbits = symmetry.cluster_state(state.network, "orbits")
    if state == orbits:
        return "the orbits"
    few_splits = state.cluster_count <= orbits.cluster_count + _MOST_SPLITS_NAMED
    if orbits.cluster_count == 1 or not (few_splits and state.refines(orbits)):
        return text
    broken = orbits.colouring[leaders(state.colouring)]
    parts: dict[int, list[Hashable]] = {}
    for node in np.flatnonzero(np.bincount(broken)[orbits.colouring] > 1).tolist():
        parts.setdefault(state.colouring[node], []).append(state.network.nodes[node])
    return f"the orbits, but {clusters_text(sorted(parts.values(), key=len), width)}"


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
            state_text(state),
            f"{state.cluster_count:,}",
            short(state.conjugates),
            short(state.isotropy_order),
            " ".join(names[:_MOST_NEIGHBOURS_NAMED]) + " ..." * (len(names) > _MOST_NEIGHBOURS_NAMED),
        )
