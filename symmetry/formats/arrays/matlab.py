"""MATLAB's .mat files. SciPy reads those up to version 7, once their structure is known to be sound."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...base.limits import MAX_BYTES, check_bytes, check_depth, check_size
from ...network.content import Edges, Matrix
from ..parsing.failures import damaged
from ..parsing.request import Request
from .matlab_hdf5 import read_hdf5_variables
from .matpower import read_saved_case
from .variables import read_variables

_HEADER_BYTES = 128
# Types of element.
_ARRAY = 14
_COMPRESSED = 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
# Classes of array. Those below _CHAR hold other arrays.
_CHAR = 4
_SPARSE = 5
_LAST_NUMERIC = 15
_COMPLEX = 0x800
_CHUNK = 2**14  # of packed bytes, which zlib unpacks to at most 17 MB


def read_mat(data: bytes, request: Request) -> Edges | Matrix:
    """Read a matrix from among the variables and the fields of structs, which are named like ``Problem.A``."""
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        return _read_network(read_hdf5_variables(data), request)
    with damaged(".mat file"), warnings.catch_warnings(action="ignore"):
        if 0 not in data[:4]:  # version 4 has a zero there, and no structure to check
            data = _checked(data)
        loaded = loadmat(io.BytesIO(data))
        variables = dict(pair for name, value in loaded.items() if name[:2] != "__" for pair in _flatten(name, value))
    return _read_network(variables, request)


def _read_network(variables: dict[str, Any], request: Request) -> Edges | Matrix:
    return read_saved_case(variables, request) or read_variables(variables, "a MATLAB file", request)


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not (sparse.issparse(value) or isinstance(value, np.ndarray)):
        return
    if value.dtype.names:
        for field in value.dtype.names if value.size == 1 else ():
            yield from _flatten(f"{name}.{field}", value[field].item())
    elif value.dtype != object:
        yield name, value
    elif all(isinstance(cell, np.ndarray) and cell.dtype.kind == "U" for cell in value.flat):
        yield name, np.array(["".join(cell.flat) for cell in value.flat], dtype=str)
    else:
        for number, cell in enumerate(value.T.flat, 1):
            yield from _flatten(f"{name}{{{number}}}", cell)


def _checked(data: bytes) -> bytes:
    """Return the file unpacked, within the limits. SciPy trusts the sizes, types and depth that it finds."""
    order = {b"IM": "<", b"MI": ">"}.get(data[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if order is None:
        raise ValueError("it has no MATLAB header")
    parts = [data[:_HEADER_BYTES]]
    room = MAX_BYTES
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        parts.append(_inflate(body, room) if kind == _COMPRESSED else struct.pack(f"{order}II", kind, len(body)) + body)
        room -= len(parts[-1])
        for _, array in _elements(memoryview(parts[-1]), order):
            _check_array(array, order, 1)
    return b"".join(parts)


def _inflate(packed: memoryview, room: int) -> bytes:
    inflater = zlib.decompressobj()
    pieces = []
    size = 0
    for start in range(0, len(packed), _CHUNK):
        pieces.append(inflater.decompress(packed[start : start + _CHUNK]))
        size += len(pieces[-1])
        check_bytes(MAX_BYTES - room + size)
    return b"".join(pieces)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    offset = 0
    while offset < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, offset)
        if kind >> 16:  # a small element, whose size shares a word with its type
            yield kind & 0xFFFF, data[offset + 4 : offset + 8][: kind >> 16]
            size = 0
        elif offset + 8 + size > len(data):
            raise ValueError("a variable runs past the end")
        else:
            yield kind, data[offset + 8 : offset + 8 + size]
        offset += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_array(data: memoryview, order: str, depth: int) -> None:
    check_depth(depth)
    elements = list(_elements(data, order))
    if not elements:
        return
    flags = struct.unpack_from(f"{order}I", elements[0][1])[0]
    category = flags & 0xFF
    holds_data = _CHAR <= category <= _LAST_NUMERIC
    if category <= _LAST_NUMERIC:
        shape = np.frombuffer(elements[1][1], dtype=f"{order}i4").tolist()
        if category == _SPARSE:
            check_size(max(shape))
        elif math.prod(shape) > len(data):
            raise ValueError("an array declares more entries than it holds")
        parts = 4 + 2 * (category == _SPARSE) + bool(flags & _COMPLEX)
        if len(shape) < 2 or len(elements[0][1]) != 8 or (holds_data and len(elements) < parts):
            raise ValueError("an array lacks a part")
    for kind, body in elements:
        if kind == _ARRAY and not holds_data:
            _check_array(body, order, depth + 1)
        elif kind not in _PLAIN_TYPES:
            raise ValueError(f"an element has the unknown type {kind}")
