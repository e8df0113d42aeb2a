"""Symmetries of the network that carry one orbit to another, or to itself at a later time."""

import functools
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

import symmetry
from dynamics import Orbit
from dynamics.interface import Floats, Indices, alignments, same_rows, same_state
from symmetry.interface import cycles


@dataclass(frozen=True)
class PhaseShift:
    """A spatio-temporal symmetry: each node of a cycle repeats the one before it, ``fraction`` of a period later.

    ``permutation`` lists those cycles by node label. Its powers, combined with the symmetries that fix every cluster,
    are all the permutations that act as shifts. ``frequencies`` counts how many times each node is thereby made to
    repeat itself in one period. The orbit is a multirhythm if they differ. With no such symmetry the fraction is 0.
    """

    name: Literal["none", "anti-phase", "rotating wave", "multirhythm"]
    fraction: Fraction
    permutation: tuple[tuple[Hashable, ...], ...]
    frequencies: tuple[int, ...]

    def __repr__(self) -> str:
        return f"PhaseShift({self})"

    def __str__(self) -> str:
        if not self.fraction:
            return self.name
        written = "".join(f"({' '.join(map(str, cycle))})" for cycle in self.permutation)
        return f"{self.name} {written if len(written) <= 30 else written[:27] + '...'} by {self.fraction}"


def shift_text(shift: PhaseShift, pattern: str | None) -> str:
    """A phase shift as a table shows it. A pattern that no symmetry of the network gives is hidden."""
    if pattern is None:
        return str(shift)
    return f"{pattern}: {shift if shift.fraction else 'hidden'}"


def are_conjugate(
    state: "symmetry.ClusterState", orbit: Orbit, other_state: "symmetry.ClusterState", other: Orbit
) -> bool:
    """Whether a symmetry of the network and a shift in time make two orbits the same."""
    if state.cluster_count != other_state.cluster_count:
        return False
    states = map(other.state_at, alignments(orbit, other))
    return any(_carrying(state, orbit, other_state, rows) is not None for rows in states)


def phase_shift(state: "symmetry.ClusterState", orbit: Orbit) -> PhaseShift:
    """The symmetry of the network that acts on an orbit as its least shift in time."""
    for order in _orders(orbit):
        images = _carrying(state, orbit, state, orbit.state_at(orbit.path.duration / order))
        if images is not None:
            return _described(state, images, order)
    return PhaseShift("none", Fraction(0), (), (1,) * len(state.network))


def pattern_of(state: "symmetry.ClusterState", orbit: Orbit) -> "symmetry.Pattern | None":
    """The automorphism of the quotient that acts on an orbit as its least shift in time, hidden or not."""
    count = state.cluster_count
    for order in _orders(orbit):
        colours = same_rows(orbit, np.vstack([orbit.state, orbit.state_at(orbit.path.duration / order)]))
        if sorted(colours[count:].tolist()) == colours[:count].tolist() == list(range(count)):
            with suppress(symmetry.InputError):
                return symmetry.Pattern(state, np.argsort(colours[count:]))
    return None


def pattern_label(state: "symmetry.ClusterState", orbit: Orbit) -> str | None:
    """The label of an orbit's pattern, or None if it has none or the list of patterns does not reach it."""
    pattern = pattern_of(state, orbit)
    return None if pattern is None else pattern.label


def _orders(orbit: Orbit) -> list[int]:
    """Each n for which a shift by T/n may renumber the clusters, largest first."""
    period = orbit.path.duration
    times = (time for time in alignments(orbit, orbit) if 1e-6 * period < time < 0.6 * period)
    return sorted({round(period / time) for time in times}, reverse=True)


def _carrying(
    state: "symmetry.ClusterState", orbit: Orbit, target: "symmetry.ClusterState", rows: Floats
) -> Indices | None:
    """A symmetry that takes each node to one whose row in ``rows`` is its own first state."""
    if state == target and same_state(orbit, rows):
        return np.arange(len(state.colouring))
    colours = same_rows(orbit, np.vstack([orbit.state, rows]))
    mine = colours[: len(rows)][state.colouring]
    theirs = colours[len(rows) :][target.colouring]
    if np.array_equal(mine, theirs):
        return np.arange(len(mine))
    if not np.array_equal(np.bincount(mine), np.bincount(theirs)):
        return None
    return _mapping(state.network, mine.tobytes(), theirs.tobytes())


@functools.lru_cache(maxsize=256)
def _mapping(network: "symmetry.Network", colours: bytes, other_colours: bytes) -> Indices | None:
    """A search asks about the same few colourings again and again."""
    first, second = (np.frombuffer(each, dtype=np.int64) for each in (colours, other_colours))
    return symmetry.automorphisms(network).mapping(first, second)


def _described(state: "symmetry.ClusterState", images: Indices, order: int) -> PhaseShift:
    moves = np.empty(state.cluster_count, dtype=np.int64)
    moves[state.colouring] = state.colouring[images]
    repeats = np.full(len(moves), order)
    for cycle in cycles(np.arange(len(moves)), moves):
        repeats[list(cycle)] = order // len(cycle)
    labels = state.network.nodes
    return PhaseShift(
        "multirhythm" if repeats.max() > repeats.min() else "anti-phase" if order == 2 else "rotating wave",
        Fraction(1, order),
        tuple(tuple(labels[node] for node in cycle) for cycle in cycles(np.arange(len(images)), images)),
        tuple(repeats[state.colouring].tolist()),
    )
