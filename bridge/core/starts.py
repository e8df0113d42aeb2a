"""A user's start: reading it, and finding the state that it lies in."""

import itertools
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import symmetry
from dynamics.interface import Floats, Model, equal_rows, finite_array, parse_file, unquoted
from symmetry.interface import check_version

from ..base.errors import UsageError
from .reduction import Reduction, reduction
from .setting import variables_of

# A start file that names no version, as a printed orbit does not, has version 1.
FORMAT_VERSION = 1
# Rows this close, as a share of the start's size, were meant to be equal.
ROUGHLY_EQUAL = 1e-3
# A start lies in a state if no node is further from its cluster's mean than this share of the start's size.
FITS = 0.05
# The most conjugates of a state that are compared with a start.
MOST_CONJUGATES = 2000
# Up to this many variables an orbit is polished without assuming that rows which are nearly equal become equal.
CHEAP_DIMENSION = 128


@dataclass(frozen=True)
class StartFile:
    """What a start file holds."""

    state: Any
    period: Any


def read_start(path: Path | None) -> StartFile:
    """Read ``{"state": [[...], ...], "period": ...}``, or take the first orbit from the output of ``stability``."""
    if path is None:
        return StartFile(None, None)
    try:
        document = unquoted(parse_file(path.read_bytes(), json.loads))
    except OSError as error:
        raise UsageError(f"Cannot read the start file {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise UsageError(f"The start file {path} is not valid JSON: {error}.") from None
    if isinstance(document, dict) and isinstance(document.get("orbits"), list) and document["orbits"]:
        document = document["orbits"][0]
    if isinstance(document, dict):
        check_version(document.get("format_version", 1), FORMAT_VERSION, f"The start file {path}", UsageError)
    if not isinstance(document, dict) or document.get("state") is None:
        raise UsageError(f'The start file {path} must hold {{"state": [[...], ...]}}, with one row for each node.')
    return StartFile(document["state"], document.get("period"))


def start_rows(start: Any, network: "symmetry.Network", node: Model) -> Floats:
    """Check that a start has a row for each node and a column for each variable."""
    variables = variables_of(network, node)
    rows = np.atleast_2d(finite_array(start, "The start"))
    if rows.shape != (len(network), len(variables)):
        raise UsageError(
            f"The start needs {len(network)} rows, one for each node, of {len(variables)} numbers "
            f"({', '.join(variables)}), but it has shape {rows.shape}."
        )
    return rows


def state_of(rows: Floats, network: "symmetry.Network") -> Reduction:
    """The state in which to polish a start for which none was given."""
    exact = symmetry.coarsest_refinement(network, equal_rows(rows, 0.0))
    if exact.cluster_count * rows.shape[1] <= CHEAP_DIMENSION:
        return reduction(exact)
    return reduction(symmetry.coarsest_refinement(network, equal_rows(rows, ROUGHLY_EQUAL * abs(rows).max())))


def conjugate_holding(rows: Floats, state: "symmetry.ClusterState") -> Reduction:
    """The state, or the conjugate of it, that a start lies in."""

    def misfit(candidate: Reduction) -> float:
        return float(abs(rows - candidate.means(rows)[candidate.state.colouring]).max())

    given = reduction(state)
    size = abs(rows).max()
    if misfit(given) <= ROUGHLY_EQUAL * size:
        return given
    best = min(map(Reduction, itertools.islice(state.members(), MOST_CONJUGATES)), key=misfit)
    if misfit(best) > FITS * size:
        raise UsageError(
            f"The start does not lie in the given state: a node is {misfit(given):.3g} away from its cluster's mean. "
            "Leave out the clusters to take them from the start."
        )
    return reduction(best.state)
