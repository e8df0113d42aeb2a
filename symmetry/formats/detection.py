"""Telling a file's format: by its content where that is plain, and else by its name."""

import re

from ..base.errors import InputError
from .archives.unpacking import Unpacked, zip_format
from .arrays import matpower, numpy_files
from .graphs import dimacs, dot, gml, matrix_market, pajek
from .graphs.graph6 import is_graph6
from .graphs.metis import is_metis
from .parsing.words import Words, counts
from .tables.konect import KONECT_HEADER

NETWORK_FILE = r"^[ \t]*+\[layer\.[^\]\n]++\]"
_START = 2**16  # characters in which a format shows itself
_XML_ROOT = re.compile(r"<(?:\w+:)?(graphml|gexf)[\s>]|<!DOCTYPE\s+(graphml|gexf)", re.I)
_JSON = re.compile(r'\s*+(\{\s*+"|\[\s*+\{|\[\s*+\[\s*+")')
_SUFFIXES = {
    ".mtx": "mtx", ".mm": "mtx", ".g6": "graph6", ".s6": "graph6", ".d6": "graph6", ".adjlist": "adjlist",
    ".edges": "edgelist", ".edgelist": "edgelist", ".el": "edgelist", ".ncol": "edgelist", ".metis": "metis",
    ".graphml": "graphml", ".gexf": "gexf", ".gml": "gml", ".paj": "pajek", ".col": "dimacs", ".clq": "dimacs",
    ".sif": "sif", ".dot": "dot", ".gv": "dot",
}  # fmt: skip
_EXPORT = "Export an edge list, GraphML or GML instead."
_EXPORT_CASE = "Convert it to a MATPOWER case (.m or .mat) instead."
# Formats that are not read, and that could otherwise pass for a list of edges: the sign of each, and what to do.
_FOREIGN = {
    "UCINET DL": (r"\A\s*+dl(?:[\s,]++(?:n[rcm]?|format)\s*+=|[ \t]*+$(?s:.*?)^\s*+data\s*+:)", _EXPORT),
    "GUESS GDF": (r"\A\s*+(?:node|edge)def>", _EXPORT),
    "NetDraw VNA": (r"^[ \t]*+\*(?:node|tie) (?:data|properties)", _EXPORT),
    "a multinet .mpx file": (r"^#(?:type[ \t]++multi|(?:layers|actors)[ \t]*+$)", _EXPORT),
    "PSS/E": (r"\A\s*+[01][ ,]++[\d.]++[^\n]*?/[ \t]*+PSS|END OF BUS DATA|\A@!IC", _EXPORT_CASE),
    "IEEE Common Data Format": (r"^BUS DATA FOLLOWS", _EXPORT_CASE),
    "a PYPOWER case": (r"^\s++ppc\[.bus.\] = ", _EXPORT_CASE),
    "LEDA": (r"^LEDA\.GRAPH", _EXPORT),
    "Tulip": (r"\A\s*+\(tlp ", _EXPORT),
    "Octave text": (r"^# type: (sparse|cell|scalar struct)", "In Octave, save it with the flag -v7."),
    "XML or HTML, but neither GraphML nor GEXF": (r"\A\s*+<(\?xml|!doctype|!--|html|graph\b)", _EXPORT),
    "a Git LFS pointer": (r"\Aversion https://git-lfs", "Fetch the data itself with `git lfs pull`."),
    "PDF": (r"\A%PDF-", _EXPORT),
    "a network file that is packed or piped": (NETWORK_FILE, "Save it as a .toml file beside the files that it names."),
}
_FOREIGN_BINARY = {
    b"\x89HDF": "It is an HDF5 file that MATLAB did not write. Save the matrix as .npy, .mat or CSV instead.",
    b"\x28\xb5\x2f\xfd": "It is packed with Zstandard, which cannot be read. Unpack it with `zstd -d` first.",
    b"\xe2\x9b\xbe gt": f"It is in graph-tool's binary format, which cannot be read. {_EXPORT}",
}
_TGF = "the Trivial Graph Format (TGF)"
_FOREIGN_SUFFIXES = {".lgl": "LGL", ".rb": "Rutherford-Boeing", ".tgf": _TGF, ".vna": "NetDraw VNA"}
_TGF_DIVIDER = re.compile(r"^[ \t]*+#[ \t]*+$", re.M)


def binary_format(file: Unpacked) -> str | None:
    """Name the format if it is not text. "xlsx" stands for every kind of workbook."""
    data = file.data
    if data.startswith(numpy_files.MAGIC):
        return "npy"
    if re.match(rb"MATLAB \d\.\d MAT-file", data) or (file.suffix == ".mat" and data[2:4] == b"\0\0"):
        return "mat"
    for magic, message in _FOREIGN_BINARY.items():
        if data.startswith(magic):
            raise InputError(message)
    return "xlsx" if data.startswith(b"\xd0\xcf\x11\xe0") else zip_format(data)


def text_format(text: str, suffix: str) -> str:
    """Name the format of a text. "table" leaves open whether it is a matrix or a list of edges."""
    start = text[:_START]
    if marked := _marked_format(text, start):
        return marked
    _refuse_foreign(text, start, suffix)
    if KONECT_HEADER.match(start):
        return "edgelist"
    if _SUFFIXES.get(suffix) in ("mtx", "metis", "adjlist", "graph6", "sif"):
        return _SUFFIXES[suffix]
    rows = Words.split(start if len(start) == len(text) else start.rpartition("\n")[0])
    if is_metis(text, rows) or (suffix == ".graph" and len(rows) and _is_ragged_metis(rows, text)):
        return "metis"
    if matrix_market.has_size_line(text, rows):
        return "mtx"
    if is_graph6(text):
        return "graph6"
    return _SUFFIXES.get(suffix, "table")


def _marked_format(text: str, start: str) -> str | None:
    if start.lstrip().startswith("<") and (root := _XML_ROOT.search(start)):
        return (root[1] or root[2]).lower()
    if _JSON.match(start):
        return "json"
    if matrix_market.BANNER.match(text):
        return "mtx"
    if dimacs.PROBLEM.match(text):
        return "dimacs"
    if dot.START.match(start):
        return "dot"
    if matpower.START.search(start):
        return "matpower"
    if pajek.START.search(start):
        return "pajek"
    return "gml" if gml.START.search(start) else None


def _refuse_foreign(text: str, start: str, suffix: str) -> None:
    for name, (pattern, advice) in _FOREIGN.items():
        if re.search(pattern, start, re.I | re.M):
            raise InputError(f"It seems to be {name}, which cannot be read. {advice}")
    if suffix == ".m" and "=" in start:
        raise InputError("It is MATLAB code but no MATPOWER case, and code is never run. Save the matrix as .mat.")
    if suffix in _FOREIGN_SUFFIXES or _is_trivial_graph_format(text):
        raise InputError(f"It seems to be {_FOREIGN_SUFFIXES.get(suffix, _TGF)}, which cannot be read. {_EXPORT}")


def _is_trivial_graph_format(text: str) -> bool:
    """TGF declares each node on a line of its own, and after a lone # lists the edges among them."""
    parts = _TGF_DIVIDER.split(text, maxsplit=2) if "#" in text else []
    if len(parts) != 2:
        return False
    nodes = [line.split()[0] for line in parts[0].split("\n") if line.strip()]
    has_comments = any(node.startswith(("#", "%")) for node in nodes)
    if has_comments or len(set(nodes)) < len(nodes):
        return False
    ends = {end for line in parts[1].split("\n") for end in line.split()[:2]}
    return bool(ends) and ends <= set(nodes)


def _is_ragged_metis(rows: Words, text: str) -> bool:
    """A .graph file that is not sound METIS is damaged METIS, unless it is plainly a list of pairs."""
    header = counts(rows.row(0))
    if not header or len(header) < 2:
        return False
    is_ragged = len(set(rows.widths.tolist())) > 1
    lacks_lines = min(header[:2]) > text.count("\n")
    return is_ragged or lacks_lines or header[0] == header[1]
