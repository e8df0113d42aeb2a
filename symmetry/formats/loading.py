"""From the name of a file or of a built-in network to a `Network`."""

import difflib
import io
import os
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..base.decoding import decode
from ..base.errors import InputError
from ..network.content import Edges, Entries, Matrix
from ..network.network import Coupling, Network, check_options
from ..network.weights import WEIGHT_TOLERANCE
from .archives.unpacking import Unpacked, read_bounded, unpack
from .arrays.matlab import read_mat
from .arrays.numpy_files import read_npy, read_npz
from .builtin.names import BUILT_IN, built_in
from .detection import binary_format, text_format
from .graphs.dimacs import read_dimacs
from .graphs.gexf import read_gexf
from .graphs.gml import read_gml
from .graphs.graph6 import read_graph6
from .graphs.graphml import read_graphml
from .graphs.matrix_market import read_matrix_market
from .graphs.metis import read_metis
from .graphs.pajek import read_pajek
from .names import format_name
from .parsing.choosing import NO_WEIGHT
from .parsing.request import Request
from .tables.adjacency_list import read_adjacency_list
from .tables.delimited import read_delimited
from .tables.workbook import read_workbook

_BINARY_READERS: dict[str, Callable[[bytes, Request], Edges | Matrix]] = {
    "mat": read_mat,
    "npy": read_npy,
    "npz": read_npz,
    "xlsx": read_workbook,
}
_TEXT_READERS: dict[str, Callable[[str, Request], Edges | Matrix]] = {
    "adjlist": read_adjacency_list,
    "dimacs": read_dimacs,
    "edgelist": read_delimited,
    "gexf": read_gexf,
    "gml": read_gml,
    "graph6": read_graph6,
    "graphml": read_graphml,
    "matrix": read_delimited,
    "metis": read_metis,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "table": read_delimited,
}
_WITH_VARIABLES = {"gexf", "gml", "graph6", "graphml", "pajek"}  # the text formats that can hold several networks
_WITH_FIXED_WEIGHTS = {"adjlist", "dimacs", "graph6", "metis", "pajek"}


def load(
    source: str | os.PathLike[str],
    *,
    coupling: Coupling = "laplacian",
    directed: bool = False,
    simple: bool = False,
    format: str | None = None,
    variable: str | None = None,
    tolerance: float = WEIGHT_TOLERANCE,
    weight: str | None = None,
    header: bool | None = None,
    entries: Entries = "auto",
    encoding: str | None = None,
) -> Network:
    """Read a file, standard input ("-") or a built-in network. The result's ``notes`` say what was read.

    ``directed`` reads a list of edges as arcs, and ``simple`` forgets direction, weights, repeats and self-loops.
    Weights within the relative ``tolerance`` are equal. The other options are needed only where an error or a note
    asks for them. ``format`` overrides detection. ``variable`` picks one of several matrices, sheets or graphs.
    ``weight`` names the column or attribute with the weights, or is "none". ``header`` says whether a table's first
    row is a header. ``entries`` says whether a matrix holds "weights" or their "laplacian". ``encoding`` names a
    code page. docs/networks.md gives the formats and the rules.

    >>> load("ring:6").notes
    ('Read ring:6 as a built-in network: 6 nodes, 6 edges, undirected, unweighted.',)
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Expected a path or a name, but got a {type(source).__name__}. symmetry.Network takes objects."
        )
    check_options(coupling, tolerance, entries)
    request = Request(
        format=format_name(format),
        directed=directed,
        simple=simple,
        variable=_text(variable),
        weight=_text(weight),
        header=header,
        encoding=encoding,
    )
    path = os.path.expanduser(source)
    name = "standard input" if source == "-" else Path(path).name or path
    data = _bytes(path, source == "-")
    try:
        content = _read(Unpacked(name, data, request)) if data is not None else built_in(path)
        if content is not None:
            entries = "weights" if data is None else entries
            content = _direct(content) if directed and not simple else content
            return Network(content, coupling=coupling, tolerance=tolerance, simple=simple, entries=entries, name=name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error.__cause__
    raise InputError(_not_found(path))


def _text(option: object) -> str | None:
    return None if option is None else str(option)


def _bytes(path: str, standard_input: bool) -> bytes | None:
    """Return the content, or None if no such file exists. A file takes precedence over a built-in name."""
    try:
        if standard_input:
            return read_bounded(getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode()))
        if not os.path.exists(path) or os.path.isdir(path):
            return None
        with open(path, "rb") as file:
            return read_bounded(file)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def _not_found(path: str) -> str:
    if os.path.isdir(path):
        return f"{path} is a folder. Name the file in it that holds the network."
    close = difflib.get_close_matches(path.partition(":")[0].lower(), BUILT_IN, n=1, cutoff=0.7)
    hint = f"Did you mean {BUILT_IN[close[0]].usage}?" if close else "`clustersync networks` lists the built-in ones."
    return f"There is no file or built-in network called {path}. {hint}"


def _read(file: Unpacked) -> Edges | Matrix:
    file = unpack(file)
    request = file.request
    binary = request.format if request.format in _BINARY_READERS else binary_format(file)
    if binary and file.data:
        if request.format not in (None, binary, "edgelist", "matrix"):
            raise InputError(f"It is a .{binary} file, not {request.format}.")
        return _BINARY_READERS[binary](file.data, request)
    notes: list[str] = []
    text = decode(file.data, request.encoding, notes)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    format = request.format or text_format(text, file.suffix)
    if request.variable is not None and format not in _WITH_VARIABLES:
        notes.append("--variable has no effect, since the file holds one network.")
    content = _TEXT_READERS[format](text, replace(request, format=format))
    if request.weight is not None and isinstance(content, Edges) and request.weight.lower() == NO_WEIGHT:
        content = replace(content, weights=None)
    elif request.weight is not None and (format in _WITH_FIXED_WEIGHTS or isinstance(content, Matrix)):
        notes.append("--weight has no effect, since this format has one place for weights.")
    return replace(content, notes=[*notes, *content.notes])


def _direct(content: Edges | Matrix) -> Edges | Matrix:
    """Read each listed edge as an arc, unless the file itself says which are arcs."""
    if isinstance(content, Matrix) or not content.ordered:
        return replace(content, notes=[*content.notes, "--directed changes nothing, since this is no list of edges."])
    return content if np.any(content.arcs) else replace(content, arcs=True)
