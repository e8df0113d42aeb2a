"""A sweep's files: one JSON document that loads back, and a tidy table."""

import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import symmetry
from dynamics import Lyapunov
from symmetry.interface import clusters_text, prefilled

from ..core.inputs import model_definition, model_from, network_document, network_from
from ..core.reduction import Clusters
from ..results.exponents import BlockExponent
from ..results.sweeps import Settled, Sweep, SweepFailure, SweepPoint, SweepRun
from ..tasks.batch.folder import read_result, write_document
from ..tasks.sweeps.units import STORAGE
from .sweeps import sweep_document
from .tables import write_table

_HEADER = ("name", "parameter", "start", "motion", "time", "clusters", "size", "copies", "exponent", "error", "verdict")


def save_sweep(sweep: Sweep, path: str | os.PathLike[str]) -> None:
    """Write what ``--json`` prints, with the network and the model."""
    inputs = {
        "network": network_document(sweep.network) | {"name": sweep.network.name},
        "model": model_definition(sweep.node),
    }
    write_document(path, {"format_version": STORAGE.version, **sweep_document(sweep), **inputs})


def write_sweep_table(sweep: Sweep, path: str | os.PathLike[str]) -> None:
    """Write a row for each block of each run."""
    write_table(path, _rows(sweep))


def read_sweep(path: str | os.PathLike[str]) -> Sweep:
    return read_result(path, STORAGE, _sweep)


def _rows(sweep: Sweep) -> Iterator[Sequence[object]]:
    yield _HEADER
    for point in sweep.points:
        for start, run in enumerate(point.runs):
            place = sweep.parameter, point.parameter, start, run.motion, run.time
            for block in run.transverse:
                clusters = clusters_text(block.clusters, sys.maxsize)
                yield *place, clusters, block.size, block.copies, block.exponent, block.error, block.verdict


def _sweep(document: dict[str, Any]) -> Sweep:
    network = network_from(document["network"])
    return Sweep(
        cluster_state=symmetry.cluster_state(network, [cluster["nodes"] for cluster in document["clusters"]]),
        node=model_from(document["model"]),
        sigma=document["sigma"],
        parameter=document["parameter"],
        points=tuple(_point(point, network) for point in document["points"]),
        failures=tuple(SweepFailure(**failure) for failure in document["failures"]),
        notes=tuple(document["notes"]),
        complete=document["complete"],
    )


def _point(stored: dict[str, Any], network: "symmetry.Network") -> SweepPoint:
    first = _run_fields(stored, network)
    runs = [_run_fields(run, network) for run in stored.get("runs", ())] or [first]
    return SweepPoint(
        **first,
        parameter=stored["parameter"],
        runs=tuple(SweepRun(**fields) for fields in runs),
        disagreements=tuple(stored["disagreements"]),
    )


def _run_fields(stored: dict[str, Any], network: "symmetry.Network") -> dict[str, Any]:
    blocks = (block | {"clusters": _clusters(block["clusters"])} for block in stored["transverse"])
    return {
        "motion": stored["motion"],
        "parallel": stored["parallel"] and Lyapunov(**stored["parallel"]),
        "time": stored["time"],
        "transverse": tuple(BlockExponent(**block) for block in blocks),
        "verdicts": tuple(stored["verdicts"]),
        "settled": stored["settled"] and _settled(stored["settled"], network),
        "state": stored["state"] and np.array(stored["state"], dtype=float),
    }


def _settled(stored: dict[str, Any], network: "symmetry.Network") -> Settled:
    state = prefilled(symmetry.cluster_state(network, stored["clusters"]), label=stored["label"])
    return Settled(state, _clusters(stored["undecided"]), stored["final"])


def _clusters(stored: list[list[Any]]) -> Clusters:
    return tuple(map(tuple, stored))
