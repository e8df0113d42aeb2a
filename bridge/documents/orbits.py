"""Orbits, simulations and models as JSON documents and as tables."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from symmetry.interface import plain

from ..base.wording import model_name

if TYPE_CHECKING:
    from bridge.core.shifts import PhaseShift
    from bridge.results.exponents import BlockExponent
    from bridge.results.simulation import Simulation
    from bridge.results.verdicts import Verdict, Verdicts
    from dynamics import Orbit
    from dynamics.interface import Model


def pair(number: complex) -> list[float]:
    """A complex number as JSON has it."""
    return [float(number.real), float(number.imag) + 0.0]


def pairs(numbers: Iterable[complex]) -> list[list[float]]:
    return [pair(number) for number in numbers]


def finite(number: float) -> float | None:
    """JSON has no infinity, so null stands for it."""
    return number if math.isfinite(number) else None


def label_lists(groups: Iterable[Iterable[Hashable]]) -> list[list[Any]]:
    """Clusters or cycles of node labels, with any label that JSON cannot hold as its text."""
    return [plain(group) for group in groups]


def model_document(node: "Model") -> dict[str, Any]:
    """A model as results name it. If each type has its own, they are under ``types``, with all their variables."""
    if isinstance(node, Mapping):
        return {
            "name": model_name(node),
            "description": "",
            "variables": list(dict.fromkeys(name for each in node.values() for name in each.variables)),
            "parameters": {
                f"{kind}:{name}": value for kind, each in node.items() for name, value in each.parameters.items()
            },
            "types": {str(kind): model_document(each) for kind, each in node.items()},
        }
    return {
        "name": node.name,
        "description": node.description,
        "variables": list(node.variables),
        "parameters": dict(node.parameters),
    }


def shift_document(shift: "PhaseShift") -> dict[str, Any]:
    return {
        "name": shift.name,
        "fraction": float(shift.fraction),
        "permutation": label_lists(shift.permutation),
        "frequencies": list(shift.frequencies),
    }


def _kind(orbit: "Orbit") -> dict[str, Any]:
    if orbit.period is None:
        return {"kind": "equilibrium", "period": None, "eigenvalues": pairs(orbit.nontrivial.exponents)}
    return {"kind": "periodic", "period": orbit.period}


def node_document(orbit: "Orbit") -> dict[str, Any]:
    """A lone node's orbit."""
    return {
        "model": model_document(orbit.system.node),
        **_kind(orbit),
        "state": orbit.state.tolist(),
        "stable": orbit.stable,
        "outcome": orbit.nontrivial.outcome,
        "doubt": orbit.nontrivial.doubt,
        "multipliers": pairs(orbit.multipliers),
        "exponent": finite(orbit.exponent),
        "exponents": [[finite(part) for part in each] for each in pairs(orbit.nontrivial.exponents)],
        "trivial_error": orbit.trivial_error,
        "spikes": int(orbit.spikes.sum()),
        "events": [{"time": event.time, "kind": event.kind, "state": list(event.state)} for event in orbit.events],
    }


def verdict_document(verdict: "Verdict") -> dict[str, Any]:
    """One orbit of a network. It is a valid start file."""
    return {
        "label": verdict.label,
        "clusters": label_lists(verdict.clusters),
        **_kind(verdict.orbit),
        "state": verdict.state.tolist(),
        "stable": verdict.stable,
        "marginal": verdict.marginal,
        "outcome": verdict.outcome,
        "doubt": verdict.doubt,
        "leading": pair(verdict.leading),
        "trivial_error": verdict.trivial_error,
        "parallel": pairs(verdict.parallel),
        "transverse": [
            {
                "clusters": label_lists(block.clusters),
                "size": block.size,
                "copies": block.copies,
                "multipliers": pairs(block.multipliers),
            }
            for block in verdict.transverse
        ],
        "spikes": verdict.orbit.spikes[verdict.cluster_state.colouring].tolist(),
        "symmetry": shift_document(verdict.symmetry),
        "pattern": verdict.pattern,
    }


def stability_document(verdicts: "Verdicts") -> dict[str, Any]:
    return {
        "orbits": [verdict_document(verdict) for verdict in verdicts],
        "equilibria": [verdict_document(verdict) for verdict in verdicts.equilibria],
        "complete": verdicts.complete,
        "notes": list(verdicts.notes),
    }


def exponent_document(block: "BlockExponent") -> dict[str, Any]:
    return vars(block) | {"clusters": label_lists(block.clusters)}


def simulation_document(run: "Simulation", *, exponents: bool) -> dict[str, Any]:
    """The end of a run, which is a valid start file."""
    document = {
        "time": run.time,
        "state": run.state.tolist(),
        "accuracy": run.accuracy,
        "event_count": run.event_count,
        "spike_count": len(run.spike_times),
        "clusters": label_lists(run.clusters),
    }
    if exponents:
        document["transverse_exponents"] = run.transverse_exponents.tolist()
        document["transverse"] = [exponent_document(block) for block in run.transverse]
    if run.is_lone:
        document["exponent"] = run.parallel.exponent
        document["error"] = run.parallel.error
    return document
