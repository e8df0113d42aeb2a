"""Numbering sequences so that two get one number exactly when they are equal."""

import numpy as np

from ..base.arrays import Ints
from .compiled import entry
from .hashing import mixed, table_size
from .records import Index


def number_sequences(edges: Ints, items: Ints) -> Ints:
    """Number the runs of ``items``. Each prefix is a node of a trie, which an open hash table holds."""
    table = np.zeros(table_size(len(items)), np.int32)
    prefixes = np.empty(len(items) + 1, np.int64)
    lasts = np.empty(len(items) + 1, np.int64)
    numbers = np.empty(len(edges) - 1, np.int64)
    _walk_trie(edges, items, table, prefixes, lasts, numbers)
    return numbers


@entry
def _walk_trie(edges: Ints, items: Ints, table: Index, prefixes: Ints, lasts: Ints, numbers: Ints) -> None:
    """Node k of the trie is node ``prefixes[k]`` followed by the item ``lasts[k]``. Node 0 is the empty sequence."""
    capacity = len(table)
    used = 0
    for run in range(len(numbers)):
        prefix = 0
        for place in range(edges[run], edges[run + 1]):
            item = items[place]
            slot = mixed((prefix << 32) + item) & (capacity - 1)
            while table[slot] and (prefixes[table[slot]] != prefix or lasts[table[slot]] != item):
                slot = (slot + 1) & (capacity - 1)
            if not table[slot]:
                used += 1
                table[slot] = used
                prefixes[used] = prefix
                lasts[used] = item
            prefix = table[slot]
        numbers[run] = prefix
