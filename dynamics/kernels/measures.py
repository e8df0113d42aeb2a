"""Small measurements of a state, which Newton's method takes at every step."""

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import kernel


@kernel
def whole_field(
    fields: Floats,
    output: Floats,
    coupling: tuple[Indices, Indices, Floats, float, float],
    state: Floats,
    regions: Indices,
) -> Floats:
    """The field of every node, coupling included, with each in a given region."""
    starts, columns, weights, strength, _ = coupling
    count, m = state.shape
    result = np.empty((count, m))
    for node in range(count):
        for a in range(m):
            own, drive = fields[regions[node], a, m], 0.0
            for b in range(m):
                own += fields[regions[node], a, b] * state[node, b]
                for entry in range(starts[node], starts[node + 1]):
                    drive += weights[entry] * output[a, b] * state[columns[entry], b]
            result[node, a] = own + strength * drive
    return result


@kernel
def entry_units(
    state: Floats, events: Floats, velocity: Floats, rate: float, least: Floats, comparable: float
) -> Floats:
    """For each entry, ``comparable`` times its variable's share of the largest size, kept from ``least`` to 1."""
    count, m = state.shape
    sizes, largest = np.zeros(m), 0.0
    for a in range(m):
        for node in range(count):
            sizes[a] = max(sizes[a], abs(state[node, a]), abs(velocity[node, a]) / rate)
        for event in range(len(events)):
            sizes[a] = max(sizes[a], abs(events[event, a]))
        largest = max(largest, sizes[a])
    result = np.empty(count * m)
    for entry in range(count * m):
        result[entry] = min(1.0, max(comparable * sizes[entry % m] / (largest or 1.0), least[entry % m]))
    return result
