"""The sweep itself: checking its arguments, and running a unit for each start at each value."""

import functools
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Integral
from typing import Any

import symmetry
from dynamics import ClusterSystem
from dynamics.interface import (
    Floats,
    Progress,
    checked_accuracy,
    cut_into_intervals,
    finite_number,
    is_strength,
    typical_period,
)

from ...base.errors import BridgeError, UsageError
from ...core.axes import Variation, checked_variation
from ...core.inputs import model_definition, network_document
from ...core.reduction import Reduction, generator, network_and_state, reduction
from ...core.setting import outline
from ...core.starts import conjugate_holding, start_rows, state_of
from ...results.sweeps import Sweep
from ..batch.contract import FixedPlan, Independent
from ..batch.folder import Folder, unit_key
from ..batch.pipeline import Pipeline
from ..batch.workers import checked_jobs, executor_for
from ..searching import checked_effort
from .assembly import failures_of, point_of, shortfalls
from .judging import Setting
from .units import STORAGE, Outcome, Unit

# The number of values of a parameter whose range does not say.
USUAL_COUNT = 21
# More starts at each value than this can only be a slip.
MOST_STARTS = 1000


def sweep(
    state: "symmetry.ClusterState | symmetry.Network",
    node: Any,
    *,
    sigma: Any = None,
    vary: Mapping[str, Sequence[float]] | None = None,
    time: float | None = None,
    start: Any = None,
    starts: int = 1,
    settle: bool = True,
    accuracy: float | None = None,
    effort: float = 1.0,
    folder: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Sweep:
    """Say which clusters of a state hold, from the Lyapunov exponents of its transverse blocks. No orbit is needed.

    For a network, the state is that of the orbits of its group. Give ``sigma``, or ``vary={name: (low, high, count)}``
    for sigma or a model parameter. Each run starts from random phases of the node's own motion, ``starts`` times over,
    or from ``start``, an (N, m) array. It lasts for ``time``, or by default until its verdicts are decided or a budget
    that ``effort`` scales is spent. With ``settle``, it then goes on to the state that the network settles in.

    ``accuracy`` is as in `simulate`. ``folder``, ``jobs`` and ``executor`` are as in `scan`.

    >>> import dynamics
    >>> (point,) = sweep(symmetry.load("karate"), dynamics.models.morris_lecar(), sigma=0.05, settle=False).points
    >>> point.motion, [block.clusters for block in point.transverse if block.verdict == "unstable"]
    ('chaotic', [((5, 11), (6, 7))])
    """
    network, chosen = network_and_state(state)
    variation = _variation(network, node, sigma, vary)
    system = variation.outline
    name, values = _values(variation)
    checked_accuracy(accuracy, is_small=True)
    setting = Setting(variation.node, variation.sigma, _checked_time(time, system), accuracy, checked_effort(effort))
    _check_starts(start, starts)
    generator(seed)
    width = checked_jobs(jobs)
    reduced, first, notes = _starting_point(network, chosen, system, start)
    _require_linearisable(reduced, setting, name, values)
    units = [
        Unit(reduced.state, setting, name, value, first, (int(seed), place, repeat), bool(settle))
        for place, value in enumerate(values)
        for repeat in range(starts)
    ]
    store = None if folder is None else Folder(folder, STORAGE, _inputs(units[0], values, starts))
    typical_period(system)  # Compile and load the kernels once, before there are workers.
    flat = _perform(units, executor, min(width, len(units)), store, progress)
    outcomes = [(value, flat[place * starts : (place + 1) * starts]) for place, value in enumerate(values)]
    failures = failures_of(outcomes)
    if all(outcome.findings is None for outcome in flat):
        raise BridgeError(f"The sweep has no answer. {failures[0].reason}")
    points = tuple(point_of(reduced, value, each) for value, each in outcomes)
    lacking = shortfalls(name, outcomes)
    return Sweep(
        cluster_state=reduced.state,
        node=variation.node,
        sigma=variation.fixed_sigma,
        parameter=name,
        points=points,
        failures=failures,
        notes=(*notes, *lacking),
        complete=not lacking,
    )


def _variation(network: "symmetry.Network", node: Any, sigma: Any, vary: Any) -> Variation:
    """The checked model and strengths, with one axis or none."""
    if vary is not None:
        if not isinstance(vary, Mapping) or len(vary) != 1:
            raise UsageError('A sweep varies one parameter, as in {"sigma": (0, 0.3, 16)}.')
        return checked_variation(vary, network, node, sigma)
    if sigma is None:
        raise UsageError("A sweep needs a coupling strength. Give sigma, or vary it.")
    system = outline(network, node, sigma)
    return Variation((), system.node, system.sigma, system)


def _values(variation: Variation) -> tuple[str, list[float]]:
    """The parameter's name and values. If none is varied, it is the sigma of the first layer."""
    layers = variation.outline.layers
    if not variation.axes:
        return "sigma" if len(layers) == 1 else f"sigma.{layers[0].name}", [layers[0].sigma]
    (axis,) = variation.axes
    return axis.name, replace(axis, count=axis.count or USUAL_COUNT).values.tolist()


def _checked_time(time: float | None, system: ClusterSystem) -> float | None:
    if time is None:
        return None
    duration = finite_number(time, "The time", positive=True)
    cut_into_intervals(system, duration, typical_period(system))
    return duration


def _check_starts(start: Any, starts: int) -> None:
    if isinstance(starts, bool) or not isinstance(starts, Integral) or not 1 <= starts <= MOST_STARTS:
        raise UsageError(f"The number of starts must be a whole number from 1 to {MOST_STARTS:,}, not {starts!r}.")
    if start is not None and starts > 1:
        raise UsageError("Give either a start, or a number of random starts, but not both.")


def _starting_point(
    network: "symmetry.Network", chosen: "symmetry.ClusterState | None", system: ClusterSystem, start: Any
) -> tuple[Reduction, Floats | None, list[str]]:
    """The state to judge and any start's row for each of its clusters, with a note if the start chose the state."""
    wanted = symmetry.cluster_state(network, "orbits") if chosen is None else chosen
    if start is None:
        return reduction(wanted), None, []
    rows = start_rows(start, network, system.node)
    notes = []
    try:
        reduced = conjugate_holding(rows / system.units, wanted)
    except UsageError:
        if chosen is not None:
            raise
        reduced = state_of(rows / system.units, network)
        notes.append("The start does not keep the orbits of the group together, so its own clusters were judged.")
    return reduced, reduced.system(system.node, system.sigma).checked_state(reduced.means(rows)), notes


def _require_linearisable(reduced: Reduction, setting: Setting, name: str, values: list[float]) -> None:
    """Refuse, before any work, a state that has no transform or a model that has no linearisation."""
    system = reduced.system(setting.node, setting.sigma)
    if is_strength(name):
        system = system.varied(name, max(values, key=abs))
    for block in (system.parallel, *reduced.blocks):
        system.require_linearisable(block)


def _inputs(unit: Unit, values: list[float], starts: int) -> dict[str, Any]:
    """All that the outcomes depend on."""
    setting = unit.setting
    return {
        "network": network_document(unit.state.network),
        "model": model_definition(setting.node),
        "sigma": setting.sigma,
        "parameter": unit.parameter,
        "values": values,
        "clusters": unit.state.colouring.tolist(),
        "start": None if unit.start is None else unit.start.tolist(),
        "starts": int(starts),
        "time": setting.time,
        "settle": unit.settles,
        "accuracy": None if setting.accuracy is None else float(setting.accuracy),
        "effort": setting.effort,
        "seed": unit.stream[0],
    }


def _perform(
    units: list[Unit], executor: Executor | None, width: int, store: Folder | None, progress: Progress | None
) -> list[Outcome]:
    """Each unit's outcome. A lone unit that runs in this process reports its own progress."""
    own_progress = progress if len(units) == 1 and executor is None else None
    plan = FixedPlan(
        Independent(unit_key(unit.stream), functools.partial(unit.perform, own_progress)) for unit in units
    )
    with executor_for(executor, width) as pool:
        Pipeline(pool, width, store).run(plan, functools.partial(progress or _silent, "Sweeping"))
    if store is not None:
        store.tidy()
    return plan.outcomes


def _silent(text: str, done: int, total: int | None) -> None:
    """Report no progress."""
