"""The table of formats, through which a file's bytes reach their reader."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..base.decoding import decode
from ..base.errors import InputError
from ..network.content import Edges, Matrix
from .archives.bundles import read_bundle
from .archives.unpacking import Archive, Unpacked, unpack
from .arrays.matlab import read_mat
from .arrays.matpower import read_matpower
from .arrays.numpy_files import read_npy, read_npz
from .detection import binary_format, text_format
from .graphs.dimacs import read_dimacs
from .graphs.dot import read_dot
from .graphs.gexf import read_gexf
from .graphs.gml import read_gml
from .graphs.graph6 import read_graph6
from .graphs.graphml import read_graphml
from .graphs.matrix_market import read_matrix_market
from .graphs.metis import read_metis
from .graphs.node_link import read_node_link
from .graphs.pajek import read_pajek
from .graphs.sif import read_sif
from .parsing.request import Request
from .tables.adjacency_list import read_adjacency_list
from .tables.delimited import read_delimited
from .tables.workbook import read_workbook


@dataclass(frozen=True)
class TextFormat:
    """A reader of text, and the options that it heeds."""

    read: Callable[[str, Request], Edges | Matrix]
    variable: bool = False  # a file can hold several networks
    weight: bool = False  # the edges have attributes, of which any can hold the weights
    ends: bool = False  # the edges are the rows of a table


_TABLE = TextFormat(read_delimited, weight=True, ends=True)
_TEXT_FORMATS = {
    "adjlist": TextFormat(read_adjacency_list),
    "dimacs": TextFormat(read_dimacs),
    "dot": TextFormat(read_dot, variable=True, weight=True),
    "edgelist": _TABLE,
    "gexf": TextFormat(read_gexf, variable=True, weight=True),
    "gml": TextFormat(read_gml, variable=True, weight=True),
    "graph6": TextFormat(read_graph6, variable=True),
    "graphml": TextFormat(read_graphml, variable=True, weight=True),
    "json": TextFormat(read_node_link, variable=True, weight=True),
    "matpower": TextFormat(read_matpower, weight=True),
    "matrix": _TABLE,
    "metis": TextFormat(read_metis),
    "mtx": TextFormat(read_matrix_market),
    "multiplex": _TABLE,
    "pajek": TextFormat(read_pajek, variable=True),
    "sif": TextFormat(read_sif),
    "table": _TABLE,
}
_BINARY_READERS: dict[str, Callable[[bytes, Request], Edges | Matrix]] = {
    "mat": read_mat,
    "npy": read_npy,
    "npz": read_npz,
    "xlsx": read_workbook,
}
_LAYOUTS = ("edgelist", "matrix", "multiplex", "matpower")  # which may lie inside a binary format


def read_file(file: Unpacked) -> Edges | Matrix:
    """Unpack a file, tell its format and read it."""
    inner = unpack(file)
    while isinstance(inner, Archive):
        if bundle := read_bundle(inner):
            return _without_weights(bundle, inner.request)
        inner = unpack(inner.chosen_member())
    request = inner.request
    binary = request.format if request.format in _BINARY_READERS else binary_format(inner)
    if not (binary and inner.data):
        return _without_weights(_read_text(inner), request)
    if request.format not in (None, binary, *_LAYOUTS):
        raise InputError(f"It is a .{binary} file, not {request.format}.")
    return _without_weights(_BINARY_READERS[binary](inner.data, request), request)


def _read_text(file: Unpacked) -> Edges | Matrix:
    request = file.request
    notes: list[str] = []
    text = decode(file.data, request.encoding, notes)
    if not text or text.isspace():
        raise InputError("The file is empty.")
    name = request.format or text_format(text, file.suffix)
    if request.ends is not None and request.format is None and name in ("mtx", "metis") and file.suffix != ".mtx":
        name = "edgelist"  # rows of numbers that only happened to look like those formats
    reader = _TEXT_FORMATS[name]
    content = reader.read(text, replace(request, format=name))
    if request.variable is not None and not reader.variable:
        notes.append("--variable has no effect, since the file holds one network.")
    if request.ends is not None and not reader.ends:
        notes.append("--ends has no effect, since the file is no table.")
    ignores_weights = isinstance(content, Edges) and request.unweighted
    if request.weight is not None and not ignores_weights and (not reader.weight or isinstance(content, Matrix)):
        notes.append("--weight has no effect, since this format has one place for weights.")
    return replace(content, notes=[*notes, *content.notes])


def _without_weights(content: Edges | Matrix, request: Request) -> Edges | Matrix:
    return replace(content, weights=None) if isinstance(content, Edges) and request.unweighted else content
