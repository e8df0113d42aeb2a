"""Keeping results for as long as the object that they belong to, where no caller can change them."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


def memory(owner: object) -> dict[Hashable, Any]:
    """An object's own store of results. A network's is not pickled or copied with it."""
    store: dict[Hashable, Any] = vars(owner).setdefault("_memory", {})
    return store


def remembered(owner: object, key: Hashable, compute: Callable[[], T]) -> T:
    """Return the result that ``owner`` keeps under ``key``, computing it the first time."""
    store = memory(owner)
    if key not in store:
        store[key] = compute()
    result: T = store[key]
    return result


def prefilled(owner: T, **values: object) -> T:
    """Fill in those cached properties of an object that the caller has at hand, and return the object."""
    vars(owner).update(values)
    return owner


def read_only(array: T) -> T:
    """Forbid writing to a NumPy array or a SciPy CSR array, and return it."""
    parts: list[Any] = [array]
    if hasattr(array, "indptr"):
        matrix: Any = array
        matrix.sum_duplicates()  # records that the form is canonical, so that SciPy never tries to sort in place
        parts = [matrix.data, matrix.indices, matrix.indptr]
    for part in parts:
        part.flags.writeable = False
    return array
