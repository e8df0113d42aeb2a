"""The master stability function of an equilibrium or a cycle, which is exact to rounding."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.cores import usable_cores
from ..engines.choice import engine_for
from ..engines.itinerary import Itinerary
from ..kernels.batched import LANES, Segments, log_radii
from ..solutions.orbit import Orbit
from ..system.blocks import Bundle
from ..system.layers import Coupling
from .contract import ONE, MasterFunction, real_block, unit_system
from .intervals import COARSE, FINE, StableSet, negative_intervals, search_grid

# A logarithm of a multiplier is zero if it is within this, plus ten times the error of the trivial multiplier.
NOISE = 1e-11
# The function is asked for at most this many values at a time during a search, which bounds the memory.
VALUES_PER_CALL = 50_000
# Multiplications that one call of the batched kernel may take, so that threads share work and Ctrl-C is heard.
WORK_PER_CALL = 2e7
# An engine carries the monodromies of this many couplings along one run.
BLOCKS_PER_RUN = 128


class OfOrbit(MasterFunction):
    """What the three kinds of orbit share."""

    orbit: Orbit
    fineness = COARSE

    def __init__(self, orbit: Orbit, coupling: Coupling) -> None:
        super().__init__(unit_system(orbit.system), coupling)
        self.orbit = orbit

    @property
    def noise(self) -> float:
        """A value within this of zero may be zero."""
        return (NOISE + 10 * self.orbit.trivial_error) / (self.orbit.period or 1 / self.rate)

    def is_negative_at_zero(self) -> bool:
        return bool(self(0 * ONE)[0][0] < -self.noise)

    def stable_set(self, low: float, high: float, eigenvalues: Complexes = ONE) -> StableSet:
        def rate(x: Floats) -> Floats:
            parts = np.array_split(x, min(len(x), math.ceil(len(x) * len(eigenvalues) / VALUES_PER_CALL)))
            return np.concatenate([self.worst(part, eigenvalues)[0] for part in parts])

        grid = search_grid(low, high, self.natural_beta / abs(eigenvalues).max(), self.fineness)
        return StableSet.exact(negative_intervals(rate, grid, noise=self.noise))


class InClosedForm(OfOrbit):
    """A value costs next to nothing, however stiff. The limit is where fast directions drown slow ones in rounding."""

    stiffest = 1e9
    stiffest_sought = 1e7
    most_values = math.inf
    fineness = FINE


class OfEquilibrium(InClosedForm):
    """The largest real part of an eigenvalue of the Jacobian, which is affine in beta."""

    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        engine = engine_for(self.system)
        own = engine.jacobian(self.orbit.state, real_block(0))
        # A probe as strong as the node's own rates is not lost in their rounding.
        probe = self.rate / (self.gain or self.rate)
        coupled = (engine.jacobian(self.orbit.state, real_block(probe)) - own) / probe
        parts = np.array_split(entries, math.ceil(len(entries) / VALUES_PER_CALL))
        values = [np.linalg.eigvals(own + part[:, None, None] * coupled).real.max(axis=1) for part in parts]
        return np.concatenate(values), np.zeros(len(entries))


class OfPiecewiseCycle(InClosedForm):
    """The monodromy is a product of matrix exponentials and saltation matrices (the paper's section II A)."""

    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        """Sort the couplings by size, so that each batch needs like scaling, and share the batches among threads."""
        segments = self._segments()
        order = np.argsort(abs(entries), kind="stable")
        batches = entries[np.pad(order, (0, -len(order) % LANES), mode="edge")].reshape(-1, LANES)
        betas = np.stack([batches.real, batches.imag], axis=1)
        rate, (gain,) = self.orbit.system.population.norms
        rates = rate + gain * abs(batches[:, -1])
        products_per_batch = 20 * len(segments.spans) + 50
        stride = max(1, int(WORK_PER_CALL / (LANES * len(segments.output) ** 3 * products_per_batch)))
        shares = [slice(first, first + stride) for first in range(0, len(batches), stride)]

        def run(share: slice) -> Floats:
            return log_radii(segments, rates[share], betas[share])

        if len(shares) == 1:
            logarithms = run(shares[0])
        else:
            with ThreadPoolExecutor(usable_cores()) as threads:
                logarithms = np.concatenate(list(threads.map(run, shares)))
        values = np.empty(len(order))
        values[order] = logarithms.ravel()[: len(order)] / self.orbit.path.duration
        return values, np.zeros(len(order))

    def _segments(self) -> Segments:
        path = self.orbit.path
        assert isinstance(path, Itinerary)
        pieces = path.system.population.pieces
        output = pieces.outputs[path.system.types[0], 0]
        regions = np.concatenate([path.start_regions, path.regions])
        return Segments(
            matrices=np.ascontiguousarray(pieces.fields[regions, :, :-1]),
            spans=np.diff(np.concatenate([[0], path.events.times, [path.duration]])),
            saltations=np.concatenate([path.saltations, np.eye(len(output))[None]]),
            output=output,
        )


class OfCycle(OfOrbit):
    """The engine carries each column of each monodromy once round the cycle."""

    def exponents(self, entries: Complexes) -> tuple[Floats, Floats]:
        order = np.argsort(abs(entries), kind="stable")
        values = np.empty(len(entries))
        for chosen in np.array_split(order, math.ceil(len(order) / BLOCKS_PER_RUN)):
            values[chosen] = self._log_radii(entries[chosen]) / self.orbit.path.duration
        return values, np.zeros(len(entries))

    def _log_radii(self, entries: Complexes) -> Floats:
        """Each column is a block of the bundle, so that each is scaled by itself and none underflows."""
        m = self.system.shape[1]
        bundle = Bundle(tuple(block for block in map(real_block, entries.tolist()) for _ in range(m)))
        real_rows = bundle.bounds[:-1]
        vector = np.zeros((bundle.bounds[-1], m))
        vector[real_rows] = np.tile(np.eye(m), (len(entries), 1))
        stretch = engine_for(self.system).carry(self.orbit.state.copy(), self.orbit.path.duration, 1, bundle, vector)
        columns = vector[real_rows].astype(np.complex128)
        is_complex = np.diff(bundle.bounds) == 2
        columns.imag[is_complex] = vector[real_rows[is_complex] + 1]
        growths = stretch.growths.reshape(-1, m)
        common = growths.max(axis=1)
        transposes = columns.reshape(-1, m, m) * np.exp(growths - common[:, None])[:, :, None]
        radii = abs(np.linalg.eigvals(transposes)).max(axis=1)
        return np.asarray(common + np.log(np.maximum(radii, np.finfo(float).tiny)))


def function_of_orbit(orbit: Orbit, coupling: Coupling) -> OfOrbit:
    """The quickest method that suits an orbit."""
    if orbit.period is None:
        return OfEquilibrium(orbit, coupling)
    if isinstance(orbit.path, Itinerary):
        return OfPiecewiseCycle(orbit, coupling)
    return OfCycle(orbit, coupling)
