"""The names by which a user asks for a format."""

from ..base.errors import InputError
from .parsing.choosing import plain

FORMATS = (
    "edgelist", "matrix", "adjlist", "mtx", "graphml", "gml", "gexf", "pajek", "metis", "dimacs", "graph6", "xlsx",
    "mat", "npy", "npz",
)  # fmt: skip
_SYNONYMS = {
    "edges": "edgelist", "snap": "edgelist", "konect": "edgelist", "adjacency": "matrix", "adjacencymatrix": "matrix",
    "adjacencylist": "adjlist", "matrixmarket": "mtx", "net": "pajek", "paj": "pajek", "sparse6": "graph6",
    "digraph6": "graph6", "g6": "graph6", "s6": "graph6", "excel": "xlsx", "matlab": "mat", "csv": "table",
    "tsv": "table", "txt": "table",
}  # fmt: skip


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
