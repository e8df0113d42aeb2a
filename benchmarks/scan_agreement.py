"""Whether scans depend on luck: `python -m benchmarks.scan_agreement [--model M --range A B --graphs 0 1 ...]`.

Each connected graph of 3 and 4 nodes is scanned several times, with another seed and another order of the nodes each
time. Every stable interval that is wider than 2% of the range must be found in every run. The exit status is 1 if not.
"""

import argparse
import sys

import networkx as nx
import numpy as np

import bridge
import dynamics
import symmetry

GRAPHS = [graph for graph in nx.graph_atlas_g()[:19] if len(graph) >= 3 and nx.is_connected(graph)]
# An interval counts if it is this share of the range wide. Two match if their ends are within the second share.
WIDE, MATCHING = 0.02, 0.005


def stable_intervals(graph, node, span, seed, jobs):
    """Each stable interval of one run, with the sizes of its clusters, which no renumbering changes."""
    order = np.random.default_rng(seed).permutation(len(graph)).tolist()
    network = symmetry.Network(nx.to_numpy_array(graph, nodelist=order))
    diagram = bridge.scan(network, node, vary={"sigma": span}, seed=seed, jobs=jobs)
    return [
        (sorted(branch.cluster_state.sizes.tolist()), low, high)
        for branch in diagram.branches + diagram.equilibria
        for low, high in branch.stable_intervals
    ]


def missed(runs, width):
    """Each wide interval that some run lacks, with the runs that lack it."""

    def matches(one, other):
        return one[0] == other[0] and np.allclose(one[1:], other[1:], rtol=0, atol=MATCHING * width)

    distinct = []
    for interval in (each for run in runs for each in run if each[2] - each[1] > WIDE * width):
        if not any(matches(interval, other) for other in distinct):
            distinct.append(interval)
    lacking = [[seed for seed, run in enumerate(runs) if not any(matches(each, x) for x in run)] for each in distinct]
    return len(distinct), [(each, seeds) for each, seeds in zip(distinct, lacking, strict=True) if seeds]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="morris-lecar")
    parser.add_argument("--range", type=float, nargs=2, default=(-0.1, 0.4))
    parser.add_argument("--graphs", type=int, nargs="+", default=range(len(GRAPHS)))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    node = dynamics.models.load(options.model)
    agree = True
    for graph in (GRAPHS[number] for number in options.graphs):
        runs = [stable_intervals(graph, node, options.range, seed, options.jobs) for seed in range(options.seeds)]
        count, misses = missed(runs, options.range[1] - options.range[0])
        print(f"{list(graph.edges)}: {count - len(misses)} of {count} wide intervals in every run", flush=True)
        for (sizes, low, high), seeds in misses:
            print(f"  clusters of sizes {sizes}, {low:.5g} to {high:.5g}: missed by seeds {seeds}", flush=True)
        agree &= not misses
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
