"""The registers of each type of node, in the quotient and in a block, and sums over the arcs between them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Indices
from ...nodes.equations import Equations
from ...nodes.functions import expanded_exprel
from ...nodes.terms import ONE, ZERO, Term, leaf, parts, rewrite, substitute, total
from ...system.layers import Links
from .assembler import Arcs, Assembler, Space
from .separation import separated


class Nodes:
    """The clusters of one type, with a register for each variable. Their parameters are labelled (type, name)."""

    def __init__(self, assembler: Assembler, equations: Equations, node_type: int, clusters: Indices) -> None:
        self.equations = equations
        self.type = node_type
        self.space = Space(clusters)
        self.variables = [assembler.register(self.space) for _ in equations.variables]
        self._registers = dict(zip(equations.leaves, self.variables, strict=True))

    def bind(self, terms: Iterable[Term]) -> list[Term]:
        """Some of the node's terms, in this type's registers and parameters."""
        return rewrite(terms, self._bound)

    def offer(self, sent: Term) -> Term:
        """What these nodes send under the name of a "sent" leaf."""
        return self.bind([self.equations.offers[sent.label]])[0]

    def _bound(self, term: Term) -> Term:
        if term.operation == "parameter" and isinstance(term.label, str):
            return leaf("parameter", (self.type, term.label))
        return self._registers.get(term, term)


def without_exprel(term: Term) -> Term:
    """A term in the functions that a tape has."""

    def expand(part: Term) -> Term:
        return expanded_exprel(*part.arguments) if part.operation == "exprel" and part.reads else part

    return rewrite([term], expand)[0]


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows ``members`` of a matrix, which are those whose clusters are among ``nodes``, at the lanes ``lanes``.

    In ``space`` each row has ``width`` lanes, one for each perturbation. The rows of the quotient are the nodes.
    """

    nodes: Nodes
    members: Indices
    lanes: Indices
    space: Space
    width: int

    @classmethod
    def of_quotient(cls, nodes: Nodes) -> "Rows":
        return cls(nodes, nodes.space.owners, np.arange(len(nodes.space)), nodes.space, 1)

    @classmethod
    def of_block(cls, nodes: Nodes, clusters: Indices, width: int) -> "Rows":
        members = np.flatnonzero(np.isin(clusters, nodes.space.owners))
        lanes = np.searchsorted(nodes.space.owners, clusters[members])
        return cls(nodes, members, lanes, _unowned(len(members) * width), width)

    def take(self, assembler: Assembler, term: Term) -> Term:
        """A term of the nodes, at each row."""
        if self.space is self.nodes.space:
            return term
        return assembler.gather(term, self.nodes.space, self.space, self.lanes.repeat(self.width))


def _unowned(count: int) -> Space:
    return Space(np.full(count, -1, dtype=np.int64))


class Connection:
    """The entries of one layer's matrix from the rows of one type to those of another."""

    def __init__(self, assembler: Assembler, links: Links, layer: int, receivers: Rows, senders: Rows) -> None:
        rows = links.rows
        chosen = (links.layers == layer) & np.isin(rows, receivers.members) & np.isin(links.columns, senders.members)
        chosen &= links.weights != 0
        self.arcs = Arcs(
            np.searchsorted(receivers.members, rows[chosen]),
            np.searchsorted(senders.members, links.columns[chosen]),
            links.weights[chosen],
        )
        self.senders = senders
        self._receivers = receivers
        self._assembler = assembler
        is_quotient = receivers.space is receivers.nodes.space
        count = len(self.arcs.rows)
        self._arc_space = Space(receivers.members[self.arcs.rows]) if is_quotient else _unowned(count)

    def __bool__(self) -> bool:
        return len(self.arcs.rows) > 0

    def sum(self, pairwise: Term, factor: Term = ONE) -> Term:
        """At each receiver, ``sum_j M_ij h(x_i, x_j) factor_j``, for a factor that is a term of the senders' rows."""
        products, rest = separated(pairwise)
        return total(self._of_product(own, sent, factor) for sent, own in products.items()) + self._on_arcs(
            rest, factor
        )

    def _at_senders(self, term: Term) -> Term:
        """A term in "sent" leaves and the receiver's parameters, as a term of the sending nodes."""
        (bound,) = self._receivers.nodes.bind([term])
        offers = {sent: self.senders.nodes.offer(sent) for sent in parts([term]) if sent.operation == "sent"}
        return substitute([bound], offers)[0]

    def _of_product(self, own: Term, sent: Term, factor: Term) -> Term:
        assembler = self._assembler
        receivers = self._receivers
        coefficient = receivers.take(assembler, receivers.nodes.bind([own])[0])
        carried = self.senders.take(assembler, self._at_senders(sent)) * factor
        if coefficient is ZERO or carried is ZERO:
            return ZERO
        if carried is ONE:
            row_sums = np.bincount(self.arcs.rows, self.arcs.weights, len(receivers.members)).astype(np.float64)
            return assembler.weigh(coefficient, receivers.space, row_sums)
        return coefficient * assembler.multiply(
            self.arcs, carried, self.senders.space, receivers.space, receivers.width
        )

    def _on_arcs(self, pairwise: Term, factor: Term) -> Term:
        """The sum of a function that must be worked out on each arc."""
        if pairwise is ZERO or factor is ZERO:
            return ZERO
        assembler = self._assembler
        arcs = self.arcs
        width = self._receivers.width
        each = np.arange(len(arcs.rows))
        space = self._arc_space if width == 1 else _unowned(len(each) * width)
        values = self._arc_values(pairwise)
        if width > 1:
            values = assembler.gather(values, self._arc_space, space, each.repeat(width))
        lanes = (width * arcs.columns[:, None] + np.arange(width)).ravel()
        values *= assembler.gather(factor, self.senders.space, space, lanes)
        return assembler.multiply(Arcs(arcs.rows, each, arcs.weights), values, space, self._receivers.space, width)

    def _arc_values(self, pairwise: Term) -> Term:
        """A function on each arc. Each part of it that depends on one end alone is worked out at that node."""
        on_arcs = [term for term in parts([pairwise]) if len(term.reads) > 1]
        at_nodes = [part for term in on_arcs for part in term.arguments if len(part.reads) <= 1]
        return substitute([pairwise], {part: self._from_its_end(part) for part in at_nodes})[0]

    def _from_its_end(self, term: Term) -> Term:
        """On each arc, a term of its sender alone or of its receiver alone."""
        if "sent" in term.reads:
            lanes = self.senders.lanes[self.arcs.columns]
            return self._assembler.gather(self._at_senders(term), self.senders.nodes.space, self._arc_space, lanes)
        nodes = self._receivers.nodes
        lanes = self._receivers.lanes[self.arcs.rows]
        return self._assembler.gather(nodes.bind([term])[0], nodes.space, self._arc_space, lanes)
