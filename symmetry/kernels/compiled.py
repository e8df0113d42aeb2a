"""The decorator that turns a function into a cached, compiled kernel."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import numba

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, and keep the result on disk if any cache folder can be written.

    Numba notices a change only in the kernel's own file, though the code that it stores includes the kernels that
    are called. It names what it stores after the function, so that name is made to depend on every kernel's source.
    """
    function.__qualname__ += f"_{_sources_digest()}"
    try:
        return cast("Callable[P, R]", numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:
        return cast("Callable[P, R]", numba.njit(nogil=True)(function))


@cache
def _sources_digest() -> str:
    """A digest of the content of this folder, in which every kernel of the package must lie."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
