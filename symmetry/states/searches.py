"""The two searches behind a catalogue, each done once for a network."""

from dataclasses import dataclass

from ..base.budget import Budget
from ..base.caching import memory
from ..base.kinds import KINDS, Kind
from ..classes.placed import Placed
from ..groups.group import Group
from .labelling import Labelling
from .non_symmetry import all_states
from .symmetric import symmetric_states

# Counting by formula has a clock of its own, so that a search that uses up the time costs no exact count.
_LEAST_SECONDS_TO_COUNT = 10


@dataclass(frozen=True)
class SearchResult:
    """What one search found: a lattice, and the classes of each kind that it was for."""

    placed: Placed
    labellings: dict[Kind, Labelling]
    budget: Budget
    counting: Budget

    @property
    def notes(self) -> tuple[str, ...]:
        """What is missing. Ask for the counts first."""
        if self.counting.stopped:
            return *self.placed.notes, f"Some counts are only lower bounds: counting {self.counting.stopped}."
        return self.placed.notes

    @property
    def was_timed_out(self) -> bool:
        """Whether more time could have found more."""
        return bool(self.counting.stopped or (self.notes and (self.budget.stopped or self.budget.searches.stopped)))

    def reached_as_far_as(self, budget: Budget) -> bool:
        """Whether a new search with some budget would find no more."""
        own = self.budget
        given_up = own.interrupted or own.searches.interrupted or self.counting.interrupted or own.courtesy
        had_as_long = own.seconds >= budget.seconds and own.searches.seconds >= budget.searches.seconds
        return not self.was_timed_out or (had_as_long and not given_up)


def search_result(group: Group, budget: Budget, *, non_symmetry: bool) -> SearchResult:
    """Search for the symmetry states or for the others, unless an earlier search got as far as this one could."""
    store = memory(group.network)
    key = "search result", non_symmetry
    earlier: SearchResult | None = store.get(key)
    if earlier and (budget.courtesy or earlier.reached_as_far_as(budget)):
        return earlier
    counting = Budget(max(budget.seconds, _LEAST_SECONDS_TO_COUNT))
    if non_symmetry:
        states = all_states(group, budget, counting)
        placed = states.placed
        families = {kind: states.of_kind(kind) for kind in KINDS[1:]}
    else:
        placed = symmetric_states(group, budget.searches, counting)
        families = {"symmetry": placed.family}
    labellings = {kind: Labelling(group, kind, family, placed) for kind, family in families.items()}
    store[key] = found = SearchResult(placed, labellings, budget, counting)
    return found
