"""The graph6, sparse6 and digraph6 formats of nauty, one graph to a line."""

import re

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Ints
from ...base.errors import InputError
from ...base.limits import check_size
from ...network.content import Edges
from ..parsing.choosing import choose_part
from ..parsing.failures import check_count
from ..parsing.request import Request

_LINE = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&]?)([?-~]+)")
_KINDS = {"": "graph6", ":": "sparse6", "&": "digraph6"}
_SIZE_DIGITS = (1, 3, 6)
_OFFSET = 63  # each character holds six bits, plus this


def is_graph6(text: str) -> bool:
    """Say whether the first line is a graph. A bare word counts only if its length fits its first letter."""
    match = _LINE.fullmatch(text.lstrip().partition("\n")[0].rstrip())
    if not match or match.start(2):
        return bool(match)
    size, rest = _split_size(match[2])
    return len(rest) == -(-size * (size - 1) // 12) and not re.search(r"\S[ \t]+\S|[!-=]", text)


def read_graph6(text: str, request: Request) -> Edges:
    """Read the only graph, or the one whose number is asked for. Nodes count from 1."""
    lines = text.split("\n")
    numbers = [number for number, line in enumerate(lines, 1) if line.strip()]
    names = [str(place + 1) for place in range(len(numbers))]
    number = numbers[choose_part(names, "graphs", request)]
    match = _LINE.fullmatch(lines[number - 1].strip())
    if not match:
        raise InputError(f"Line {number} has a character that graph6 and sparse6 do not use.")
    size, rest = _split_size(match[2])
    check_size(size)
    kind = _KINDS[match[1]]
    directed = kind == "digraph6"
    if kind == "sparse6":
        tails, heads = _sparse_edges(_bits(rest), size)
    else:
        places = size * size if directed else size * (size - 1) // 2
        check_count(-(-places // 6), len(rest), "character")
        ones = np.flatnonzero(_bits(rest)[:places])
        tails, heads = np.divmod(ones, size) if directed else _triangle_edges(ones, size)
    return Edges(kind=kind, nodes=range(1, size + 1), tails=tails, heads=heads, arcs=directed, ordered=False)


def _split_size(code: str) -> tuple[int, str]:
    """Return the number of nodes, and the rest of the code. Each ~ in front announces a longer number."""
    start = code[:2].count("~") if code.startswith("~") else 0
    end = start + _SIZE_DIGITS[start]
    digits = code[start:end].ljust(end - start, "?")
    return sum((ord(digit) - _OFFSET) << 6 * place for place, digit in enumerate(reversed(digits))), code[end:]


def _bits(code: str) -> NDArray[np.uint8]:
    values = np.frombuffer(code.encode("ascii"), dtype=np.uint8) - np.uint8(_OFFSET)
    return np.unpackbits(values[:, None], axis=1)[:, 2:].ravel()


def _triangle_edges(places: Ints, size: int) -> tuple[Ints, Ints]:
    """The upper triangle is stored column by column."""
    column_starts = np.cumsum(np.arange(size)) - np.arange(size)
    columns = np.searchsorted(column_starts, places, side="right") - 1
    return places - column_starts[columns], columns


def _sparse_edges(bits: NDArray[np.uint8], size: int) -> tuple[Ints, Ints]:
    """Each record is a bit that advances the current node v, then a node x: a jump if x > v, else the edge x-v."""
    width = max(1, (size - 1).bit_length())
    records = bits[: len(bits) - len(bits) % (width + 1)].reshape(-1, width + 1)
    others = records[:, 1:] @ (1 << np.arange(width)[::-1])
    advances = np.cumsum(records[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], others - advances]))
    current = advances + jumps[:-1]
    is_edge = (others <= current) & (current < size)
    padding = bits[(width + 1) * int(np.searchsorted(advances + jumps[1:], size)) :]
    if not padding[1:].all():
        raise InputError("The sparse6 code does not end where a graph does. It is truncated or damaged.")
    return others[is_edge], current[is_edge]
