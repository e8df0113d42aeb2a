"""The adjacency matrix of each built-in network that has a formula."""

from functools import reduce

import numpy as np
from scipy import linalg, sparse

from ...base.arrays import Floats, Sparse
from ...base.limits import MAX_NODES, check_size

_RING_SCALE = 3  # the paper's d, the distance over which the balanced ring's weights decay


def _undirected(arcs: Sparse) -> Sparse:
    both = sparse.csr_array(arcs + arcs.T)
    return (both - sparse.diags_array(both.diagonal(), dtype=float)) != 0


def _product(first: Sparse, second: Sparse) -> Sparse:
    """The Cartesian product, numbered row by row."""
    rows = first.shape[0]
    columns = second.shape[0]
    check_size(rows * columns, first.nnz * columns + second.nnz * rows)
    return sparse.kronsum(second.astype(float), first.astype(float), format="csr")


def _power(base: int, exponent: int) -> int:
    """A power, cut off once it is past the limit on nodes so that an absurd exponent costs nothing."""
    return int(base ** min(exponent, MAX_NODES.bit_length()))


def directed_ring(size: int) -> Sparse:
    check_size(size)
    tails = np.arange(size if size > 1 else 0)
    heads = (tails + 1) % size
    return sparse.csr_array((np.ones(len(tails)), (heads, tails)), shape=(size, size))


def ring(size: int) -> Sparse:
    return _undirected(directed_ring(size))


def path(size: int) -> Sparse:
    return _undirected(sparse.tril(directed_ring(size)))


def bipartite(left: int, right: int) -> Sparse:
    check_size(left + right, 2 * left * right)
    block = sparse.csr_array(np.ones((left, right), dtype=bool))
    return sparse.block_array([[None, block], [block.T, None]], format="csr")


def star(size: int) -> Sparse:
    return bipartite(1, size - 1)


def complete(size: int) -> Sparse:
    check_size(size, size * size)
    return sparse.csr_array(~np.eye(size, dtype=bool))


def grid(rows: int, columns: int) -> Sparse:
    check_size(rows * columns)
    return _product(path(rows), path(columns))


def torus(rows: int, columns: int) -> Sparse:
    check_size(rows * columns)
    return _product(ring(rows), ring(columns))


def hypercube(dimension: int) -> Sparse:
    size = _power(2, dimension)
    check_size(size, size * dimension)
    return reduce(_product, [path(2)] * dimension)


def tree(branching: int, height: int) -> Sparse:
    size = height + 1 if branching == 1 else (_power(branching, height + 1) - 1) // (branching - 1)
    check_size(size)
    children = np.arange(1, size)
    parents = (children - 1) // branching
    arcs = sparse.csr_array((np.ones(size - 1), (children, parents)), shape=(size, size))
    return _undirected(arcs)


def balanced_ring(size: int) -> Floats:
    """The circulant w(x) = (1 - a x / d) exp(-x / d), with a chosen so that each row sums to zero."""
    check_size(size, size * size)
    distance = np.minimum(np.arange(size), size - np.arange(size))
    x = np.arange(size // 2 + 1) / _RING_SCALE
    decay = np.exp(-x)
    a = decay[distance].sum() / (x * decay)[distance].sum()
    return np.asarray(linalg.circulant(((1 - a * x) * decay)[distance]))


def from_networkx(generator: str) -> Sparse:
    """A graph that NetworkX knows by name, without its weights."""
    import networkx as nx

    graph = getattr(nx, generator)()
    return nx.to_scipy_sparse_array(graph, nodelist=sorted(graph), weight=None)


def buckyball() -> Sparse:
    """Truncate the icosahedron: a node for each arc, joined to its reverse and to its neighbours round the tail."""
    icosahedron = from_networkx("icosahedral_graph").toarray()
    tails, heads = np.nonzero(icosahedron)
    reverse = (tails[:, None] == heads) & (heads[:, None] == tails)
    round_the_tail = (tails[:, None] == tails) & (icosahedron[np.ix_(heads, heads)] != 0)
    return sparse.csr_array(reverse | round_the_tail)


def shrikhande() -> Sparse:
    """The 4 x 4 torus with one diagonal across each square."""
    return _undirected(torus(4, 4) + sparse.kron(directed_ring(4), directed_ring(4)))
