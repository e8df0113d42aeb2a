"""The tape of a whole system, with the variational equations of one block if that is wanted.

Let u be an input, ``u_i = strength * sum_j M_ij h(x_i, x_j)``. A perturbation in a block with the matrix B changes it
by ``strength * sum_s B_rs D_j h y_s`` through the senders, and by ``strength * (sum_j M_ij D_i h) y_r`` through the
receiver, whose factor is the same all over a cluster and so comes from the quotient.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Indices
from ...kernels.tape import records
from ...kernels.tape.lanes import LANES
from ...kernels.tape.records import Guards, Tape
from ...nodes.calculus import derivatives
from ...nodes.equations import Equations
from ...nodes.evaluation import Constants
from ...nodes.terms import ONE, ZERO, Term, leaf, parts_of_kind, substitute, total
from ...system.blocks import TransverseBlock
from ...system.cluster_system import ClusterSystem
from ...system.layers import Links
from .assembler import Assembler, Restriction
from .rows import Connection, Nodes, Rows, without_exprel


@dataclass(frozen=True, eq=False)
class Program:
    """A tape and the places of what it moves. Its coefficients are `constants` of the system's parameters.

    ``state[i, a]`` is the column of cluster i's variable a, and ``tangent[r, p, a]`` that of row r of perturbation p.
    ``columns`` counts all the columns, and ``moving`` those up to the last perturbation.
    """

    tape: Tape
    guards: Guards
    constants: Constants
    restrictions: tuple[Restriction, ...]
    state: Indices
    state_end: int
    tangent: Indices
    moving: int
    columns: int

    @functools.cached_property
    def work(self) -> tuple[float, float]:
        """About how many multiplications a step takes for each order, and for each square of the order."""
        code = self.tape.code[: self.tape.main_length]
        groups = np.ceil(code[:, records.COUNT] / LANES)
        is_product = np.isin(code[:, records.OPERATION], (records.MULTIPLY, records.DIVIDE, records.FUNCTION))
        return float(3 * groups.sum() + 5 * len(code) + len(self.tape.weights)), float(groups[is_product].sum() / 2)


class Variation(NamedTuple):
    """``width`` perturbations in a block: 1, or a multiple of `LANES`.

    Those ``of_volume`` grow, in each row, at the trace of that row's diagonal part of the Jacobian.
    """

    block: TransverseBlock
    width: int = 1
    of_volume: bool = False


def program_of(system: ClusterSystem, variation: Variation | None = None) -> Program:
    """The program of a system, and of some perturbations."""
    population = system.population
    equations = tuple(node.equations for node in population.nodes)
    layers = tuple(tuple(population.layer_of(name) for name in node.input_names) for node in population.nodes)
    return _program(equations, layers, system.types.tobytes(), system.parallel.links, variation)


@functools.lru_cache(maxsize=32)
def _program(
    equations: tuple[Equations, ...],
    layers: tuple[tuple[int, ...], ...],
    types: bytes,
    links: Links,
    variation: Variation | None,
) -> Program:
    """A system keeps all of these as its parameters and strengths vary, so one program serves a whole branch."""
    assembler = Assembler()
    cluster_types = np.frombuffer(types, dtype=np.int64)
    present = np.unique(cluster_types).tolist()
    kinds = [Nodes(assembler, _for_a_tape(equations[t]), t, np.flatnonzero(cluster_types == t)) for t in present]
    state_end = assembler.width
    quotient = [Rows.of_quotient(nodes) for nodes in kinds]
    width = variation.width if variation else 1
    block_rows = [Rows.of_block(nodes, variation.block.clusters, width) for nodes in kinds] if variation else []
    block_rows = [rows for rows in block_rows if len(rows.members)]
    changes = {rows: [assembler.register(rows.space) for _ in rows.nodes.variables] for rows in block_rows}
    moving = assembler.width
    fields = {
        rows.nodes: _Field(assembler, rows, layers[rows.nodes.type], _connections(assembler, links, rows, quotient))
        for rows in quotient
    }
    for field in fields.values():
        field.place()
    if variation:
        _place_variation(assembler, variation, fields, changes)
    assembler.end_main()
    for field in fields.values():
        field.place_events()
    m = len(equations[0].variables)
    return Program(
        *assembler.finish(),
        constants=Constants(assembler.coefficients),
        restrictions=tuple(assembler.restrictions),
        state=_columns({rows: rows.nodes.variables for rows in quotient}, 1, m)[:, 0],
        state_end=state_end,
        tangent=_columns(changes, width, m),
        moving=moving,
        columns=assembler.width,
    )


def _place_variation(
    assembler: Assembler, variation: Variation, fields: dict[Nodes, "_Field"], changes: dict[Rows, list[Term]]
) -> None:
    links = variation.block.links
    if variation.of_volume:
        links = replace(links, weights=links.weights * (links.rows == links.columns))
    for rows, registers in changes.items():
        field = fields[rows.nodes]
        connections = _connections(assembler, links, rows, list(changes))
        if variation.of_volume:
            directions = [[ONE if a == b else ZERO for b in range(len(registers))] for a in range(len(registers))]
            trace = total(field.variation(rows, connections, {rows: unit})[a] for a, unit in enumerate(directions))
            rates = [trace * register for register in registers]
        else:
            rates = field.variation(rows, connections, changes)
        for register, rate in zip(registers, rates, strict=True):
            assembler.integrate(register, rate, rows.space)


@functools.lru_cache(maxsize=64)
def _for_a_tape(equations: Equations) -> Equations:
    return equations.changed(without_exprel)


def _connections(assembler: Assembler, links: Links, receivers: Rows, all_rows: list[Rows]) -> list[list[Connection]]:
    """For each layer, the connections that have any arc to some rows."""
    return [
        [found for senders in all_rows if (found := Connection(assembler, links, layer, receivers, senders))]
        for layer in range(len(links.names))
    ]


def _columns(registers: dict[Rows, list[Term]], width: int, m: int) -> Indices:
    columns = np.empty((sum(len(rows.members) for rows in registers), width, m), dtype=np.int64)
    for rows, own in registers.items():
        lanes = np.arange(len(rows.space)).reshape(-1, width, 1)
        columns[rows.members] = lanes + np.array([register.label for register in own])
    return columns


@dataclass(frozen=True)
class _Input:
    """A leaf of the field that stands for the sum of a pairwise function over some layers."""

    leaf: Term
    pairwise: Term
    layers: Sequence[int]


class _Field:
    """Places the equations of one type of node."""

    def __init__(
        self, assembler: Assembler, rows: Rows, layers: tuple[int, ...], connections: list[list[Connection]]
    ) -> None:
        self._assembler = assembler
        self._nodes = rows.nodes
        self._connections = connections
        equations = rows.nodes.equations
        named = zip(equations.inputs.items(), layers, strict=True)
        self._inputs = [_Input(leaf("input", name), pairwise, [layer]) for (name, pairwise), layer in named]
        outputs = [_Input(leaf("input", a), row, range(len(connections))) for a, row in enumerate(equations.output)]
        self._inputs += outputs
        self._field = [row + output.leaf for row, output in zip(equations.field, outputs, strict=True)]
        self._sums = {each.leaf: self._sum(each.pairwise, each.layers) for each in self._inputs}

    def place(self) -> None:
        """The field, and the guards of its resets and roots."""
        nodes = self._nodes
        for variable, row in zip(nodes.variables, self._bind(self._field), strict=True):
            self._assembler.integrate(variable, row, nodes.space)
        for threshold in self._bind([jump.threshold for jump in nodes.equations.jumps]):
            self._assembler.guard(records.THRESHOLD, threshold, nodes.space)
        for root in self._bind(nodes.equations.roots):
            self._assembler.guard(records.EDGE, root, nodes.space)

    def variation(self, rows: Rows, connections: list[list[Connection]], changes: dict[Rows, list[Term]]) -> list[Term]:
        """The derivative of the perturbations of some rows of a block."""
        causes = dict(zip(self._nodes.equations.leaves, changes[rows], strict=True))
        causes |= {each.leaf: self._input_variation(each, rows, connections, changes) for each in self._inputs}
        variations = [ZERO] * len(self._field)
        for cause, change in causes.items():
            slopes = self._bind(derivatives(self._field, cause)) if change is not ZERO else []
            for a, slope in enumerate(slopes):
                variations[a] += rows.take(self._assembler, slope) * change
        return variations

    def place_events(self) -> None:
        """The normal of each switch and threshold, and the target and Jacobian of each reset."""
        nodes = self._nodes
        jumps = iter(nodes.equations.jumps)
        for guard in list(self._assembler.guards):
            if guard.space is not nodes.space or guard.kind not in (records.SWITCH, records.THRESHOLD):
                continue
            details = self._gradient(guard.term, nodes)
            if guard.kind == records.THRESHOLD:
                target = nodes.bind(next(jumps).target)
                details += [*target, *(slope for row in target for slope in self._gradient(row, nodes))]
            guard.details = [self._assembler.place(term, nodes.space) for term in details]

    def _bind(self, terms: Sequence[Term]) -> list[Term]:
        return substitute(self._nodes.bind(terms), self._sums)

    def _sum(self, pairwise: Term, layers: Sequence[int]) -> Term:
        return total(
            _strength(layer) * connection.sum(pairwise) for layer in layers for connection in self._connections[layer]
        )

    @staticmethod
    def _gradient(term: Term, nodes: Nodes) -> list[Term]:
        return [derivatives([term], variable)[0] for variable in nodes.variables]

    def _input_variation(
        self, each: _Input, rows: Rows, connections: list[list[Connection]], changes: dict[Rows, list[Term]]
    ) -> Term:
        assembler = self._assembler
        variation = ZERO
        for variable, change in zip(self._nodes.equations.leaves, changes[rows], strict=True):
            variation += (
                rows.take(assembler, self._sum(derivatives([each.pairwise], variable)[0], each.layers)) * change
            )
        for sent in parts_of_kind([each.pairwise], "sent"):
            (slope,) = derivatives([each.pairwise], sent)
            for layer in each.layers:
                for connection in connections[layer]:
                    senders = connection.senders
                    gradient = self._gradient(senders.nodes.offer(sent), senders.nodes)
                    pairs = zip(gradient, changes[senders], strict=True)
                    sent_change = total(senders.take(assembler, part) * change for part, change in pairs)
                    variation += _strength(layer) * connection.sum(slope, sent_change)
        return variation


def _strength(layer: int) -> Term:
    return leaf("parameter", (layer, "the strength of coupling"))


def parameter_values(system: ClusterSystem) -> dict[object, float]:
    """The value of each parameter of a system's programs."""
    values: dict[object, float] = {
        (node_type, name): value
        for node_type, node in enumerate(system.population.nodes)
        for name, value in node.parameters.items()
    }
    return values | {_strength(index).label: layer.strength for index, layer in enumerate(system.layers)}
