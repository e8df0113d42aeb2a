"""The master stability function on a grid, with the coupling strengths at which a network synchronises."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

import symmetry
from dynamics import ClusterSystem, Node, Orbit, find_orbit, master_stability
from dynamics.interface import (
    LARGEST_BETA,
    Coupling,
    Floats,
    Intervals,
    finite_array,
    negative_intervals,
    preferred_attractor,
)

from ..base.errors import UsageError
from ..core.spectra import ZERO, Spectrum, transverse_spectrum
from ..results.synchrony import MasterStability
from .scans.running import scan

# The master stability function is zero to within this, in units of one over the period.
NOISE = 1e-11


def msf(
    node: Node,
    real: Any,
    imag: Any = (0.0,),
    *,
    network: "symmetry.Network | None" = None,
    coupling: Coupling | None = None,
    sigma: float = 0.0,
) -> MasterStability:
    """Work out the master stability function at ``real + i imag``, and from it where a network's synchrony is stable.

    The coupling is the network's, or else Laplacian unless given. Under adjacency coupling with a row sum other than
    zero, the synchronous orbit changes with sigma: the values are then those at ``sigma``, and the intervals of sigma
    come from following that orbit.

    >>> import dynamics
    >>> result = msf(dynamics.models.morris_lecar(), [0, 1], network=symmetry.load("five-node"))
    >>> round(result.sigma_intervals[0][0], 8)
    0.1813531
    """
    axes = [finite_array(axis, "The real and imaginary parts").reshape(-1) for axis in (real, imag)]
    if not all(map(len, axes)):
        raise UsageError("The real and the imaginary parts each need at least one value.")
    if network is not None and coupling not in (None, network.coupling):
        raise UsageError(f"The network has {network.coupling} coupling, not {coupling}.")
    coupling = network.coupling if network is not None else coupling or "laplacian"
    sync = None if network is None else symmetry.cluster_state(network, "sync")
    row_sum = 0.0 if sync is None else _row_sum(sync)
    system = ClusterSystem(node, [[row_sum]], sigma=sigma, coupling=coupling)
    system.population.require_continuous_output()
    orbit = preferred_attractor(node)
    if row_sum and sigma:
        orbit = find_orbit(system, orbit.state, period=orbit.period)
    values = master_stability(orbit, axes[0] + 1j * axes[1][:, None], coupling=coupling)
    low, high = float(axes[0].min()), float(axes[0].max())
    notes = ("The node has no stable cycle, so this is the function of its equilibrium.",) * (orbit.period is None)
    result = MasterStability(
        orbit, coupling, axes[0], axes[1], values, _stable(orbit, coupling, low, high, np.ones(1)), notes=notes
    )
    return result if sync is None else _for_network(result, sync, row_sum, low, high)


def _row_sum(sync: "symmetry.ClusterState") -> float:
    total = float(sync.quotient.sum())
    return total if abs(total) > ZERO * abs(sync.network.matrix).sum(axis=1).max() else 0.0


def _stable(orbit: Orbit, coupling: Coupling, low: float, high: float, factors: Any) -> Intervals:
    """Where the function is negative at x times each of ``factors``."""

    def worst(x: Floats) -> Floats:
        parts = np.array_split(x, math.ceil(len(x) * len(factors) / 1e6))
        return np.concatenate(
            [master_stability(orbit, np.outer(p, factors), coupling=coupling).max(axis=1) for p in parts]
        )

    noise = (NOISE + 10 * orbit.trivial_error) / (orbit.period or 1)
    return negative_intervals(worst, low, high, noise=noise) if low < high else []


def _for_network(
    result: MasterStability, sync: "symmetry.ClusterState", row_sum: float, low: float, high: float
) -> MasterStability:
    """Sigma runs as far as keeps one of the two extreme eigenvalues, times sigma, within the range of beta."""
    spectrum = transverse_spectrum(sync.network, row_sum)
    known, node = spectrum.known, result.orbit.system.node
    sizes = abs(known[[0, -1]]) if len(known) else np.ones(1)
    largest = float(abs(known).max(initial=0)) or 1.0
    own, (output,) = result.orbit.system.population.norms
    reach = 1e-2 * LARGEST_BETA * own / (output or 1) / largest
    divisor = largest if row_sum or not sizes.all() else known[[0, -1]][np.argmin(sizes)].real if len(known) else 1.0
    first, last = sorted(float(np.clip(end / (divisor or largest), -reach, reach)) for end in (low, high))
    notes = result.notes
    if row_sum and first < last:
        notes += (
            f"The rows sum to {row_sum:.6g}, so the synchronous orbit changes with sigma. The values are for "
            f"sigma = {result.orbit.system.sigma:g}, and the intervals of sigma come from following the orbit.",
        )
        diagram = scan(sync, node, vary={"sigma": (first, last)}, jobs=1)
        intervals = list(itertools.chain(*diagram.stable_intervals.values()))
    elif not known.all():
        notes += ("A transverse eigenvalue is zero, as in a disconnected network, so synchrony is at best marginal.",)
        intervals = [(first, last)] * (result.orbit.period is None)
    elif not len(known):
        intervals = [(first, last)]
    elif known.imag.any():
        intervals = _stable(result.orbit, result.coupling, first, last, np.unique(known[known.imag >= 0].round(13)))
    else:
        intervals = _real_intervals(result, spectrum, first, last)
    return replace(
        result, sigma_intervals=intervals, sigma_range=(first, last), eigenvalues=spectrum.known, notes=notes
    )


def _real_intervals(result: MasterStability, spectrum: Spectrum, first: float, last: float) -> Intervals:
    """Each eigenvalue rules out the sigmas that put it in a gap between stable intervals of beta.

    Only eigenvalues that could fall in a gap for a sigma that is still allowed are sought.
    """
    corners = np.outer([first, last], spectrum.known.real[[0, -1]])
    stable = _stable(result.orbit, result.coupling, corners.min(), corners.max(), np.ones(1))
    ends = [-math.inf, *itertools.chain(*stable), math.inf]
    gaps = list(zip(ends[::2], ends[1::2], strict=True))
    while True:
        barred = np.sort(np.array(gaps)[:, None, :] / spectrum.known.real[:, None], axis=2).reshape(-1, 2)
        allowed = _without(first, last, barred)
        windows = (window for sigmas in allowed for gap in gaps[1:-1] for window in _windows(gap, sigmas))
        if not any(spectrum.learn_within(*window) for window in windows):
            return allowed


def _windows(gap: tuple[float, float], sigmas: tuple[float, float]) -> list[tuple[float, float]]:
    """The eigenvalues that some sigma of an interval would put in a gap."""
    pieces = [(sigmas[0], -1e-300), (1e-300, sigmas[1])]
    clipped = [(max(low, sigmas[0]), min(high, sigmas[1])) for low, high in pieces]
    ratios = [[beta / sigma for beta in gap for sigma in piece] for piece in clipped if piece[0] < piece[1]]
    return [(min(each), max(each)) for each in ratios]


def _without(first: float, last: float, barred: Floats) -> Intervals:
    """What is left of a range once closed intervals are taken out. Slivers that rounding leaves are dropped."""
    barred = barred[np.argsort(barred[:, 0])]
    lows = np.maximum(first, np.append(-math.inf, np.maximum.accumulate(barred[:, 1]))) + 0.0
    highs = np.minimum(last, np.append(barred[:, 0], math.inf)) + 0.0
    pairs = zip(lows.tolist(), highs.tolist(), strict=True)
    return [(low, high) for low, high in pairs if low < high and not math.isclose(low, high, rel_tol=1e-12)]
