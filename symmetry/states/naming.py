"""The state that a user names, in any of the ways that a partition can be given."""

import csv
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.errors import InputError
from ..base.labels import clusters_text
from ..network.network import Network
from .state import ClusterState

Clusters: TypeAlias = str | os.PathLike[str] | ClusterState | Mapping[Any, Any] | Iterable[Any]
LABEL = re.compile(r"[ALB][0-9]+")


def cluster_state(network: Network, clusters: Clusters) -> ClusterState:
    """Return the state with the given clusters, or raise `InputError` if they cannot stay synchronised.

    ``clusters`` is one of these. Nodes that are not named stand alone.

    - Collections of node labels, such as ``[[1, 3, 5], [2, 4]]``, or the same as text: ``"1,3,5;2,4"``.
    - A mapping from node labels to colours, or a flat sequence with a colour for every node.
    - ``"orbits"``, ``"sync"``, ``"none"`` for every node alone, or a catalogue label such as ``"L3"``.
    - The path of a file with one cluster per line.

    >>> import symmetry
    >>> cluster_state(symmetry.load("five-node"), "1,3,5;2,4").clusters
    ((1, 3, 5), (2, 4))
    """
    if isinstance(clusters, str) and LABEL.fullmatch(clusters.strip()):
        from .catalogue import catalogue

        return catalogue(network)[clusters.strip()]
    colouring = read_partition(network, clusters)
    refined = invariant_refinement(network, colouring)
    if partitions.cell_count(refined) > partitions.cell_count(colouring):
        raise InputError(f"{_imbalance(network, colouring)}\n{_suggestion(network, refined)}")
    return ClusterState(network, colouring)


def coarsest_refinement(network: Network, clusters: Clusters) -> ClusterState:
    """Return the coarsest state whose clusters lie within the given ones, in O(E log N).

    >>> import symmetry
    >>> coarsest_refinement(symmetry.load("five-node"), "1,2,5;3,4").clusters
    ((1, 2), (3, 4))
    """
    return ClusterState(network, invariant_refinement(network, read_partition(network, clusters)))


def invariant_refinement(network: Network, colouring: Ints) -> Ints:
    """The coarsest flow-invariant refinement of a colouring."""
    return partitions.refine(network.matrix.T.tocsr() if network.directed else network.matrix, colouring)


def read_partition(network: Network, clusters: Clusters) -> Ints:
    """The colouring that ``clusters`` stands for, flow-invariant or not."""
    if not isinstance(network, Network):
        raise InputError(f"Expected a symmetry.Network, not a {type(network).__name__}. Wrap it in symmetry.Network().")
    if isinstance(clusters, ClusterState):
        return _from_colours(network, clusters.colouring)
    if isinstance(clusters, str | os.PathLike):
        return _from_text(network, clusters)
    if isinstance(clusters, Mapping):
        groups: dict[Hashable, list[Hashable]] = {}
        for node, colour in clusters.items():
            groups.setdefault(colour, []).append(node)
        return _from_groups(network, groups.values())
    if not isinstance(clusters, Iterable):
        raise InputError(f"Expected clusters such as [[1, 3, 5], [2, 4]], not {clusters!r}.")
    if isinstance(clusters, np.ndarray) and clusters.ndim == 1 and clusters.dtype != object:
        return _from_colours(network, clusters)
    items = list(clusters)
    nested = [isinstance(item, Iterable) and not isinstance(item, str) for item in items]
    if all(nested):
        return _from_groups(network, items)
    if any(nested):
        raise InputError("The clusters mix collections with single values. Give each cluster as a list of nodes.")
    numbers: dict[Hashable, int] = {}
    return _from_colours(network, np.array([numbers.setdefault(item, len(numbers)) for item in items]))


def _from_colours(network: Network, colours: Any) -> Ints:
    if len(colours) != len(network):
        raise InputError(
            f"A flat sequence gives one colour to each of the {len(network)} nodes, but this has {len(colours)}. "
            "To name clusters, nest them: [[1, 3, 5], [2, 4]]."
        )
    return partitions.normalise(colours)


def _from_groups(network: Network, groups: Iterable[Iterable[Hashable]]) -> Ints:
    colours = np.full(len(network), -1)
    for colour, group in enumerate(groups):
        for label in group:
            node = network.index(label)
            if colours[node] not in (-1, colour):
                raise InputError(f"Node {label} is named in two clusters. A node can be in only one.")
            colours[node] = colour
    return partitions.normalise(np.where(colours < 0, np.arange(len(network)), len(network) + colours))


def _from_text(network: Network, source: str | os.PathLike[str]) -> Ints:
    text = os.fspath(source).strip()
    if isinstance(source, str):
        if text.lower() == "sync":
            return np.zeros(len(network), np.int64)
        if text.lower() == "orbits":
            from ..groups.group import automorphisms

            return automorphisms(network).colouring
        if text.lower() == "none":
            return np.arange(len(network))
        if LABEL.fullmatch(text):
            return cluster_state(network, text).colouring
    if os.path.exists(text) or not isinstance(source, str):
        text = _read_file(Path(text))
    elif text and not re.search(r"[,;\s]", text) and not _is_node(network, text):
        raise InputError(
            f'"{text}" is no file, node or state. Give clusters such as "1,3,5;2,4", orbits, sync, '
            "a catalogue label such as L3, or a file with one cluster per line."
        )
    return _from_groups(network, [group for line in text.splitlines() for group in _groups_in(network, line)])


def _read_file(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the clusters in {path}: {error.strerror}.") from error
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    if not text.strip():
        raise InputError(f"{path} is empty. It should have one cluster per line.")
    lines = [line for line in text.splitlines() if not line.startswith("# ")]
    # A spreadsheet separates cells with semicolons where the comma is the decimal mark.
    return "\n".join(lines if len(lines) == 1 and "," in text else (_commas(line) for line in lines))


def _commas(line: str) -> str:
    return re.sub(r'("[^"]*")|[;\t]', lambda found: found[1] or ",", line)


def _groups_in(network: Network, line: str) -> list[list[str]]:
    """Split on semicolons, then commas, then spaces. A label that holds one of those goes in double quotes."""
    groups = []
    for part in re.findall(r'(?:"[^"]*"|[^;])+', line):
        try:
            fields = [field.strip() for field in next(csv.reader([part], skipinitialspace=True))]
        except csv.Error:  # a very long cluster that only spaces separate
            fields = [part]
        groups.append([word for field in fields for word in ([field] if _is_node(network, field) else field.split())])
    return groups


def _is_node(network: Network, text: str) -> bool:
    try:
        network.index(text)
    except InputError:
        return False
    return True


def _imbalance(network: Network, colouring: Ints) -> str:
    """Name two cluster mates that are driven differently."""
    driven = (network.links @ partitions.indicators(colouring)).tocoo()
    if network.coupling == "laplacian":
        driven.data[colouring[driven.row] == driven.col] = 0
    driven = driven.tocsr()
    leader = partitions.leaders(colouring)[colouring]
    gaps = abs(driven - driven[leader]).tocoo()
    worst = np.lexsort((gaps.col, gaps.row, -gaps.data))[0]
    node, cluster = gaps.row[worst], gaps.col[worst]
    first, second = network.nodes[leader[node]], network.nodes[node]
    drivers = [str(network.nodes[member]) for member in np.flatnonzero(colouring == cluster)[:7]]
    return (
        f"Nodes {first} and {second} cannot stay synchronised: cluster "
        f"{{{', '.join(drivers[:6] + ['...'] * (len(drivers) > 6))}}} drives node {first} with weight "
        f"{driven[leader[node], cluster]:.13g} and node {second} with weight {driven[node, cluster]:.13g}."
    )


def _suggestion(network: Network, refined: Ints) -> str:
    if partitions.cell_count(refined) == len(network):
        return "The only state that refines yours has every node alone."
    return f'The coarsest state that refines yours is "{clusters_text(ClusterState(network, refined).clusters, 200)}".'
