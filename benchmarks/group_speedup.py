"""Automorphism groups beside those of the first release, commit eac1b28, which `git archive` unpacks.

Each side runs `symmetry.automorphisms` on a fresh copy of the same matrix, with the order, the generators and their
check. The two take turns, and the least processor time of each counts. They must agree on the order and the orbits.
"""

import tempfile
from pathlib import Path

from scipy import sparse

from benchmarks import release
from benchmarks.groups import attachment_tree, real
from benchmarks.harness import SHARED, Row, versus

LOAD = "import copy, scipy.sparse, symmetry; network = symmetry.Network(scipy.sparse.load_npz({!r}))"
SOLVE = "group = symmetry.automorphisms(copy.copy(network)); group.order"
RECORD = "import pathlib; pathlib.Path({!r}).write_bytes(hex(group.order).encode() + group.colouring.tobytes())"


def beside_release(name, network, runners, repeats):
    with tempfile.TemporaryDirectory() as folder:
        matrix, *answers = (Path(folder, file) for file in ("weights.npz", "ours", "theirs"))
        sparse.save_npz(matrix, network.weights, compressed=False)
        release.least_times(runners, LOAD.format(str(matrix)), repeats=1)
        ours, theirs = release.least_times(runners, SOLVE, repeats)
        for run, answer in zip(runners, answers, strict=True):
            run(RECORD.format(str(answer)))
        assert answers[0].read_bytes() == answers[1].read_bytes(), f"the groups of {name} differ"
    return versus(f"Group of {name}", ours, "the first release", theirs, 2)


def rows():
    with release.workers() as runners:
        if runners is None:
            yield Row("Groups beside the first release", "skipped: it is not in this clone's history")
            return
        yield beside_release("a tree of 1,000,000 nodes", attachment_tree(), runners, repeats=5)
        if not SHARED.is_dir():
            yield Row("Groups of real networks", "skipped: no real data")
            return
        yield beside_release("Enron", real("email-Enron.txt.gz"), runners, repeats=100)
        yield beside_release("NDwww", real("NDwww.net.gz"), runners, repeats=10)
