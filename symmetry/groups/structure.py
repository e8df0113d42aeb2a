"""Readable names for the factors of a group."""

import math
import re
from collections import Counter
from contextlib import suppress
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from ..base.arrays import Ints
from ..base.bigint import short
from ..base.errors import LimitError
from . import gap
from .decomposition import Core
from .permutations import cycles
from .shapes import Product, Wreath

_LARGEST_ORDER_FOR_GAP = 10**5  # past this a description takes long, and says little to a reader
_MOST_NODES_FOR_GAP = 5000
_SECONDS_FOR_GAP = 20
_LONGEST_NAME = 60
_MOST_GENERATORS_TRIED = 8  # with their products in pairs, as rotations and reflections
_core_names: WeakKeyDictionary[Core, str] = WeakKeyDictionary()


def structure(shape: Wreath | Core) -> str:
    """Name a factor. A core that is not plainly cyclic, dihedral or symmetric is named by GAP, if that is there."""
    if isinstance(shape, Core):
        if shape not in _core_names:
            _core_names[shape] = _plain_name(shape) or _name_from_gap(shape) or f"group of order {short(shape.order)}"
        return _core_names[shape]
    if not shape.base.parts:
        return f"S{shape.copies}"
    if shape.size == 4:
        return "D4"  # S2 wr S2 on four nodes is the symmetry of a square
    base = _product_name(shape.base)
    return f"({base}) wr S{shape.copies}" if " " in base else f"{base} wr S{shape.copies}"


def _product_name(product: Product) -> str:
    counts = Counter(structure(part) for part in product.parts)
    if counts.total() == 1:
        return next(iter(counts))
    named = sorted((f"({name})" if " " in name else name, times) for name, times in counts.items())
    return " x ".join(name if times == 1 else f"{name}^{times}" for name, times in named)


def _plain_name(core: Core) -> str | None:
    if core.order == 2:
        return "S2"
    tried = min(len(core.generators), _MOST_GENERATORS_TRIED)
    generators = [core.generators.array(which, core.size) for which in range(tried)]
    candidates = generators + [first[second] for k, first in enumerate(generators) for second in generators[:k]]
    orders = [_order(element) for element in candidates]
    if core.order in orders:
        return f"C{core.order}"
    if core.order == 4:
        return "S2 x S2"
    commute = (np.array_equal(first[second], second[first]) for first, second in combinations(generators, 2))
    if core.order == 6 and not all(commute):
        return "S3"
    for rotation, order in zip(candidates, orders, strict=True):
        # A reflection squares to 1 and inverts the rotation, which no power of a rotation of order over 2 does.
        flips = (flip for flip, turns in zip(candidates, orders, strict=True) if turns == 2)
        inverts = (np.array_equal(rotation[flip[rotation]], flip) for flip in flips)
        if 2 * order == core.order and any(inverts):
            return f"D{order}"
    return None


def _order(element: Ints) -> int:
    return math.lcm(*map(len, cycles(np.arange(len(element)), element)))


def _name_from_gap(core: Core) -> str | None:
    if core.order <= _LARGEST_ORDER_FOR_GAP and core.size <= _MOST_NODES_FOR_GAP:
        with suppress(LimitError):
            name = gap.description(core.generators, core.size, _SECONDS_FOR_GAP)
            # GAP numbers a dihedral group by its order, and the paper by its polygon.
            name = re.sub(r"\bD(\d+)", lambda found: f"D{int(found[1]) // 2}", name)
            return name if len(name) <= _LONGEST_NAME else None
    return None
