"""Every cluster state that a network's wiring allows, up to conjugacy (the paper, Sections III A and III B)."""

import os
import random
import sys
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import Any

from ..base.arguments import optional_limit, whole_number
from ..base.bigint import short
from ..base.budget import TIME_LIMIT, Budget, Progress
from ..base.errors import LimitError
from ..base.kinds import Kind
from ..base.labels import clusters_text
from ..base.notebook import html_table
from ..network.network import Network
from ..parts.solver import Solver
from ..parts.subnetwork import Subnetwork
from ..search.conjugacy import images
from . import export
from .classification import Classification, Scope
from .factorisation import Counts, Part, counts_of
from .labelling import StateClass
from .naming import Clusters, cluster_state, is_label, labelled_state
from .state import ClusterState, representative

_MOST_IN_MEMORY = 100_000  # states in a lattice, unless a limit is given
_MOST_IN_A_FILE = 10**7  # states in an export, unless a limit is given
_MOST_NODES_SAMPLED = 10**8  # in all the states of a sample, which then takes about a gigabyte
_OVERHEAD_IN_NODES = 100  # a state takes this much memory besides its nodes


def catalogue(
    network: Network,
    *,
    kind: Scope = "all",
    time_limit: float = TIME_LIMIT,
    search_limit: float | None = None,
    progress: Progress | None = None,
) -> "Catalogue":
    """Return a network's states. Nothing is searched until it is needed, or listed if a formula gives it.

    A search stops after ``time_limit`` seconds, or at Ctrl-C, and keeps what it has found; see `Catalogue.complete`.
    ``search_limit`` gives less time to the searches that list states one by one, but not to proofs and formulas.
    It calls ``progress(task, done, total)`` as it goes.

    >>> import symmetry
    >>> [state.label for state in catalogue(symmetry.load("five-node"))]
    ['L1', 'A1', 'L3', 'A2', 'A3', 'L4', 'A4', 'A5']
    """
    budget = Budget(time_limit, progress)
    if search_limit is not None:
        budget.limit_searches(search_limit)
    return Catalogue(Classification(network, kind, budget))


class Catalogue:
    """One state for each conjugacy class. Get it from `catalogue`; iterate over it, or index it by label.

    Iteration starts from the fewest clusters. Where a kind has over 20,000 classes, only its first 1,000 are strictly
    in that order.
    """

    def __init__(self, classes: Classification) -> None:
        self.network = classes.network
        self.kind = classes.scope
        self._classes = classes

    @property
    def counts(self) -> dict[Kind, Counts]:
        """The counts for each kind. They are lower bounds unless the catalogue is `complete`."""
        return dict(self._counts)

    @cached_property
    def _counts(self) -> dict[Kind, Counts]:
        return {kind: counts_of(self._classes.labelling(kind).family) for kind in self._classes.kinds}

    @property
    def parts(self) -> tuple[Part, ...]:
        """The independent parts, equal ones together. A state, synchrony apart, is any choice of one state of each."""
        return self._classes.parts

    @property
    def class_count(self) -> int:
        """The number of classes of all kinds. Unlike ``len``, it has no upper limit."""
        return self._classes.count

    @property
    def notes(self) -> tuple[str, ...]:
        """One sentence on each part of the catalogue that is missing."""
        return tuple(dict.fromkeys(note for kind in self.counts for note in self._classes.search(kind).notes))

    @property
    def complete(self) -> bool:
        """Whether every state was found and every count is exact."""
        return not self.notes

    def is_exact(self, kind: Kind) -> bool:
        """Whether the counts of one kind are exact, even if the catalogue is not complete."""
        return kind in self.counts and not self._classes.search(kind).notes

    def __repr__(self) -> str:
        if "_counts" not in vars(self):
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
        return map(self._representative, self._classes)

    def __contains__(self, item: object) -> bool:
        if isinstance(item, ClusterState):
            return item.kind in self._classes.kinds and self._is_known(item)
        return self._classes.labelled(str(item)) is not None

    def __getitem__(self, label: str) -> ClusterState:
        return labelled_state(self._classes, str(label))

    def pass_on_interrupt(self) -> None:
        """Raise the Ctrl-C that cut the search short, if one did, for a caller that has no use for a partial result."""
        self._classes.budget.pass_on_interrupt()

    def sample(self, size: int, *, seed: int = 0) -> list[ClusterState]:
        """Draw ``size`` different classes uniformly at random, or all of them if there are fewer."""
        source = random.Random(whole_number(seed, "seed"))
        size = whole_number(size, "size of a sample")
        total = self.class_count
        size = min(size, total)
        most = max(10, _MOST_NODES_SAMPLED // (len(self.network) + _OVERHEAD_IN_NODES))
        if size > most:
            raise LimitError(
                f"A sample of {short(size)} states would not fit in memory. For this network the limit is {most:,}. "
                "Draw several samples with different seeds."
            )
        drawn = dict.fromkeys(source.sample(range(total), size) if total <= sys.maxsize else [])
        while len(drawn) < size:
            drawn[source.randrange(total)] = None
        return [self._representative(self._classes.ranked(rank)) for rank in drawn]

    def classify(self, clusters: Clusters) -> ClusterState:
        """Return the catalogue's own state for the class of any flow-invariant partition."""
        return self._representative(self._classes.classify(self._state(clusters)))

    def coarser(self, clusters: Clusters) -> list[ClusterState]:
        """Return the classes just above a state. If the catalogue is incomplete, an unknown class may lie between."""
        return [self._representative(found) for found in self._classes.coarser(self._state(clusters))]

    def finer(self, clusters: Clusters) -> list[ClusterState]:
        """Return the classes just below a state."""
        return [self._representative(found) for found in self._classes.finer(self._state(clusters))]

    def lattice(self, states: Iterable[ClusterState] | None = None) -> list[tuple[str, str]]:
        """Return (finer label, coarser label) for each two neighbours among ``states``, by default all."""
        listed = list(self._first(None, _MOST_IN_MEMORY) if states is None else map(self._state, states))
        edges = self._classes.lattice.edges(listed)
        return [(str(listed[low].label), str(listed[high].label)) for low, high in edges]

    def to_networkx(self, *, limit: int | None = None) -> Any:
        """Return the lattice of the first ``limit`` states as a ``DiGraph`` of labels, from finer to coarser.

        Each node has the attributes ``state``, ``kind`` and ``cluster_count``.
        """
        import networkx as nx

        states = list(self._first(limit, _MOST_IN_MEMORY))
        graph = nx.DiGraph()
        for state in states:
            graph.add_node(state.label, state=state, kind=state.kind, cluster_count=state.cluster_count)
        graph.add_edges_from(self.lattice(states))
        return graph

    def save(self, path: str | os.PathLike[str], states: Iterable[ClusterState] | None = None) -> int:
        """Stream ``states``, by default all, to a .jsonl or .csv file in constant memory. Return how many."""
        return export.save(
            path, lambda: (self._first(None, _MOST_IN_A_FILE) if states is None else states, self.complete)
        )

    def refinements(self, clusters: Clusters, *, limit: int | None = None) -> Iterator[ClusterState]:
        """Yield the flow-invariant partitions into which this very partition can break, conjugates included.

        Those with fewest clusters come first. If the search was cut short, `LimitError` follows the last one.
        """
        return islice(self._refinements(self._state(clusters)), optional_limit(limit))

    def _representative(self, found: StateClass) -> ClusterState:
        return representative(self.network, found)

    def _is_known(self, state: ClusterState) -> bool:
        return self._classes.labelling(state.kind).locate(state.colouring) is not None

    def _state(self, clusters: Clusters) -> ClusterState:
        if isinstance(clusters, ClusterState) and clusters.network is self.network:
            return clusters
        return self[str(clusters).strip()] if is_label(clusters) else cluster_state(self.network, clusters)

    def _first(self, limit: int | None, most: int) -> Iterator[ClusterState]:
        if limit is None and self.class_count > most:
            raise LimitError(
                f"There are {short(self.class_count)} classes. Past {most:,}, take the first few or a sample."
            )
        return islice(self, optional_limit(limit))

    def _refinements(self, state: ClusterState) -> Iterator[ClusterState]:
        budget = Budget(self._classes.budget.seconds)
        isotropy = state.isotropy
        placed = Solver(budget, Budget(budget.seconds)).states_beneath(
            Subnetwork.of(isotropy, state.colouring), state.colouring
        )
        budget.pass_on_interrupt()
        for code in islice(placed.family.graded(), 1, None):
            first = placed.colouring(placed.family.paint(code))
            finer = (ClusterState(self.network, image) for image in images(first, isotropy.decomposition.generators))
            yield from (found for found in finer if self.kind == "all" or found.kind == "symmetry")
        if placed.notes:
            raise LimitError(" ".join(placed.notes))


def catalogue_at_hand(network: Network) -> Catalogue:
    """The catalogue as far as it has been searched, so that labels agree; or else after a short search."""
    return Catalogue(Classification.at_hand(network))
