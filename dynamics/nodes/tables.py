"""A node's definition as arrays, at one value of each parameter."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Indices
from ..base.errors import ModelError
from .expressions import Affine

# A jump below this share of the terms that make it up is the rounding of a quantity that is continuous.
CONTINUOUS = 1e-10


@dataclass(frozen=True, eq=False)
class Tables:
    """What the kernels read. An affine map is stored as ``[A | c]``.

    Region r is where ``normal . x + offset > 0`` for the faces ``first_face[r]`` up to ``first_face[r + 1]``. These
    have unit normals and include every threshold. ``face_reset`` is a face's reset, or -1 for a switch, and the last
    of ``resets`` is the identity.
    """

    fields: Floats
    faces: Floats
    first_face: Indices
    face_reset: Indices
    resets: Floats
    output: Floats

    @functools.cached_property
    def arrays(self) -> tuple[Floats, Floats, Indices, Indices, Floats, Floats]:
        return self.fields, self.faces, self.first_face, self.face_reset, self.resets, self.output

    @functools.cached_property
    def units(self) -> Floats:
        """Relative sizes of the variables, at most 1, in which the entries of the matrices are most alike."""
        from scipy.linalg.lapack import dgebal

        units: Floats = dgebal(abs(self.fields[:, :, :-1]).max(axis=0), scale=1, permute=0)[3]
        return units / float(units.max())

    @functools.cached_property
    def norms(self) -> tuple[float, float]:
        """Bounds on the norms of the regions' matrices and of H, in those units."""
        matrices, output, units = abs(self.fields[:, :, :-1]), abs(self.output), self.units
        return float((matrices @ units / units).max()) or 1.0, float((output @ units / units).max())

    @functools.cached_property
    def scale(self) -> float:
        """A typical size of the state, judged from the model's constants."""
        sizes = abs(self.faces[:, -1]), abs(self.resets[:, :, -1]), abs(self.fields[:, :, -1]) / self.norms[0]
        return float(max(size.max(initial=0) for size in sizes)) or 1.0

    @functools.cached_property
    def output_jumps(self) -> bool:
        """Whether some reset changes ``H x``."""
        m = len(self.output)
        for face, reset in zip(self.faces, self.face_reset, strict=True):
            change = self.output @ (self.resets[reset] - np.eye(m, m + 1))
            if not vanishes_on(face, change, float(abs(self.output).max() * abs(self.resets[reset]).max())):
                return True
        return False


def vanishes_on(face: Floats, form: Floats, size: float) -> bool:
    """Whether the affine map ``form``, made of terms of about ``size``, is zero all over the plane of ``face``."""
    return bool(abs(form - np.outer(form[:, :-1] @ face[:-1], face)).max() <= CONTINUOUS * size)


@dataclass(frozen=True, eq=False)
class Forms:
    """A node's definition once parsed: for each region its field and faces, and each reset's threshold and map."""

    fields: Sequence[Sequence[Affine]]
    faces: Sequence[Sequence[Affine]]
    thresholds: Sequence[Affine]
    resets: Sequence[Sequence[Affine]]
    output: Sequence[Affine]

    def evaluate(self, values: Mapping[str, float]) -> Tables:
        """Put in the parameters' values."""
        m = len(self.output)
        faces = _numbers([face for own in self.faces for face in (*own, *self.thresholds)], values, m)
        lengths = np.linalg.norm(faces[:, :-1], axis=1, keepdims=True)
        output = _numbers(self.output, values, m)
        if not lengths.all():
            raise ModelError("At these parameter values a condition involves no variable, so it defines no plane.")
        if output[:, -1].any():
            raise ModelError("The output H x must be linear in the variables, with no constant term.")
        face_reset = [kind for own in self.faces for kind in (*[-1] * len(own), *range(len(self.thresholds)))]
        resets = _numbers([row for reset in self.resets for row in reset], values, m)
        return Tables(
            fields=_numbers([row for field in self.fields for row in field], values, m).reshape(-1, m, m + 1),
            faces=faces / lengths,
            first_face=np.cumsum([0, *(len(own) + len(self.thresholds) for own in self.faces)], dtype=np.int64),
            face_reset=np.array(face_reset, dtype=np.int64),
            resets=np.vstack([resets, np.eye(m, m + 1)]).reshape(-1, m, m + 1),
            output=output[:, :-1].copy(),
        )


def _numbers(forms: Sequence[Affine], values: Mapping[str, float], m: int) -> Floats:
    rows = np.zeros((len(forms), m + 1))
    try:
        for row, form in zip(rows, forms, strict=True):
            for index, coefficient in form.items():
                row[index] = coefficient(values)
        if not np.isfinite(rows).all():
            raise OverflowError("a result is not finite")
    except (ArithmeticError, ValueError, TypeError, RecursionError) as error:
        given = ", ".join(f"{name} = {value:g}" for name, value in values.items())
        raise ModelError(
            f"The model's entries cannot be worked out{' at ' if given else ''}{given}: {error}."
        ) from None
    return rows
