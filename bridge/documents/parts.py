"""The independent parts of a catalogue as JSON and as tables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from symmetry.interface import clusters_text, counted, decimal, plain, short

from .catalogues import counts_document

if TYPE_CHECKING:
    from symmetry import Catalogue, Part

PART_HEADER = ("Part", "Copies", "Nodes", "First copy", "Classes", "Of which", "Partitions")
PART_STATE_HEADER = ("State", "Kind", "Clusters", "Conjugates", "Just below")


def parts_document(catalogue: "Catalogue") -> list[dict[str, Any]]:
    """Every part, with the nodes of each copy."""
    return [
        {
            "copies": part.copies,
            "nodes": [plain(nodes) for nodes in part.nodes],
            "counts": counts_document(part.counts),
            "states": [
                {
                    "kind": state.kind,
                    "clusters": [plain(cluster) for cluster in state.clusters],
                    "cluster_count": state.cluster_count,
                    "conjugates": decimal(state.conjugates),
                }
                for state in part.states
            ],
            "lattice": [list(edge) for edge in part.lattice],
        }
        for part in catalogue.parts
    ]


def is_product(catalogue: "Catalogue") -> bool:
    """Whether there are several parts. A table of one would repeat the catalogue."""
    return sum(part.copies for part in catalogue.parts) > 1


def parts_summary(catalogue: "Catalogue", shown: int) -> str:
    """What the table of parts means, and how much of it is shown."""
    parts = catalogue.parts
    copies = counted(sum(part.copies for part in parts), "independent part")
    sentences = [f"A state, global synchrony apart, is any choice of one state for each of {copies}."]
    if not catalogue.complete:
        sentences.append("Only the states that were found are counted.")
    if shown < len(parts):
        sentences.append(f"Here are {shown} of the {len(parts):,} rows.")
    return " ".join(sentences)


def part_rows(catalogue: "Catalogue", most: int) -> Iterator[tuple[str, ...]]:
    """Yield the first rows under `PART_HEADER`. The counts are those of one copy."""
    for number, part in enumerate(catalogue.parts[:most], 1):
        counts = {kind: found for kind, found in part.counts.items() if found.classes}
        yield (
            str(number),
            f"{part.copies:,}",
            f"{part.size:,}",
            clusters_text(part.nodes[:1]),
            short(part.class_count),
            ", ".join(f"{short(found.classes)} {kind}" for kind, found in counts.items()),
            short(sum(found.partitions for found in counts.values())),
        )


def part_state_rows(part: "Part") -> Iterator[tuple[str, ...]]:
    """Yield the rows under `PART_STATE_HEADER`, in which a part's states are numbered from 1."""
    for place, state in enumerate(part.states):
        above = " ".join(str(coarser + 1) for finer, coarser in part.lattice if finer == place)
        yield str(place + 1), state.kind, clusters_text(state.clusters, 60), short(state.conjugates), above
