"""The scan itself: checking its arguments, and running a plan for a diagram or for each row of a map."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import symmetry
from dynamics import ClusterSystem, ModelError, Node
from dynamics.interface import Floats, Guess, Progress, finite_number, lone_node
from symmetry.interface import TIME_LIMIT

from ...base.errors import UsageError
from ...base.limits import USUAL_STATES
from ...core.inputs import network_document
from ...core.reduction import generator, network_and_state, reduction
from ...results.scans import Branch, Diagram, Failure, StabilityMap
from ..batch.folder import Folder
from ..batch.pipeline import Pipeline
from ..batch.workers import checked_jobs, executor_for
from ..stability import checked_effort, chosen_states
from .assembly import branches_of
from .axes import Axis, checked_axes
from .branch_switching import Offshoots
from .plan import Plan, Setting
from .units import STORAGE, Polish

# The values of the parameter at which orbits are sought, unless the range says how many.
STATIONS = 12
# A row of a map needs only the stable stretches, and inherits those of the row before, so it gets this share of effort.
ROW_EFFORT = 0.5


def scan(
    network: "symmetry.Network | symmetry.ClusterState",
    node: Node,
    *,
    vary: Mapping[str, Sequence[float]],
    sigma: float | None = None,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    seed: int = 0,
    effort: float = 1.0,
    limit: int = USUAL_STATES,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Any:
    """Follow the periodic orbits of one cluster state, or of all a network's, as sigma or a model parameter varies.

    ``vary={name: (low, high)}`` gives a `Diagram`; a third number says at how many values to search for orbits. Two
    names, each with ``(low, high, count)``, give a `StabilityMap`. ``sigma`` is needed unless it is varied.

    The work runs on ``jobs`` processes, by default one for each core, or on ``executor``, which is then taken to have
    ``jobs`` workers. The result does not depend on either. With ``folder``, each finished unit is stored at once, and
    the same call resumes. ``effort`` scales the starts tried and the branches followed. ``limit`` and ``time_limit``
    bound the catalogue as in `stability`.

    >>> import dynamics
    >>> neuron = dynamics.models.integrate_and_fire_planar()
    >>> diagram = scan(symmetry.load("single"), neuron, vary={"aw": (0, 0.08)}, jobs=1)
    >>> first = diagram.branches[0].bifurcations[0]
    >>> first.type, round(first.parameter, 8)
    ('period-doubling', 0.07424144)
    """
    network, within = network_and_state(network)
    axes = checked_axes(vary, ClusterSystem(node).node)
    sigma = _checked_sigma(sigma, axes, network, node)
    width = checked_jobs(jobs)
    generator(seed)
    along = next((axis for axis in axes if axis.name == "sigma"), axes[0])
    setting = Setting(node, sigma or 0.0, along.name, along.low, along.high, within, checked_effort(effort))
    states, notes = ([within], []) if within else chosen_states(network, node, limit, time_limit, progress)
    inputs = {
        "network": network_document(network),
        "model": node.document(),
        "vary": [list(vars(axis).values()) for axis in axes],
        "sigma": sigma,
        "clusters": within and within.colouring.tolist(),
        "seed": int(seed),
        "effort": setting.effort,
        "limit": None if within else limit,
    }
    store = None if folder is None else Folder(folder, STORAGE, inputs)
    lone_node(node)  # Compile and load the kernels once, before there are workers.
    with executor_for(executor, width) as pool:
        run = _Run(
            Pipeline(pool, width, store), Offshoots(network, time_limit), states, seed, progress, notes, not notes
        )
        if len(axes) == 1:
            branches = run.branches(setting, along.count or STATIONS, [], "Following branches")
            result: Diagram | StabilityMap = Diagram(
                network, node, sigma, *run.report(), along.name, (along.low, along.high), tuple(branches)
            )
        else:
            stable, shown = run.grid(setting, axes, along)
            result = StabilityMap(network, node, sigma, *run.report(), {a.name: a.values for a in axes}, stable, shown)
    if store is not None:
        store.tidy()
    return result


def _checked_sigma(sigma: float | None, axes: list[Axis], network: "symmetry.Network", node: Node) -> float | None:
    varied, coupled = any(axis.name == "sigma" for axis in axes), bool(network.matrix.nnz)
    if varied and sigma is not None:
        raise UsageError("Sigma cannot be both fixed and varied.")
    if not varied and sigma is None and coupled:
        raise UsageError(f"Varying {axes[0].name} needs a fixed coupling strength: give sigma.")
    sigma = None if varied else finite_number(0 if sigma is None else sigma, "sigma")
    if coupled and sigma != 0:
        ClusterSystem(node).population.require_continuous_output()
    return sigma


@dataclass
class _Run:
    """What the plans of one scan share, with all that they have left out."""

    pipeline: Pipeline
    offshoots: Offshoots
    states: list["symmetry.ClusterState"]
    seed: int
    progress: Progress | None
    notes: list[str]
    complete: bool
    failures: list[Failure] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)

    def report(self) -> tuple[tuple[Failure, ...], tuple[str, ...], bool]:
        limits = [f"{what}: {count}." for what, count in self.left_out.items()]
        return tuple(self.failures), tuple(dict.fromkeys(self.notes + limits)), self.complete and not limits

    def branches(self, setting: Setting, stations: int, inherited: list[Branch], title: str) -> list[Branch]:
        """Run one plan, from searches at ``stations`` values and from the stable points of a neighbouring scan."""
        plan = Plan(setting, self.offshoots)
        for branch in inherited:
            stable = [point for point in branch.points if point.stable]
            for point in stable[len(stable) // 6 :: len(stable) // 3 + 1]:
                plan.add(reduction(branch.cluster_state), Polish(Guess(point.parameter, point.period, point.rows)))
        plan.add_searches([reduction(state) for state in self.states], stations, int(self.seed))
        self.pipeline.run(plan, lambda done, total: self.progress(title, done, total) if self.progress else None)
        branches, notes = branches_of(plan)
        self.notes += notes
        self.failures += plan.failures
        self.left_out += plan.left_out
        return branches

    def grid(
        self, setting: Setting, axes: list[Axis], along: Axis
    ) -> tuple[dict[str, NDArray[np.bool_]], dict[str, "symmetry.ClusterState"]]:
        """Scan along one axis for each value of the other, and read off which states are stable at each cell."""
        (across,) = [axis for axis in axes if axis is not along]
        stable: dict[str, NDArray[np.bool_]] = {}
        shown: dict[str, symmetry.ClusterState] = {}
        branches: list[Branch] = []
        for row, value in enumerate(across.values.tolist()):
            try:
                node = setting.node.with_parameters(**{across.name: value})
            except ModelError as error:
                self.failures.append(Failure(None, {across.name: value}, str(error)))
                continue
            each = replace(setting, node=node, effort=ROW_EFFORT * setting.effort, others={across.name: value})
            branches = self.branches(each, STATIONS, branches, f"Row {row + 1} of {len(across.values)}")
            for branch in branches:
                if (cells := _stable_cells(branch, along.values)).any():
                    shown.setdefault(branch.name, branch.cluster_state)
                    stable.setdefault(branch.name, np.zeros((len(across.values), len(cells)), bool))[row] |= cells
        names = sorted(shown, key=lambda name: (shown[name].cluster_count, name))
        return {name: stable[name].T if along is axes[0] else stable[name] for name in names}, {
            n: shown[n] for n in names
        }


def _stable_cells(branch: Branch, values: Floats) -> NDArray[np.bool_]:
    """An interval is open at a bifurcation, and closed where it ends at a stable point."""
    cells = np.isin(values, [point.parameter for point in branch.points if point.stable])
    for low, high in branch.stable_intervals:
        cells |= (low < values) & (values < high)
    return cells
