"""Numbering sequences so that two get one number exactly when they are equal."""

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel


@kernel
def number_sequences(edges: Ints, items: Ints) -> Ints:
    """Number the runs of ``items``. Each prefix is a node of a trie, which an open hash table holds."""
    capacity = 2
    while capacity < 2 * len(items):
        capacity *= 2
    table = np.zeros(capacity, np.int32)
    prefixes, lasts = np.empty(len(items) + 1, np.int64), np.empty(len(items) + 1, np.int64)
    numbers = np.empty(len(edges) - 1, np.int64)
    used = 0
    for run in range(len(numbers)):
        prefix = 0
        for item in items[edges[run] : edges[run + 1]]:
            slot = ((prefix * 0x1E3779B97F4A7C15 + item) * 0x3F58476D1CE4E5B9 >> 31) & (capacity - 1)
            while table[slot] and (prefixes[table[slot]] != prefix or lasts[table[slot]] != item):
                slot = (slot + 1) & (capacity - 1)
            if not table[slot]:
                used += 1
                table[slot], prefixes[used], lasts[used] = used, prefix, item
            prefix = table[slot]
        numbers[run] = prefix
    return numbers
