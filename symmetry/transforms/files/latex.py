"""A transform as a LaTeX document that needs only the base packages."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ...base.arrays import Sparse
from ...base.errors import LimitError
from ...network.layer import Layer
from ...partitions import cells
from ..entries import Entries
from ..limits import NEGLIGIBLE
from .record import Record

Table: TypeAlias = dict[tuple[int, int], str]  # the non-zero entries of a matrix, as LaTeX, in the order of its rows

_MOST_ENTRIES = 100_000  # several hundred pages
# A matrix with more columns than this, or wider in characters, would shrink too far, and is listed instead.
_MOST_COLUMNS = 24
_WIDEST = 600
_LONGEST_LABEL = 60
_ITEMS_PER_PARAGRAPH = 200  # TeX holds a whole paragraph in memory
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0308\u030c\u0327", "`'^~=u\"vc", strict=True))
_PREAMBLE = rf"""\documentclass{{article}}
\usepackage{{amsmath,graphicx}}
\usepackage[margin=2cm]{{geometry}}
\setcounter{{MaxMatrixCols}}{{{_MOST_COLUMNS}}}
\newcommand{{\fitted}}[1]{{\begin{{center}}\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{$#1$}}\end{{center}}}}
\renewcommand{{\arraystretch}}{{1.3}}
\begin{{document}}
\raggedright
"""


def document(transform: Record) -> str:
    """Return the clusters, the blocks, Q and each layer's Q G Q^T. All counts are from 1, as in the paper."""
    _check_length(transform)
    network = transform.state.network
    exact = transform.radicals
    lines = [
        f"% clustersync transform, format_version {transform.version}",
        _PREAMBLE + rf"\section*{{Transform of a cluster state of {_text(network.name)}}}",
        r"\subsection*{Columns of $Q$}",
        *_listing(f"{column}:~{_text(label)}" for column, label in enumerate(network.nodes, 1)),
        r"\subsection*{Clusters}",
        *_clusters(transform),
        r"\subsection*{Blocks}",
        *_blocks(transform),
        r"\subsection*{Matrices}",
        *_matrix("Q", _radicals(exact.Q) if exact else _decimals(transform.Q), len(network)),
    ]
    for place, layer in enumerate(network.layers.values()):
        if transform.is_layered:
            lines.append(rf"\subsubsection*{{Layer {_text(layer.name)}}}")
        product = _radicals(exact.matrices[layer.name]) if exact else _decimals(_product(transform, layer, place))
        symbol = r"\mathcal{G}" if layer.coupling == "laplacian" else "W"
        lines += _matrix(rf"Q {symbol} Q^{{\mathsf{{T}}}}", product, len(network))
    return "\n".join([*lines, r"\end{document}"]) + "\n"


def _check_length(transform: Record) -> None:
    count = transform.Q.nnz
    for place, quotient in enumerate(transform.state.quotients.values()):
        count += quotient.nnz + sum(len(block.entries(place)) * block.copies for block in transform.blocks)
    if count > _MOST_ENTRIES:
        raise LimitError(
            f"This transform has {count:,} entries, and a .tex file takes at most {_MOST_ENTRIES:,}. Save it as .npz."
        )


def _text(label: object) -> str:
    """Set a user's text in typewriter type, with no character left that TeX could read as a command."""
    text = unicodedata.normalize("NFC", str(label))
    text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."
    return rf"\texttt{{{''.join(map(_character, text))}}}"


def _character(character: str) -> str:
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if character.isascii() and character.isprintable():
        return character if character.isalnum() or character in " .-" else rf"{{\char{ord(character)}}}"
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    return rf"<U+{ord(character):04X}>\allowbreak{{}}"


def _listing(items: Iterable[str]) -> Iterator[str]:
    remaining = iter(items)
    while paragraph := list(itertools.islice(remaining, _ITEMS_PER_PARAGRAPH)):
        yield ",\n".join(paragraph) + r"\par"


def _clusters(transform: Record) -> Iterator[str]:
    network = transform.state.network
    for cluster, members in enumerate(cells(transform.state.colouring), 1):
        if len(network.type_names) > 1:
            yield f"Cluster {cluster}, of type {_text(network.type_names[network.type_colouring[members[0]]])}:"
        else:
            yield f"Cluster {cluster}:"
        yield from _listing(_text(network.nodes[node]) for node in members)


def _blocks(transform: Record) -> Iterator[str]:
    yield rf"{_span(0, transform.state.cluster_count - 1)}: the parallel block.\par"
    for block in transform.blocks:
        blocks = "one transverse block" if block.copies == 1 else f"{block.copies} equal transverse blocks"
        clusters = np.unique(block.clusters) + 1
        where = "cluster" if len(clusters) == 1 else "clusters"
        yield f"{_span(block.rows[0, 0], block.rows[-1, -1])}: {blocks} of size {block.size}, in {where}"
        yield from _listing(map(str, clusters))


def _span(first: int, last: int) -> str:
    return f"Row {first + 1}" if first == last else f"Rows {first + 1}--{last + 1}"


def _matrix(name: str, table: Table, size: int) -> Iterator[str]:
    if size <= _MOST_COLUMNS:
        rows = [[table.get((i, j), "0") for j in range(size)] for i in range(size)]
        if sum(max(map(len, column)) for column in zip(*rows, strict=True)) <= _WIDEST:
            body = " \\\\\n".join(" & ".join(row) for row in rows)
            yield f"\\fitted{{{name} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}}}"
            return
    yield rf"\medskip The non-zero entries of ${name}$, each after its column:\par"
    for row, places in itertools.groupby(table, key=lambda place: place[0]):
        yield rf"\textbf{{Row {row + 1}.}}"
        yield from _listing(f"{place[1] + 1}:~${table[place]}$" for place in places)


def _product(transform: Record, layer: Layer, place: int) -> Sparse:
    """Return a layer's Q G Q^T from its blocks, with no rounding where a zero belongs."""
    matrix = layer.matrix
    count = transform.state.cluster_count
    columns = transform.Q if transform.triangular else transform.Q[:count]
    top = Entries.of(sparse.csr_array(transform.Q[:count] @ matrix @ columns.T))
    copies = [block.entries(place).renamed(rows) for block in transform.blocks for rows in block.rows]
    entries = Entries.joined(top, *copies)
    rounding = NEGLIGIBLE[-1] * abs(matrix.data).max(initial=0)
    return entries[abs(entries.values) > rounding].to_sparse(matrix.shape)


def _decimals(matrix: Sparse) -> Table:
    table = {}
    for place, value in sorted(matrix.todok().items()):
        mantissa, _, exponent = f"{value:.6g}".partition("e")
        table[place] = rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa
    return table


def _radicals(matrix: Any) -> Table:
    import sympy

    return {place: sympy.latex(entry) for place, entry in sorted(matrix.todok().items())}
