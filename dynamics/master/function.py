"""The master stability function."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array
from ..base.cores import usable_cores
from ..base.errors import ModelError
from ..engines.exact import Itinerary
from ..kernels.batched import LANES, log_radii
from ..nodes.node import Node
from ..solutions.orbit import Orbit
from ..solvers.nearby import find_orbit
from ..system.layers import Coupling, coupling_sign

# Past this multiple of the node's own rates, squaring a matrix exponential loses the slow directions to rounding.
LARGEST_BETA = 1e9
# Multiplications that one call of the kernel may take, so that the threads share the work and an interrupt is heard.
WORK_PER_CALL = 2e7


def master_stability(node: Node | Orbit, beta: Any, *, coupling: Coupling = "laplacian") -> Floats:
    """The largest Floquet exponent of ``DF - beta H``, or of ``DF + beta H`` under adjacency coupling.

    ``beta`` is a real or complex array of any shape, and so is the result. The synchronous motion is the node's own
    cycle, or its equilibrium if it has none. To use another, pass an `Orbit` of one cluster in place of the node.

    >>> from dynamics import models
    >>> master_stability(models.integrate_and_fire(), [-0.1, 0.05j], coupling="adjacency").round(8).tolist()
    [-0.01473681, -0.00055623]
    """
    orbit = node if isinstance(node, Orbit) else find_orbit(node)
    if len(orbit.state) != 1:
        raise ModelError(f"The master stability function needs an orbit of one cluster, not {len(orbit.state)}.")
    orbit.system.population.require_continuous_output()
    parts = np.stack([finite_array(part(beta), "beta") for part in (np.real, np.imag)])
    flat = coupling_sign(coupling) * parts.reshape(2, -1)
    return _exponents(orbit, flat).reshape(parts.shape[1:]) if flat.size else parts[0]


def _exponents(orbit: Orbit, betas: Floats) -> Floats:
    """Sort the couplings by size, so that each batch needs like scaling, and share the batches among threads."""
    path = orbit.path
    assert isinstance(path, Itinerary)
    population = orbit.system.population
    own_rate, (gain,) = population.norms
    output = population.pieces.outputs[0, 0]
    sizes = np.hypot(*betas)
    if sizes.max() * gain > LARGEST_BETA * own_rate:
        raise ModelError(f"beta reaches {sizes.max():.3g}, which is too large for the result to be accurate.")
    order = np.argsort(sizes, kind="stable")
    padded = np.pad(order, (0, -len(order) % LANES), mode="edge").reshape(-1, LANES)
    batches = np.ascontiguousarray(betas[:, padded].swapaxes(0, 1))
    rates = own_rate + gain * sizes[padded[:, -1]]
    period = orbit.period or 1 / own_rate
    matrices = np.ascontiguousarray(
        population.pieces.fields[np.concatenate([path.start_regions, path.regions]), :, :-1]
    )
    spans = np.diff(np.concatenate([[0], path.events.times, [period]]))
    saltations = np.concatenate([path.saltations, np.eye(len(output))[None]])
    stride = max(1, int(WORK_PER_CALL / (LANES * len(output) ** 3 * (20 * len(spans) + 50))))

    def run(first: int) -> Floats:
        share = slice(first, first + stride)
        return log_radii(matrices, spans, saltations, output, rates[share], batches[share])

    firsts = range(0, len(batches), stride)
    if len(firsts) == 1:
        logarithms = run(0)
    else:
        with ThreadPoolExecutor(usable_cores()) as threads:
            logarithms = np.concatenate(list(threads.map(run, firsts)))
    values = np.empty(len(order))
    values[order] = logarithms.ravel()[: len(order)] / period
    return values
