"""Choosing among the several networks, or the several edge attributes, that a file may hold."""

import re
from collections.abc import Sequence

from ...base.errors import InputError
from ...base.wording import listed, quoted
from .request import Request

_WEIGHT_NAMES = ("weights?", "(edge|link)weight", "weight.*|.*weight", "value|w|wt|strength")  # the best first


def plain(name: str) -> str:
    """Reduce a name to its letters and digits, in lower case.

    >>> plain(" From_Node ID")
    'fromnodeid'
    """
    return re.sub(r"[\W_]+", "", name).casefold()


def find_name(names: Sequence[str], wanted: str) -> int | None:
    """Return the position that ``wanted`` means: a name, a name spelt loosely, or a number from 1."""
    if wanted in names:
        return names.index(wanted)
    loose = [position for position, name in enumerate(names) if plain(name) == plain(wanted) != ""]
    if len(loose) == 1:
        return loose[0]
    return int(wanted) - 1 if re.fullmatch("[1-9][0-9]{0,8}", wanted) and int(wanted) <= len(names) else None


def choose_part(names: Sequence[str], plural: str, request: Request) -> int:
    """Return the position of the one part of a file to read: a matrix, a sheet, a graph or a member."""
    if request.variable is None:
        if len(names) == 1:
            return 0
        raise InputError(f"It holds {len(names):,} {plural}: {listed(names)}. Choose one with --variable.")
    position = find_name(names, request.variable)
    if position is None:
        raise InputError(f"{quoted(request.variable)} is not among its {plural}: {listed(names)}.")
    return position


def weight_name(names: Sequence[str]) -> int | None:
    """Return the position of the name that says that it is a weight."""
    matches = (i for pattern in _WEIGHT_NAMES for i, name in enumerate(names) if re.fullmatch(pattern, plain(name)))
    return next(matches, None)


def choose_weight(names: Sequence[str], request: Request) -> int | None:
    """Return the position of the attribute or column that holds the weights, if any does."""
    if request.weight is None:
        return weight_name(names)
    if request.unweighted:
        return None
    position = find_name(names, request.weight)
    if position is None:
        raise InputError(f"The edges have no {quoted(request.weight)}. They have: {listed(names) or 'nothing'}.")
    return position


def find_attribute(names: Sequence[str], wanted: str) -> str | None:
    """Return the name that ``wanted`` means. A number stands only for the column of that number."""
    if wanted in names:
        return wanted
    loose = [name for name in names if plain(wanted) != "" and plain(name) in (plain(wanted), f"column{plain(wanted)}")]
    loose = loose or [name for name in names if name.lower() == f"{wanted.lower()}.clu"]  # as Pajek names partitions
    return loose[0] if len(loose) == 1 else None


def sorts_layers(name: str, request: Request) -> bool:
    """Say whether the user has asked for layers by this attribute."""
    wanted = [] if request.layers is None else [request.layers, *request.layers.split(",")]
    return any(find_attribute([name], each) for each in wanted)
