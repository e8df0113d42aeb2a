"""Compiling the tape's kernels, which allocate nothing and so need not count references to their arrays."""

from typing import Any, cast

import numba

from ..compiled import F, kernel


def entry(function: F) -> F:
    """A `kernel` that Python calls."""
    dispatcher: Any = kernel(function)
    dispatcher.targetoptions["_nrt"] = False
    return cast("F", dispatcher)


def inner(function: F) -> F:
    """A kernel that only other kernels call. It is cached as part of them."""
    return _inner(function, is_inlined=False)


def inlined(function: F) -> F:
    """An `inner` kernel so short that a call would cost as much as its work."""
    return _inner(function, is_inlined=True)


def _inner(function: F, *, is_inlined: bool) -> F:
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": is_inlined}
    return cast("F", numba.njit(error_model="numpy", **options)(function))
