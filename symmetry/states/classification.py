"""The conjugacy classes of a network's states, as plain data. `Catalogue` and `ClusterState` both draw on it."""

import heapq
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Literal, TypeAlias, get_args

import numpy as np

from .. import partitions
from ..base.arguments import check_choice
from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.errors import InputError, LimitError
from ..base.kinds import KINDS, LETTERS, Kind
from ..classes.lattice import Lattice, State
from ..groups.group import automorphisms
from ..network.couplings import coarsest_colouring
from ..network.network import Network
from .factorisation import Part, parts_of
from .labelling import Labelling, StateClass, kind_under
from .searches import SearchResult, search_result

Scope: TypeAlias = Literal["symmetry", "all"]
LABEL = re.compile(r"[ALB][0-9]+")
_SECONDS_FOR_A_LABEL = 10  # nobody asked for this search, so it is short


class Classification:
    """The classes of the kinds in ``scope``. Each search is made when first needed, and spends the ``budget``."""

    def __init__(self, network: Network, scope: Scope, budget: Budget) -> None:
        check_choice(scope, "kind", get_args(Scope))
        self.group = automorphisms(network)
        self.network = network
        self.scope = scope
        self.budget = budget
        self.kinds = KINDS if scope == "all" else KINDS[:1]

    @classmethod
    def at_hand(cls, network: Network) -> "Classification":
        """The classes as far as they have been searched, so that labels agree; or else after a short search."""
        return cls(network, "all", Budget(_SECONDS_FOR_A_LABEL, courtesy=True))

    def search(self, kind: Kind) -> SearchResult:
        """The search that finds the classes of one kind."""
        return self._symmetric if kind == "symmetry" else self._non_symmetric

    def labelling(self, kind: Kind) -> Labelling:
        """The classes of one kind."""
        return self.search(kind).labellings[kind]

    @property
    def count(self) -> int:
        """The number of classes."""
        return sum(self.labelling(kind).family.count for kind in self.kinds)

    def __iter__(self) -> Iterator[StateClass]:
        coarsest = self._coarsest
        if coarsest:
            yield coarsest
        every = heapq.merge(*map(self.labelling, self.kinds), key=lambda found: found.cluster_count)
        yield from islice(every, 1 if coarsest else 0, None)

    @cached_property
    def _coarsest(self) -> StateClass | None:
        """The first class, which needs no search; None if the network's file may give it another label."""
        if self.network.state_names:
            return None
        colouring = self.group.colouring
        kind: Kind = "symmetry"
        if self._has_synchrony_apart:
            colouring = np.zeros_like(colouring)
            kind = "laplacian"
        elif self.scope == "all":
            colouring = coarsest_colouring(self.network)
            kind = kind_under(self.group, colouring)
        return StateClass(colouring, f"{LETTERS[kind]}1", kind, 1, self.group.order)

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        """The independent parts: those of the symmetry states, if the others were not searched for."""
        placed = self._symmetric.placed
        kinds = KINDS[:1]
        if self.scope == "all" and partitions.refines(self.group.colouring, self._non_symmetric.placed.top):
            placed = self._non_symmetric.placed
            kinds = KINDS
        return parts_of(placed, self.group.graph, self.network.nodes, kinds)

    def labelled(self, label: str) -> StateClass | None:
        """The class with a label, if there is one."""
        if self._coarsest and label == self._coarsest.label:
            return self._coarsest
        for kind in self.kinds:
            if LABEL.fullmatch(label) and label[0] == LETTERS[kind]:
                return self.labelling(kind).labelled(label)
        return None

    def ranked(self, rank: int) -> StateClass:
        """The class at a place from 0 up to `count`."""
        for labelling in map(self.labelling, self.kinds):
            if rank < labelling.family.count:
                break
            rank -= labelling.family.count
        return labelling.described(labelling.family.unrank(rank))

    def find(self, colouring: Ints, kind: Kind) -> StateClass | None:
        """The class of a state, or None if it is out of scope or the search did not reach it."""
        code = self.labelling(kind).locate(colouring) if kind in self.kinds else None
        return None if code is None else self.labelling(kind).described(code)

    def classify(self, state: State) -> StateClass:
        """The class of a state, or an error that says why it is not among these."""
        if state.kind not in self.kinds:
            raise InputError(f'That state is of kind {state.kind}, so it is only in the catalogue with kind="all".')
        found = self.find(state.colouring, state.kind)
        if found is None:
            notes = self.search(state.kind).notes
            raise LimitError(" ".join(["That state exists, but the search did not reach its class.", *notes]))
        return found

    def label(self, state: State) -> str | None:
        """The label of a state's class, if the search settles it. The coarsest of each kind needs no search."""
        if not self.network.state_names:
            if np.array_equal(state.colouring, self.group.colouring):
                return "A1"
            if state.cluster_count == 1 and self._has_synchrony_apart:
                return "L1"
        search = self.search(state.kind)
        self.budget.pass_on_interrupt()
        found = self.find(state.colouring, state.kind)
        if found is None or (search.was_timed_out and search.budget.courtesy):
            return None
        return found.label

    @cached_property
    def lattice(self) -> Lattice:
        """The order among the classes."""
        symmetric = self._symmetric.placed
        if self.scope == "symmetry":
            return Lattice(None, symmetric, apart=False)
        whole = self._non_symmetric.placed
        apart = self._has_synchrony_apart and bool(whole.top.any())
        return Lattice(whole, symmetric if whole.notes else None, apart)

    def coarser(self, state: State) -> list[StateClass]:
        """The classes just above a state's."""
        return self._classes_of(self.lattice.coarser(self.classify(state)))

    def finer(self, state: State) -> list[StateClass]:
        """The classes just below a state's."""
        return self._classes_of(self.lattice.finer(self.classify(state)))

    @cached_property
    def _symmetric(self) -> SearchResult:
        return search_result(self.group, self.budget, non_symmetry=False)

    @cached_property
    def _non_symmetric(self) -> SearchResult:
        return search_result(self.group, self.budget, non_symmetry=True)

    @property
    def _has_synchrony_apart(self) -> bool:
        """Whether global synchrony is a state that symmetry does not give."""
        return self.scope == "all" and self.network.is_diffusive and self.group.orbit_count > 1

    def _classes_of(self, colourings: list[Ints]) -> list[StateClass]:
        only_symmetry = self.count <= self.labelling("symmetry").family.count + self.lattice.apart
        by_label: dict[str, StateClass] = {}
        for colouring in colourings:
            if only_symmetry and colouring.any():
                kind: Kind = "symmetry"  # which spares a group for each
            else:
                kind = kind_under(self.group.stabiliser(colouring), colouring)
            if found := self.find(colouring, kind):
                by_label.setdefault(found.label, found)
        return sorted(by_label.values(), key=lambda found: found.cluster_count)
