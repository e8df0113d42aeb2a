"""The two searches behind a catalogue, each done once for a network."""

from dataclasses import dataclass

from ..base.budget import Budget
from ..base.caching import memory
from ..base.kinds import Kind
from ..groups.group import Group
from .labelling import Shelf
from .non_symmetry import states_beyond
from .symmetric import Placed, symmetric_states

# Counting by formula has a clock of its own, so that a search that uses up the time costs no exact count.
_LEAST_SECONDS_TO_COUNT = 10


@dataclass(frozen=True)
class Survey:
    """What one search found: a lattice, and the classes of each kind that it was for."""

    placed: Placed
    shelves: dict[Kind, Shelf]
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
        return bool(self.counting.stopped or (self.notes and self.budget.stopped))


def survey(group: Group, budget: Budget, *, beyond_symmetry: bool) -> Survey:
    """Search for the symmetry states or for the others, unless an earlier search got as far as this one could."""
    store, key = memory(group.network), ("survey", beyond_symmetry)
    earlier: Survey | None = store.get(key)
    if earlier:
        given_up = earlier.budget.interrupted or earlier.counting.interrupted or earlier.budget.courtesy
        if budget.courtesy or not earlier.was_timed_out or (earlier.budget.seconds >= budget.seconds and not given_up):
            return earlier
    counting = Budget(max(budget.seconds, _LEAST_SECONDS_TO_COUNT))
    if beyond_symmetry:
        placed, families = states_beyond(group, budget, counting)
    else:
        placed = symmetric_states(group, budget, counting)
        families = {"symmetry": placed.family}
    shelves = {kind: Shelf(group, kind, family, placed) for kind, family in families.items()}
    store[key] = found = Survey(placed, shelves, budget, counting)
    return found
