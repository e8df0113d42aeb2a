"""The scan itself: checking its arguments, and running a plan for a diagram or for each row of a map."""

import functools
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import symmetry
from dynamics import ModelError
from dynamics.interface import Floats, Guess, Model, Progress, Strength, Twist, is_strength, typical_period
from symmetry.interface import TIME_LIMIT

from ...base.limits import USUAL_STATES
from ...core.axes import Axis, Variation, checked_variation
from ...core.inputs import model_definition, network_document
from ...core.reduction import Reduction, generator, network_and_state, reduction
from ...results.scans import Branch, Diagram, Failure, Searched, StabilityMap
from ..batch.folder import Folder
from ..batch.pipeline import Pipeline
from ..batch.workers import checked_jobs, executor_for
from ..searching import checked_effort, chosen_states, chosen_twists
from .assembly import branches_of
from .branch_switching import BranchSwitching
from .ledger import BUDGET, Ledger
from .plan import Plan
from .rounds import search_in_rounds
from .tasks import Setting
from .units import STORAGE, Polish

# The values of the parameter at which each round seeks orbits, unless the range says how many.
STATIONS = 8
# A row of a map needs only the stable stretches, and inherits those of the row before, so it gets this share of effort.
ROW_EFFORT = 0.5


def scan(
    network: "symmetry.Network | symmetry.ClusterState",
    node: Model,
    *,
    vary: Mapping[str, Sequence[float]],
    sigma: Strength | None = None,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    seed: int = 0,
    effort: float = 1.0,
    limit: int = USUAL_STATES,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Any:
    """Follow the periodic orbits and equilibria of one cluster state, or of all a network's, as a parameter varies.

    ``vary={name: (low, high)}`` gives a `Diagram`; a third number says at how many values each round of searches is
    made. Two names, each with ``(low, high, count)``, give a `StabilityMap`. A name is ``sigma``, ``sigma.LAYER``, a
    parameter of the model, or ``TYPE:NAME``. ``sigma`` is needed for whatever strengths are not varied.

    The work runs on ``jobs`` processes, by default one for each core, or on ``executor``, which is then taken to have
    ``jobs`` workers. The result does not depend on either. With ``folder``, each finished unit is stored at once, and
    the same call resumes. ``effort`` scales the starts tried, the branches followed and the budget of work. ``limit``
    and ``time_limit`` bound the catalogue as in `stability`.

    >>> import dynamics
    >>> neuron = dynamics.models.integrate_and_fire_planar()
    >>> diagram = scan(symmetry.load("single"), neuron, vary={"aw": (0, 0.08)}, jobs=1)
    >>> first = diagram.branches[0].bifurcations[0]
    >>> first.type, round(first.parameter, 8)
    ('period-doubling', 0.07424144)
    """
    network, within = network_and_state(network)
    variation = checked_variation(vary, network, node, sigma)
    _require_linearisable(variation)
    width = checked_jobs(jobs)
    generator(seed)
    effort = checked_effort(effort)
    dimension = variation.outline.shape[1]
    states, notes = ([within], []) if within else chosen_states(network, dimension, limit, time_limit, progress)
    inputs = {
        "network": network_document(network),
        "model": model_definition(variation.node),
        "vary": [list(vars(axis).values()) for axis in variation.axes],
        "sigma": variation.fixed_sigma,
        "clusters": within and within.colouring.tolist(),
        "seed": int(seed),
        "effort": effort,
        "limit": None if within else int(limit),
    }
    store = None if folder is None else Folder(folder, STORAGE, inputs)
    twists = {}
    for state in states:
        twists[reduction(state)], left_out = chosen_twists(state, effort, time_limit)
        notes += left_out
    along = next((axis for axis in variation.axes if is_strength(axis.name)), variation.axes[0])
    setting = Setting(variation.node, variation.sigma, along.name, along.low, along.high, within, effort)
    typical_period(variation.outline)  # Compile and load the kernels once, before there are workers.
    with executor_for(executor, width) as pool:
        pipeline = Pipeline(pool, width, store)
        switching = BranchSwitching(network, time_limit)
        run = _Run(network, variation, pipeline, switching, twists, int(seed), progress, Ledger(effort * BUDGET), notes)
        result = run.diagram(setting, along) if len(variation.axes) == 1 else run.map(setting, along)
    if store is not None:
        store.tidy()
    return result


def _require_linearisable(variation: Variation) -> None:
    system = variation.outline
    for axis in variation.axes:
        if is_strength(axis.name):
            system = system.varied(axis.name, 1.0)
    system.require_solvable()


@dataclass
class _Run:
    """What the plans of one scan share. ``twists`` has the patterns of each state that is searched.

    ``limits`` say what was left out from the start, and ``remarks`` are notes that leave the scan complete.
    """

    network: "symmetry.Network"
    variation: Variation
    pipeline: Pipeline
    switching: BranchSwitching
    twists: dict[Reduction, tuple[Twist, ...]]
    seed: int
    progress: Progress | None
    ledger: Ledger
    limits: list[str]
    remarks: list[str] = field(default_factory=list)
    rounds: int = 0

    def diagram(self, setting: Setting, axis: Axis) -> Diagram:
        branches = self._branches(setting, axis.count or STATIONS, [], "Following branches")
        return Diagram(
            **self._shared(),
            parameter=axis.name,
            range=(axis.low, axis.high),
            branches=tuple(branch for branch in branches if branch.is_periodic),
            equilibria=tuple(branch for branch in branches if not branch.is_periodic),
        )

    def map(self, setting: Setting, along: Axis) -> StabilityMap:
        """Scan along one axis for each value of the other, and read off which states are stable at each cell."""
        axes = self.variation.axes
        (across,) = [axis for axis in axes if axis is not along]
        stable: dict[str, NDArray[np.bool_]] = {}
        states: dict[str, symmetry.ClusterState] = {}
        branches: list[Branch] = []
        for row, value in enumerate(across.values.tolist()):
            try:
                self.variation.outline.varied(across.name, value).checked()
            except ModelError as error:
                self.ledger.failures.append(Failure(None, {across.name: value}, str(error)))
                continue
            self.ledger.renew()
            each = replace(setting, effort=ROW_EFFORT * setting.effort, others={across.name: value})
            branches = self._branches(each, STATIONS, branches, f"Row {row + 1} of {len(across.values)}")
            for branch in branches:
                cells = _stable_cells(branch, along.values)
                if branch.is_periodic and cells.any():
                    states.setdefault(branch.name, branch.cluster_state)
                    stable.setdefault(branch.name, np.zeros((len(across.values), len(cells)), bool))[row] |= cells
        names = sorted(states, key=lambda name: (states[name].cluster_count, name))
        return StabilityMap(
            **self._shared(),
            axes={axis.name: axis.values for axis in axes},
            stable={name: stable[name].T if along is axes[0] else stable[name] for name in names},
            states={name: states[name] for name in names},
        )

    def _branches(self, setting: Setting, stations: int, inherited: list[Branch], title: str) -> list[Branch]:
        """Run one plan, from searches at ``stations`` values and from the stable points of a neighbouring scan."""
        plan = Plan(setting, self.switching, list(self.twists), self.ledger)
        for branch in inherited:
            stable = [point for point in branch.points if point.stable]
            for point in stable[len(stable) // 6 :: len(stable) // 3 + 1]:
                plan.add(reduction(branch.cluster_state), Polish(Guess(point.parameter, point.period, point.rows)))

        def run(number: int) -> None:
            self.pipeline.run(plan, functools.partial(self.progress or _ignore, f"{title}, round {number}"))

        self.rounds += search_in_rounds(plan, self.twists, stations, self.seed, run)
        branches, remarks = branches_of(plan)
        self.remarks += remarks
        return branches

    def _shared(self) -> dict[str, Any]:
        """The fields that a diagram and a map both have."""
        ledger = self.ledger
        limits = [*self.limits, *ledger.notes()]
        searched = Searched(
            states=len(self.twists),
            patterns=sum(map(len, self.twists.values())),
            rounds=self.rounds,
            values=len(ledger.values),
            starts=ledger.starts,
            checked_against_msf=ledger.checked,
            unswitched=ledger.unswitched,
            unfinished=ledger.unfinished,
        )
        return {
            "network": self.network,
            "node": self.variation.node,
            "sigma": self.variation.fixed_sigma,
            "failures": tuple(ledger.failures),
            "notes": tuple(dict.fromkeys(limits + self.remarks)),
            "complete": not limits,
            "searched": searched,
        }


def _ignore(title: str, done: int, total: int) -> None:
    """Report no progress."""


def _stable_cells(branch: Branch, values: Floats) -> NDArray[np.bool_]:
    """An interval is open at a bifurcation, and closed where it ends at a stable point."""
    cells = np.isin(values, [point.parameter for point in branch.points if point.stable])
    for low, high in branch.stable_intervals:
        cells |= (low < values) & (values < high)
    return cells
