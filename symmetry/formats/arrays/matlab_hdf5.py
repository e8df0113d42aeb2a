"""The variables of a MATLAB 7.3 file, which is HDF5 with every array transposed."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from ...base.errors import InputError
from ...base.limits import check_bytes, check_depth, check_size
from ..parsing.failures import damaged

_MOST_OBJECTS = 1_000_000  # cells may refer to one another, so a small file can unfold without end
_NUMERIC_CLASSES = ("double", "single", "logical", "int", "uint")


def read_hdf5_variables(data: bytes) -> dict[str, Any]:
    """Return the arrays under the names that the older versions give them, such as ``Problem.A``."""
    import h5py

    with damaged(".mat file"), h5py.File(io.BytesIO(data), "r") as file:
        return dict(_Walk(h5py, file).members(file, "", 1))


class _Walk:
    """One pass through a file, which counts the objects and the bytes that it unfolds."""

    def __init__(self, h5py: Any, file: Any) -> None:
        self._h5py = h5py
        self._file = file
        self._objects = 0
        self._bytes = 0

    def members(self, group: Any, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
        for key in group:
            if not key.startswith("#"):  # MATLAB's own store of what cells refer to
                yield from self._flatten(prefix + key, self._child(group, key), depth)

    def _child(self, group: Any, key: str) -> Any:
        if not isinstance(group.get(key, getlink=True), self._h5py.HardLink):
            raise InputError(f"The variable {key} is a link, which is not followed.")
        return group[key]

    def _flatten(self, name: str, item: Any, depth: int) -> Iterator[tuple[str, Any]]:
        check_depth(depth)
        self._objects += 1
        if self._objects > _MOST_OBJECTS:
            raise InputError(f"It holds more than the limit of {_MOST_OBJECTS:,} arrays.")
        kind = item.attrs.get("MATLAB_class", b"double")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        if "MATLAB_sparse" in item.attrs:
            yield name, self._sparse(item)
        elif isinstance(item, self._h5py.Group):
            yield from self.members(item, f"{name}.", depth + 1)
        elif item.attrs.get("MATLAB_empty"):  # its entries are its shape
            yield name, np.array([""]) if kind == "char" else np.zeros((0, 0))
        elif self._h5py.check_ref_dtype(item.dtype):
            yield from self._cells(name, item, depth)
        elif kind == "char":
            rows = np.atleast_2d(self._array(item).T).astype("<u2")
            yield name, np.array([row.tobytes().decode("utf-16-le") for row in rows], dtype=str)
        elif kind.startswith(_NUMERIC_CLASSES):
            yield name, self._array(item).T

    def _cells(self, name: str, item: Any, depth: int) -> Iterator[tuple[str, Any]]:
        references = enumerate(self._array(item).flat, 1)
        cells = [
            pair
            for number, reference in references
            for pair in self._flatten(f"{name}{{{number}}}", self._file[reference], depth + 1)
        ]
        if len(cells) == item.size and all(value.dtype.kind == "U" for _, value in cells):
            yield name, np.array(["".join(value.flat) for _, value in cells], dtype=str)
        else:
            yield from cells

    def _sparse(self, group: Any) -> Any:
        height = int(group.attrs["MATLAB_sparse"])
        check_size(height)
        starts = self._array(self._child(group, "jc")).ravel()
        shape = (height, len(starts) - 1)
        if "data" not in group:
            return sparse.csc_array(shape)
        values, rows = (self._array(self._child(group, key)).ravel() for key in ("data", "ir"))
        return sparse.csc_array((values, rows.astype(np.int64), starts.astype(np.int64)), shape)

    def _array(self, dataset: Any) -> Any:
        """The declared size is checked first, since HDF5 fills in whatever a file leaves out."""
        if dataset.external or dataset.is_virtual:
            raise InputError("It keeps an array in another file, which is not followed.")
        self._bytes += max(math.prod(dataset.shape), math.prod(dataset.chunks or ())) * dataset.dtype.itemsize
        check_bytes(self._bytes)
        values = np.asarray(dataset[()])
        return values["real"] + 1j * values["imag"] if values.dtype.names else values
