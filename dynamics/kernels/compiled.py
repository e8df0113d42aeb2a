"""The decorators that compile this package's kernels.

Every kernel is free of the interpreter lock, divides by zero as NumPy does, and may fuse a multiplication with an
addition. Most of Numba's time in compiling goes on the wrappers by which Python calls a function, and on counting
references to arrays, so each kernel has only what it needs of those.
"""

import ast
import functools
import hashlib
import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.runtime import rtsys

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
# Parsing these alone takes a small share of the time that whole files would.
_RELATIVE_IMPORT = re.compile(rb"^from \.[.\w]* import (?:\([^)]*\)|.*)", re.MULTILINE)


def kernel(function: F) -> F:
    """A kernel that Python calls. It is compiled on first use, and its cache holds all the kernels beneath it."""
    return _stored(function, may_allocate=True)


def entry(function: F) -> F:
    """A `kernel` that allocates nothing, and so counts no references."""
    return _stored(function, may_allocate=False)


def inner(function: F) -> F:
    """A kernel that only other kernels call, and that allocates nothing."""
    return _not_for_python(function, _nrt=False, forceinline=False)


def inlined(function: F) -> F:
    """An `inner` kernel so short that a call would cost as much as its work."""
    return _not_for_python(function, _nrt=False, forceinline=True)


def allocating(function: F) -> F:
    """A kernel that makes or returns arrays, and so may lie beneath a `kernel` but not beneath an `entry`."""
    return _not_for_python(function, _nrt=True, forceinline=False)


def _not_for_python(function: F, **options: bool) -> F:
    return cast("F", numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)(function))


def _stored(function: F, *, may_allocate: bool) -> F:
    """Numba's dispatcher for a function, with a cache if there can be one.

    Numba checks its cache against the function's own file alone, though the compiled code holds every kernel that it
    calls. The cache's files are named after the function, so the name carries a digest of all those sources.
    """
    dispatcher = numba.njit(_nrt=may_allocate, **_OPTIONS)(function)
    name = function.__qualname__
    with suppress(RuntimeError, OSError):  # Where no cache can be kept, each run compiles afresh.
        function.__qualname__ = f"{name}-{_digest(Path(inspect.getfile(function)))}"
        dispatcher.enable_caching()
    function.__qualname__ = name
    # Before reading its cache Numba loads all that it could ever compile, which takes longer than many a run. Stored
    # code needs only the allocator. Should a later Numba be laid out otherwise, loading is only slower.
    with suppress(AttributeError):
        cache = dispatcher._cache  # noqa: SLF001
        cache.load_overload = functools.partial(_load, cache._load_overload, may_allocate)  # noqa: SLF001
    return cast("F", dispatcher)


def _load(load: Callable[..., Any], may_allocate: bool, signature: Any, context: Any) -> Any:
    """A cache that cannot be read is one that holds nothing."""
    if may_allocate:
        rtsys.initialize(context)
    with suppress(OSError):
        return load(signature, context)


@functools.cache
def _digest(source: Path) -> str:
    """A digest of a file and of every file of the package that it imports, directly or not."""
    text = source.read_bytes()
    digest = hashlib.sha256(text)
    imports = b"\n".join(_RELATIVE_IMPORT.findall(text))
    for statement in ast.parse(imports).body:
        assert isinstance(statement, ast.ImportFrom)
        for imported in _files_of(statement, source):
            digest.update(_digest(imported).encode())
    return digest.hexdigest()[:12]


def _files_of(statement: ast.ImportFrom, source: Path) -> list[Path]:
    target = source.parents[statement.level - 1].joinpath(*(statement.module or "").split("."))
    modules = [target, *(target / name.name for name in statement.names)]
    return [module.with_suffix(".py") for module in modules if module.with_suffix(".py").is_file()]
