"""Finding a network's orbits at one coupling strength, and judging their stability."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import symmetry
from dynamics import ClusterSystem, DynamicsError, NoOrbitError, Orbit, SizeError, find_orbit
from dynamics.interface import (
    FAILURES,
    NOTHING_FOUND,
    USUAL_WORK,
    Model,
    Progress,
    Strength,
    fates,
    in_phase_with,
    pattern_search,
    refusal,
    same_family,
    search,
    thorough_search,
)
from symmetry.interface import TIME_LIMIT

from ..base.errors import UsageError
from ..base.limits import USUAL_STATES
from ..core.reduction import Reduction, generator, network_and_state, reduction
from ..core.setting import outline
from ..core.shifts import are_conjugate, pattern_of
from ..core.starts import FITS, conjugate_holding, start_rows, state_of
from ..results.verdicts import Verdict, Verdicts, cautions, judge, true_clusters
from .searching import USE_SWEEP, checked_effort, chosen_states, chosen_twists, state_name, twist_of

# The multiplications after which a search of a network begins on no more states, at the usual effort.
BUDGET = 4 * USUAL_WORK
# With no more states than this, each is searched as fully as if it had been named.
FEW_STATES = 3


def stability(
    state: "symmetry.ClusterState | symmetry.Network | symmetry.Pattern",
    node: Model,
    *,
    sigma: Strength,
    start: Any = None,
    period: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
    limit: int = USUAL_STATES,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Verdicts:
    """Find orbits of a cluster state, of a pattern, or of every state of a network, with all their multipliers.

    With ``start``, an (N, m) array, the result is the one orbit or equilibrium near it, stable or not, and ``period``
    is an optional guess. Without, it is a search, which ``effort`` scales. A search of one state gives the orbits with
    just those clusters, or if there are none, those of coarser states that the starts fell into. A search of a
    `symmetry.Pattern` gives the orbits with just that pattern of phase shifts. A search of a network covers the first
    ``limit`` states of its catalogue, which has ``time_limit`` seconds to be found. A search that finds nothing raises
    the `dynamics.DynamicsError` that says why.

    >>> import dynamics
    >>> state = symmetry.cluster_state(symmetry.load("five-node"), "1,3,5;2,4")
    >>> best = stability(state, dynamics.models.absolute(), sigma=-0.03)[0]
    >>> round(best.period, 8), best.stable
    (9.16015966, True)
    """
    pattern = state if isinstance(state, symmetry.Pattern) else None
    network, chosen = network_and_state(state if pattern is None else pattern.state)
    whole = outline(network, node, sigma)
    whole.require_solvable()
    if start is not None:
        return _near_start(network, chosen, pattern, whole, start, period)
    if period is not None:
        raise UsageError("A guess of the period needs a start to go with it.")
    searches = _Searches(whole.node, whole.sigma, seed, checked_effort(effort), time_limit)
    if pattern is not None:
        searches.seek_pattern(pattern)
    elif chosen is not None:
        searches.search_state(chosen)
    else:
        searches.search_states(*chosen_states(network, whole.shape[1], limit, time_limit, progress), progress)
    return searches.result(chosen)


def _near_start(
    network: "symmetry.Network",
    chosen: "symmetry.ClusterState | None",
    pattern: "symmetry.Pattern | None",
    whole: ClusterSystem,
    start: Any,
    period: float | None,
) -> Verdicts:
    rows = start_rows(start, network, whole.node)
    in_units = rows / whole.units
    reduced = state_of(in_units, network) if chosen is None else conjugate_holding(in_units, chosen)
    orbit = find_orbit(reduced.system(whole.node, whole.sigma), reduced.means(rows), period=period)
    _, distance = in_phase_with(orbit, reduced.means(rows))
    notes = []
    if distance > FITS * whole.norm(rows):
        notes.append("No orbit was found near the start. This is the one that it led to.")
    reduced, orbit = true_clusters(reduced, orbit)
    if pattern is not None and not _has_pattern(reduced, orbit, pattern):
        notes.append(f"The orbit that the start leads to does not have {_pattern_name(pattern)}.")
    verdict = judge(reduced, orbit)
    return Verdicts((verdict,), notes=(*notes, *cautions(verdict, reduced)))


def _has_pattern(reduced: Reduction, orbit: Orbit, pattern: "symmetry.Pattern") -> bool:
    """Whether an orbit's own pattern is the given one, or a conjugate of it."""
    found = pattern_of(reduced.state, orbit)
    return found is not None and (found == pattern or (found.label is not None and found.label == pattern.label))


def _pattern_name(pattern: "symmetry.Pattern") -> str:
    return f"the pattern {pattern.label}" if pattern.label else "the given pattern"


@dataclass
class _Searches:
    """The orbits found so far, one from each class of conjugates."""

    node: Model
    sigma: Strength
    seed: int
    effort: float
    time_limit: float
    found: list[tuple[Reduction, Orbit]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[DynamicsError] = field(default_factory=list)
    tried: int = 0
    planned: int = 0
    work: float = 0.0
    complete: bool = True

    def search_states(
        self, states: list["symmetry.ClusterState"], left_out: list[str], progress: Progress | None
    ) -> None:
        """Search states in turn, for as long as the budget lasts."""
        self._leave_out(*left_out)
        for done, state in enumerate(states):
            if self.work >= self.effort * BUDGET:
                self._leave_out(
                    f"The search used up its budget of {self.effort * BUDGET:.2g} multiplications after {done} of "
                    f"{len(states)} states. More effort raises the budget. {USE_SWEEP}"
                )
                return
            if progress:
                progress("Searching states for orbits", done, len(states))
            try:
                self.search_state(state, is_one_of_many=len(states) > FEW_STATES)
            except SizeError as error:
                self._leave_out(f"Left out {state_name(state)}. {error}")

    def search_state(self, state: "symmetry.ClusterState", *, is_one_of_many: bool = False) -> None:
        reduced = reduction(state)
        system = reduced.system(self.node, self.sigma)
        system.require_solvable()
        twists, left_out = chosen_twists(state, self.effort, self.time_limit)
        self._leave_out(*left_out)
        stream = generator(self.seed, *state.colouring[:64].tolist())
        findings = thorough_search(system, stream, self.effort, twists, is_one_of_many=is_one_of_many)
        self.failures += findings.failures
        self.tried += findings.tried
        self.planned += findings.planned
        self.work += findings.work
        self._add(reduced, findings.orbits)

    def seek_pattern(self, pattern: "symmetry.Pattern") -> None:
        """Keep the orbits with just this pattern, from twisted shooting and from a plain search of its state."""
        name = _pattern_name(pattern)
        if not pattern.can_be_isolated:
            raise NoOrbitError(
                f"No isolated orbit has {name}, which moves a part of the network that nothing drives: the phase of "
                "that part is free."
            )
        reduced = reduction(pattern.state)
        system = reduced.system(self.node, self.sigma)
        stream = generator(self.seed, *pattern.permutation[:64].tolist())
        self._add(reduced, tuple(pattern_search(system, stream, self.effort, twist_of(pattern))))
        self._add(reduced, search(system, stream, self.effort, brisk=True).orbits)
        self.found = [pair for pair in self.found if _has_pattern(*pair, pattern)]
        if not self.found:
            raise NoOrbitError(
                f"No orbit with {name} was found, which does not show that there is none. More effort tries more "
                "starts, and a scan shows at which couplings the pattern occurs."
            )

    def result(self, chosen: "symmetry.ClusterState | None") -> Verdicts:
        periodic = self._narrowed([pair for pair in self.found if pair[1].period is not None], chosen)
        orbits = self._judged(periodic, chosen)
        equilibria = self._judged([pair for pair in self.found if pair[1].period is None], chosen)
        if self.tried < self.planned:
            self._leave_out(f"Only {self.tried} of {self.planned} starts were tried. More effort tries more.")
        is_fruitless = self.tried < self.planned or 2 * len(self.failures) > self.tried
        advice = [USE_SWEEP] if is_fruitless and not any(USE_SWEEP in note for note in self.notes) else []
        if not orbits and not equilibria:
            error = SizeError("No orbit could be judged.") if self.found else refusal(NOTHING_FOUND, self.failures)
            raise type(error)(" ".join([str(error), *self.notes, *advice]))
        if self.failures:
            self.notes.append(f"Of the {self.tried} tried, {fates(self.failures)}.")
        if not all(verdict.orbit.periodic.is_isolated for verdict in orbits):
            self.notes.append(
                "An orbit with a marginal parallel multiplier may be one of a continuous family. Of each family with "
                "one period, only the most stable member found is listed."
            )
        return Verdicts(orbits, equilibria, (*self.notes, *advice), self.complete)

    def _leave_out(self, *notes: str) -> None:
        self.notes += [note for note in notes if note not in self.notes]
        self.complete &= not notes

    def _add(self, searched: Reduction, orbits: tuple[Orbit, ...]) -> None:
        for each in orbits:
            with suppress(*FAILURES):
                reduced, orbit = true_clusters(searched, each)
                if not any(are_conjugate(reduced.state, orbit, known.state, other) for known, other in self.found):
                    self.found.append((reduced, orbit))

    def _narrowed(
        self, pairs: list[tuple[Reduction, Orbit]], chosen: "symmetry.ClusterState | None"
    ) -> list[tuple[Reduction, Orbit]]:
        """Keep to the chosen state's own orbits, if it has any."""
        own = [pair for pair in pairs if chosen is None or pair[0].state == chosen]
        if len(own) < len(pairs):
            names = ", ".join(sorted({state_name(reduced.state) for reduced, _ in pairs if reduced.state != chosen}))
            self.notes.append(
                f"Some starts fell into coarser states, whose orbits are not listed: {names}."
                if own
                else f"No orbit has just the given clusters. Those listed belong to coarser states: {names}."
            )
        return own or pairs

    def _judged(
        self, pairs: list[tuple[Reduction, Orbit]], chosen: "symmetry.ClusterState | None"
    ) -> tuple[Verdict, ...]:
        verdicts = []
        for reduced, orbit in pairs:
            try:
                verdicts.append(judge(reduced, orbit))
            except (SizeError, symmetry.LimitError) as error:
                if reduced.state == chosen:
                    raise
                self._leave_out(f"Left out {state_name(reduced.state)}. {error}")
        verdicts.sort(key=lambda v: (not v.stable, v.cluster_state.cluster_count, abs(v.leading)))
        kept: list[Verdict] = []
        for verdict in verdicts:
            if not any(verdict.label == other.label and same_family(verdict.orbit, other.orbit) for other in kept):
                kept.append(verdict)
                self.notes += cautions(verdict, reduction(verdict.cluster_state))
        return tuple(kept)
