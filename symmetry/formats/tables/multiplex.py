"""Multiplex edge lists: "layer node node [weight]", or "node layer node layer [weight]"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.errors import InputError
from ...base.limits import check_layers
from ...base.numbers import Cells, is_number, parse_number
from ...base.wording import counted, listed
from ...network.content import Edges
from ..parsing.attributes import kind_names
from ..parsing.choosing import plain, weight_name
from ..parsing.request import Request
from .columns import are_times, named_ends
from .edge_list import read_edge_list
from .table import Table, texts

# A column of weights does not by chance share this many values, and this share of them, with a column of nodes.
_MANY_NODES = 20
_SHARED_NODES = 0.8
_SAMPLED_ROWS = 3000  # spread through the table, in which to look for layers


@dataclass(frozen=True)
class _Layout:
    """The columns of the two ends, and of the layer of each."""

    ends: tuple[int, int]
    layers: tuple[int, int]

    def words(self, width: int) -> str:
        roles = dict.fromkeys(self.ends, "node") | dict.fromkeys(self.layers, "layer")
        return ", ".join(roles.get(column, "weight") for column in range(min(width, len(roles) + 1)))


_LAYER_FIRST = _Layout(ends=(1, 2), layers=(0, 0))
_LAYER_LAST = _Layout(ends=(0, 1), layers=(2, 2))
_LAYER_OF_EACH_END = _Layout(ends=(0, 2), layers=(1, 3))


def read_multiplex(header: list[str] | None, table: Table, request: Request) -> Edges:
    """Read the edges with their layers. The header or else the values show which layout the table has."""
    table.check_widths()
    layout = (header and _named_layout(header[: table.width])) or _layout(table)
    first, second = (kind_names(table.cells[:, column]) for column in layout.layers)
    refuse_links_between_layers(first, second, table.line_of)
    others = [column for column in range(table.width) if column not in (*layout.ends, *layout.layers)]
    order = [*layout.ends, *others]
    without_layers = replace(table, cells=table.cells[:, order], widths=np.full(len(table), len(order)))
    if without_layers.blank(1).any():
        raise InputError(f"Line {table.lines[np.argmax(without_layers.blank(1))]} lacks one end of its edge.")
    names = None if header is None else ["source", "target", *(header[column] for column in others)]
    edges = read_edge_list(names, without_layers, replace(request, ends=("1", "2"), layers=None))
    check_layers(len(set(first)), len(edges.nodes))
    return replace(
        edges,
        kind=f"a multiplex edge list ({layout.words(table.width)})" if header is None else "a multiplex edge list",
        layers=first,
        edge_attributes={"layer": first, **edges.edge_attributes},
    )


def refuse_links_between_layers(
    first: Sequence[str | None], second: Sequence[str | None], line_of: Callable[[int], int] | None
) -> None:
    """Refuse edges whose two ends lie in different layers."""
    between = [edge for edge, (one, other) in enumerate(zip(first, second, strict=True)) if one != other]
    if between:
        edge = between[0]
        where = f"line {line_of(edge)}" if line_of else f"edge {edge + 1}"
        raise InputError(
            f"It has {counted(len(between), 'link')} between layers, the first from layer {first[edge]} to layer "
            f"{second[edge]} ({where}). Links between layers cannot be read, since a node has one state in all of them."
        )


def multiplex_hint(table: Table, request: Request) -> str | None:
    """Return a sentence on the layout that a table with no header could have, if there is one."""
    layout = _possible_layout(table, request)
    if layout is None:
        return None
    return f"The {table.width} columns could be those of layers: {layout.words(table.width)}."


def refuse_plain_multiplex(table: Table, request: Request) -> None:
    """Refuse to read a table with no header in another way, if it has every sign of holding layers."""
    layout = _possible_layout(table, request)
    if layout is None:
        return
    layers = _values(table, layout.layers[0])
    tails, heads = (_values(table, column) for column in layout.ends)
    few_layers = len(tails | heads) >= 2 * len(layers) and len(heads) > len(layers)
    same_nodes = len(tails & heads) > max(_MANY_NODES, _SHARED_NODES * len(tails | heads))
    if len(layers) < 2 or not (few_layers or same_nodes):
        return
    if layout is _LAYER_OF_EACH_END or _starts_with_layers(table, tails | heads):
        other = "--format matrix" if len(table) == table.width else "--ends 1,2"
        raise InputError(
            f"Its columns seem to be those of layers: {layout.words(table.width)}. "
            f"Pass --format multiplex if they are, or {other} if they are not."
        )


def _sample(table: Table) -> Cells:
    return table.cells[:: max(1, len(table) // _SAMPLED_ROWS)]


def _values(table: Table, column: int) -> set[str]:
    return set(texts(_sample(table)[:, column]))


def _named_layout(header: list[str]) -> _Layout | None:
    layers = [column for column, name in enumerate(header) if "layer" in plain(name)]
    others = [column for column, name in enumerate(header) if name and column not in layers]
    if len(layers) not in (1, 2):
        return None
    others = [column for column in others if weight_name([header[column]]) is None]
    if len(others) < 2:
        raise InputError(f"The table needs a source and a target, but its columns are {listed(header)}.")
    ends = named_ends(["" if column in layers else name for column, name in enumerate(header)])
    return _Layout(ends or (others[0], others[1]), (layers[0], layers[-1]))


def _layout(table: Table) -> _Layout:
    if table.width not in (3, 4, 5):
        raise InputError(
            "A multiplex edge list has the columns layer, node, node, weight, or node, layer, node, layer, weight. "
            f"The weight may be left out, but this table has {counted(table.width, 'column')}."
        )
    if table.width == 5 or (table.width == 4 and _repeats_layers(table)):
        return _LAYER_OF_EACH_END
    first, second, third = (_values(table, column) for column in range(3))
    return _LAYER_LAST if third.isdisjoint(first | second) and not first.isdisjoint(second) else _LAYER_FIRST


def _repeats_layers(table: Table) -> bool:
    """Say whether the second and the fourth column mostly agree, and are not just a hub and a weight of 1."""
    cells = _sample(table)
    agree = cells[:, 1] == cells[:, 3]
    mostly_agree = bool(agree.mean() > 0.5)
    if table.width == 4:
        return mostly_agree and len(set(cells[agree, 1].tolist())) > 1
    return mostly_agree or (bool(agree.any()) and _values(table, 3) <= _values(table, 1))


def _possible_layout(table: Table, request: Request) -> _Layout | None:
    asked_otherwise = request.ends or request.layers or (request.weight and not request.unweighted)
    if asked_otherwise or table.width not in (4, 5):
        return None
    if len(table) < 2 or (table.widths < table.width).any():
        return None
    if len(table) == table.width and _could_be_matrix(table):
        return None
    layout = _LAYER_OF_EACH_END if _repeats_layers(table) else _LAYER_FIRST
    if layout is _LAYER_FIRST and (table.width == 5 or _ends_with_times(table)):
        return None
    tails, heads = (_values(table, column) for column in layout.ends)
    labels = tails | heads | _values(table, layout.layers[0])
    if len(heads) < 2 or len(tails | heads) < 3 or not all(map(_could_be_label, labels)):
        return None
    numbered = [all(map(str.isdecimal, ends)) for ends in (tails, heads)]
    return layout if numbered[0] == numbered[1] and (numbered[0] or not tails.isdisjoint(heads)) else None


def _could_be_matrix(table: Table) -> bool:
    has_gap_on_diagonal = not all(map(parse_number, table.cells.diagonal()))
    is_numeric = all(map(is_number, table.cells[0]))
    return is_numeric and (has_gap_on_diagonal or np.array_equal(table.cells, table.cells.T))


def _could_be_label(text: str) -> bool:
    return text.isdecimal() or (text != "" and not is_number(text))


def _ends_with_times(table: Table) -> bool:
    try:
        last = _sample(table)[:, -1].astype(float)
    except ValueError:
        return False
    return are_times(last)


def _starts_with_layers(table: Table, nodes: set[str]) -> bool:
    """Layers have names of their own, or are numbered from 0 or 1 and listed one after another."""
    column = texts(_sample(table)[:, 0])
    if not all(map(str.isdecimal, column)):
        return nodes.isdisjoint(column)
    steps = np.diff(np.array(column, dtype=float))
    if column[0] not in ("0", "1") or (steps < 0).any():
        return False
    is_sampled = len(column) < len(table)  # so that small layers may have been missed
    return is_sampled or bool(steps.max() == 1)
