"""Disjoint sets, each named by its least member."""

import numpy as np

from ..base.arrays import Ints
from .compiled import kernel


@kernel
def find(parent: Ints, member: int) -> int:
    """Return the least member of a set."""
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member


@kernel
def unite(parent: Ints, first: int, second: int) -> None:
    """Make two sets one."""
    first = find(parent, first)
    second = find(parent, second)
    parent[max(first, second)] = min(first, second)


@kernel
def number_sets(parent: Ints) -> Ints:
    """Number the sets in the order of their least members."""
    colouring = np.empty(len(parent), np.int64)
    count = 0
    for member in range(len(parent)):
        if parent[member] == member:
            colouring[member] = count
            count += 1
        else:
            colouring[member] = colouring[parent[member]]
    return colouring


@kernel
def link_all(size: int, firsts: Ints, seconds: Ints) -> Ints:
    """Number the components of a graph given as pairs."""
    parent = np.arange(size)
    for k in range(len(firsts)):
        unite(parent, firsts[k], seconds[k])
    return number_sets(parent)
