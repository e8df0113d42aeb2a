"""A catalogue as a JSON document and as tables."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from symmetry.bigint import decimal, short

from .orbits import clusters_text, label_text

if TYPE_CHECKING:
    from symmetry import Catalogue, ClusterState

COUNT_HEADER = ("Kind", "Classes", "Partitions")
STATE_HEADER = ("State", "Kind", "Clusters", "Cluster count", "Conjugates", "Isotropy order", "Just below")
_MOST_NEIGHBOURS_NAMED = 4


def catalogue_document(catalogue: "Catalogue", states: Sequence["ClusterState"]) -> dict[str, Any]:
    """The counts, with some of the states and the lattice among them. A kind of which none was found is left out."""
    from symmetry.states.export import record

    return {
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


def count_rows(catalogue: "Catalogue") -> Iterator[tuple[str, str, str]]:
    """Yield the rows under `COUNT_HEADER`."""
    for kind, counts in catalogue.counts.items():
        bound = "" if catalogue.is_exact(kind) else "at least "
        if kind != "laplacian" or catalogue.network.coupling == "laplacian":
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
            clusters_text(state.clusters),
            f"{state.cluster_count:,}",
            short(state.conjugates),
            short(state.isotropy_order),
            " ".join(names[:_MOST_NEIGHBOURS_NAMED]) + " ..." * (len(names) > _MOST_NEIGHBOURS_NAMED),
        )
