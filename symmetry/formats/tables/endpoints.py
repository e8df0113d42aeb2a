"""From the two columns that name each edge's ends to nodes, in the order in which they first appear."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from ...arrays import Ints
from ..content import Edges
from ..labels import native
from ..numbers import Cells, is_whole
from ..wording import listed, quoted

_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,14})([.,]0*)?|-?[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")  # 7, 7.0 or 7.000e+00
_MISSING_LABELS = {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"}
_TABLE_SLACK = 4  # a look-up table beats sorting while it is no more than this many times longer than the list


def number_nodes(names: Cells, notes: list[str]) -> tuple[Sequence[Hashable], Ints]:
    """Return the labels, and the position among them of each name in a flat array."""
    if names.dtype.kind == "i" or (names.dtype.kind == "f" and is_whole(names)):
        return _number_integers(names.astype(np.int64))
    seen: defaultdict[str, int] = defaultdict(count().__next__)
    cells = names.tolist() if names.dtype == object else list(map(str, names.tolist()))
    positions = np.fromiter(map(seen.__getitem__, cells), dtype=np.int64, count=len(cells))
    labels = native(list(seen))
    if not labels or isinstance(labels[0], int):
        return labels, positions
    if all(map(_WHOLE.fullmatch, seen)):  # integers that passed through a column of floats
        values = np.array([float(label.replace(",", ".")) for label in seen])
        if is_whole(values):
            return _number_integers(values.astype(np.int64)[positions])
    _note_doubts(list(seen), notes)
    return labels, positions


def numbered_from(edges: Edges, size: int) -> Edges | None:
    """Return the edges among ``size`` nodes numbered from 1, or from 0 if that is used; None if they do not fit."""
    if not isinstance(edges.nodes[0], int):
        return None
    numbers = np.array(edges.nodes, dtype=np.int64)
    start = int(numbers.min() > 0)
    if numbers.min() < 0 or numbers.max() - start >= size:
        return None
    positions = numbers - start
    return replace(edges, nodes=range(start, start + size), tails=positions[edges.tails], heads=positions[edges.heads])


def _number_integers(numbers: Ints) -> tuple[Sequence[Hashable], Ints]:
    if numbers.min() >= 0 and numbers.max() < _TABLE_SLACK * len(numbers):
        values, codes = np.arange(numbers.max() + 1), numbers
    else:
        values, codes = np.unique(numbers, return_inverse=True)
    first = np.full(len(values), len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    in_order = codes[np.sort(first[first < len(codes)])]
    positions = np.empty(len(values), dtype=np.int64)
    positions[in_order] = np.arange(len(in_order))
    return tuple(values[in_order].tolist()), positions[codes]


def _note_doubts(labels: list[str], notes: list[str]) -> None:
    """Point out labels that are more often slips than nodes."""
    folded = set(map(str.casefold, labels))
    words = [label for label in labels if not label.isdecimal()]
    odd = words if 2 * len(words) < len(labels) else list(filter(_MISSING_LABELS.__contains__, words))
    if odd:
        notes.append(f"Check these labels, which were read as nodes: {listed(map(quoted, odd))}.")
    if len(folded) < len(labels):
        spellings = {label.casefold(): label for label in labels}
        one = next(label for label in labels if spellings[label.casefold()] != label)
        notes.append(f"{quoted(one)} and {quoted(spellings[one.casefold()])} differ only in case, and are two nodes.")
