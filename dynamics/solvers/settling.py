"""Following a start until it settles, polishing each near return on the way."""

import functools
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import (
    AccumulationError,
    DivergenceError,
    DomainError,
    DynamicsError,
    GrazingError,
    NoOrbitError,
    SizeError,
    SlidingError,
)
from ..engines.choice import engine_for
from ..engines.contract import Engine, Path
from ..solutions.comparing import same_orbit
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .equilibria import equilibrium_near
from .polishing import polish
from .returns import near_returns, quiet_state

# What can befall one trajectory without making the problem unsound, and how a summary puts it.
_FATES: dict[type[DynamicsError], str] = {
    DivergenceError: "grew without bound",
    DomainError: "left the domain of the model's functions",
    AccumulationError: "had ever faster spikes or switches",
    SlidingError: "began sliding along a plane",
    GrazingError: "led to an orbit that grazes a plane",
    SizeError: "took too many steps",
    NoOrbitError: "did not settle, as happens in chaos or quasi-periodic motion",
}
FAILURES = tuple(_FATES)

# Each stage waits, and then looks for returns, for these multiples of the node's own period.
STAGES = ((0, 2), (12, 5), (40, 8), (150, 12), (500, 24))
# A search in a hurry stops after this many stages.
BRISK_STAGES = 3
# A near return is worth polishing if it misses by less than this share of the motion. A first guess may be wild.
PROMISING, WILD = 0.1, 0.5
# A trajectory this near an orbit, as a share of the motion, is on it as far as sampling can tell.
ARRIVED = 2e-3
# It is heading for a stable cycle if it returns to within the first share of the motion after that cycle's period, or
# comes within the second share of one of this many samples of it.
HEADING, CLOSE, KEPT_SAMPLES = 0.06, 0.02, 256
SAMPLES_PER_PERIOD = 96
# However small the system, a stage takes as long as this many multiplications.
STAGE_OVERHEAD = 1e6
# The multiplications that one wait may take.
MOST_WORK = 2e9
# The most of its fastest time scales that a system's period may hold. Each costs a step of the flow.
STIFFEST = 1e6


class _Attractor(NamedTuple):
    """A stable cycle, with samples of it as columns in units, and the widest range of any entry."""

    orbit: Orbit
    samples: Floats
    extent: float


@dataclass
class Settler:
    """Follows starts of one system, counting its work and keeping the failures. ``period`` is a typical one.

    One that ``is_eager`` takes a trajectory to have settled once it is heading for a stable cycle. That serves a
    search, which wants the cycles and not the fate of each start. If the last start neither settled nor failed, then
    ``unsettled`` is where it had got to.
    """

    system: ClusterSystem
    period: float
    is_eager: bool = False
    work: float = 0.0
    unsettled: Floats | None = None
    attractors: list[_Attractor] = field(default_factory=list)
    failures: list[DynamicsError] = field(default_factory=list)

    @functools.cached_property
    def engine(self) -> Engine:
        return engine_for(self.system)

    def require_affordable(self) -> None:
        """Refuse at once a system whose fastest time scale is far shorter than its period."""
        rate = self.engine.rate()
        if rate * self.period > STIFFEST:
            raise SizeError(
                f"The system is too stiff to search for orbits: its rates reach {rate:.3g}, while its period is about "
                f"{self.period:.3g}."
            )

    def settle(self, state: Floats, stages: int = len(STAGES), *, at_once: bool = True) -> Iterator[Orbit]:
        """Yield the orbits met on the way from ``state``. If it settles, the last is where.

        Returns are sought ``at_once`` as well as after each wait, which finds unstable orbits too.
        """
        self.unsettled = None
        try:
            for wait, look in STAGES[0 if at_once else 1 : stages]:
                if wait:
                    waited = self.engine.flow(state, wait * self.period, most_work=MOST_WORK)
                    self.work += waited.work
                    state = waited.end
                path = self.engine.flow(state, self.period, most_work=MOST_WORK)
                if (attractor := self._known_attractor(state) or self._rest_at_end(path)) is not None:
                    yield attractor
                    return
                state = quiet_state(path)
                period_work = path.work
                self.work += (3 * look + 1) * period_work + STAGE_OVERHEAD
                if (yield from self._polish_returns(state, look, PROMISING if wait else WILD, period_work)):
                    return
            self.unsettled = state
            raise NoOrbitError("The trajectory did not settle.")
        except FAILURES as error:
            if isinstance(error, SizeError):
                self.work += MOST_WORK
            self.failures.append(error.with_traceback(None))

    def _rest_at_end(self, path: Path) -> Orbit | None:
        """The attracting equilibrium that a path has reached, if it has."""
        if path.events:
            return None
        rest = equilibrium_near(self.system, path.end, ARRIVED)
        return rest if rest is not None and rest.linearisation.attracts else None

    def _known_attractor(self, state: Floats) -> Orbit | None:
        """The cycle found before that a state is close to, if there is one."""
        point = (state / self.system.units).reshape(-1, 1)
        for orbit, samples, extent in self.attractors:
            if (abs(samples - point) < CLOSE * extent).all(axis=0).any():
                return orbit
        return None

    def _polish_returns(
        self, state: Floats, look: int, worst: float, period_work: float
    ) -> Generator[Orbit, None, bool]:
        """Yield the orbits behind the earliest good return and the best. Returns whether the trajectory is on one."""
        returns = near_returns(self.engine, state, look * self.period, look * SAMPLES_PER_PERIOD)
        good = [near for near in returns if near.miss < worst]
        for near in good[:1] + good[1:][-1:]:
            self.work += (3 + state.size) * 2 * period_work * near.time / self.period
            orbit = None
            with suppress(*FAILURES):
                orbit = polish(self.system, state, near.time)
            if orbit is None:
                continue
            known = self._known_attractor(orbit.state) if self.is_eager else None
            if known is not None and same_orbit(known, orbit):
                orbit = known
            yield require_transversal(orbit)
            if not orbit.linearisation.attracts:
                continue
            if self.is_eager and orbit.stable and orbit is not known:
                self._remember(orbit)
            has_same_period = abs(near.time / orbit.path.duration - 1) < 0.01
            is_near = has_same_period and good[-1].miss < (HEADING if self.is_eager else 10 * ARRIVED)
            if is_near or good[-1].miss < ARRIVED:
                return True
        return False

    def _remember(self, orbit: Orbit) -> None:
        times = np.arange(KEPT_SAMPLES, dtype=float) * (orbit.path.duration / KEPT_SAMPLES)
        samples = orbit.path.engine.flow(orbit.state, orbit.path.duration, times=times).samples / self.system.units
        samples = samples.reshape(KEPT_SAMPLES, -1).T.copy()
        self.attractors.append(_Attractor(orbit, samples, float(np.ptp(samples, axis=1).max())))


def refusal(headline: str, failures: Sequence[DynamicsError]) -> DynamicsError:
    """The error that says what became of some starts. If all met one fate, it is of that kind."""
    kinds = {type(error) for error in failures}
    if len(kinds) == 1 and NoOrbitError not in kinds:
        return type(failures[0])(f"{headline}. {failures[0]}")
    return NoOrbitError(f"{headline}: {fates(failures) or 'every start led to an orbit that does not attract'}.")


def fates(failures: Sequence[DynamicsError]) -> str:
    """What became of the starts that reached no orbit."""
    kinds = Counter(type(error) for error in failures).most_common()
    return "; ".join(f"{count} start{'s' * (count > 1)} {_FATES[kind]}" for kind, count in kinds)
