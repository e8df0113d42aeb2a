"""From the two columns that name each edge's ends to nodes, in the order in which they first appear."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from ...base.arrays import Ints
from ...base.limits import check_size
from ...base.numbers import Cells, is_whole
from ...base.wording import listed, quoted
from ...network.content import Edges
from ...network.labels import native
from ..parsing.attributes import note_look_alikes
from .table import texts

_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,14})([.,]0*)?|-?[0-9](\.[0-9]+)?[eE]\+[0-9]{1,2}")  # 7, 7.0 or 7.000e+00
_MISSING_LABELS = {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"}
_TABLE_SLACK = 4  # a look-up table beats sorting while it is no more than this many times longer than the list


def number_nodes(names: Cells, notes: list[str]) -> tuple[Sequence[Hashable], Ints]:
    """Return the labels, and the position among them of each name in a flat array."""
    if names.dtype.kind == "i" or (names.dtype.kind == "f" and is_whole(names)):
        distinct, positions = _by_appearance(names.astype(np.int64, copy=False))
        return tuple(names[distinct].astype(np.int64).tolist()), positions
    seen, positions = _distinct_texts(names if names.dtype == object else np.array(texts(names), dtype=object))
    labels = native(seen)
    if isinstance(labels[0], int):
        return labels, positions
    if all(map(_WHOLE.fullmatch, seen)):  # integers that passed through a column of floats
        values = np.array([float(label.replace(",", ".")) for label in seen])
        if is_whole(values):
            return number_nodes(values[positions], notes)
    _note_doubts(seen, notes)
    return labels, positions


def numbered_from(edges: Edges, size: int) -> Edges | None:
    """Return the edges among ``size`` nodes numbered from 1, or from 0 if that is used; None if they do not fit."""
    if not isinstance(edges.nodes[0], int):
        return None
    numbers = np.array(edges.nodes, dtype=np.int64)
    start = int(numbers.min() > 0)
    if numbers.min() < 0 or numbers.max() - start >= size:
        return None
    check_size(size)
    return renumbered(edges, range(start, start + size), numbers - start)


def renumbered(edges: Edges, nodes: Sequence[Hashable], positions: Ints) -> Edges:
    """Return the edges among other ``nodes``, in which their own stand at ``positions``."""
    attributes = {}
    for name, values in edges.node_attributes.items():
        by_position = dict(zip(positions.tolist(), values, strict=True))
        attributes[name] = [by_position.get(position) for position in range(len(nodes))]
    return replace(
        edges, nodes=nodes, node_attributes=attributes, tails=positions[edges.tails], heads=positions[edges.heads]
    )


def _distinct_texts(names: Cells) -> tuple[list[str], Ints]:
    """Sorting hashes is several times faster than filling a large dictionary, which is kept for a collision."""
    firsts, positions = _by_appearance(np.fromiter(map(hash, names.flat), dtype=np.int64, count=len(names)))
    distinct = names[firsts]
    if (distinct[positions] == names).all():
        return distinct.tolist(), positions
    seen: dict[str, int] = {}
    positions = np.array([seen.setdefault(name, len(seen)) for name in names.flat], dtype=np.int64)
    return list(seen), positions


def _by_appearance(keys: Ints) -> tuple[Ints, Ints]:
    """Return where each distinct key first stands, in order, and for every key its place in that order."""
    compact = keys.min() >= 0 and keys.max() < _TABLE_SLACK * len(keys)
    codes = keys if compact else np.unique(keys, return_inverse=True)[1]
    first = np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    firsts = np.sort(first[first < len(codes)])
    places = np.empty_like(first)
    places[codes[firsts]] = np.arange(len(firsts))
    return firsts, places[codes]


def _note_doubts(labels: list[str], notes: list[str]) -> None:
    """Point out labels that are more often slips than nodes."""
    words = list(filterfalse(str.isdecimal, labels))
    if odd := words if 2 * len(words) < len(labels) else sorted(_MISSING_LABELS.intersection(words)):
        notes.append(f"Check these labels, which were read as nodes: {listed(map(quoted, odd))}.")
    note_look_alikes(labels, "node", notes)
