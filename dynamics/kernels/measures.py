"""Small measurements of a state, which Newton's method takes at every step."""

import numpy as np

from ..base.arrays import Floats, Indices
from .compiled import kernel
from .records import Pieces, Wiring


@kernel
def whole_field(pieces: Pieces, wiring: Wiring, state: Floats, regions: Indices) -> Floats:
    """The field of every node, coupling included, with each in a given region."""
    count, m = state.shape
    result = np.empty((count, m))
    for node in range(count):
        for a in range(m):
            total = pieces.fields[regions[node], a, m]
            for b in range(m):
                total += pieces.fields[regions[node], a, b] * state[node, b]
                for link in range(wiring.starts[node], wiring.starts[node + 1]):
                    layer = wiring.layers[link]
                    gain = wiring.strengths[layer] * pieces.outputs[wiring.types[node], layer, a, b]
                    total += gain * wiring.weights[link] * state[wiring.columns[link], b]
            result[node, a] = total
    return result


@kernel
def entry_shares(state: Floats, events: Floats, motion: Floats, comparable: float) -> Floats:
    """For each entry, ``comparable`` times its variable's share of the largest size, kept from a floor to 1.

    A variable's size is its largest in the state, at the events, and in the ``motion`` over the fastest time scale.
    """
    count, m = state.shape
    sizes = np.empty(m)
    largest = 1e-300
    for a in range(m):
        sizes[a] = 0.0
        for node in range(count):
            sizes[a] = max(sizes[a], abs(state[node, a]), abs(motion[node, a]))
        for event in range(len(events)):
            sizes[a] = max(sizes[a], abs(events[event, a]))
        largest = max(largest, sizes[a])
    result = np.empty(count * m)
    for entry in range(count * m):
        share = comparable * sizes[entry % m] / largest
        result[entry] = min(1.0, max(share, 1 / comparable**2))
    return result
