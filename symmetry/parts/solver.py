"""Choosing, for each independent part, the method that gives its states."""

import heapq
import math
from dataclasses import replace

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.budget import Budget
from ..base.kinds import Kind
from ..classes.family import Family
from ..classes.placed import Placed
from ..classes.product import ProductClasses
from ..classes.set_partitions import SetPartitions
from ..groups.shapes import shape_of
from ..search.coarsening import MOST_NODES
from ..search.enumeration import Enumeration, invariant_covers
from .all_states import AllStates
from .block_classes import BlockCounts
from .block_lattice import BlockLattice
from .block_table import BlockTable, is_within_reach
from .blocks import OutOfReachError
from .pieces import Piece, pieces_of
from .quotients import Quotients
from .subnetwork import Subnetwork
from .trees import family_of, twins_family
from .upper_bound import upper_bound

_MOST_CLASSES = 200_000  # a part with more symmetry classes than this could not be listed in hours
_FEW_CLASSES = 300  # so the search of such parts stops once it has this many classes, shared among them
_MOST_NODES_FOR_A_FEW = 200  # and does not start on more, where each class takes long
_MOST_NODES_IN_A_SMALL_SEARCH = 12  # which is not held to the shorter limit on searches
_NODES_SET_APART = 300  # in turn, for coarse states, where a search did not finish
_COARSE_STATES = 10  # that are kept of those
# Labels depend on these three, so none may change.
_MOST_NODES_ALWAYS_SEARCHED = 5  # on so few, the formula saves no time
_MOST_CLASSES_IN_SEARCH_ORDER = 60_000  # about what a search lists in ten minutes
_MOST_CLASSES_FROM_SEARCH = 1500  # under a large group, only the search knows which partition it would show for a class


class Solver:
    """Finds states within a ``budget``, and counts those that follow by formula within the ``counting`` budget.

    With ``search_order``, a part that a search could list has its classes in the same order by any method.
    """

    def __init__(self, budget: Budget, counting: Budget, *, search_order: bool = False) -> None:
        self._budget = budget
        self._counting = counting
        self._search_order = search_order
        self._quotients = Quotients()
        self._set_partitions = SetPartitions(budget)
        self._twins: dict[int, Family] = {}
        self._pieces: dict[bytes, AllStates] = {}
        self._depth = 0  # of pieces within pieces

    def all_states(self, part: Subnetwork) -> AllStates:
        """Every state of a part, which may be a whole network."""
        top, note = upper_bound(part, self._budget, self._search_budget(part))
        placed = self.states_beneath(part, top, is_bound=True)
        synchrony: Kind | None = None
        if part.is_diffusive and top.any():
            synchrony = "balanced" if part.graph.colouring.any() else "laplacian"
        return AllStates(replace(placed, notes=(note,)) if note else placed, synchrony)

    def states_beneath(self, whole: Subnetwork, top: Ints, *, is_bound: bool = False) -> Placed:
        """The refinements of one state of ``whole``. If it ``is_bound``, it is known to be their `upper_bound`."""
        whole = whole.beneath(top)
        families: dict[object, Family] = {}
        orders: dict[object, Ints] = {}  # of a part's nodes in its family, where it is not their own
        unsolved: dict[object, tuple[Subnetwork, int]] = {}
        found: list[tuple[Ints, object]] = []  # each part's nodes, and a key that equal parts share
        for nodes, is_twins in whole.independent_parts():
            key = len(nodes) if is_twins else whole.key_of(nodes)
            found.append((nodes, key))
            if is_twins:
                families[key] = self._twins_family(len(nodes))
            elif key not in families and key not in unsolved:
                part = whole.on(nodes)
                tree = family_of(shape_of(part.group), lambda _: self._twins_family(2), self._counting)
                if part.has_only_symmetry_states:
                    families[key] = tree
                    orders[key] = part.group.layout
                else:
                    unsolved[key] = part, tree.count  # a lower bound, since a core has two classes or more
        solved, notes = self._solve(list(unsolved.values()), is_bound and not top.any())
        families |= {key: solved[part] for key, (part, _) in unsolved.items()}

        runs = [nodes[orders[key]] if key in orders else nodes for nodes, key in found]
        offsets = np.cumsum([0, *map(len, runs)])[:-1].tolist()
        layout = np.concatenate([*runs, np.flatnonzero(np.bincount(top)[top] == 1)])
        return Placed(ProductClasses(len(top), offsets, [families[key] for _, key in found]), layout, notes)

    def _search_budget(self, part: Subnetwork) -> Budget:
        """The small searches on which the formulas rest have as long as they do."""
        return self._budget if _is_small(part) else self._budget.searches

    def _twins_family(self, count: int) -> Family:
        if count not in self._twins:
            self._twins[count] = twins_family(count, self._counting)
        return self._twins[count]

    def _solve(
        self, parts: list[tuple[Subnetwork, int]], is_bound: bool
    ) -> tuple[dict[Subnetwork, Family], tuple[str, ...]]:
        """Solve parts that each have at least so many classes, with notes on what is missing.

        Whatever is likely to be quick comes first, so that a search that cannot finish takes no time from it.
        """
        solved: dict[Subnetwork, Family] = {}
        missed: dict[str, list[int]] = {}
        parts = sorted(parts, key=lambda entry: (entry[1], len(entry[0])))
        for is_small in (True, False):
            batch = {part: least for part, least in parts if _is_small(part) == is_small}
            by_formula = {part: self._by_formula(part, is_bound) for part in batch}
            vast = sum(least > _MOST_CLASSES and not by_formula[part] for part, least in batch.items())
            for part, least in batch.items():
                formula = by_formula[part]
                if formula and not self._needs_search(part, formula.count):
                    solved[part] = formula
                    continue
                most = math.inf if least <= _MOST_CLASSES else self._few_classes(part, vast)
                solved[part], reason = self._search(part, most)
                if reason and formula:
                    solved[part] = formula
                elif reason:
                    missed.setdefault(reason, []).append(len(part))
        return solved, tuple(_missed_note(sizes, reason) for reason, sizes in missed.items())

    def _few_classes(self, part: Subnetwork, vast: int) -> int:
        """How many classes to list of one of so many parts that have too many. Of a piece, only all would be of use."""
        return 0 if self._depth or len(part) > _MOST_NODES_FOR_A_FEW else _FEW_CLASSES // vast

    def _keeps_search_order(self, count: int) -> bool:
        return self._search_order and not self._depth and count <= _MOST_CLASSES_IN_SEARCH_ORDER

    def _needs_search(self, part: Subnetwork, count: int) -> bool:
        return self._keeps_search_order(count) and count <= _MOST_CLASSES_FROM_SEARCH and not part.conjugacy.is_listed

    def _by_formula(self, part: Subnetwork, is_bound: bool) -> Family | None:
        """The states of a part from those of its pieces, or None if it has none that help."""
        pieces = pieces_of(part) if len(part) > _MOST_NODES_ALWAYS_SEARCHED and self._budget.left else None
        if pieces is None or not is_within_reach(pieces):
            return None
        is_whole = len(pieces[0]) == len(part)
        if is_whole and (is_bound or not part.is_diffusive or not part.group.orbits.any()):
            return None  # a part of one piece gains only from an upper bound
        try:
            with self._budget.spending():
                states = [self._piece_states(piece, part) for piece in pieces]
                table = BlockTable(pieces, states, self._quotients, self._budget)
                counts = BlockCounts(table, self._set_partitions, self._budget)
                is_sorted = self._keeps_search_order(counts.classes[-1])
                return BlockLattice(counts, part.conjugacy.canonical if is_sorted else None)
        except OutOfReachError:
            pass
        return None

    def _piece_states(self, piece: Piece, part: Subnetwork) -> AllStates:
        if piece.key not in self._pieces:
            self._depth += 1
            try:
                self._pieces[piece.key] = self.all_states(piece.as_part(part.within_clusters))
            finally:
                self._depth -= 1
        states = self._pieces[piece.key]
        is_counted = states.count > 0 and not self._counting.stopped
        if states.placed.notes or not is_counted:
            raise OutOfReachError
        return states

    def _search(self, part: Subnetwork, most: float) -> tuple[Family, str | None]:
        """List at most so many classes, with the reason if that is not all."""
        budget = self._search_budget(part)
        found = Enumeration(part.conjugacy, part.within_clusters)
        if len(part) > MOST_NODES:
            return found.listed(), f"the search takes parts of at most {MOST_NODES:,} nodes"
        had_time = budget.left > 0
        if had_time:
            found.add(part.group.orbits)
        found.run(invariant_covers(part.couplings, part.conjugacy, budget), budget, most=most)
        if found.complete:
            return found.listed(), None
        if had_time and not budget.interrupted and not self._depth:
            for colouring in _coarse_states(part):
                found.add(colouring)
        return found.listed(), f"the search {budget.stopped}" if budget.stopped else "there are too many to list"


def _is_small(part: Subnetwork) -> bool:
    return len(part) <= _MOST_NODES_IN_A_SMALL_SEARCH


def _coarse_states(part: Subnetwork) -> list[Ints]:
    """The coarsest of the states that set one node apart. A search starts from the finest, and may not get so far."""
    nodes = partitions.leaders(part.group.orbits)
    fewest_targets = nodes[np.argsort(np.bincount(part.graph.arcs.indices, minlength=len(part))[nodes], kind="stable")]
    states = (
        part.couplings.refine(partitions.meet(part.top, (np.arange(len(part)) == node).astype(np.int64)))
        for node in fewest_targets[:_NODES_SET_APART]
    )
    return heapq.nsmallest(_COARSE_STATES, states, key=partitions.cell_count)


def _missed_note(sizes: list[int], reason: str) -> str:
    where = "a part of" if len(sizes) == 1 else f"{len(sizes)} parts of up to"
    return f"Not all states beyond symmetry were found in {where} {max(sizes):,} nodes: {reason}."
