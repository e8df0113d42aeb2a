"""Checking a synchronous branch against the master stability function, which needs no steps and so skips none."""

import itertools
from contextlib import suppress

import numpy as np

from ..base.arrays import Complexes
from ..base.errors import DynamicsError
from ..continuation.curve import Curve, Guess
from ..continuation.points import ParametrisedSystem
from ..system.cluster_system import is_strength
from .function import master_stability

# The check may take about this many multiplications, for a number of values of sigma between these two.
WORK, FEWEST_VALUES, MOST_VALUES = 1e8, 100, 2000
# A value counts against the branch if its log multiplier is this far from zero.
CLEAR = 1e-5


def is_checkable(systems: ParametrisedSystem, seed: Guess) -> bool:
    """Whether a branch is one cycle of a lone node throughout, with only its transverse blocks changing."""
    system = systems.system
    is_synchrony = system.shape[0] == 1 and len(system.layers) == 1 and not any(system.parallel.links.norms)
    return is_synchrony and bool(systems.blocks) and is_strength(systems.name) and seed.period is not None


def disagreements(systems: ParametrisedSystem, seed: Guess, curve: Curve) -> list[float] | None:
    """A value of sigma in each stretch on which a branch has the wrong verdict, or None if that cannot be checked."""
    if not is_checkable(systems, seed):
        return None
    with suppress(DynamicsError):
        orbit = seed.polished(systems)
        if not orbit.stable:
            return None
        eigenvalues = _eigenvalues(systems)
        count = int(np.clip(WORK / (orbit.path.work * seed.state.size * len(eigenvalues)), FEWEST_VALUES, MOST_VALUES))
        sigmas = systems.low + systems.span * (np.arange(count) + 0.5) / count
        exponents = master_stability(orbit, np.outer(sigmas, eigenvalues), coupling=systems.system.layers[0].coupling)
        growths = exponents.max(axis=1) * orbit.path.duration
        is_listed = np.zeros(count, dtype=bool)
        for low, high in curve.stable_intervals():
            is_listed |= (low <= sigmas) & (sigmas <= high)
        is_wrong = np.where(is_listed, growths > CLEAR, growths < -CLEAR)
        runs = [list(run) for wrong, run in itertools.groupby(range(count), is_wrong.__getitem__) if wrong]
        return [float(sigmas[run[len(run) // 2]]) for run in runs]
    return None


def _eigenvalues(systems: ParametrisedSystem) -> Complexes:
    """The transverse eigenvalues, with one of each conjugate pair."""
    parts = (part for block in systems.blocks for part in block.parts)
    eigenvalues = np.concatenate([np.linalg.eigvals(part.links.dense[0]) for part in parts]).astype(complex)
    return np.unique(eigenvalues[eigenvalues.imag >= 0])
