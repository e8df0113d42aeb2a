"""The decorator that turns a function into a cached, compiled kernel."""

import hashlib
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import numba
from numba.core import event

from ..base.budget import CLOCK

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


class _CompilerTimer(event.Listener):  # type: ignore[misc]
    """Keeps the time that Numba spends on compiling, or on loading what it compiled, out of every time limit."""

    def __init__(self) -> None:
        self._starts: list[float] = []

    def on_start(self, _: object) -> None:
        self._starts.append(time.monotonic())

    def on_end(self, _: object) -> None:
        if self._starts:  # unless the listener was added in the middle of a compilation
            start = self._starts.pop()
            if not self._starts:
                CLOCK.leave_out(time.monotonic() - start)


event.register("numba:compiler_lock", _CompilerTimer())
