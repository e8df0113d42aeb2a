"""A node's definition as arrays, at one value of each parameter."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Floats, Indices
from .scales import Scales, linear_rates, natural_units

# A jump below this share of the terms that make it up is the rounding of a quantity that is continuous.
CONTINUOUS = 1e-10


@dataclass(frozen=True, eq=False)
class Tables:
    """A piecewise-linear node. An affine map is stored as ``[A | c]``.

    Region r is where ``normal . x + offset > 0`` for the faces ``first_face[r]`` up to ``first_face[r + 1]``. These
    have unit normals and include every threshold. ``face_reset`` is a face's reset, or -1 for a switch, and the last
    of ``resets`` is the identity. ``output`` is the H of every layer, and ``inputs`` has that of each named input.
    """

    fields: Floats
    faces: Floats
    first_face: Indices
    face_reset: Indices
    resets: Floats
    output: Floats
    inputs: Mapping[str, Floats] = field(default_factory=dict)

    def scales(self, start: Floats | None) -> Scales:
        """The sizes and rates that the model's own numbers suggest."""
        outputs = np.array([self.output, *self.inputs.values()])
        units = natural_units(self.fields, self.faces, self.resets[:-1], outputs, start)
        return Scales(units, *linear_rates(self.in_units(units).fields[:, :, :-1]))

    def in_units(self, units: Floats) -> "Tables":
        """The same node in the variables ``x / units``."""
        columns = np.append(units, 1.0)
        factors = columns / units[:, None]
        faces = self.faces * columns
        faces /= np.linalg.norm(faces[:, :-1], axis=1, keepdims=True)
        return replace(
            self,
            fields=self.fields * factors,
            faces=faces,
            resets=self.resets * factors,
            output=self.output * factors[:, :-1],
            inputs={name: matrix * factors[:, :-1] for name, matrix in self.inputs.items()},
        )

    def jumps_at_a_reset(self, output: Floats) -> bool:
        """Whether some reset changes some row of ``output @ x``."""
        identity = self.resets[-1]
        for face, reset in zip(self.faces, self.face_reset, strict=True):
            change = output @ (self.resets[reset] - identity)
            terms = abs(output) @ (abs(self.resets[reset]) + identity)
            if not vanishes_on(face, change, terms.max(axis=1)):
                return True
        return False


def vanishes_on(face: Floats, form: Floats, sizes: Floats) -> bool:
    """Whether the affine map ``form``, whose rows have terms of about ``sizes``, is zero all over a face's plane."""
    remainder = form - np.outer(form[:, :-1] @ face[:-1], face)
    return bool((abs(remainder).max(axis=1) <= CONTINUOUS * sizes).all())
