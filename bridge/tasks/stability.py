"""Finding a network's orbits at one coupling strength, and judging their stability."""

import itertools
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import symmetry
from dynamics import ClusterSystem, DynamicsError, Node, Orbit, SizeError, find_orbit
from dynamics.interface import (
    FAILURES,
    LARGEST_QUOTIENT,
    NOTHING_FOUND,
    Progress,
    fates,
    in_phase_with,
    refusal,
    same_family,
    thorough_search,
)
from symmetry.interface import TIME_LIMIT

from ..base.errors import UsageError
from ..base.limits import USUAL_STATES
from ..core.reduction import Reduction, generator, network_and_state, reduction
from ..core.shifts import are_conjugate
from ..core.starts import FITS, conjugate_holding, start_rows, state_of
from ..results.verdicts import Verdict, Verdicts, cautions, judge, true_clusters


def stability(
    state: "symmetry.ClusterState | symmetry.Network",
    node: Node,
    *,
    sigma: float,
    start: Any = None,
    period: float | None = None,
    seed: int = 0,
    effort: float = 1.0,
    limit: int = USUAL_STATES,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Verdicts:
    """Find orbits of a cluster state, or of every state of a network, with all their Floquet multipliers.

    With ``start``, an (N, m) array, the result is the one orbit or equilibrium near it, stable or not, and ``period``
    is an optional guess. Without, it is a search, which ``effort`` scales. A search of one state gives the orbits with
    just those clusters, or if there are none, those of coarser states that the starts fell into. A search of a network
    covers the first ``limit`` states of its catalogue, which has ``time_limit`` seconds to be found. A search that
    finds nothing raises the `dynamics.DynamicsError` that says why.

    >>> import dynamics
    >>> state = symmetry.cluster_state(symmetry.load("five-node"), "1,3,5;2,4")
    >>> best = stability(state, dynamics.models.absolute(), sigma=-0.03)[0]
    >>> round(best.period, 8), best.stable
    (9.16015966, True)
    """
    network, chosen = network_and_state(state)
    whole = ClusterSystem(node, [[float(bool(network.matrix.nnz))]], sigma=sigma)
    whole.require_linearisable(whole.parallel)
    if start is not None:
        return _near_start(network, chosen, whole, start, period)
    if period is not None:
        raise UsageError("A guess of the period needs a start to go with it.")
    survey = _Survey(node, whole.sigma, seed, checked_effort(effort))
    if chosen is not None:
        survey.search(chosen)
        return survey.result(chosen)
    states, left_out = chosen_states(network, node, limit, time_limit, progress)
    survey.notes += left_out
    survey.complete = not left_out
    for done, each in enumerate(states):
        if progress:
            progress("Searching states for orbits", done, len(states))
        try:
            survey.search(each)
        except SizeError as error:
            survey.leave_out(each, error)
    return survey.result(None)


def checked_effort(effort: float) -> float:
    if not isinstance(effort, Real) or not 0 < effort <= 1000:
        raise UsageError(f"The effort must be above 0 and at most 1000, not {effort!r}.")
    return float(effort)


def chosen_states(
    network: "symmetry.Network", node: Node, limit: int, time_limit: float, progress: Progress | None
) -> tuple[list["symmetry.ClusterState"], list[str]]:
    """The first states of the catalogue that are small enough to search, with notes on any that are left out."""
    if not isinstance(limit, Integral) or limit < 1:
        raise UsageError(f"The limit on states must be a whole number from 1 up, not {limit!r}.")
    catalogue = symmetry.catalogue(network, time_limit=time_limit, progress=progress)
    listed: Iterator[symmetry.ClusterState] = iter(catalogue)
    first = list(itertools.islice(listed, min(int(limit), sys.maxsize)))
    catalogue.pass_on_interrupt()
    states = [state for state in first if state.cluster_count * node.dimension <= LARGEST_QUOTIENT]
    notes = [] if catalogue.complete else ["The search for the catalogue was cut short, so it may lack states."]
    if next(listed, None) is not None:
        notes.append(f"Only the first {limit} states of the catalogue were taken. Raise the limit, or name a state.")
    if len(states) < len(first):
        notes.append(f"{len(first) - len(states)} states were left out for having over {LARGEST_QUOTIENT} variables.")
    if not states:
        raise SizeError(f"No state is small enough to search. {' '.join(notes)}")
    return states, notes


def state_name(state: "symmetry.ClusterState") -> str:
    """A short name for a state in a sentence."""
    label = state.label
    return label if label and len(label) < 20 else f"a state of {state.cluster_count:,} clusters"


def _near_start(
    network: "symmetry.Network",
    chosen: "symmetry.ClusterState | None",
    lone: ClusterSystem,
    start: Any,
    period: float | None,
) -> Verdicts:
    rows = start_rows(start, network, lone.node)
    reduced = state_of(rows, network) if chosen is None else conjugate_holding(rows, chosen)
    orbit = find_orbit(reduced.system(lone.node, lone.sigma), reduced.means(rows), period=period)
    far = in_phase_with(orbit, reduced.means(rows))[1] > FITS * orbit.system.norm(rows)
    notes = ("No orbit was found near the start. This is the one that it led to.",) if far else ()
    reduced, orbit = true_clusters(reduced, orbit)
    verdict = judge(reduced, orbit)
    return Verdicts((verdict,), notes=(*notes, *cautions(verdict, reduced)))


@dataclass
class _Survey:
    """The orbits found so far, one from each class of conjugates."""

    node: Node
    sigma: float
    seed: int
    effort: float
    found: list[tuple[Reduction, Orbit]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[DynamicsError] = field(default_factory=list)
    tried: int = 0
    planned: int = 0
    complete: bool = True

    def search(self, state: "symmetry.ClusterState") -> None:
        reduced = reduction(state)
        stream = generator(self.seed, *state.colouring[:64].tolist())
        findings = thorough_search(reduced.system(self.node, self.sigma), stream, self.effort)
        self.failures += findings.failures
        self.tried, self.planned = self.tried + findings.tried, self.planned + findings.planned
        for orbit in findings.orbits:
            with suppress(*FAILURES):
                self._add(*true_clusters(reduced, orbit))

    def leave_out(self, state: "symmetry.ClusterState", error: Exception) -> None:
        self.notes.append(f"Left out {state_name(state)}. {error}")
        self.complete = False

    def result(self, chosen: "symmetry.ClusterState | None") -> Verdicts:
        periodic = self._narrowed([pair for pair in self.found if pair[1].period is not None], chosen)
        resting = [pair for pair in self.found if pair[1].period is None]
        orbits, equilibria = self._judged(periodic, chosen), self._judged(resting, chosen)
        if self.tried < self.planned:
            self.complete = False
            self.notes.append(f"Only {self.tried} of {self.planned} starts were tried. More effort tries more.")
        if not orbits and not equilibria:
            error = SizeError("No orbit could be judged.") if self.found else refusal(NOTHING_FOUND, self.failures)
            raise type(error)(" ".join([str(error), *self.notes]))
        if self.failures:
            self.notes.append(f"Of the {self.tried} tried, {fates(self.failures)}.")
        if not all(verdict.orbit.periodic.is_isolated for verdict in orbits):
            self.notes.append(
                "An orbit with a marginal parallel multiplier may be one of a continuous family. Of each family with "
                "one period, only the most stable member found is listed."
            )
        return Verdicts(orbits, equilibria, tuple(self.notes), self.complete)

    def _add(self, reduced: Reduction, orbit: Orbit) -> None:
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
                self.leave_out(reduced.state, error)
        verdicts.sort(key=lambda v: (not v.stable, v.cluster_state.cluster_count, abs(v.leading)))
        kept: list[Verdict] = []
        for verdict in verdicts:
            if not any(verdict.label == other.label and same_family(verdict.orbit, other.orbit) for other in kept):
                kept.append(verdict)
                self.notes += cautions(verdict, reduction(verdict.cluster_state))
        return tuple(kept)
