"""The decorator that compiles this package's kernels."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, free of the interpreter lock, with division by zero giving infinity as in NumPy."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    with suppress(RuntimeError):  # Where no cache folder can be written, each run compiles afresh.
        dispatcher.enable_caching()
    return cast("F", dispatcher)
