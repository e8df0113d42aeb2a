"""Resets that only wrap a phase, and so change nothing about the motion."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from .calculus import LinearForms
from .equations import Equations
from .probing import Probe


@dataclass(frozen=True, eq=False)
class Wraps:
    """Resets that each add a constant ``shift``, at thresholds that ``probe`` can work out."""

    probe: Probe
    shifts: Floats

    def apply(self, points: Floats) -> Floats:
        """Points of shape (..., m), each shifted as often as brings it within the thresholds."""
        for jump, shift in zip(self.probe.equations.jumps, self.shifts, strict=True):
            margins = self.probe.at([jump.threshold], points)
            gains = self.probe.at([jump.threshold], points + shift) - margins
            points = points + shift * np.ceil(np.maximum(-margins, 0) / gains)
        return points


def wraps_of(probe: Probe) -> Wraps | None:
    """A node's resets, if each shifts it back across a plane by a period of its own equations."""
    equations = probe.equations
    forms = LinearForms()
    changes = [new - old for jump in equations.jumps for new, old in zip(jump.target, equations.leaves, strict=True)]
    if not changes or not equations.has_planes or any(part.reads for change in changes for part in forms(change)):
        return None
    shifts = probe.at(changes, probe.centre).reshape(len(equations.jumps), -1)
    for jump, shift in zip(equations.jumps, shifts, strict=True):
        before, after = probe.at([jump.threshold], np.array([probe.centre, probe.centre + shift]))
        if not (after > before and probe.has_period(shift)):
            return None
    return Wraps(probe, shifts)


@functools.lru_cache(maxsize=64)
def unwrapped(equations: Equations) -> Equations:
    """The equations without their resets."""
    return replace(equations, jumps=())
