"""Dense, slow and independent answers for the transforms, and networks to try them on."""

import itertools

import numpy as np
from scipy import linalg, sparse

import symmetry
from symmetry.states.state import ClusterState


def state_of(weights, colours, coupling="laplacian"):
    """The state with these colours, which the caller knows to be flow-invariant."""
    _, first, inverse = np.unique(colours, return_index=True, return_inverse=True)
    network = symmetry.Network(weights, coupling=coupling, entries="weights")
    return ClusterState(network, first.argsort().argsort()[inverse])


def finest_by_commutant(state):
    """The (size, copies) of each distinct finest block, from the null space of X -> XT - TX."""
    indicators = np.eye(state.cluster_count)[state.colouring]
    bases = [np.eye(len(indicators))[:, e > 0] @ linalg.null_space(e[None, e > 0]) for e in indicators.T]
    basis = np.hstack(bases)
    size = basis.shape[1]
    if not size:
        return []
    matrices = [basis.T @ layer.matrix.toarray() @ basis for layer in state.network.layers.values()]
    clusters = np.repeat(np.arange(len(bases)), [b.shape[1] for b in bases])
    free = np.flatnonzero(clusters[:, None] == clusters)
    equations = np.vstack(
        [
            (np.kron(m, np.eye(size)) - np.kron(np.eye(size), m.T))[:, free]
            for matrix in matrices
            for m in (matrix, matrix.T)
        ]
    )
    _, singular, vectors = np.linalg.svd(np.linalg.qr(equations, mode="r"))
    null = vectors[singular < 1e-9]
    elements = np.zeros((2, size * size))
    elements[:, free] = np.random.default_rng(1).standard_normal((2, len(null))) @ null
    first, second = elements.reshape(2, size, size)
    values, vectors = np.linalg.eigh(first + first.T)
    spaces = np.split(vectors, np.flatnonzero(np.diff(values) > 1e-7) + 1, axis=1)
    classes = {tuple(abs(a.T @ second @ b).max() > 1e-7 or a is b for b in spaces): a.shape[1] for a in spaces}
    return sorted(((width, sum(members)) for members, width in classes.items()), reverse=True)


def shapes(transform):
    return sorted(((block.size, block.copies) for block in transform.blocks), reverse=True)


def assert_sound(transform, tolerance=1e-11):
    """Check every promise of a transform with dense arithmetic."""
    state, Q = transform.state, transform.Q.toarray()
    count = state.cluster_count
    indicators = np.eye(count)[state.colouring].T / np.sqrt(state.sizes)[:, None]
    assert abs(Q @ Q.T - np.eye(len(Q))).max() < 1e-12
    assert abs(Q[:count] - indicators).max() < 1e-15
    assert not Q[transform.row_cluster[:, None] != state.colouring].any()
    driven = 0
    for name, layer in state.network.layers.items():
        matrix = layer.matrix.toarray()
        product = Q @ matrix @ Q.T
        expected = np.zeros_like(product)
        expected[:count, :count] = indicators @ matrix @ indicators.T
        if transform.triangular and layer.directed:
            driven = max(driven, abs(product[:count, count:]).max())
            expected[:count] = product[:count]
        for block in transform.blocks:
            for rows in block.rows:
                expected[np.ix_(rows, rows)] = block.matrices[name]
                assert (transform.row_cluster[rows] == block.clusters).all()
                assert (np.flatnonzero(transform.row_block == transform.row_block[rows[0]]) == rows).all()
        assert abs(product - expected).max() <= tolerance * (abs(matrix).sum(axis=1).max() or 1)
    assert transform.triangular == (driven > 0)
    assert sum(transform.transverse_sizes) == len(Q) - count
    assert transform.residual < 1e-10


def group_table(generators):
    """Right multiplication in the group that some permutations generate: one permutation matrix per element."""
    elements, seen = [tuple(range(len(generators[0])))], {}
    for element in elements:
        seen.setdefault(element, len(seen))
        elements += [new for g in generators if (new := tuple(element[i] for i in g)) not in elements]
    return np.array([np.eye(len(seen))[[seen[tuple(a[i] for i in b)] for a in seen]] for b in seen])


GROUPS = {
    "Z2": group_table([(1, 0)]),
    "Z3": group_table([(1, 2, 0)]),
    "Z4": group_table([(1, 2, 3, 0)]),
    "Z5": group_table([(1, 2, 3, 4, 0)]),
    "Z2xZ2": group_table([(1, 0, 2, 3), (0, 1, 3, 2)]),
    "S3": group_table([(1, 2, 0), (1, 0, 2)]),
    "D4": group_table([(1, 2, 3, 0), (0, 3, 2, 1)]),
    "Q8": group_table([(1, 2, 3, 0, 5, 6, 7, 4), (4, 7, 6, 5, 2, 1, 0, 3)]),
}


def cover(random, table, layers, directed, weights=(1,), density=0.25):
    """A random network on which a group acts freely, and its orbits."""
    chosen = random.choice(weights, (layers, layers, len(table))) * (
        random.random((layers, layers, len(table))) < density
    )
    matrix = np.block([[np.tensordot(chosen[a, b], table, 1) for b in range(layers)] for a in range(layers)])
    return matrix if directed else matrix + matrix.T, np.repeat(np.arange(layers), len(table))


def balanced(random, directed, weights=(1,)):
    """A random network with a flow-invariant partition that need have no symmetry at all."""
    sizes = random.choice([1, 2, 3, 4, 6], random.integers(1, 5))
    blocks = [[np.zeros((m, n)) for n in sizes] for m in sizes]
    for (a, m), (b, n) in itertools.product(enumerate(sizes), repeat=2):
        for _ in range(random.integers(3)):
            if directed:
                term = np.eye(n)[random.integers(n, size=m)]
            else:
                term = (random.permutation(m)[:, None] - random.permutation(n)) % np.gcd(m, n) == 0
            blocks[a][b] += random.choice(weights) * (1 - term if random.random() < 0.2 else term)
    matrix = np.block(blocks)
    return matrix if directed else matrix + matrix.T, np.repeat(np.arange(len(sizes)), sizes)


def random_state(seed):
    """A small state of any sort: symmetric or not, directed or not, with either coupling and weights of both signs."""
    random = np.random.default_rng(seed)
    directed, weights = random.random() < 0.5, [(1,), (1, 2), (1, -1, 0.3)][random.integers(3)]
    coupling = ["laplacian", "adjacency"][random.integers(2)]
    if random.random() < 0.5:
        matrix, colours = balanced(random, directed, weights)
    else:
        table = GROUPS[random.choice(list(GROUPS))]
        matrix, colours = cover(random, table, random.integers(1, 1 + min(4, 16 // len(table))), directed, weights)
    if coupling == "laplacian" and random.random() < 0.25:
        colours = 0 * colours
    order = random.permutation(len(colours))
    return state_of(matrix[np.ix_(order, order)], colours[order], coupling)


def ring(size, directed=False):
    nodes = np.arange(size)
    arcs = sparse.csr_array((np.ones(size), ((nodes + 1) % size, nodes)))
    return arcs if directed else arcs + arcs.T


def named_state(network, clusters, **options):
    return symmetry.cluster_state(symmetry.load(network, **options), clusters)


# The paper's two tables: each state's clusters, its parallel spectrum, and the spectrum of each transverse block.
PAPER = {
    "A1": ("1,2,3,4", [0, 5], [[3], [3], [5]]),
    "A2": ("1,2;3,4", [0, 3, 5], [[3, 5]]),
    "A3": ("1,3;2,4", [0, 5, 5], [[3], [3]]),
    "A4": ("2,4", [0, 3, 5, 5], [[3]]),
    "A5": ([], [0, 3, 3, 5, 5], []),
    "L1": ("sync", [0], [[3], [3], [5], [5]]),
    "L3": ("1,3,5;2,4", [0, 5], [[3], [3], [5]]),
    "L4": ("2,4,5", [0, 3, 5], [[3], [5]]),
}
