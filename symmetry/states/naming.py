"""The state that a user names, or the reason why there is none."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.bigint import short
from ..base.budget import TIME_LIMIT, Budget
from ..base.errors import InputError
from ..base.kinds import LETTERS
from ..base.labels import clusters_text
from ..network.couplings import CouplingMatrices, invariant_refinement
from ..network.network import Network, require_network
from .classification import LABEL, Classification
from .reading import read_partition
from .state import ClusterState, representative

Clusters: TypeAlias = str | os.PathLike[str] | ClusterState | Mapping[Any, Any] | Iterable[Any]
_MOST_LABELS_NAMED = 20
_MOST_DRIVERS_NAMED = 6


def cluster_state(network: Network, clusters: Clusters) -> ClusterState:
    """Return the state with the given clusters, or raise `InputError` if they cannot stay synchronised.

    ``clusters`` is one of these. Nodes that are not named stand alone.

    - Collections of node labels, such as ``[[1, 3, 5], [2, 4]]``, or the same as text: ``"1,3,5;2,4"``.
    - A mapping from node labels to colours, or a flat sequence with a colour for every node.
    - ``"orbits"``, ``"sync"``, ``"coarsest"`` for the coarsest state of all, or ``"none"`` for every node alone.
    - A catalogue label such as ``"L3"``.
    - The path of a file with one cluster per line.

    >>> import symmetry
    >>> cluster_state(symmetry.load("five-node"), "1,3,5;2,4").clusters
    ((1, 3, 5), (2, 4))
    """
    if is_label(clusters):
        return labelled_state(Classification(network, "all", Budget(TIME_LIMIT)), str(clusters).strip())
    colouring = colouring_of(network, clusters)
    refined = invariant_refinement(network, colouring)
    if partitions.cell_count(refined) > partitions.cell_count(colouring):
        reason = _mixed_types(network, colouring) or _imbalance(network, colouring)
        raise InputError(f"{reason}\n{_suggestion(network, refined)}")
    return ClusterState(network, colouring)


def coarsest_refinement(network: Network, clusters: Clusters) -> ClusterState:
    """Return the coarsest state whose clusters lie within the given ones, in O(E log N).

    >>> import symmetry
    >>> coarsest_refinement(symmetry.load("five-node"), "1,2,5;3,4").clusters
    ((1, 2), (3, 4))
    """
    return ClusterState(network, invariant_refinement(network, colouring_of(network, clusters)))


def is_label(clusters: Clusters) -> bool:
    """Whether clusters are named by a catalogue's label."""
    return isinstance(clusters, str) and bool(LABEL.fullmatch(clusters.strip()))


def colouring_of(network: Network, clusters: Clusters) -> Ints:
    """The colouring that ``clusters`` stands for, flow-invariant or not."""
    require_network(network)
    if is_label(clusters):
        return cluster_state(network, clusters).colouring
    return read_partition(network, clusters.colouring if isinstance(clusters, ClusterState) else clusters)


def labelled_state(classes: Classification, label: str) -> ClusterState:
    """The state with a label, or an error that says which labels there are."""
    if found := classes.labelled(label):
        return representative(classes.network, found)
    if classes.count <= _MOST_LABELS_NAMED:
        known = "Its states are " + ", ".join(sorted(each.label for each in classes))
    else:
        counts = ((LETTERS[kind], classes.labelling(kind).family.count) for kind in classes.kinds)
        known = "Its labels run to " + " and ".join(letter + short(count) for letter, count in counts if count)
    notes = dict.fromkeys(note for kind in classes.kinds for note in classes.search(kind).notes)
    raise InputError(" ".join([f"The catalogue has no state {label[:40]}. {known}.", *notes]))


def _mixed_types(network: Network, colouring: Ints) -> str | None:
    """Name two cluster mates of different types, if there are any."""
    leader = partitions.leaders(colouring)[colouring]
    unlike = np.flatnonzero(network.type_colouring != network.type_colouring[leader])
    if not len(unlike):
        return None
    pair = leader[unlike[0]], unlike[0]
    first, second = (network.nodes[node] for node in pair)
    first_type, second_type = (network.type_names[network.type_colouring[node]] for node in pair)
    return f"Nodes {first} and {second} cannot stay synchronised: their types are {first_type} and {second_type}."


def _imbalance(network: Network, colouring: Ints) -> str:
    """Name two cluster mates that are driven differently."""
    found = CouplingMatrices.of(network).imbalance(colouring)
    layer = list(network.layers.values())[found.layer]
    pair = [partitions.leaders(colouring)[colouring[found.node]], found.node]
    first, second = (network.nodes[node] for node in pair)
    drivers = np.flatnonzero(colouring == colouring[found.driver])
    names = [str(network.nodes[node]) for node in drivers[:_MOST_DRIVERS_NAMED]]
    if len(drivers) > len(names):
        names.append("...")
    first_weight, second_weight = (f"{total:.13g}" for total in layer.links[pair][:, drivers].sum(axis=1))
    if first_weight == second_weight:
        second_weight = f"{abs(found.gap):.6g} more or less than that"
    where = f"in the layer {layer.name}, " if len(network.layers) > 1 else ""
    return (
        f"Nodes {first} and {second} cannot stay synchronised: {where}cluster {{{', '.join(names)}}} drives "
        f"node {first} with weight {first_weight} and node {second} with weight {second_weight}."
    )


def _suggestion(network: Network, refined: Ints) -> str:
    if partitions.cell_count(refined) == len(network):
        return "The only state that refines yours has every node alone."
    return f'The coarsest state that refines yours is "{clusters_text(ClusterState(network, refined).clusters, 200)}".'
