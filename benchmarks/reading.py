"""Reading networks.

Edge lists of a million distinct random edges among 200,000 nodes are written to a temporary folder, with numbers for
labels, with weights too, and with names for labels. Each is read to a finished `Network`, and by
``networkx.read_edgelist`` (which leaves the labels as text). Growth compares the time and the peak of traced memory
for a file with those for one with a quarter of the edges. Linear growth gives 4, or up to 4.5 as the labels get longer.
The short file is read four times for each timing, since the best of brief timings would flatter it. A refusal is timed
from the call to the error. A workbook of 4 MB, with an edge on each row, is read to a `Network`, and by openpyxl to its
bare cells, which is less than any reader that is built on openpyxl must do.
Times are the best of three, of two for NetworkX and of one for openpyxl.
"""

import gzip
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl

import symmetry
from benchmarks.harness import Row, best_time, in_turn, seconds, versus

LINES = 10**6
WORKBOOK_ROWS = 160_000
LISTS = {"numbered": "{} {}\n", "weighted": "{} {} {}\n", "named": "node{} node{}\n"}
GROWING = {
    "edge list": ("", "{} {}\n", "", "", LINES),
    "Pajek": ("*Vertices {}\n*Edges\n", "{} {} {}\n", "", "", LINES // 2),
    "GML": ("graph [\n", "edge [ source {} target {} ]\n", "node [ id {} ]\n", "]", LINES // 5),
    "GraphML": (
        "<graphml><graph>\n", '<edge source="{}" target="{}"/>\n', '<node id="{}"/>\n', "</graph></graphml>", LINES // 5
    ),
}  # fmt: skip
HOSTILE = {
    "a header that claims a billion nodes": b"*Vertices 1000000000\n*Edges\n1 2\n",
    "a gzip bomb of 10 GB": gzip.compress(bytes(2**22)) * 2500,
    "a million nested XML elements": b"<graphml>" + b"<a>" * 10**6,
    "a million nested JSON lists": b'{"nodes": ' + b"[" * 10**6,
    "a million nested DOT subgraphs": b"graph " + b"{" * 10**6,
    "XML entity expansion": b'<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>',
}


def edge_lines(pattern, count):
    rng = np.random.default_rng(0)
    ends = np.unique(np.sort(rng.integers(1, count // 5 + 1, (count + count // 10, 2))), axis=0)
    ends = rng.permutation(ends)[:count]
    return "".join(map(pattern.format, *ends.T.tolist(), rng.uniform(1, 2, count).round(6).tolist()))


def against_networkx(path):
    for name, pattern in LISTS.items():
        path.write_text(edge_lines(pattern, LINES))
        peer = partial(nx.read_edgelist, path, data=[("weight", float)] if name == "weighted" else True)
        ours = best_time(partial(symmetry.load, path))
        theirs = best_time(peer, repeats=2, warm=False)
        yield versus(f"Read an edge list of a million lines, {name}", ours, "read_edgelist", theirs, at_least=3)


def read(path, times):
    for _ in range(times):
        symmetry.load(path)


def traced_peak(path):
    tracemalloc.start()
    symmetry.load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth(path):
    for name, (start, edge, node, end, count) in GROWING.items():
        files = {count // 4: path.with_name("quarter"), count: path}
        for edges, file in files.items():
            nodes = "".join(map(node.format, range(1, edges // 5 + 1)))
            file.write_text(start.format(edges // 5) + nodes + edge_lines(edge, edges) + end)
        times = np.divide(in_turn(*(partial(read, file, count // edges) for edges, file in files.items())), [4, 1])
        costs = np.column_stack([times, [traced_peak(file) for file in files.values()]])
        time, memory = costs[1] / costs[0]
        yield Row(
            f"Read {count:,} edges, {name}, against a quarter as many",
            f"{seconds(costs[1][0])}, {costs[1][1] / 1e6:.0f} MB",
            result=f"{time:.1f}x the time, {memory:.1f}x the memory",
            target="linear: under 6x",
            met=bool(max(time, memory) < 6),
        )


def refuse(path):
    try:
        symmetry.load(path)
    except symmetry.InputError:
        return
    raise AssertionError("a hostile file was read")


def refusals(path):
    for name, content in HOSTILE.items():
        path.write_bytes(content)
        duration = best_time(partial(refuse, path))
        yield Row(f"Refuse {name}", seconds(duration), target="under 1 s", met=duration < 1)


def against_openpyxl(path):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("edges")
    sheet.append(["Source", "Target", "Weight"])
    for tail, head, weight in map(str.split, edge_lines("n{} n{} {}\n", WORKBOOK_ROWS).splitlines()):
        sheet.append([tail, head, float(weight)])
    book.save(path)
    ours = best_time(partial(symmetry.load, path))
    theirs = best_time(lambda: list(openpyxl.load_workbook(path, read_only=True).active.values), repeats=1, warm=False)
    yield versus(f"Read a workbook of {path.stat().st_size / 1e6:.1f} MB", ours, "openpyxl", theirs, at_least=5)


def rows():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network"
        yield from against_networkx(path)
        yield from against_openpyxl(path.with_suffix(".xlsx"))
        yield from growth(path)
        yield from refusals(path)
    for name in ("ring:100000", "hypercube:12", "torus:100x100"):
        yield Row(f"Build {name}", seconds(best_time(partial(symmetry.load, name))))
