"""The whole job for one network: its group, its states, their transforms and, given a model, their stability."""

import sys
from itertools import islice

import dynamics
import symmetry
from symmetry.interface import TIME_LIMIT, Progress, short

from ..base.errors import BridgeError, UsageError
from ..base.limits import ANALYSIS_DENSE_LIMIT, USUAL_STATES
from ..results.analysis import Analysis
from .stability import stability

_NODES_TRANSFORMED = 50_000  # unless a limit is given, fewer states are taken if they would cover more nodes than this
_FEWEST_STATES = 3


def analyse(
    network: "symmetry.Network",
    node: "dynamics.Node | None" = None,
    *,
    sigma: float | None = None,
    limit: int | None = None,
    dense_limit: int = ANALYSIS_DENSE_LIMIT,
    time_limit: float = TIME_LIMIT,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Analysis:
    """Analyse the first ``limit`` states of a network: by default 40, or fewer on one of over 1,250 nodes.

    With a ``node`` and ``sigma``, search them for orbits as `stability` does. A part that is beyond a limit is left
    out, and said to be; the rest goes on.
    """
    if (node is None) != (sigma is None):
        raise UsageError("Stability needs both a model and a coupling strength: give --model and --sigma, or neither.")
    group = symmetry.automorphisms(network)
    if limit is None:
        limit = max(_FEWEST_STATES, min(USUAL_STATES, _NODES_TRANSFORMED // len(network)))
    if limit < 1:
        raise UsageError(f"The limit on states must be 1 or more, not {limit}.")
    catalogue = symmetry.catalogue(network, time_limit=time_limit, progress=progress)
    left_out = list(catalogue.notes)
    catalogue.pass_on_interrupt()
    states = tuple(islice(catalogue, min(limit, sys.maxsize)))
    if len(states) < catalogue.class_count:
        total = short(catalogue.class_count)
        left_out.append(f"Only the first {len(states)} of {total} classes of states were analysed. --limit takes more.")
    transforms = {}
    for done, state in enumerate(states):
        if progress:
            progress("Block-diagonalising states", done, len(states))
        try:
            transforms[str(state.label)] = symmetry.block_diagonalise(state, seed=seed, dense_limit=dense_limit)
        except symmetry.LimitError as error:
            left_out.append(f"{state.label} has no transform. {error}")
    verdicts = None
    if node is not None and sigma is not None:
        try:
            verdicts = stability(
                network,
                node,
                sigma=sigma,
                seed=seed,
                effort=effort,
                limit=limit,
                time_limit=time_limit,
                progress=progress,
            )
            left_out += () if verdicts.complete else verdicts.notes
        except (dynamics.DynamicsError, BridgeError) as error:
            if isinstance(error, ValueError):
                raise
            left_out.append(f"Stability was not decided. {error}")
    return Analysis(group, catalogue, states, transforms, node, sigma, verdicts, tuple(left_out))
