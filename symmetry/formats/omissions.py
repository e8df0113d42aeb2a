"""The rule for every reader: what a source holds that could change the answer is used, or named with its option.

Readers decide nothing here. They hand over every attribute that they did not use, and the `Hints` that they saw.
"""

import shlex
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..base.arrays import Floats, Ints
from ..base.numbers import is_whole
from ..base.wording import counted, listed
from ..network.content import Column, Columns, Edges, Matrix
from ..network.weights import SINGLE_PRECISION
from .parsing.attributes import (
    distinct_values,
    holds_numbers,
    is_bookkeeping,
    is_for_drawing,
    kind_names,
    names_a_kind,
    note_look_alikes,
)
from .parsing.choosing import plain
from .parsing.request import Request

_EXAMPLES = 3  # values of an attribute that a note shows
_BEYOND_CHANCE = 10  # nearly equal weights earn a note if there are this many times more than scattered values have


def omissions(content: Edges | Matrix, request: Request, *, typed: bool) -> list[str]:
    """Return a note on each thing that was left out. ``typed`` says that the user has given the nodes types."""
    notes = [*left_out_layers(content, request), _weights_note(content, request)]
    if not typed:
        notes.append(_types_note(content))
    if not request.simple:
        notes += [_direction_note(content, request), _rows_note(content, request), _precision_note(content, request)]
    said = [note for note in notes if note]
    if isinstance(content, Edges) and content.layers is not None:
        note_look_alikes([str(name) for name in dict.fromkeys(content.layers)], "layer", said)
    return said


def left_out_layers(content: Edges | Matrix, request: Request) -> list[str]:
    """Return the notes on kinds of edge that were added together."""
    if isinstance(content, Matrix):
        return []
    notes = []
    if content.hints.multiplex:
        notes.append(f"{content.hints.multiplex} --format multiplex reads them so.")
    if names := _edge_kinds(content):
        option = names[0] if request.layers is None else f"{request.layers},{names[0]}"
        notes.append(
            f"Left out the edges' {_described(names, content.edge_attributes)}, which could tell kinds of edge apart. "
            f"--layers {shlex.quote(option)} makes a layer of each kind{_proviso(content.edge_attributes[names[0]])}."
        )
    return notes


def _edge_kinds(edges: Edges) -> list[str]:
    """Numbers under any other name are more likely weights, and have a note of their own."""
    attributes = edges.edge_attributes
    candidates = [name for name in attributes if names_a_kind(name) or not holds_numbers(attributes[name])]
    return [name for name in _sorting(candidates, attributes) if _varies_in_a_layer(attributes[name], edges)]


def _sorting(names: Sequence[str], attributes: Columns) -> list[str]:
    """Return the attributes that could sort their owners into kinds, the likeliest first."""
    ranks = {}
    for name in names:
        if is_bookkeeping(name) or is_for_drawing(name):
            continue
        kinds = set(kind_names(distinct_values(attributes[name])))
        repeats = len(kinds) < len(attributes[name])
        is_unnamed = name.startswith("column ")
        if len(kinds) > 1 and (repeats or is_unnamed or names_a_kind(name)):
            ranks[name] = (None in kinds, not names_a_kind(name), len(kinds))
    return sorted(ranks, key=ranks.__getitem__)


def _varies_in_a_layer(values: Column, edges: Edges) -> bool:
    if edges.layers is None:
        return len(distinct_values(values)) > 1
    return len(set(zip(edges.layers, kind_names(values), strict=True))) > len(set(edges.layers))


def _described(names: Sequence[str], attributes: Columns) -> str:
    described = []
    for name in names:
        kinds = [kind for kind in dict.fromkeys(kind_names(distinct_values(attributes[name]))) if kind]
        examples = [kind[:20] for kind in kinds[:_EXAMPLES]] + ["..."] * (len(kinds) > _EXAMPLES)
        described.append(f"{name} ({', '.join(examples)})")
    return listed(described)


def _proviso(values: Column) -> str:
    return ", once the blanks are filled in" if None in kind_names(distinct_values(values)) else ""


def _weights_note(content: Edges | Matrix, request: Request) -> str | None:
    if isinstance(content, Matrix) or request.weight is not None or request.simple:
        return None
    names = []
    for name, values in content.edge_attributes.items():
        if is_bookkeeping(name) or names_a_kind(name) or not holds_numbers(values):
            continue
        could_be_weights = content.layers is None and content.weights is None
        if could_be_weights or (not is_for_drawing(name) and _varies_in_a_layer(values, content)):
            names.append(name)
    if not names:
        return None
    return f"Ignored the edges' {listed(names)}. --weight chooses what holds the weights, and --layers the kinds."


def _types_note(content: Edges | Matrix) -> str | None:
    attributes = content.node_attributes
    names = _sorting([name for name in attributes if plain(name) != "label"], attributes)
    if not names:
        return None
    return (
        f"Left out the nodes' {_described(names, attributes)}, which could tell kinds of node apart. "
        f"--types {shlex.quote(names[0])} makes a type of each kind{_proviso(attributes[names[0]])}."
    )


def _direction_note(content: Edges | Matrix, request: Request) -> str | None:
    if isinstance(content, Matrix) or request.directed or content.stated or not content.ordered:
        return None
    if np.any(content.arcs) or (content.parallel and not content.hints.arcs):
        return None
    both_ways, one_way = _pairs(content)
    if not one_way:
        return None
    sign = content.hints.arcs
    if sign is None and both_ways:
        sign = f"The list gives {counted(both_ways, 'pair')} of nodes in both directions, and {one_way:,} in one only."
    return sign and f"{sign} Its edges were read as undirected. Pass --directed to read them as arcs."


def _pairs(edges: Edges) -> tuple[int, int]:
    """Count the pairs that are listed both ways, and one way. Only layers that have the latter count."""
    size = len(edges.nodes)
    apart = edges.tails != edges.heads
    tails = edges.tails[apart]
    heads = edges.heads[apart]
    lower = np.minimum(tails, heads)
    upper = np.maximum(tails, heads)
    if sparse.csr_array((apart[apart], (lower, upper)), shape=(size, size)).nnz == len(tails):
        return 0, len(tails)  # no pair comes twice, which is quicker to see than to sort them
    pairs = lower * size + upper
    if edges.layers is not None:
        pairs += _layer_numbers(edges.layers)[apart] * size**2
    arcs = np.sort(2 * pairs + (tails > heads))
    pairs = arcs[np.diff(arcs, prepend=-1) > 0] // 2
    repeated = np.diff(pairs, prepend=-1) == 0
    layers = pairs // size**2
    both_ways = np.bincount(layers, weights=repeated)
    one_way = np.bincount(layers) - 2 * both_ways
    return int(both_ways[one_way > 0].sum()), int(one_way.sum())


def _layer_numbers(layers: Sequence[Hashable]) -> Ints:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(layers))}
    return np.array([numbers[name] for name in layers], dtype=np.int64)


def _rows_note(content: Edges | Matrix, request: Request) -> str | None:
    if request.rows is not None or not content.hints.senders:
        return None
    return f"{content.hints.senders} The rows were read as receivers. Pass --rows senders if each drives its columns."


def _precision_note(content: Edges | Matrix, request: Request) -> str | None:
    """Weights that were worked out in single precision differ in their last digits, which hides symmetries."""
    values = np.sort(_fractional_weights(content))
    if len(values) < 2:
        return None
    sizes = np.abs(values)
    with np.errstate(over="ignore"):
        gaps = np.diff(values) / np.maximum(sizes[1:], sizes[:-1])
    near = gaps[(gaps > request.tolerance) & (gaps <= SINGLE_PRECISION)]
    if not len(near):
        return None
    far = gaps[gaps > SINGLE_PRECISION]
    by_chance = len(far) * SINGLE_PRECISION / np.median(far) if len(far) else 0
    if len(near) <= _BEYOND_CHANCE * by_chance:
        return None
    return (
        f"Told apart {counted(len(near), 'pair')} of weights that would be equal in single precision. "
        f"--tolerance {SINGLE_PRECISION:g} makes them equal."
    )


def _fractional_weights(content: Edges | Matrix) -> Floats:
    """Return the finite weights other than 0, unless all are whole numbers, which are exact."""
    values: Any = content.weights if isinstance(content, Edges) else content.values
    values = np.asarray(values.tocoo().data if sparse.issparse(values) else values)
    if values.dtype.kind != "f":
        return np.zeros(0)
    weights: Floats = values[np.isfinite(values) & (values != 0)].astype(float)
    return weights[:0] if is_whole(weights) else weights
