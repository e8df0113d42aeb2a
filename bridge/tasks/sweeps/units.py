"""The independent, picklable piece of a sweep: one start at one value of the parameter."""

from dataclasses import dataclass, replace

import symmetry
from dynamics import DynamicsError, Lyapunov
from dynamics.interface import ExponentVerdict, Floats, Motion, Progress, Starts

from ...core.reduction import generator, reduction
from ...core.setting import outline
from ..batch.contract import Storage
from .judging import Setting, judge, motion_after
from .settling import Settlement, settle


@dataclass(frozen=True, eq=False)
class Findings:
    """The exponent of each block and the verdict on each cluster after a ``time``, and each node's ``rows`` then."""

    motion: Motion
    time: float
    exponents: tuple[Lyapunov, ...]
    verdicts: tuple[ExponentVerdict, ...]
    is_cut_short: bool
    rows: Floats


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a unit gives. With a ``failure`` it has no ``settlement``, and if that came early, no ``findings``."""

    findings: Findings | None = None
    settlement: Settlement | None = None
    failure: str | None = None


STORAGE = Storage("sweep", 1, Outcome, (Findings, Settlement, Motion, Lyapunov))


@dataclass(frozen=True, eq=False)
class Unit:
    """A start, or if it is None random phases, at one ``value`` of a ``parameter``. ``stream`` seeds its choices."""

    state: "symmetry.ClusterState"
    setting: Setting
    parameter: str
    value: float
    start: Floats | None
    stream: tuple[int, ...]
    settles: bool

    def perform(self, progress: Progress | None = None) -> Outcome:
        """Judge the state, and then settle. A failure is an outcome like any other."""
        findings = None
        reduced = reduction(self.state)
        random = generator(*self.stream)
        try:
            setting = self._varied()
            rows = self.start
            if rows is None:
                rows = Starts(reduced.system(setting.node, setting.sigma), random).on_cycle()
            judgement = judge(reduced, rows, setting, random, progress)
            findings = Findings(
                motion=motion_after(judgement, random),
                time=judgement.run.time,
                exponents=tuple(judgement.breaking.by_block(judgement.exponents)),
                verdicts=judgement.breaking.by_cluster(judgement.exponents),
                is_cut_short=setting.time is None and judgement.is_cut_short,
                rows=judgement.run.state[self.state.colouring],
            )
            return Outcome(findings, settle(judgement, setting, random, progress) if self.settles else None)
        except DynamicsError as error:
            stage = "" if findings is None else "The state that the network settles in was not found. "
            return Outcome(findings, failure=f"{stage}{error}")

    def _varied(self) -> Setting:
        system = outline(self.state.network, self.setting.node, self.setting.sigma)
        system = system.varied(self.parameter, self.value).checked()
        return replace(self.setting, node=system.node, sigma=system.sigma)
