"""What the kernels of piecewise-linear nodes read. Each variable is measured in its own unit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Indices

# A record as a plain tuple. Numba tells its type in a third of the time, which counts in a run of one period.
Fields = tuple[Any, ...]


class Pieces(NamedTuple):
    """The regions of every type of node. An affine map is stored as ``[A | c]``.

    Type k has the regions ``first_region[k]`` up to ``first_region[k + 1]``. Region r is where ``normal . x + offset``
    is positive for the faces ``first_face[r]`` up to ``first_face[r + 1]``. These have unit normals and include every
    threshold. ``face_reset`` is a face's reset, or -1 for a switch, and the last of ``resets`` is the identity.
    ``outputs[k, l]`` is the matrix H by which a node of type k receives from layer l.
    """

    fields: Floats
    faces: Floats
    first_face: Indices
    face_reset: Indices
    resets: Floats
    first_region: Indices
    outputs: Floats


class Wiring(NamedTuple):
    """The matrices of a quotient or of a block, in compressed rows, with the layer of each entry.

    ``strengths`` has each layer's signed sigma, and ``types`` each row's type. ``rate`` bounds the Jacobian's norm.
    """

    starts: Indices
    columns: Indices
    weights: Floats
    layers: Indices
    strengths: Floats
    types: Indices
    rate: float


class Sparse(NamedTuple):
    """A Jacobian in compressed rows."""

    starts: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    values: Floats
