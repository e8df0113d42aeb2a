"""A periodic orbit so unstable that its multipliers must be taken from segments of it."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.caching import cached_property
from ..engines.contract import Path
from ..system.blocks import TransverseBlock
from .eigenvalues import log_eigenvalues, log_eigenvalues_of_product
from .floquet import Spectrum
from .linearisation import NEAR_CIRCLE, Linearisation, Periodic
from .orbit import Orbit

# Up to this size a product keeps the multipliers near the unit circle to eight digits, without periodic QR.
LARGEST_PRODUCT = 1e8


@dataclass(frozen=True, eq=False, repr=False)
class SegmentedOrbit(Orbit):
    """An orbit with the ``segments`` that it was solved in. Its path drifts off by rounding, but they do not."""

    segments: tuple[Path, ...]

    @cached_property
    def linearisation(self) -> Linearisation:
        """Internal. The source of the multipliers."""
        return Segmented(self.path, self.segments)


class Segmented(Periodic):
    """The monodromy as a product, from each factor of which the direction of motion is split off."""

    def __init__(self, path: Path, segments: tuple[Path, ...]) -> None:
        super().__init__(path)
        self._segments = segments

    @property
    def trivial_multiplier(self) -> float:
        return math.prod(float(factor[0, 0]) for factor in self._turned)

    @cached_property
    def trivial_error(self) -> float:
        """How far the segments are from carrying each direction of motion to the next."""
        turns = (np.linalg.norm(factor[1:, 0]) / abs(factor[0, 0]) for factor in self._turned)
        return float(abs(self.trivial_multiplier - 1) + sum(turns))

    @cached_property
    def position_error(self) -> float:
        ends = (segment.end for segment in self._segments)
        starts = (segment.start for segment in [*self._segments[1:], self._segments[0]])
        gap = max(self.system.norm(end - start) for end, start in zip(ends, starts, strict=True))
        return gap / self.system.scale(self.path.start)

    @cached_property
    def parallel(self) -> Spectrum:
        factors = [factor[1:, 1:] for factor in self._turned]
        product = functools.reduce(lambda earlier, later: later @ earlier, factors)
        is_resolved = abs(product).max(initial=0) < LARGEST_PRODUCT
        logarithms = log_eigenvalues(product) if is_resolved else log_eigenvalues_of_product(factors, 0.0)
        if max([0, *(each.real for each in logarithms)]) < NEAR_CIRCLE + math.log1p(self.margin):
            return Periodic(self.path).parallel
        return Spectrum(logarithms, "unstable")

    @cached_property
    def resolved(self) -> Spectrum:
        return self.parallel

    def _monodromy_of(self, block: TransverseBlock, marks: Floats | None = None) -> tuple[Floats, float]:
        product, growth = self._segments[0].block_flow(block)
        for segment in self._segments[1:]:
            factor, more = segment.block_flow(block)
            product = factor @ product
            growth += more
        return self._own_variables(product, block), growth

    @cached_property
    def _turned(self) -> list[Floats]:
        """Each segment's tangent flow, between orthonormal bases that begin with the direction of motion."""
        parallel = self.system.parallel
        active = self.system.active(parallel).ravel()
        motions = (segment.motion[active] for segment in self._segments)
        bases = [np.linalg.qr(motion[:, None], mode="complete")[0] for motion in motions]
        return [
            last.T @ self._own_variables(segment.tangent_flow, parallel) @ first
            for segment, first, last in zip(self._segments, bases, [*bases[1:], bases[0]], strict=True)
        ]
