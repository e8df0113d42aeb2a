"""Checking the reading options, whether they come from `symmetry.load` or from a network file."""

import csv
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from ..base.arguments import check_choice
from ..base.errors import InputError
from ..network.content import Rows
from ..network.network import check_options
from .parsing.choosing import plain
from .parsing.request import Request

FORMATS = (
    "edgelist", "matrix", "multiplex", "adjlist", "mtx", "graphml", "gml", "gexf", "json", "dot", "sif", "pajek",
    "metis", "dimacs", "graph6", "matpower", "xlsx", "mat", "npy", "npz",
)  # fmt: skip
_SYNONYMS = {
    "edges": "edgelist", "snap": "edgelist", "konect": "edgelist", "adjacency": "matrix", "adjacencymatrix": "matrix",
    "adjacencylist": "adjlist", "matrixmarket": "mtx", "net": "pajek", "paj": "pajek", "sparse6": "graph6",
    "digraph6": "graph6", "g6": "graph6", "s6": "graph6", "excel": "xlsx", "xls": "xlsx", "ods": "xlsx",
    "matlab": "mat", "csv": "table", "tsv": "table", "txt": "table", "nodelink": "json", "gv": "dot",
    "graphviz": "dot", "multilayer": "multiplex",
}  # fmt: skip
_TEXTS = ("variable", "encoding", "weight", "layers")


def make_request(options: Mapping[str, Any]) -> Request:
    """Check options that are named as the fields of `Request`, and bring them into its form."""
    tidy = dict(options)
    for key in _TEXTS:
        if tidy.get(key) is not None:
            tidy[key] = str(tidy[key])
    for key in ("ends", "keep"):
        if tidy.get(key) is not None:
            tidy[key] = _names(tidy[key])
    tidy["format"] = format_name(tidy.get("format"))
    request = Request(**tidy)
    check_options("laplacian", request.tolerance, request.entries)
    if request.rows is not None:
        check_choice(request.rows, "rows", get_args(Rows))
    if request.ends is not None and (len(request.ends) != 2 or request.ends[0] == request.ends[1]):
        raise InputError(f"The ends are two different columns, as in --ends bus0,bus1, not {options['ends']!r}.")
    if request.keep == ():
        raise InputError("--keep needs the name of at least one layer.")
    return request


def format_name(name: str | None) -> str | None:
    """Return the name that the readers use, or None if the format is to be detected.

    >>> format_name("edge-list"), format_name("Matrix Market")
    ('edgelist', 'mtx')
    """
    if name is None or name == "auto":
        return None
    key = plain(str(name))
    if key not in FORMATS and key not in _SYNONYMS:
        raise InputError(f"Unknown format {name!r}. Choose from {', '.join(FORMATS)}.")
    return _SYNONYMS.get(key, key)


def _names(given: object) -> tuple[str, ...]:
    """Take a sequence of names, or one text in which commas separate them."""
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
    items = given if isinstance(given, Iterable) else [given]
    return tuple(str(item).strip() for item in items)
