"""The linearisation about an orbit, block by block, with the checks that a verdict rests on.

This is the paper's section IV: a block's monodromy is its tangent flow over one period, saltation included.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from ..base.arrays import Complexes, Flags, Floats
from ..base.caching import cached_property
from ..base.errors import SizeError
from ..engines.contract import Path
from ..kernels.measures import entry_shares
from ..system.blocks import TransverseBlock
from ..system.cluster_system import LARGEST_BLOCK
from .eigenvalues import ENTRY_ERROR, deflate, disturbed, log_eigenvalues, log_eigenvalues_of_product
from .floquet import LARGEST_LOG, Floquet, Outcome, from_logarithms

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


def monodromy(path: Path, block: TransverseBlock, marks: Floats | None = None) -> tuple[Floats, float]:
    """A block's tangent flow over a path, or between two marks, in units: a factor of size 1 and a logarithm."""
    n = block.size * path.start.shape[1]
    if n > LARGEST_BLOCK:
        raise SizeError(
            f"A transverse block has {n:,} variables, but multipliers are found for at most {LARGEST_BLOCK:,}."
        )
    matrix = np.eye(n)
    marks = np.array([0.0, path.duration]) if marks is None else marks
    return matrix, float(path.engine.growths(path, block, marks, matrix)[0])


class Linearisation(ABC):
    """What is worked out about the neighbourhood of a closed path, each part when it is first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.system = path.system

    @property
    @abstractmethod
    def parallel(self) -> Floquet:
        """The nontrivial multipliers within the synchrony subspace. Those far below the largest may be rounding."""

    @abstractmethod
    def transverse(self, block: TransverseBlock) -> Floquet:
        """The multipliers of a transverse block."""

    @property
    def resolved(self) -> Floquet:
        """`parallel`, with tiny multipliers worked out properly where that is affordable."""
        return self.parallel

    @property
    def trivial_error(self) -> float:
        return 0.0

    @property
    def margin(self) -> float:
        """The least error in the modulus of any multiplier."""
        return MARGINAL + TRIVIAL_SAFETY * self.trivial_error

    @property
    def attracts(self) -> bool:
        """Whether a trajectory can stay near, as it can if the orbit is stable or marginal."""
        return self.parallel.outcome in ("stable", "marginal")

    @cached_property
    def velocity(self) -> Floats:
        return self.path.engine.velocity(self.path.start)

    def _own_variables(self, matrix: Floats, block: TransverseBlock) -> Floats:
        """A block's matrix without the variables that some of its types lack."""
        if self.system.population.is_uniform:
            return matrix
        active = self.system.active(block).ravel()
        return matrix[np.ix_(active, active)]


class AtRest(Linearisation):
    """An equilibrium, which is judged by the eigenvalues of its Jacobian."""

    @cached_property
    def parallel(self) -> Floquet:
        return self.transverse(self.system.parallel)

    def transverse(self, block: TransverseBlock) -> Floquet:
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
        return from_logarithms(eigenvalues, 1.0, block.size, block.copies, *_judged(leading.real, error, doubt))


class Periodic(Linearisation):
    """A periodic orbit, or a trial one that need not close.

    ``units`` has a size for each entry of the state. They are the system's units, made smaller for a variable that is
    far smaller on this orbit than the others, so that it counts too.
    """

    @cached_property
    def units(self) -> Floats:
        return (self._shares.reshape(self.path.start.shape) * self.system.units).ravel()

    @cached_property
    def tangent_flow(self) -> Floats:
        """The parallel monodromy, in the system's units."""
        matrix, growth = monodromy(self.path, self.system.parallel)
        return matrix * math.exp(min(growth, 200))

    @cached_property
    def balanced(self) -> Floats:
        """The parallel monodromy, in `units`."""
        return self.tangent_flow * (self._shares / self._shares[:, None])

    @property
    def trivial_multiplier(self) -> float:
        return float(self._deflated[0][0])

    @cached_property
    def trivial_error(self) -> float:
        """How far the monodromy is from leaving the direction of motion unchanged."""
        image = self._deflated[0]
        return math.hypot(image[0] - 1, *image[1:].tolist())

    @cached_property
    def position_error(self) -> float:
        """How far the true orbit may be from this one, as a share of its size.

        With a multiplier near 1 a small gap can hide a large distance, which at a double root is its square root.
        """
        path = self.path
        gap = float(abs((path.end - path.start).ravel() / self.units).max()) / self.system.scale(path.start)
        across = self._deflated[1]
        firmness = np.linalg.svd(across - np.eye(len(across)), compute_uv=False).min(initial=1)
        return min(gap / max(float(firmness), 1e-300), math.sqrt(gap))

    @property
    def is_isolated(self) -> bool:
        """Whether no nontrivial parallel multiplier is 1 to within its error, as one is on a family of orbits."""
        distance = abs(self.parallel.multipliers - 1).min(initial=1)
        return bool(distance > NEAR_CIRCLE or distance > self.margin + POSITION_SAFETY * self.position_error)

    @cached_property
    def parallel(self) -> Floquet:
        logarithms = self._parallel_logarithms.copy()
        lost = self._lost
        if np.count_nonzero(lost) == 1 and self.system.population.is_uniform:
            rest = self.path.engine.log_determinant(self.path) - logarithms[~lost].sum()
            logarithms[lost] = complex(rest.real, math.pi * (math.cos(rest.imag) < 0))
        return self._floquet(logarithms, [(self._deflated[1], 0.0)], self.system.parallel)

    @cached_property
    def resolved(self) -> Floquet:
        lost = self._lost
        if lost.sum() < 2 or len(self.path.start) > 1:
            return self.parallel
        factors = self._factors(0.0, self.path.duration, MOST_HALVINGS)
        graded = log_eigenvalues_of_product([matrix for matrix, _ in factors], sum(growth for _, growth in factors))
        logarithms = self._parallel_logarithms.copy()
        logarithms[lost] = graded[np.argsort(graded.real)][: lost.sum()]
        rough = self.parallel
        return from_logarithms(logarithms, self.path.duration, rough.size, 1, rough.outcome, rough.doubt)

    def transverse(self, block: TransverseBlock) -> Floquet:
        monodromies = [self._monodromy_of(part) for part in block.parts]
        logarithms = np.concatenate([log_eigenvalues(*each) for each in monodromies])
        return self._floquet(logarithms, monodromies, block)

    def _floquet(
        self, logarithms: Complexes, monodromies: list[tuple[Floats, float]], block: TransverseBlock
    ) -> Floquet:
        radius = _radius(logarithms)
        is_close = abs(radius - 1) < NEAR_CIRCLE
        error = self.margin + (POSITION_SAFETY * self.position_error if is_close else 0.0)
        shift = 0.0
        if len(logarithms) > 1 and (block.is_directed or is_close):
            moved = max(_radius(log_eigenvalues(disturbed(matrix), growth)) for matrix, growth in monodromies)
            shift = abs(moved - radius)
        doubt = None
        if self.margin > DOUBTFUL:
            doubt = f"the trivial multiplier is off by {self.trivial_error:.1g}, so the others cannot be trusted"
        elif SHIFT_SAFETY * shift > DOUBTFUL:
            doubt = _ILL_CONDITIONED.format("multiplier", shift)
        verdict = _judged(radius - 1, error + SHIFT_SAFETY * shift, doubt)
        return from_logarithms(logarithms, self.path.duration, block.size, block.copies, *verdict)

    def _monodromy_of(self, block: TransverseBlock, marks: Floats | None = None) -> tuple[Floats, float]:
        matrix, growth = monodromy(self.path, block, marks)
        return self._own_variables(matrix, block), growth

    def _factors(self, first: float, last: float, halvings: int) -> list[tuple[Floats, float]]:
        """The parallel tangent flow between two times, as a product of well-conditioned matrices."""
        factor = self._monodromy_of(self.system.parallel, np.array([first, last]))
        singular = np.linalg.svd(factor[0], compute_uv=False)
        if not halvings or singular[0] < WELL_CONDITIONED * singular[-1]:
            return [factor]
        middle = (first + last) / 2
        return self._factors(first, middle, halvings - 1) + self._factors(middle, last, halvings - 1)

    @cached_property
    def _shares(self) -> Floats:
        path = self.path
        units = self.system.units
        motion = self.velocity / (units * path.engine.rate())
        return entry_shares(path.start / units, path.events.states / units, motion, COMPARABLE)

    @cached_property
    def _deflated(self) -> tuple[Floats, Floats]:
        motion = self.velocity.ravel() / self.units
        if not self.system.population.is_uniform:
            motion = motion[self.system.active(self.system.parallel).ravel()]
        return deflate(self._own_variables(self.balanced, self.system.parallel), motion)

    @cached_property
    def _parallel_logarithms(self) -> Complexes:
        return log_eigenvalues(self._deflated[1])

    @property
    def _lost(self) -> Flags:
        return self._parallel_logarithms.real < math.log(UNRESOLVED * abs(self.balanced).max())


def transient_growth(path: Path, block: TransverseBlock, *, up_to: float) -> float:
    """The most that a perturbation in a stable block of a periodic orbit grows before it decays, or ``up_to``."""
    power, growth = monodromy(path, block)
    largest = 0.0
    for _ in range(30):  # A billion periods.
        norm = float(np.linalg.norm(power, 2))
        growth += math.log(norm or 1e-300)
        largest = max(largest, growth)
        if growth < 0 or largest > math.log(up_to):
            break
        power = (power / norm) @ (power / norm)
        growth *= 2
    return math.exp(min(largest, math.log(up_to)))


def _radius(logarithms: Complexes) -> float:
    return math.exp(min(max(logarithms.real.tolist(), default=-math.inf), LARGEST_LOG))


def _judged(excess: float, error: float, doubt: str | None) -> tuple[Outcome, str | None]:
    """The outcome for a growth that is ``excess`` above neutral, with the doubt if that is what decides it."""
    if excess > error:
        return "unstable", None
    if excess < -error:
        return "stable", None
    return ("marginal", None) if doubt is None else ("undecided", doubt)
