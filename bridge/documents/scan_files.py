"""Saving a scan's result, with its network and model, as one JSON file that loads back."""

import os
from fractions import Fraction
from typing import Any

import numpy as np

import symmetry
from symmetry.interface import prefilled

from ..core.inputs import model_definition, model_from, network_document, network_from
from ..core.shifts import PhaseShift
from ..results.scans import Bifurcation, Branch, BranchPoint, Diagram, Failure, Searched, StabilityMap
from ..tasks.batch.folder import read_result, write_document
from ..tasks.scans.units import STORAGE
from .scans import scan_document


def save_result(result: Any, path: str | os.PathLike[str]) -> None:
    """Write what ``--json`` prints, with a row for each cluster rather than each node, and the inputs."""
    inputs = {
        "network": network_document(result.network) | {"name": result.network.name},
        "model": model_definition(result.node),
    }
    write_document(path, {"format_version": STORAGE.version, **scan_document(result, by_cluster=True), **inputs})


def read_scan(path: str | os.PathLike[str]) -> Diagram | StabilityMap:
    """Read back the `Diagram` or `StabilityMap` of a finished scan, from its folder or from a file that it saved."""
    return read_result(path, STORAGE, _result)


def _result(document: dict[str, Any]) -> Diagram | StabilityMap:
    network = network_from(document["network"])
    searched = document.get("searched")
    shared = {
        "network": network,
        "node": model_from(document["model"]),
        "sigma": document["sigma"],
        "failures": tuple(Failure(**failure) for failure in document["failures"]),
        "notes": tuple(document["notes"]),
        "complete": document["complete"],
        "searched": searched and Searched(**searched),
    }
    if "branches" in document:
        return Diagram(
            **shared,
            parameter=document["parameter"],
            range=_pair(document["range"]),
            branches=tuple(_branch(branch, network) for branch in document["branches"]),
            equilibria=tuple(_branch(branch, network) for branch in document.get("equilibria", ())),
        )
    return StabilityMap(
        **shared,
        axes={axis["name"]: np.array(axis["values"], dtype=float) for axis in document["axes"]},
        stable={state["label"]: np.array(state["stable"], dtype=bool) for state in document["states"]},
        states={state["label"]: symmetry.cluster_state(network, state["clusters"]) for state in document["states"]},
    )


def _outcome(point: dict[str, Any]) -> Any:
    """Version 1 says only whether a point is stable."""
    return point.get("outcome", "stable" if point["stable"] else "unstable")


def _pair(values: Any) -> tuple[Any, Any]:
    first, second = values
    return first, second


def _branch(stored: dict[str, Any], network: "symmetry.Network") -> Branch:
    state = prefilled(symmetry.cluster_state(network, stored["clusters"]), label=stored["label"])

    def place(item: dict[str, Any]) -> tuple[float, float | None, float, Any, "symmetry.ClusterState"]:
        return item["parameter"], item["period"], item["norm"], np.array(item["state"], dtype=float), state

    bifurcations = (
        Bifurcation(
            *place(item),
            type=item["type"],
            transverse=item["transverse"],
            blocks=tuple(item["blocks"]),
            multiplier=item["multiplier"] and complex(*item["multiplier"]),
            multiplicity=item["multiplicity"],
            leads_to=tuple(item["leads_to"]),
            position=item["position"],
            frequency=item.get("frequency"),
        )
        for item in stored["bifurcations"]
    )
    shift = stored["symmetry"]
    fraction = Fraction(shift["fraction"]).limit_denominator()
    return Branch(
        cluster_state=state,
        label=stored["label"],
        points=tuple(BranchPoint(*place(item), _outcome(item), complex(*item["leading"])) for item in stored["points"]),
        bifurcations=tuple(bifurcations),
        stable_intervals=tuple(map(_pair, stored["stable_intervals"])),
        endings=_pair(stored["endings"]),
        symmetry=PhaseShift(
            shift["name"], fraction, tuple(map(tuple, shift["permutation"])), tuple(shift["frequencies"])
        ),
        pattern=stored.get("pattern"),
    )
