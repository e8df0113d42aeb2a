"""Counting and ranking multisets of blocks, against a list of them."""

import math

import numpy as np
import pytest

from symmetry.base.budget import Budget
from symmetry.classes.multisets import Block, Multisets, encode, subtract


def every_multiset(blocks, stock):
    if not any(stock):
        yield []
    for place, block in enumerate(blocks):
        if min(left := subtract(stock, block.content)) >= 0:
            yield from ([block, *rest] for rest in every_multiset(blocks[place:], left))


@pytest.mark.parametrize("shape", [(7,), (3, 4), (4, 2), (2, 3, 3)])
def test_ranks_follow_the_order_of_the_listed_multisets(shape):
    tiers = np.random.default_rng(len(shape)).integers(0, 3, (2, *shape)).astype(object)
    multisets = Multisets(list(tiers), Budget(math.inf))
    places = [(tier, content) for tier in range(2) for content in np.ndindex(shape) if any(content)]
    blocks = [Block(tier, content, number) for tier, content in places for number in range(tiers[tier][content])]
    listed = sorted(map(encode, every_multiset(blocks, multisets.stock)))
    assert multisets.count == len(listed) > 5
    assert [multisets.unrank(rank) for rank in range(len(listed))] == listed
    assert [multisets.rank(multiset) for multiset in listed] == list(range(len(listed)))
