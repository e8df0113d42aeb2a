"""Numbering 64-bit words through an open hash table."""

import numpy as np
from numba.extending import register_jitable

from ..base.arrays import Ints
from .compiled import inner, kernel


@inner
def mixed(word: int) -> int:
    """Hash a word, so that a sum of hashes identifies a multiset. Products wrap round."""
    word = (word ^ (word >> 31) ^ 0x1E3779B97F4A7C15) * 0x3F58476D1CE4E5B9
    word = (word ^ (word >> 29 & 0x7FFFFFFFF)) * 0x14D049BB133111EB
    return word ^ (word >> 32 & 0xFFFFFFFF)


@register_jitable  # type: ignore[untyped-decorator]
def table_size(count: int) -> int:
    """A power of two that leaves a table with so many entries at least half empty. Python and kernels call it."""
    capacity = 2
    while capacity < 2 * count:
        capacity *= 2
    return capacity


@kernel
def number_words(words: Ints) -> Ints:
    """Number the distinct words in the order in which they first occur."""
    capacity = table_size(len(words))
    table = np.zeros(capacity, np.int32)  # one more than a word's number, or 0 in a free slot
    distinct = np.empty(len(words), np.int64)
    numbers = np.empty(len(words), np.int64)
    count = 0
    for place, word in enumerate(words):
        slot = (word * 0x1E3779B97F4A7C15 >> 32) & (capacity - 1)
        while table[slot] and distinct[table[slot] - 1] != word:
            slot = (slot + 1) & (capacity - 1)
        if not table[slot]:
            distinct[count] = word
            count += 1
            table[slot] = count
        numbers[place] = table[slot] - 1
    return numbers
