"""The table of built-in networks, looked up by names such as ``torus:4x6``."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.versions import check_version
from ...network.content import Edges, Matrix
from . import graphs

_KIND = "a built-in network"
_DATA_VERSION = 1


@dataclass(frozen=True)
class BuiltIn:
    """A network or a family of them. In ``usage``, capitals after the colon stand for whole numbers."""

    usage: str
    description: str
    build: Callable[..., Any] | None = None  # gives the matrix; None for a file in data/networks
    least: int = 1


BUILT_IN = {
    entry.usage.partition(":")[0]: entry
    for entry in (
        BuiltIn("five-node", "The paper's ring of four with a hub; its states carry the paper's labels"),
        BuiltIn("single", "One node, uncoupled", partial(graphs.path, 1)),
        BuiltIn(
            "balanced-ring:N",
            "The paper's ring whose weights sum to zero; meant for --coupling adjacency",
            graphs.balanced_ring,
            least=2,
        ),
        BuiltIn("karate", "Zachary's karate club, unweighted", partial(graphs.from_networkx, "karate_club_graph")),
        BuiltIn("petersen", "The Petersen graph, 10 nodes", partial(graphs.from_networkx, "petersen_graph")),
        BuiltIn("frucht", "A cubic graph of 12 nodes with no symmetry", partial(graphs.from_networkx, "frucht_graph")),
        BuiltIn("shrikhande", "A strongly regular graph of 16 nodes", graphs.shrikhande),
        BuiltIn("dodecahedron", "The 20 corners of the solid", partial(graphs.from_networkx, "dodecahedral_graph")),
        BuiltIn("buckyball", "The truncated icosahedron, 60 nodes", graphs.buckyball),
        BuiltIn("ring:N", "N nodes in a cycle", graphs.ring),
        BuiltIn("directed-ring:N", "A cycle in which each node drives the next", graphs.directed_ring),
        BuiltIn("path:N", "N nodes in a line", graphs.path),
        BuiltIn("star:N", "N nodes in all; node 1 is the hub", graphs.star),
        BuiltIn("complete:N", "N nodes, each joined to every other", graphs.complete),
        BuiltIn("bipartite:MxN", "Each of the first M nodes joined to each of the other N", graphs.bipartite),
        BuiltIn("tree:BxH", "A balanced tree with B children to a node and H levels below the root", graphs.tree),
        BuiltIn("grid:RxC", "R rows of C nodes, numbered row by row", graphs.grid),
        BuiltIn("torus:RxC", "The grid with its opposite sides joined", graphs.torus),
        BuiltIn("hypercube:D", "The 2^D corners of a cube in D dimensions", graphs.hypercube),
    )
}


def built_in(name: str) -> Edges | Matrix | None:
    """Build the named network, or return None if the name is not that of a built-in one."""
    family, _, arguments = name.strip().lower().partition(":")
    if family not in BUILT_IN:
        return None
    entry = BUILT_IN[family]
    sizes = _sizes(entry, arguments)
    if entry.build is None:
        return _from_file(family)
    values = entry.build(*sizes)
    return Matrix(kind=_KIND, values=values, nodes=range(1, values.shape[0] + 1))


def _sizes(entry: BuiltIn, arguments: str) -> list[int]:
    letters = re.findall("[A-Z]", entry.usage)
    if not re.fullmatch("x".join(["[0-9]{1,100}"] * len(letters)), arguments):
        numbers = f", with a whole number for {' and for '.join(letters)}" if letters else ", with no size"
        raise InputError(f"Write this built-in network as {entry.usage}{numbers}.")
    sizes = [int(size) for size in re.findall("[0-9]+", arguments)]
    if min(sizes, default=entry.least) < entry.least:
        raise InputError(f"In {entry.usage}, {' and '.join(letters)} must be at least {entry.least}.")
    return sizes


def _from_file(name: str) -> Edges:
    package = Path(__file__).resolve().parents[2]
    root = package if (package / "data" / "networks").is_dir() else package.parent  # a wheel, or else a checkout
    data = tomllib.loads((root / "data" / "networks" / f"{name}.toml").read_text(encoding="utf-8"))
    check_version(data["format_version"], _DATA_VERSION, f"The data file of {name}")
    tails, heads = np.array(data["edges"], dtype=np.int64).T - 1
    return Edges(
        kind=_KIND,
        nodes=range(1, data["nodes"] + 1),
        tails=tails,
        heads=heads,
        ordered=False,
        state_names=data["states"],
    )
