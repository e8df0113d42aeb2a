"""Generators in the forms that other systems take. Only numbers are written, never a node's label."""

from typing import Any

from ..arrays import Ints
from ..errors import LimitError
from .permutations import Permutations

MOST_DENSE_ENTRIES = 10**8  # SymPy keeps a Python integer for every point of every generator


def cycles(moved: Ints, images: Ints) -> list[tuple[int, ...]]:
    """The cycles of one permutation, on points that count from 1."""
    following = dict(zip((moved + 1).tolist(), (images + 1).tolist(), strict=True))
    found = []
    for first in sorted(following):
        if first in following:
            cycle = [first]
            while (image := following.pop(cycle[-1])) != first:
                cycle.append(image)
            found.append(tuple(cycle))
    return found


def to_gap(generators: Permutations) -> str:
    """A GAP expression such as ``Group([(1,2)(3,4)], ())``."""
    written = ("".join(str(cycle).replace(" ", "") for cycle in cycles(*generator)) for generator in generators)
    return "Group([" + ",\n".join(written) + "], ())"


def to_sage(generators: Permutations, size: int) -> str:
    """A Sage expression such as ``PermutationGroup([[(1, 2), (3, 4)]], domain=range(1, 5))``."""
    written = ",\n".join(str(cycles(*generator)) for generator in generators)
    return f"PermutationGroup([{written}], domain=list(range(1, {size + 1})))"


def to_sympy(generators: Permutations, size: int) -> Any:
    """A SymPy ``PermutationGroup``."""
    from sympy.combinatorics import Permutation, PermutationGroup

    if len(generators) * size > MOST_DENSE_ENTRIES:
        raise LimitError(
            f"SymPy would store {len(generators):,} generators on {size:,} points in full, and the limit is "
            f"{MOST_DENSE_ENTRIES:,} entries. Use to_gap() or to_sage(), which are sparse."
        )
    arrays = [generators.array(which, size).tolist() for which in range(len(generators))]
    return PermutationGroup([Permutation(array) for array in arrays or [list(range(size))]])
