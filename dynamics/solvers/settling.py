"""Following a start until it settles, polishing each near return on the way."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ..base.arrays import Floats
from ..base.errors import (
    AccumulationError,
    DivergenceError,
    DynamicsError,
    GrazingError,
    NoOrbitError,
    SizeError,
    SlidingError,
)
from ..engines.choice import engine_for, flow
from ..solutions.grazing import require_transversal
from ..solutions.orbit import Orbit
from ..system.cluster_system import ClusterSystem
from .equilibria import equilibrium_near
from .polishing import polish
from .returns import near_returns, quiet_state

# What can befall one trajectory without making the problem unsound, and how a summary puts it.
_FATES: dict[type[DynamicsError], str] = {
    DivergenceError: "grew without bound",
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
SAMPLES_PER_PERIOD = 96
# The multiplications that one wait may take.
MOST_WORK = 2e9
# The most of its fastest time scales that a system's period may hold. Each costs a step of the flow.
STIFFEST = 1e6


@dataclass
class Settler:
    """Follows starts of one system, counting its work and keeping the failures. ``period`` is a typical one."""

    system: ClusterSystem
    period: float
    work: float = 0.0
    failures: list[DynamicsError] = field(default_factory=list)

    def require_affordable(self) -> None:
        """Refuse at once a system whose fastest time scale is far shorter than its period."""
        rate = engine_for(self.system).rate()
        if rate * self.period > STIFFEST:
            raise SizeError(
                f"The system is too stiff to search for orbits: its rates reach {rate:.3g}, while its period is about "
                f"{self.period:.3g}."
            )

    def settle(self, state: Floats, stages: int = len(STAGES)) -> Iterator[Orbit]:
        """Yield the orbits met on the way from ``state``. If it settles, the last is where."""
        try:
            for stage, (wait, look) in enumerate(STAGES[:stages]):
                path = flow(self.system, state, (wait + 1) * self.period, most_work=MOST_WORK)
                if not path.events or path.events.times[-1] < wait * self.period:
                    rest = equilibrium_near(self.system, path.end, ARRIVED)
                    if rest is not None and rest.linearisation.attracts:
                        yield rest
                        return
                state, _ = quiet_state(self.system, path.end if stage else state, self.period)
                period_work = path.work / (wait + 1)
                self.work += path.work + 3 * look * period_work
                if (yield from self._polish_returns(state, look, PROMISING if stage else WILD, period_work)):
                    return
            raise NoOrbitError("The trajectory did not settle.")
        except FAILURES as error:
            if isinstance(error, SizeError):
                self.work += MOST_WORK
            self.failures.append(error.with_traceback(None))

    def _polish_returns(
        self, state: Floats, look: int, worst: float, period_work: float
    ) -> Generator[Orbit, None, bool]:
        """Yield the orbits behind the earliest good return and the best. Returns whether the trajectory is on one."""
        returns = near_returns(self.system, state, look * self.period, look * SAMPLES_PER_PERIOD)
        good = [near for near in returns if near.miss < worst]
        for near in good[:1] + good[1:][-1:]:
            self.work += (3 + state.size) * 2 * period_work * near.time / self.period
            orbit = None
            with suppress(*FAILURES):
                orbit = polish(self.system, state, near.time)
            if orbit is not None:
                yield require_transversal(orbit)
                same_period = abs(near.time / orbit.path.duration - 1) < 0.01
                if orbit.linearisation.attracts and good[-1].miss < ARRIVED * (10 if same_period else 1):
                    return True
        return False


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
