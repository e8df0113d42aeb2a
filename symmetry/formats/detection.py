"""Telling a file's format: by its content where that is plain, and else by its name."""

import re

from ..base.errors import InputError
from .archives.unpacking import Unpacked, zip_format
from .arrays import numpy_files
from .graphs import dimacs, gml, matrix_market, pajek
from .graphs.graph6 import is_graph6
from .graphs.metis import is_metis
from .parsing.words import Words, counts
from .tables.konect import KONECT_HEADER

_START = 2**16  # characters in which a format shows itself
_XML_ROOT = re.compile(r"<(?:\w+:)?(graphml|gexf)[\s>]|<!DOCTYPE\s+(graphml|gexf)", re.I)
_SUFFIXES = {
    ".mtx": "mtx", ".mm": "mtx", ".g6": "graph6", ".s6": "graph6", ".d6": "graph6", ".adjlist": "adjlist",
    ".edges": "edgelist", ".edgelist": "edgelist", ".el": "edgelist", ".ncol": "edgelist", ".metis": "metis",
    ".graphml": "graphml", ".gexf": "gexf", ".gml": "gml", ".paj": "pajek", ".col": "dimacs", ".clq": "dimacs",
}  # fmt: skip
# Formats that are not read, and that could otherwise pass for a list of edges.
_FOREIGN = {
    "JSON": r'\A\s*+(\{\s*+"|\[\s*+\{|\[\s*+\[\s*+")',
    "Graphviz DOT": r"^[ \t]*+(strict )?(di)?graph\b[^\n{]{0,200}+\s*+\{",
    "UCINET DL": r"\A\s*+dl[\s,]++n[rcm]?\s*+=",
    "GUESS GDF": r"\A\s*+nodedef>",
    "LEDA": r"^LEDA\.GRAPH",
    "Tulip": r"\A\s*+\(tlp ",
    "Octave text": r"^# type: (sparse|cell|scalar struct)",
    "XML or HTML, but neither GraphML nor GEXF": r"\A\s*+<(\?xml|!doctype|!--|html|graph\b)",
    "a Git LFS pointer, not the data itself": r"\Aversion https://git-lfs",
    "PDF": r"\A%PDF-",
}
_FOREIGN_SUFFIXES = {".sif": "Cytoscape SIF", ".lgl": "LGL", ".rb": "Rutherford-Boeing"}


def binary_format(file: Unpacked) -> str | None:
    """Name the format if it is not text."""
    data = file.data
    if data.startswith(numpy_files.MAGIC):
        return "npy"
    if re.match(rb"MATLAB \d\.\d MAT-file", data) or (file.suffix == ".mat" and data[2:4] == b"\0\0"):
        return "mat"
    kind = zip_format(data)
    if kind == "ods" or data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("It is an .xls, .ods or password-protected workbook. Save it as plain .xlsx or as CSV.")
    return kind


def text_format(text: str, suffix: str) -> str:
    """Name the format of a text. "table" leaves open whether it is a matrix or a list of edges."""
    start = text[:_START]
    if marked := _marked_format(text, start):
        return marked
    foreign = [name for name, pattern in _FOREIGN.items() if re.search(pattern, start, re.I | re.M)]
    if foreign or suffix in _FOREIGN_SUFFIXES:
        name = foreign[0] if foreign else _FOREIGN_SUFFIXES[suffix]
        raise InputError(f"It seems to be {name}, which cannot be read. Export an edge list, GraphML or GML instead.")
    if KONECT_HEADER.match(start):
        return "edgelist"
    rows = Words.split(start if len(start) == len(text) else start.rpartition("\n")[0])
    if _SUFFIXES.get(suffix) in ("mtx", "metis", "adjlist", "graph6"):
        return _SUFFIXES[suffix]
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
    if matrix_market.BANNER.match(text):
        return "mtx"
    if dimacs.PROBLEM.match(text):
        return "dimacs"
    if pajek.START.search(start):
        return "pajek"
    return "gml" if gml.START.search(start) else None


def _is_ragged_metis(rows: Words, text: str) -> bool:
    """A .graph file that is not sound METIS is damaged METIS, unless it is plainly a list of pairs."""
    header = counts(rows.row(0))
    if not header or len(header) < 2:
        return False
    return len(set(rows.widths.tolist())) > 1 or min(header[:2]) > text.count("\n") or header[0] == header[1]
