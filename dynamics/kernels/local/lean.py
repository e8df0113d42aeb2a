"""Decorators for kernels that allocate nothing, and whose records would cost more to manage than their work does."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from ..compiled import kernel

F = TypeVar("F", bound=Callable[..., Any])

# No counting of references to arrays, and a multiplication may be fused with an addition.
_LEAN = {"_nrt": False, "fastmath": {"contract"}}
_NOT_FOR_PYTHON = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def entry_kernel(function: F) -> F:
    """A kernel that Python calls. Its cache holds all the kernels beneath it."""
    compiled = kernel(function)
    cast("Any", compiled).targetoptions.update(_LEAN)
    return compiled


def lean_kernel(function: F) -> F:
    """A kernel that only other kernels may call."""
    return cast("F", numba.njit(**_LEAN, **_NOT_FOR_PYTHON)(function))


def inner_kernel(function: F) -> F:
    """A `lean_kernel` that is merged into its callers. It may be made from a kernel of the exact engine."""
    return cast("F", numba.njit(**_LEAN, **_NOT_FOR_PYTHON, forceinline=True)(getattr(function, "py_func", function)))
