"""What a search for orbits takes in, be it at one value or in a scan: its states, its patterns and its effort."""

import itertools
import math
import sys
from numbers import Integral, Real

import symmetry
from dynamics import SizeError
from dynamics.interface import LARGEST_QUOTIENT, Progress, Twist

from ..base.errors import UsageError

# The most patterns of one state that are sought at the usual effort.
MOST_PATTERNS = 24

USE_SWEEP = "Where the motion is not periodic, or the network is large, use sweep, which needs no orbit."


def checked_effort(effort: float) -> float:
    if not isinstance(effort, Real) or not 0 < effort <= 1000:
        raise UsageError(f"The effort must be above 0 and at most 1000, not {effort!r}.")
    return float(effort)


def checked_limit(limit: int) -> int:
    """A limit on the number of states, in the form that ``islice`` takes."""
    if not isinstance(limit, Integral) or limit < 1:
        raise UsageError(f"The limit on states must be a whole number from 1 up, not {limit!r}.")
    return min(int(limit), sys.maxsize)


def chosen_states(
    network: "symmetry.Network", dimension: int, limit: int, time_limit: float, progress: Progress | None
) -> tuple[list["symmetry.ClusterState"], list[str]]:
    """The first states of the catalogue that are small enough to search, with notes on any that are left out."""
    limit = checked_limit(limit)
    catalogue = symmetry.catalogue(network, time_limit=time_limit, progress=progress)
    listed = iter(catalogue)
    first = list(itertools.islice(listed, limit))
    catalogue.pass_on_interrupt()
    states = [state for state in first if state.cluster_count * dimension <= LARGEST_QUOTIENT]
    notes = [] if catalogue.complete else ["The search for the catalogue was cut short, so it may lack states."]
    if next(listed, None) is not None:
        notes.append(f"Only the first {limit} states of the catalogue were taken. Raise the limit, or name a state.")
    if len(states) < len(first):
        notes.append(f"{len(first) - len(states)} states were left out for having over {LARGEST_QUOTIENT} variables.")
    if not states:
        raise SizeError(f"No state is small enough to search. {' '.join(notes)} {USE_SWEEP}")
    return states, notes


def chosen_twists(
    state: "symmetry.ClusterState", effort: float, time_limit: float
) -> tuple[tuple[Twist, ...], list[str]]:
    """The first patterns of a state that can have an isolated orbit, with a note if any is left out."""
    most = math.ceil(effort * MOST_PATTERNS)
    note = f"Only some of the patterns of {state_name(state)} were sought. More effort seeks more."
    try:
        first = list(itertools.islice(symmetry.patterns(state, time_limit=time_limit), most + 1))
    except symmetry.LimitError:
        return (), [note]
    twists = tuple(twist_of(pattern) for pattern in first[:most] if pattern.can_be_isolated)
    return twists, [note] if len(first) > most else []


def twist_of(pattern: "symmetry.Pattern") -> Twist:
    return Twist(pattern.permutation, pattern.order)


def state_name(state: "symmetry.ClusterState") -> str:
    """A short name for a state in a sentence."""
    label = state.label
    return label if label and len(label) < 20 else f"a state of {state.cluster_count:,} clusters"
