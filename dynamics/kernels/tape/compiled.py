"""Compiling the tape's kernels, which allocate nothing and so need not count references to their arrays."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import numba

from ..compiled import F, kernel


def entry(function: F) -> F:
    """A `kernel` that Python calls."""
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions["_nrt"] = False
    # Before reading its cache Numba loads all that it could ever compile, which takes longer than many a run. Code
    # that allocates nothing needs none of it. Should a later Numba be laid out otherwise, loading is only slower.
    with suppress(AttributeError):
        cache = dispatcher._cache  # noqa: SLF001
        cache.load_overload = _forgiving(cache._load_overload)  # noqa: SLF001
    return cast("F", dispatcher)


def _forgiving(load: Callable[..., Any]) -> Callable[..., Any]:
    """A cache that cannot be read is one that holds nothing."""

    def attempt(*arguments: Any) -> Any:
        with suppress(OSError):
            return load(*arguments)

    return attempt


def inner(function: F) -> F:
    """A kernel that only other kernels call. It is cached as part of them."""
    return _inner(function, is_inlined=False)


def inlined(function: F) -> F:
    """An `inner` kernel so short that a call would cost as much as its work."""
    return _inner(function, is_inlined=True)


def _inner(function: F, *, is_inlined: bool) -> F:
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": is_inlined}
    return cast("F", numba.njit(error_model="numpy", **options)(function))
