"""The whole job for one network: its group, its states, their transforms and, given a model, their stability."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

import dynamics
import symmetry
from symmetry.interface import TIME_LIMIT, Progress, short

from ..base.errors import BridgeError, UsageError
from ..base.limits import ANALYSIS_DENSE_LIMIT, USUAL_STATES
from ..base.wording import label_text
from ..core.reduction import TransformOptions, reduction, transforming
from ..core.setting import model_for, outline, strength_for
from ..results.analysis import Analysis
from .searching import checked_limit
from .stability import stability
from .sweeps.running import sweep

_NODES_TRANSFORMED = 50_000  # unless a limit is given, fewer states are taken if they would cover more nodes than this
_FEWEST_STATES = 3


def analyse(
    network: "symmetry.Network",
    node: Any = None,
    *,
    sigma: Any = None,
    limit: int | None = None,
    dense_limit: int = ANALYSIS_DENSE_LIMIT,
    time_limit: float = TIME_LIMIT,
    effort: float = 1.0,
    seed: int = 0,
    progress: Progress | None = None,
) -> Analysis:
    """Analyse the first ``limit`` states of a network: by default 40, or fewer past 1,250 nodes, and the orbits.

    With a ``node`` and ``sigma``, search them for orbits as `stability` does, and say which clusters hold as `sweep`
    does. A part that is beyond a limit is left out, and said to be; the rest goes on.
    """
    if (node is None) != (sigma is None):
        raise UsageError("Stability needs both a model and a coupling strength: give --model and --sigma, or neither.")
    if node is not None:
        node = model_for(network, node)
        sigma = strength_for(network, sigma)
        outline(network, node, sigma).require_continuous_time()
    group = symmetry.automorphisms(network)
    adds_orbits = limit is None
    if limit is None:
        limit = max(_FEWEST_STATES, min(USUAL_STATES, _NODES_TRANSFORMED // len(network)))
    limit = checked_limit(limit)
    catalogue = symmetry.catalogue(network, time_limit=time_limit, progress=progress)
    left_out = list(catalogue.notes)
    catalogue.pass_on_interrupt()
    states = tuple(islice(catalogue, limit))
    if len(states) < catalogue.class_count:
        total = short(catalogue.class_count)
        taken = f"the first {len(states)} of {total} classes of states"
        if adds_orbits and (orbits := catalogue.classify("orbits")) not in states:
            states += (orbits,)
            taken = f"the orbits and {taken}"
        left_out.append(f"Only {taken} were analysed. --limit takes more.")
    verdicts = swept = None
    with transforming(TransformOptions(seed, dense_limit)):
        transforms = _transforms(states, left_out, progress)
        if node is not None:
            shared: dict[str, Any] = {"sigma": sigma, "seed": seed, "effort": effort, "progress": progress}
            with _leaving_out("Stability was not decided for periodic orbits.", left_out):
                verdicts = stability(network, node, limit=limit, time_limit=time_limit, **shared)
                left_out += () if verdicts.complete else verdicts.notes
            with _leaving_out("The clusters were not judged by Lyapunov exponents.", left_out):
                swept = sweep(network, node, jobs=1, **shared)
                left_out += [*swept.notes, *(failure.reason for failure in swept.failures)]
    return Analysis(group, catalogue, states, transforms, node, sigma, verdicts, tuple(left_out), swept)


def _transforms(
    states: Sequence["symmetry.ClusterState"], left_out: list[str], progress: Progress | None
) -> dict[str, "symmetry.Transform"]:
    transforms = {}
    for done, state in enumerate(states):
        if progress:
            progress("Block-diagonalising states", done, len(states))
        with _leaving_out(f"{label_text(state.label)} has no transform.", left_out):
            transforms[str(state.label)] = reduction(state).transform
    return transforms


@contextmanager
def _leaving_out(headline: str, left_out: list[str]) -> Iterator[None]:
    """Note a part that has no answer, and go on. Bad input still stops the whole analysis."""
    try:
        yield
    except symmetry.LimitError as error:
        left_out.append(f"{headline} {error}")
    except (dynamics.DynamicsError, BridgeError) as error:
        if isinstance(error, ValueError):
            raise
        left_out.append(f"{headline} {error}")
