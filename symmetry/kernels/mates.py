"""Ruling out cluster mates under Laplacian coupling: by weights from outside the cluster, and by Krylov spaces."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .compiled import kernel
from .records import Rows

PRIME = 2**31 - 1  # a product of two residues fits in 64 bits


class Drivers(NamedTuple):
    """Row j of ``outputs`` holds the positive weights of node j on others. Each node's inputs sum to its ``degree``."""

    outputs: Rows
    degrees: Floats
    lightest: Floats
    directed: bool


@kernel
def possible_members(drivers: Drivers, allowed: Bools, low: float, high: float) -> Bools:
    """The allowed nodes that could lie in a cluster on which the other nodes have a weight from ``low`` to ``high``."""
    starts, columns, weights = drivers.outputs
    room = drivers.degrees - low  # the most weight that a member can get from its mates
    members = allowed & (room >= 0)
    outside = np.zeros(len(members))
    for source in range(len(members)):
        for arc in range(starts[source], starts[source + 1]):
            if not (members[source] and _fits(drivers, room, source, arc)):
                outside[columns[arc]] += weights[arc]
    discarded = np.empty(len(members), np.int64)
    count = 0
    for node in range(len(members)):
        if members[node] and _misses(outside[node], drivers.lightest[node], low, high):
            members[node] = False
            discarded[count] = node
            count += 1
    while count:
        count -= 1
        source = discarded[count]
        for arc in range(starts[source], starts[source + 1]):
            node = columns[arc]
            if members[node] and _fits(drivers, room, source, arc):
                outside[node] += weights[arc]
                if _misses(outside[node], drivers.lightest[node], low, high):
                    members[node] = False
                    discarded[count] = node
                    count += 1
    return members


@kernel
def _fits(drivers: Drivers, room: Floats, source: int, arc: int) -> bool:
    """Whether an arc is light enough to lie within the cluster."""
    weight = drivers.outputs.values[arc]
    return bool(weight <= room[drivers.outputs.columns[arc]] and (drivers.directed or weight <= room[source]))


@kernel
def _misses(outside: float, lightest: float, low: float, high: float) -> bool:
    """Whether a weight from outside is too great, or is too small and would be too great with any more."""
    return outside > high or (outside < low and outside + lightest > high)


class Krylov(NamedTuple):
    """The last two vectors of a basis for a Krylov space of ``matrix``, whose entries are whole, modulo `PRIME`."""

    matrix: Rows
    previous: Ints
    current: Ints


class Lanczos(NamedTuple):
    """Bases for a matrix and its transpose, with each vector orthogonal to all of the ``dual`` but its own partner.

    They are the same arrays if the matrix ``is_symmetric``. ``inverse`` holds that of the previous pair's product.
    """

    basis: Krylov
    dual: Krylov
    inverse: Ints
    is_symmetric: bool


@kernel
def project_out(lanczos: Lanczos, targets: Ints, steps: int) -> bool:
    """Subtract multiples of some more basis vectors from each row of ``targets``. Return whether there are no more.

    What is left of a row is orthogonal to the dual basis so far.
    """
    basis = lanczos.basis
    dual = lanczos.dual
    for _ in range(steps):
        pairing = _dot(basis.current, dual.current)
        if pairing == 0:
            return True
        inverse = _inverse(pairing)
        for target in targets:
            share = PRIME - _dot(target, dual.current) * inverse % PRIME
            for node in range(len(target)):
                target[node] = _residue(target[node] + share * basis.current[node])
        image = _image(basis)
        along_current = _dot(image, dual.current) * inverse % PRIME
        along_previous = pairing * lanczos.inverse[0] % PRIME
        _advance(basis, image, along_current, along_previous)
        if not lanczos.is_symmetric:
            _advance(dual, _image(dual), along_current, along_previous)
        lanczos.inverse[0] = inverse
    return False


@kernel
def _image(krylov: Krylov) -> Ints:
    starts, columns, values = krylov.matrix
    image = np.empty_like(krylov.current)
    for node in range(len(image)):
        total = 0
        for entry in range(starts[node], starts[node + 1]):
            total += int(values[entry]) * krylov.current[columns[entry]]
        image[node] = _residue(total)
    return image


@kernel
def _advance(krylov: Krylov, image: Ints, along_current: int, along_previous: int) -> None:
    _, previous, current = krylov
    for node in range(len(image)):
        following = _residue(image[node] - along_current * current[node] - along_previous * previous[node])
        previous[node] = current[node]
        current[node] = following


@kernel
def _dot(first: Ints, second: Ints) -> int:
    total = 0
    for node in range(len(first)):
        total += _folded(first[node] * second[node])
    return _residue(total)


@kernel
def _folded(number: int) -> int:
    """A smaller number with the same residue, since that of 2^31 is 1."""
    return (number & PRIME) + (number >> 31)


@kernel
def _residue(number: int) -> int:
    """``number % PRIME``, in steps that the processor can take for several numbers at once."""
    near = _folded(_folded(number))
    return near + PRIME * (near < 0) - PRIME * (near >= PRIME)


@kernel
def _inverse(residue: int) -> int:
    """By Fermat's little theorem."""
    result = 1
    power = PRIME - 2
    while power:
        if power & 1:
            result = result * residue % PRIME
        residue = residue * residue % PRIME
        power >>= 1
    return result
