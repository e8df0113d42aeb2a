"""The arrays that this package passes around, with the gate that users' numbers come through."""

import functools
import reprlib
import sys
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .errors import ModelError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Progress = Callable[[str, int, int | None], None]
Array = TypeVar("Array", bound=NDArray[Any])


def finite_array(values: Any, what: str, shape: tuple[int, ...] | None = None) -> Floats:
    """A fresh array of real, finite numbers. ``what`` names it in the error."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iuf":
            raise TypeError
    except (TypeError, ValueError):
        raise ModelError(f"{what} must hold real numbers, in rows of equal length.") from None
    if shape is not None and given.shape != shape:
        raise ModelError(f"{what} must have shape {shape}, but it has shape {given.shape}.")
    if not np.isfinite(given).all():
        raise ModelError(f"{what} must be finite, but it holds NaN or infinity.")
    return np.array(given, dtype=np.float64, order="C")


def finite_number(value: Any, what: str, *, positive: bool = False) -> float:
    """A real, finite number. ``what`` names it in the error."""
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise ModelError(f"{what} is too large: the largest number is about {sys.float_info.max:.1e}.")
    is_real = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    if not is_real or not np.isfinite(float(value)) or (positive and value <= 0):
        kind = "finite, positive" if positive else "finite"
        raise ModelError(f"{what} must be a {kind} number, not {reprlib.repr(value)}.")
    return float(value)


def point_text(variables: Sequence[str], point: Floats) -> str:
    """A node's state as an error gives it."""
    return ", ".join(f"{name} = {value + 0:.6g}" for name, value in zip(variables, point, strict=True))


def read_only(array: Array) -> Array:
    """Lock an array that is kept and handed out, so that no caller can change what the next one gets."""
    array.flags.writeable = False
    return array


@functools.lru_cache(maxsize=32)
def identity(size: int) -> Floats:
    """The identity matrix, which is shared and so locked."""
    return read_only(np.eye(size))


def equal_rows(rows: Floats, tolerance: float) -> Indices:
    """Colour the rows so that those within ``tolerance`` in every column match, numbering by first appearance.

    >>> equal_rows(np.array([[2.0, 0.0], [1.0, 0.0], [2.0, 1e-9]]), 1e-6).tolist()
    [0, 1, 0]
    """
    colours = np.zeros(len(rows), dtype=np.int64)
    for column in rows.reshape(len(rows), -1).T:
        order = np.lexsort((column, colours))
        ranked = colours[order]
        values = column[order]
        differs = (ranked[1:] != ranked[:-1]) | (values[1:] - values[:-1] > tolerance)
        colours[order[1:]] = np.cumsum(differs)
        if colours[order[-1]] == len(rows) - 1:
            return np.arange(len(rows))
    first = np.unique(colours, return_index=True)[1]
    return np.argsort(np.argsort(first))[colours]
