"""Generators in the forms that other systems take. Only numbers are written, never a node's label."""

from typing import Any

from ..base.errors import LimitError
from .permutations import Permutations, cycles

MOST_DENSE_ENTRIES = 10**8  # SymPy keeps a Python integer for every point of every generator


def _from_one(generators: Permutations) -> list[list[tuple[int, ...]]]:
    return [cycles(moved + 1, images + 1) for moved, images in generators]


def to_gap(generators: Permutations) -> str:
    """A GAP expression such as ``Group([(1,2)(3,4)], ())``."""
    written = ("".join(map(str, generator)).replace(" ", "") for generator in _from_one(generators))
    return "Group([" + ",\n".join(written) + "], ())"


def to_sage(generators: Permutations, size: int) -> str:
    """A Sage expression such as ``PermutationGroup([[(1, 2), (3, 4)]], domain=range(1, 5))``."""
    written = ",\n".join(map(str, _from_one(generators)))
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
