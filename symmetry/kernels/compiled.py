"""The decorators that turn a function into a compiled kernel."""

import hashlib
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event

from ..base.budget import CLOCK

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, and keep the result on disk if any cache folder can be written."""
    return cast("Callable[P, R]", _stored(function, may_allocate=True))


def entry(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that only Python calls, and that neither makes nor returns an array.

    It need not count references, and so compiles in half the time of a `kernel`.
    """
    dispatcher = _stored(function, may_allocate=False)
    # Before reading its cache Numba loads all that it could ever compile, which takes longer than many a run. Code
    # that allocates nothing needs none of it. Should a later Numba be laid out otherwise, loading is only slower.
    with suppress(AttributeError):
        store = dispatcher._cache  # noqa: SLF001
        store.load_overload = partial(_load_if_readable, store._load_overload)  # noqa: SLF001
    return cast("Callable[P, R]", dispatcher)


def inner(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that only other kernels call, and that neither makes nor returns an array. They store it."""
    return cast("Callable[P, R]", numba.njit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)(function))


def _stored(function: Callable[..., Any], *, may_allocate: bool) -> Any:
    """Numba's dispatcher for a function, with a cache if there can be one.

    Numba notices a change only in the kernel's own file, though the code that it stores includes the kernels that
    are called. It names what it stores after the function, so that name is made to depend on every kernel's source.
    """
    function.__qualname__ += f"_{_sources_digest()}"
    dispatcher = numba.njit(nogil=True, _nrt=may_allocate, no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):
        dispatcher.enable_caching()
    return dispatcher


def _load_if_readable(load: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return load(*arguments)
    except OSError:
        return None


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
