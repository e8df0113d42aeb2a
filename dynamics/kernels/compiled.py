"""The decorator that compiles this package's kernels."""

import ast
import functools
import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, free of the interpreter lock, with division by zero giving infinity as in NumPy.

    Numba checks its cache against the function's own file alone, though the compiled code holds every kernel that it
    calls. The cache's files are named after the function, so the name carries a digest of all those sources.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    name = function.__qualname__
    with suppress(RuntimeError, OSError):  # Where no cache can be kept, each run compiles afresh.
        function.__qualname__ = f"{name}-{_digest(Path(inspect.getfile(function)))}"
        dispatcher.enable_caching()
    function.__qualname__ = name
    return cast("F", dispatcher)


@functools.cache
def _digest(source: Path) -> str:
    """A digest of a file and of every file of the package that it imports, directly or not."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    for statement in ast.parse(text).body:
        if isinstance(statement, ast.ImportFrom) and statement.level:
            for imported in _files_of(statement, source):
                digest.update(_digest(imported).encode())
    return digest.hexdigest()[:12]


def _files_of(statement: ast.ImportFrom, source: Path) -> list[Path]:
    target = source.parents[statement.level - 1].joinpath(*(statement.module or "").split("."))
    modules = [target, *(target / name.name for name in statement.names)]
    return [module.with_suffix(".py") for module in modules if module.with_suffix(".py").is_file()]
