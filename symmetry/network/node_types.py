"""The type of each node, from any of the ways in which types can be given."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, listed


def is_missing(value: object) -> bool:
    """Whether a value stands for no entry, as None, NaN and blank text do."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or str(value).strip() in ("", "<NA>")


def checked_types(types: Any, nodes: Sequence[Hashable]) -> tuple[Hashable, ...]:
    """Return one type for each node, given a sequence of them or a mapping from labels. Types that print alike are one.

    >>> checked_types({"b": "load", "a": "generator"}, "ab")
    ('generator', 'load')
    """
    values = _in_node_order(types, nodes)
    untyped = [node for node, value in zip(nodes, values, strict=True) if is_missing(value)]
    if len(untyped) == 1:
        raise InputError(f"Node {untyped[0]} has no type. Every node needs one.")
    if untyped:
        raise InputError(f"{len(untyped):,} nodes have no type: {listed(untyped)}. Every node needs one.")
    by_text: dict[str, Hashable] = {}
    return tuple(by_text.setdefault(str(value), _native(value)) for value in values)


def _in_node_order(types: Any, nodes: Sequence[Hashable]) -> list[Any]:
    is_series = hasattr(types, "to_dict") and set(map(str, types.keys())) >= set(map(str, nodes))
    if isinstance(types, Mapping) or is_series:
        by_label = {str(label): value for label, value in types.items()}
        return [by_label.get(str(node)) for node in nodes]
    if not isinstance(types, Iterable):
        raise InputError(f"The types must be one for each node, or a mapping from nodes to types, not {types!r}.")
    values = list(types)
    if len(values) != len(nodes):
        raise InputError(f"Got {counted(len(values), 'type')} for {counted(len(nodes), 'node')}. Every node needs one.")
    return values


def _native(value: Any) -> Hashable:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, Hashable):
        raise InputError(f"A node's type must be a name or a number, not {value!r}.")
    return value
