"""Every cluster state that a network's wiring allows, up to conjugacy."""

import heapq
import os
import random
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import Any, Literal

import numpy as np

from ..base.arrays import Ints
from ..base.bigint import short
from ..base.budget import TIME_LIMIT, Budget, Progress
from ..base.errors import InputError, LimitError
from ..base.kinds import KINDS, LETTERS, Kind
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..groups.group import Group, automorphisms
from ..network.network import Network
from ..search.conjugacy import images
from . import export
from .invariant import states_beneath
from .labelling import Shelf
from .lattice import Lattice
from .naming import LABEL, Clusters, cluster_state
from .searches import Survey, survey
from .state import ClusterState

_SECONDS_FOR_A_LABEL = 10  # a label is a courtesy, so the search for it is short
_MOST_IN_MEMORY = 100_000  # states in a lattice, unless a limit is given
_MOST_IN_A_FILE = 10**7  # states in an export, unless a limit is given


@dataclass(frozen=True)
class Counts:
    """The states of one kind: ``classes`` up to conjugacy, and ``partitions`` in all."""

    classes: int
    partitions: int

    def __repr__(self) -> str:
        return f"Counts(classes={short(self.classes)}, partitions={short(self.partitions)})"


def catalogue(
    network: Network,
    *,
    kind: Literal["symmetry", "all"] = "all",
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> "Catalogue":
    """Return a network's states. Nothing is searched until it is needed, or listed if a formula gives it.

    A search stops after ``time_limit`` seconds, or at Ctrl-C, and keeps what it has found; see `Catalogue.complete`.
    It calls ``progress(task, done, total)`` as it goes.

    >>> import symmetry
    >>> [state.label for state in catalogue(symmetry.load("five-node"))]
    ['L1', 'A1', 'L3', 'A2', 'A3', 'L4', 'A4', 'A5']
    """
    if kind not in ("symmetry", "all"):
        raise InputError(f"Unknown kind {kind!r}. Choose symmetry or all.")
    return Catalogue(automorphisms(network), kind, Budget(time_limit, progress))


class Catalogue:
    """One state for each conjugacy class. Get it from `catalogue`; iterate over it, or index it by label.

    Iteration starts from the fewest clusters. Where a kind has over 20,000 classes, only its first 1,000 are strictly
    in that order.
    """

    def __init__(self, group: Group, kind: Literal["symmetry", "all"], budget: Budget) -> None:
        self.network, self.kind = group.network, kind
        self._group, self._budget = group, budget
        self._kinds = KINDS if kind == "all" else KINDS[:1]

    @cached_property
    def _symmetric(self) -> Survey:
        return survey(self._group, self._budget, beyond_symmetry=False)

    @cached_property
    def _beyond(self) -> Survey:
        return survey(self._group, self._budget, beyond_symmetry=True)

    def _survey(self, kind: Kind) -> Survey:
        return self._symmetric if kind == "symmetry" else self._beyond

    def _shelf(self, kind: Kind) -> Shelf:
        return self._survey(kind).shelves[kind]

    @cached_property
    def counts(self) -> dict[Kind, Counts]:
        """The counts for each kind. They are lower bounds unless the catalogue is `complete`."""
        families = {kind: self._shelf(kind).family for kind in self._kinds}
        return {kind: Counts(found.count, max(found.count, found.moment(0))) for kind, found in families.items()}

    @property
    def class_count(self) -> int:
        """The number of classes of all kinds. Unlike ``len``, it has no upper limit."""
        return sum(self._shelf(kind).family.count for kind in self._kinds)

    @property
    def notes(self) -> tuple[str, ...]:
        """One sentence on each part of the catalogue that is missing."""
        return tuple(dict.fromkeys(note for kind in self.counts for note in self._survey(kind).notes))

    @property
    def complete(self) -> bool:
        """Whether every state was found and every count is exact."""
        return not self.notes

    def is_exact(self, kind: Kind) -> bool:
        """Whether the counts of one kind are exact, even if the catalogue is not complete."""
        return kind in self.counts and not self._survey(kind).notes

    def __repr__(self) -> str:
        if "counts" not in vars(self):
            return f"<Catalogue of {self.network.name!r}, not yet counted>"
        kinds = ", ".join(f"{short(counts.classes)} {kind}" for kind, counts in self.counts.items())
        return f"<Catalogue of {self.network.name!r}: {kinds} classes{'' if self.complete else ', incomplete'}>"

    def _repr_html_(self) -> str:
        rows = ((each.label, each.kind, clusters_text(each.clusters, 60), short(each.conjugates)) for each in self)
        missing = [(note,) for note in self.notes]
        return html_table(self, ("State", "Kind", "Clusters", "Conjugates"), chain(missing, rows))

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        if self.class_count > sys.maxsize:
            raise LimitError(f"{short(self.class_count)} classes are too many for len() or a list. Use class_count.")
        return self.class_count

    def __iter__(self) -> Iterator[ClusterState]:
        return heapq.merge(*map(self._shelf, self._kinds), key=lambda state: state.cluster_count)

    def __contains__(self, item: object) -> bool:
        if isinstance(item, ClusterState):
            return item.kind in self._kinds and self._shelf(item.kind).locate(item.colouring) is not None
        return self._labelled(str(item)) is not None

    def __getitem__(self, label: str) -> ClusterState:
        if state := self._labelled(str(label)):
            return state
        if self.class_count <= 20:
            known = "Its states are " + ", ".join(sorted(str(state.label) for state in self))
        else:
            counts = ((LETTERS[kind], self._shelf(kind).family.count) for kind in self._kinds)
            known = "Its labels run to " + " and ".join(letter + short(count) for letter, count in counts if count)
        raise InputError(" ".join([f"The catalogue has no state {str(label)[:40]}. {known}.", *self.notes]))

    def _labelled(self, label: str) -> ClusterState | None:
        if label == "L1" and self._has_synchrony_apart and not self.network.state_names:
            return ClusterState(self.network, np.zeros(len(self.network), np.int64))._knowing(label=label)
        kinds = (kind for kind in self._kinds if LABEL.fullmatch(label) and label[0] == LETTERS[kind])
        return next((self._shelf(kind).labelled(label) for kind in kinds), None)

    @property
    def _has_synchrony_apart(self) -> bool:
        return self.kind == "all" and self.network.coupling == "laplacian" and self._group.orbit_count > 1

    def sample(self, size: int, *, seed: int = 0) -> list[ClusterState]:
        """Draw ``size`` different classes uniformly at random, or all of them if there are fewer."""
        if size < 0:
            raise InputError(f"A sample cannot have {size} states.")
        source, total = random.Random(seed), self.class_count
        drawn = dict.fromkeys(source.sample(range(total), min(size, total)) if total <= sys.maxsize else [])
        while len(drawn) < min(size, total):
            drawn[source.randrange(total)] = None
        return [self._ranked(rank) for rank in drawn]

    def _ranked(self, rank: int) -> ClusterState:
        for shelf in map(self._shelf, self._kinds):
            if rank < shelf.family.count:
                break
            rank -= shelf.family.count
        return shelf.state(shelf.family.unrank(rank))

    def _state(self, clusters: Clusters) -> ClusterState:
        if isinstance(clusters, ClusterState) and clusters.network is self.network:
            return clusters
        is_label = isinstance(clusters, str) and LABEL.fullmatch(clusters)
        return self[str(clusters)] if is_label else cluster_state(self.network, clusters)

    def classify(self, clusters: Clusters) -> ClusterState:
        """Return the catalogue's own state for the class of any flow-invariant partition."""
        state = self._state(clusters)
        if state.kind not in self._kinds:
            raise InputError(f'That state is of kind {state.kind}, so it is only in the catalogue with kind="all".')
        code = self._shelf(state.kind).locate(state.colouring)
        if code is None:
            raise LimitError(" ".join(["That state exists, but the search did not reach its class.", *self.notes]))
        return self._shelf(state.kind).state(code)

    @cached_property
    def _lattice(self) -> Lattice:
        if self.kind == "symmetry":
            return Lattice(None, self._symmetric.placed, apart=False)
        symmetric, whole = self._symmetric.placed, self._beyond.placed
        apart = self._has_synchrony_apart and bool(whole.top.any())
        return Lattice(whole, symmetric if whole.notes else None, apart)

    def coarser(self, clusters: Clusters) -> list[ClusterState]:
        """Return the classes just above a state. If the catalogue is incomplete, an unknown class may lie between."""
        return self._classes(self._lattice.coarser(self.classify(clusters)))

    def finer(self, clusters: Clusters) -> list[ClusterState]:
        """Return the classes just below a state."""
        return self._classes(self._lattice.finer(self.classify(clusters)))

    def _classes(self, colourings: list[Ints]) -> list[ClusterState]:
        states = (ClusterState(self.network, colouring) for colouring in colourings)
        if self.class_count <= self._shelf("symmetry").family.count + self._lattice.apart:  # spares a group each
            states = (state._knowing(kind="symmetry") if state.colouring.any() else state for state in states)
        found = dict.fromkeys(self.classify(state) for state in states if state in self)
        return sorted(found, key=lambda state: state.cluster_count)

    def lattice(self, states: Iterable[ClusterState] | None = None) -> list[tuple[str, str]]:
        """Return (finer label, coarser label) for each two neighbours among ``states``, by default all."""
        listed = list(self._first(None, _MOST_IN_MEMORY) if states is None else states)
        return [(str(listed[low].label), str(listed[high].label)) for low, high in self._lattice.edges(listed)]

    def to_networkx(self, *, limit: int | None = None) -> Any:
        """Return the lattice of the first ``limit`` states as a ``DiGraph`` of labels, from finer to coarser.

        Each node has the attributes ``state``, ``kind`` and ``cluster_count``.
        """
        import networkx as nx

        graph, states = nx.DiGraph(), list(self._first(limit, _MOST_IN_MEMORY))
        for state in states:
            graph.add_node(state.label, state=state, kind=state.kind, cluster_count=state.cluster_count)
        graph.add_edges_from(self.lattice(states))
        return graph

    def save(self, path: str | os.PathLike[str], states: Iterable[ClusterState] | None = None) -> int:
        """Stream ``states``, by default all, to a .jsonl or .csv file in constant memory. Return how many."""
        return export.save(
            path, lambda: (self._first(None, _MOST_IN_A_FILE) if states is None else states, self.complete)
        )

    def _first(self, limit: int | None, most: int) -> Iterator[ClusterState]:
        if limit is None and self.class_count > most:
            raise LimitError(
                f"There are {short(self.class_count)} classes. Past {most:,}, take the first few or a sample."
            )
        return islice(self, limit)

    def refinements(self, clusters: Clusters, *, limit: int | None = None) -> Iterator[ClusterState]:
        """Yield the flow-invariant partitions into which this very partition can break, conjugates included.

        Those with fewest clusters come first. If the search was cut short, `LimitError` follows the last one.
        """
        return islice(self._refinements(self._state(clusters)), limit)

    def _refinements(self, state: ClusterState) -> Iterator[ClusterState]:
        budget, isotropy = Budget(self._budget.seconds), state.isotropy
        placed = states_beneath(self.network, isotropy._graph, state.colouring, budget, Budget(budget.seconds))
        budget.pass_on_interrupt()
        for code in islice(placed.family.graded(), 1, None):
            first = placed.colouring(placed.family.paint(code))
            finer = (ClusterState(self.network, image) for image in images(first, isotropy._decomposition.generators))
            yield from (found for found in finer if self.kind == "all" or found.kind == "symmetry")
        if placed.notes:
            raise LimitError(" ".join(placed.notes))


def catalogue_at_hand(network: Network) -> Catalogue:
    """The catalogue as far as it has been searched, so that labels agree; or else after a short search."""
    return Catalogue(automorphisms(network), "all", Budget(_SECONDS_FOR_A_LABEL, courtesy=True))


def label_of(state: ClusterState) -> str | None:
    """The label of a state's class, if a short search settles it. The coarsest of each kind needs none."""
    states = catalogue_at_hand(state.network)
    if not state.network.state_names:
        if np.array_equal(state.colouring, states._group.colouring):
            return "A1"
        if state.cluster_count == 1 and states._has_synchrony_apart:
            return "L1"
    found = states._survey(state.kind)
    states._budget.pass_on_interrupt()
    if state not in states or (found.was_timed_out and found.budget.courtesy):
        return None
    return states.classify(state).label
