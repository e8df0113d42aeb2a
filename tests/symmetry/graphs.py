"""Seeded graphs that are hard on reduction: copies, complements, twins and hanging pieces, nested at random."""

import random

import networkx as nx

SEEDS = [
    nx.empty_graph(1),
    nx.empty_graph(1),
    nx.path_graph(2),
    nx.path_graph(3),
    nx.cycle_graph(3),
    nx.cycle_graph(5),
    nx.cycle_graph(6),
    nx.complete_graph(4),
    nx.complete_bipartite_graph(3, 3),
    nx.circular_ladder_graph(3),
    nx.frucht_graph(),
]


def hung(core, piece):
    """A copy of `piece` on each node of `core`, joined at the piece's first node."""
    root = next(iter(piece))
    graph = type(core)((((first, root), (second, root)) for first, second in core.edges))
    graph.add_nodes_from((node, part) for node in core for part in piece)
    graph.add_edges_from(((node, first), (node, second)) for node in core for first, second in piece.edges)
    return nx.convert_node_labels_to_integers(graph)


def shuffled(graph, seed):
    order = random.Random(seed).sample(list(graph), len(graph))
    result = type(graph)()
    result.add_nodes_from(range(len(graph)))
    result.add_edges_from(nx.relabel_nodes(graph, dict(zip(order, result, strict=True))).edges(data=True))
    return result


def assembled(seed, most=150):
    source = random.Random(seed)
    directed = seed % 3 == 0

    def piece():
        graph = source.choice(SEEDS)
        if not directed:
            return graph
        return source.choice([graph.to_directed(), nx.cycle_graph(3, nx.DiGraph), nx.path_graph(2, nx.DiGraph)])

    graph = piece()
    for _ in range(6):
        step = source.choice(
            [
                nx.complement,
                lambda graph: nx.disjoint_union_all([graph] * source.randint(2, 3)),
                lambda graph: nx.disjoint_union(graph, piece()),
                lambda graph: nx.full_join(graph, nx.empty_graph(["apex"], type(graph))),
                lambda graph: hung(piece(), graph),
                lambda graph: hung(graph, piece()),
                lambda graph: nx.lexicographic_product(graph, piece()),
            ]
        )
        grown = nx.convert_node_labels_to_integers(step(graph))
        graph = grown if len(grown) <= most else graph
    return shuffled(graph, seed)
