"""NumPy's .npy and .npz files, and the .npz of ``scipy.sparse.save_npz``. Pickles are never loaded."""

import io
import math
import zipfile
from typing import Any

import numpy as np
from scipy import sparse

from ...base.errors import InputError
from ...base.limits import check_size
from ...network.content import Edges, Matrix
from ..archives.unpacking import read_bounded
from ..parsing.failures import check_count, damaged
from ..parsing.request import Request
from .variables import read_variables

MAGIC = b"\x93NUMPY"


def read_npy(data: bytes, request: Request) -> Edges | Matrix:
    """Read one array."""
    array = _array(data)
    if array is None:
        raise InputError(
            "It holds pickled objects, which are never loaded. Save numbers, or use scipy.sparse.save_npz."
        )
    return read_variables({"array": array}, "a NumPy array", request)


def read_npz(data: bytes, request: Request) -> Edges | Matrix:
    """Read a sparse matrix, or one of several dense arrays."""
    with damaged(".npz file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name.removesuffix(".npy"): _array(read_bounded(archive.open(name))) for name in archive.namelist()}
        arrays = {name: array for name, array in members.items() if array is not None}
        if {"format", "shape", "data"} <= arrays.keys():
            check_size(int(arrays["shape"].max()))
            names = {name: array for name, array in arrays.items() if array.dtype.kind == "U" and name != "format"}
            arrays = {"sparse": sparse.load_npz(io.BytesIO(data)), **names}
    if members and not arrays:
        raise InputError("It holds only pickled objects, which are never loaded.")
    return read_variables(arrays, "a .npz file", request)


def _array(data: bytes) -> Any:
    """Return the array, or None if it is a pickle. Its declared size is checked before any memory is set aside."""
    stream = io.BytesIO(data)
    with damaged("array"):
        version = np.lib.format.read_magic(stream)
        read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            return None
        declared = math.prod(shape) * max(dtype.itemsize, 1)
        check_count(declared, min(declared, len(data) - stream.tell()), "byte")
        return np.load(io.BytesIO(data), allow_pickle=False)
