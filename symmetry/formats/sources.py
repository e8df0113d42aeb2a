"""From the name of a file or of a built-in network to what it holds."""

import difflib
import io
import os
import sys
from dataclasses import replace
from pathlib import Path

from ..base.errors import InputError
from ..base.protection import protect
from ..network.content import Edges, Matrix
from .archives.unpacking import Unpacked, read_bounded
from .builtin.names import BUILT_IN, built_in
from .parsing.failures import naming
from .parsing.request import Request
from .selection import selected

STANDARD_INPUT = "-"


def read_content(path: str, request: Request) -> Edges | Matrix:
    """Read a file, standard input or a built-in network. A file takes precedence over a built-in name."""
    data = file_bytes(path)
    with naming(source_name(path)):
        content = built_in(path) if data is None else _parsed(Unpacked(source_name(path), data, request))
        if content is not None:
            return selected(replace(content, rows=None) if data is None else content, request)
    raise InputError(_not_found(path))


def is_built_in(path: str) -> bool:
    """Say whether no file answers to the name."""
    return path != STANDARD_INPUT and (not os.path.exists(path) or os.path.isdir(path))


def source_name(path: str) -> str:
    """Return what notes and errors call a source."""
    return "standard input" if path == STANDARD_INPUT else Path(path).name or path


def file_bytes(path: str) -> bytes | None:
    """Return the content of a file or of standard input, or None if no such file exists."""
    if is_built_in(path):
        return None
    try:
        if path == STANDARD_INPUT:
            return read_bounded(getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode()))
        protect(path)
        with open(path, "rb") as file:
            return read_bounded(file)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def _parsed(file: Unpacked) -> Edges | Matrix:
    from .readers import read_file  # the reader of every format, which a built-in network does without

    return read_file(file)


def _not_found(path: str) -> str:
    if os.path.isdir(path):
        return f"{path} is a folder. Name the file in it that holds the network."
    close = difflib.get_close_matches(path.partition(":")[0].lower(), BUILT_IN, n=1, cutoff=0.7)
    hint = f"Did you mean {BUILT_IN[close[0]].usage}?" if close else "`clustersync networks` lists the built-in ones."
    return f"There is no file or built-in network called {path}. {hint}"
