"""The master stability function on a grid, with the coupling strengths at which a network synchronises."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import symmetry
from dynamics import ClusterSystem
from dynamics.interface import (
    Coupling,
    Floats,
    MasterFunction,
    Model,
    Progress,
    RunOptions,
    StableSet,
    finite_array,
    finite_number,
    synchronous_function,
)

from ...base.errors import UsageError
from ...core.reduction import generator
from ...results.synchrony import MasterStability
from .applicability import identical_nodes, one_node
from .strengths import Search

# The most points that a grid may have, which take 1 GB on the way to the result.
LARGEST_GRID = 25_000_000

_AT_REST = "The node has no stable cycle, so this is the function of its equilibrium."
_NO_ORBIT = "The values are Lyapunov exponents, each with its standard error, since the node {}."
_DOUBTFUL = "Some values are negative but within their errors of zero. A longer time may show another stable interval."


def msf(
    node: Model,
    real: Any,
    imag: Any = (0.0,),
    *,
    network: "symmetry.Network | None" = None,
    coupling: Coupling | None = None,
    sigma: float = 0.0,
    time: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> MasterStability:
    """Work out the master stability function at ``real + i imag``, and from it where a network's synchrony is stable.

    The coupling is the network's, or else Laplacian unless given. Under adjacency coupling with a row sum other than
    zero, the synchronous motion changes with sigma: the values are then those at ``sigma``, and the intervals of sigma
    come from following that motion.

    For a map, or a node that settles on no cycle or equilibrium, the values are Lyapunov exponents with errors.
    ``time`` then sets the length of each run, and ``seed`` chooses the run.

    >>> import dynamics
    >>> result = msf(dynamics.models.morris_lecar(), [0, 1], network=symmetry.load("five-node"))
    >>> round(result.sigma_intervals[0][0], 8)
    0.1813531
    """
    reals, imaginaries = _checked_grid(real, imag)
    if isinstance(sigma, Mapping):
        raise UsageError("msf varies one sigma that all layers share. For a sigma of each, use stability or sweep.")
    if time is not None:
        time = finite_number(time, "The time", positive=True)
    generator(seed)
    lone = one_node(node, network)
    sync = None if network is None else identical_nodes(network, lone, coupling)
    coupling = coupling or "laplacian" if sync is None else sync.coupling
    system = ClusterSystem(lone, [[0.0 if sync is None else sync.row_sum]], sigma=sigma, coupling=coupling)
    options = RunOptions(time, seed, progress=progress)
    function = synchronous_function(system, coupling, options)
    values, errors = function(reals + 1j * imaginaries[:, None])
    low = float(reals.min())
    high = float(reals.max())
    stable = function.stable_set(low, high) if low < high else StableSet.exact([])
    has_errors = function.orbit is None
    result = MasterStability(
        orbit=function.orbit,
        coupling=coupling,
        real=reals,
        imag=imaginaries,
        values=values,
        stable_intervals=stable.intervals,
        notes=_notes_on_motion(function),
        node=lone,
        errors=errors if has_errors else None,
        stable_interval_errors=stable.errors if has_errors else None,
    )
    if sync is not None:
        search = Search(sync, system, function, (low, high), stable, options)
        stable = search.stable_sigmas()
        result = replace(
            result,
            sigma_intervals=stable.intervals,
            sigma_interval_errors=stable.errors if has_errors else None,
            sigma_range=search.sigma_range,
            eigenvalues=search.spectrum.known,
            notes=(*result.notes, *search.notes),
        )
    return replace(result, notes=(*result.notes, _DOUBTFUL)) if stable.is_doubtful else result


def _checked_grid(real: Any, imag: Any) -> tuple[Floats, Floats]:
    reals = finite_array(real, "The real parts").reshape(-1)
    imaginaries = finite_array(imag, "The imaginary parts").reshape(-1)
    if not len(reals) or not len(imaginaries):
        raise UsageError("The real and the imaginary parts each need at least one value.")
    if len(reals) * len(imaginaries) > LARGEST_GRID:
        raise UsageError(
            f"The grid has {len(reals):,} by {len(imaginaries):,} points, but may have at most {LARGEST_GRID:,} in all."
        )
    return reals, imaginaries


def _notes_on_motion(function: MasterFunction) -> tuple[str, ...]:
    if function.orbit is None:
        reason = "is a map" if function.system.node.is_map else "settles on no cycle or equilibrium"
        return (_NO_ORBIT.format(reason),)
    return (_AT_REST,) if function.orbit.period is None else ()
