"""The linearisation about an orbit, block by block, with the checks that a verdict rests on.

This is the paper's section IV: a block's monodromy is its tangent flow over one period, saltation included.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, identity
from ..base.caching import cached_property
from ..engines.contract import Path
from ..kernels.measures import deflate, entry_shares, entry_weights, largest
from ..system.blocks import TransverseBlock
from .eigenvalues import ENTRY_ERROR, disturbed, log_eigenvalues, log_eigenvalues_of_product, singular_values
from .floquet import Outcome, Spectrum, radius_of

# A multiplier this near the unit circle, beyond the errors that the checks reveal, may lie on either side of it.
MARGINAL = 1e-9
# A multiplier's error is taken to be the sum of these multiples: of the trivial one's error, of its own shift when
# the monodromy is disturbed, and of the uncertainty in where the orbit lies.
TRIVIAL_SAFETY, SHIFT_SAFETY, POSITION_SAFETY = 100, 10, 100
# With an error above this, a multiplier that is not clear of the circle cannot be called marginal either.
DOUBTFUL = 1e-3
# A multiplier this near the circle may be a defective one that lies on it, so its conditioning is checked.
NEAR_CIRCLE = 1e-3
# An eigenvalue below this share of its matrix's norm has lost half its digits to rounding.
UNRESOLVED = 1e-8
# Variables whose sizes differ by less than this factor are measured in the same unit.
COMPARABLE = 10.0
# For periodic QR a period is halved, at most this many times over, until each factor has at most this condition number.
MOST_HALVINGS, WELL_CONDITIONED = 8, 1e5

_ILL_CONDITIONED = "a block is so ill-conditioned that rounding moves its leading {} by {:.1g}"


class Linearisation(ABC):
    """What is worked out about the neighbourhood of a closed path, each part when it is first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.system = path.system

    @property
    @abstractmethod
    def parallel(self) -> Spectrum:
        """The nontrivial multipliers within the synchrony subspace. Those far below the largest may be rounding."""

    @abstractmethod
    def transverse(self, block: TransverseBlock) -> Spectrum:
        """The multipliers of a transverse block."""

    @property
    def resolved(self) -> Spectrum:
        """`parallel`, with tiny multipliers worked out properly where that is affordable."""
        return self.parallel

    @property
    def trivial_error(self) -> float:
        return 0.0

    @cached_property
    def margin(self) -> float:
        """The least error in the modulus of any multiplier."""
        return MARGINAL + TRIVIAL_SAFETY * self.trivial_error

    @property
    def attracts(self) -> bool:
        """Whether a trajectory can stay near, as it can if the orbit is stable or marginal."""
        return self.parallel.outcome in ("stable", "marginal")

    def _own_variables(self, matrix: Floats, block: TransverseBlock) -> Floats:
        """A block's matrix without the variables that some of its types lack."""
        if self.system.population.is_uniform:
            return matrix
        active = self.system.active(block).ravel()
        return matrix[np.ix_(active, active)]


class AtRest(Linearisation):
    """An equilibrium, which is judged by the eigenvalues of its Jacobian."""

    @cached_property
    def parallel(self) -> Spectrum:
        return self.transverse(self.system.parallel)

    def transverse(self, block: TransverseBlock) -> Spectrum:
        engine = self.path.engine
        jacobians = [self._own_variables(engine.jacobian(self.path.start, part), part) for part in block.parts]
        eigenvalues = np.concatenate([np.linalg.eigvals(each) for each in jacobians]).astype(np.complex128)
        leading = eigenvalues[np.argmax(eigenvalues.real)]
        rate = engine.rate(block)
        shift = 0.0
        if block.is_directed or abs(leading.real) < NEAR_CIRCLE * rate:
            shift = abs(max(np.linalg.eigvals(disturbed(each)).real.max() for each in jacobians) - leading.real)
        error = MARGINAL * abs(leading) + ENTRY_ERROR * rate + SHIFT_SAFETY * shift
        doubt = _ILL_CONDITIONED.format("eigenvalue", shift) if error > DOUBTFUL * rate else None
        return Spectrum(eigenvalues.tolist(), *_outcome(leading.real, error, doubt))


class _Deflated(NamedTuple):
    """The ``image`` of the direction of motion, and the monodromy ``across`` it with its eigenvalues' logarithms.

    Those whose real part is below the ``floor`` are lost in rounding.
    """

    image: list[float]
    across: Floats
    logarithms: list[complex]
    floor: float


class Periodic(Linearisation):
    """A periodic orbit, or a trial one that need not close.

    ``units`` has a size for each entry of the state. They are the system's units, made smaller for a variable that is
    far smaller on this orbit than the others, so that it counts too.
    """

    @cached_property
    def units(self) -> Floats:
        return self._shares * self.system.flat_units

    @property
    def weights(self) -> Floats:
        """A factor for each entry of a change in the system's units, which makes it a share of its size on the path."""
        weights = np.empty(len(self._shares))
        entry_weights(self.path.last, self._event_states, self.path.events.clusters, self._shares, weights)
        return weights

    @property
    def trivial_multiplier(self) -> float:
        return float(self._deflated.image[0])

    @cached_property
    def trivial_error(self) -> float:
        """How far the monodromy is from leaving the direction of motion unchanged."""
        image = self._deflated.image
        return math.hypot(image[0] - 1, *image[1:])

    @cached_property
    def position_error(self) -> float:
        """How far the true orbit may be from this one, as a share of its size.

        With a multiplier near 1 a small gap can hide a large distance, which at a double root is its square root.
        """
        path = self.path
        gap = largest((path.end - path.start).ravel() / self.units) / self.system.scale(path.start)
        across = self._deflated.across
        firmness = min([1.0, *singular_values(across - identity(len(across)))])
        return min(gap / max(firmness, 1e-300), math.sqrt(gap))

    @property
    def is_isolated(self) -> bool:
        """Whether no nontrivial parallel multiplier is 1 to within its error, as one is on a family of orbits."""
        spectrum = self.parallel
        distance = min([1.0, *(abs(spectrum.multiplier(rank) - 1) for rank in range(len(spectrum.logarithms)))])
        return distance > NEAR_CIRCLE or distance > self.margin + POSITION_SAFETY * self.position_error

    @cached_property
    def parallel(self) -> Spectrum:
        logarithms = self._resolved_logarithms
        lost = self._lost_logarithms
        if len(lost) == 1 and self.system.population.is_uniform:
            rest = self.path.engine.log_determinant(self.path) - sum(logarithms)
            lost = [complex(rest.real, math.pi * (math.cos(rest.imag) < 0))]
        return self._judged(logarithms + lost, [(self._deflated.across, 0.0)], self.system.parallel)

    @cached_property
    def resolved(self) -> Spectrum:
        lost = len(self._lost_logarithms)
        if lost < 2 or len(self.path.start) > 1:
            return self.parallel
        factors = self._factors(0.0, self.path.duration, MOST_HALVINGS)
        graded = log_eigenvalues_of_product([matrix for matrix, _ in factors], sum(growth for _, growth in factors))
        smallest = sorted(graded, key=lambda logarithm: logarithm.real)[:lost]
        return Spectrum(self._resolved_logarithms + smallest, self.parallel.outcome, self.parallel.doubt)

    def transverse(self, block: TransverseBlock) -> Spectrum:
        monodromies = [self._monodromy_of(part) for part in block.parts]
        logarithms = [logarithm for each in monodromies for logarithm in log_eigenvalues(*each)]
        return self._judged(logarithms, monodromies, block)

    def _judged(
        self, logarithms: list[complex], monodromies: list[tuple[Floats, float]], block: TransverseBlock
    ) -> Spectrum:
        radius = radius_of(logarithms)
        margin = self.margin
        is_close = abs(radius - 1) < NEAR_CIRCLE
        error = margin + (POSITION_SAFETY * self.position_error if is_close else 0.0)
        shift = 0.0
        if len(logarithms) > 1 and (block.is_directed or is_close):
            moved = max(radius_of(log_eigenvalues(disturbed(matrix), growth)) for matrix, growth in monodromies)
            shift = abs(moved - radius)
        doubt = None
        if margin > DOUBTFUL:
            doubt = f"the trivial multiplier is off by {self.trivial_error:.1g}, so the others cannot be trusted"
        elif SHIFT_SAFETY * shift > DOUBTFUL:
            doubt = _ILL_CONDITIONED.format("multiplier", shift)
        return Spectrum(logarithms, *_outcome(radius - 1, error + SHIFT_SAFETY * shift, doubt))

    def _monodromy_of(self, block: TransverseBlock, marks: Floats | None = None) -> tuple[Floats, float]:
        matrix, growth = self.path.block_flow(block, marks)
        return self._own_variables(matrix, block), growth

    def _factors(self, first: float, last: float, halvings: int) -> list[tuple[Floats, float]]:
        """The parallel tangent flow between two times, as a product of well-conditioned matrices."""
        factor = self._monodromy_of(self.system.parallel, np.array([first, last]))
        singular = singular_values(factor[0])
        if not halvings or singular[0] < WELL_CONDITIONED * singular[-1]:
            return [factor]
        middle = (first + last) / 2
        return self._factors(first, middle, halvings - 1) + self._factors(middle, last, halvings - 1)

    @cached_property
    def _event_states(self) -> Floats:
        return self.path.events.states / self.system.units

    @cached_property
    def _shares(self) -> Floats:
        path = self.path
        shares = np.empty(len(path.last))
        entry_shares(path.last, self._event_states, path.motion / path.engine.rate(), COMPARABLE, shares)
        return shares

    @cached_property
    def _deflated(self) -> _Deflated:
        """The parallel monodromy in `units`, with the direction of motion split off."""
        parallel = self.system.parallel
        motion = self.path.motion
        shares = self._shares
        if not self.system.population.is_uniform:
            active = self.system.active(parallel).ravel()
            motion = motion[active]
            shares = shares[active]
        turned = np.empty((len(motion) + 1, len(motion)))
        norm = deflate(self._own_variables(self.path.tangent_flow, parallel), motion, shares, turned)
        across = turned[1:-1, 1:]
        return _Deflated(turned[:-1, 0].tolist(), across, log_eigenvalues(across), math.log(UNRESOLVED * norm))

    @property
    def _resolved_logarithms(self) -> list[complex]:
        floor = self._deflated.floor
        return [logarithm for logarithm in self._deflated.logarithms if logarithm.real >= floor]

    @property
    def _lost_logarithms(self) -> list[complex]:
        floor = self._deflated.floor
        return [logarithm for logarithm in self._deflated.logarithms if logarithm.real < floor]


def transient_growth(path: Path, block: TransverseBlock, *, up_to: float) -> float:
    """The most that a perturbation in a stable block of a periodic orbit grows before it decays, or ``up_to``."""
    power, growth = path.block_flow(block)
    most = 0.0
    for _ in range(30):  # A billion periods.
        norm = float(np.linalg.norm(power, 2))
        growth += math.log(norm or 1e-300)
        most = max(most, growth)
        if growth < 0 or most > math.log(up_to):
            break
        power = (power / norm) @ (power / norm)
        growth *= 2
    return math.exp(min(most, math.log(up_to)))


def _outcome(excess: float, error: float, doubt: str | None) -> tuple[Outcome, str | None]:
    """The outcome for a growth that is ``excess`` above neutral, with the doubt if that is what decides it."""
    if excess > error:
        return "unstable", None
    if excess < -error:
        return "stable", None
    return ("marginal", None) if doubt is None else ("undecided", doubt)
