"""How perturbations grow along an itinerary, within the quotient or in a transverse block."""

import itertools
import math

import numpy as np

from ..base.arrays import Floats
from ..base.errors import SizeError
from ..kernels.variational import propagate
from ..system.cluster_system import LARGEST_BLOCK, TransverseBlock
from .exact import Itinerary

# Multiplications that one call of the kernel may take, so that an interrupt is heard.
WORK_PER_CALL = 5e8
# Past this many variables a dense exponential would keep the kernel too long.
LARGEST_DENSE = 1200


def growths(path: Itinerary, block: TransverseBlock | None, marks: Floats, vectors: Floats) -> Floats:
    """Carry the columns of ``vectors`` in place through the times ``marks``, rescaling them at each.

    Returns the logarithm of the factor taken out in each interval. Without a block the perturbation is parallel.
    """
    system = path.system
    tables, links = system.node._tables, block._links if block else system._links
    clusters = block.clusters if block else np.arange(links.size)
    coupling = system._coupling(links)
    n, width = vectors.shape
    steps = min(coupling[-1] * (marks[-1] - marks[0]), (len(path.log) + len(marks)) * n / width * 20) + len(path.log)
    work = 12 * steps * (len(links.weights) + n * system.node.dimension) * (width + 8)
    parts = math.ceil(work / WORK_PER_CALL)

    def run(times: Floats) -> Floats:
        arguments = clusters, path.start_regions, path.log, times, vectors, n <= LARGEST_DENSE
        return propagate(tables.fields, tables.output, coupling, *arguments)

    if parts <= 1:
        return run(marks)
    cuts = np.linspace(marks[0], marks[-1], parts + 1)
    fine = np.union1d(marks, cuts)
    ends = np.searchsorted(fine, cuts)
    pieces = np.concatenate([run(fine[low : high + 1]) for low, high in itertools.pairwise(ends)])
    return np.add.reduceat(pieces, np.searchsorted(fine, marks[:-1]))


def monodromy(path: Itinerary, block: TransverseBlock | None = None) -> tuple[Floats, float]:
    """The matrix that carries a perturbation over the whole itinerary, as a factor of size 1 and a logarithm."""
    n = (block.size if block else path.system.shape[0]) * path.system.node.dimension
    if n > LARGEST_BLOCK:
        raise SizeError(
            f"A transverse block has {n:,} variables, but multipliers are found for at most {LARGEST_BLOCK:,}."
        )
    matrix = np.eye(n)
    return matrix, float(growths(path, block, np.array([0.0, path.duration]), matrix)[0])


def log_determinant(path: Itinerary) -> complex:
    """The logarithm of the parallel monodromy's determinant, by Liouville's formula, which no rounding can swamp."""
    system = path.system
    tables, links = system.node._tables, system._links
    traces = np.trace(tables.fields[:, :, :-1], axis1=1, axis2=2)
    changes = traces[path.regions] - traces[np.searchsorted(tables.first_face, path.faces, side="right") - 1]
    coupled = system._sign * system.sigma * links.weights[links.rows == links.indices].sum() * np.trace(tables.output)
    total = (traces[path.start_regions].sum() + coupled) * path.duration + changes @ (path.duration - path.times)
    signs, logarithms = np.linalg.slogdet(path.saltations)
    return complex(total + logarithms.sum(), math.pi * (signs.prod() < 0))
