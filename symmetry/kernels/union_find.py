"""Disjoint sets, each named by its least member."""

import numpy as np

from ..base.arrays import Ints
from .compiled import entry, inner


@inner
def find(parent: Ints, member: int) -> int:
    """Return the least member of a set."""
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member


@inner
def unite(parent: Ints, first: int, second: int) -> None:
    """Make two sets one."""
    first = find(parent, first)
    second = find(parent, second)
    if first < second:
        parent[second] = first
    else:
        parent[first] = second


@inner
def number_sets(parent: Ints) -> None:
    """Put the number of each member's set in place of its parent. Sets come in the order of their least members."""
    count = 0
    for member in range(len(parent)):
        if parent[member] == member:
            parent[member] = count
            count += 1
        else:
            parent[member] = parent[parent[member]]


def link_all(size: int, firsts: Ints, seconds: Ints) -> Ints:
    """Number the components of a graph given as pairs."""
    colouring = np.arange(size)
    _number_components(colouring, firsts, seconds)
    return colouring


@entry
def _number_components(parent: Ints, firsts: Ints, seconds: Ints) -> None:
    for k in range(len(firsts)):
        unite(parent, firsts[k], seconds[k])
    number_sets(parent)
