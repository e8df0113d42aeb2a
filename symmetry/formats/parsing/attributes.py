"""What the name and the values of a node's or an edge's attribute say about it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ...base.limits import check_cells
from ...base.numbers import is_number, parse_number
from ...base.wording import quoted
from ...network.content import Column, Columns
from .choosing import plain

_KIND = re.compile(
    "type|kind|class|layer|relation|interaction|effect|polarity|category|transmitter|status|delay|latency|tract"
    r"|^(sign|lag|mode|role)s?$"
)
_BOOKKEEPING = re.compile("|(edge|node)?id|suid|(networkx)?key|index|source|target|directed|selected|(shared)?name")
_DRAWING = re.compile(
    "[xyzrgb]|l?pos|position|l[ph]|(node)?(lat|long?)|latitude|longitude|geometry"
    "|(arrow|node)?size|width|height|len|font.*|label.+|l?draw"
)


def names_a_kind(name: str) -> bool:
    """Say whether an attribute's name is that of a kind, a sign or a delay."""
    return bool(_KIND.search(plain(name)))


def is_bookkeeping(name: str) -> bool:
    """Say whether an attribute only identifies its node or edge."""
    return bool(_BOOKKEEPING.fullmatch(plain(name)))


def is_for_drawing(name: str) -> bool:
    """Say whether an attribute only says where or how large to draw. Colours and shapes often stand for kinds."""
    return bool(_DRAWING.fullmatch(plain(name)))


def attribute_columns(owners: Sequence[Mapping[str, str]], defaults: Mapping[str, str]) -> Columns:
    """Turn the attributes of each node or edge into the values of each attribute."""
    given = {name: value for name, value in defaults.items() if value}
    names = dict.fromkeys(chain(given, *owners))
    check_cells(len(names) * len(owners) - 2 * sum(map(len, owners)))
    return {name: [owner.get(name) or given.get(name) for owner in owners] for name in names}


def distinct_values(values: Column) -> list[Any]:
    """Return each value once, in order."""
    return list(dict.fromkeys(values.tolist() if isinstance(values, np.ndarray) else values))


def holds_numbers(values: Column) -> bool:
    """Say whether the first value that is given is a number."""
    return is_number(next((value for value in values if value is not None and value != ""), ""))


def note_look_alikes(names: Sequence[str], noun: str, notes: list[str]) -> None:
    """Point out two distinct names that differ only in case, in width or by a final full stop."""
    together = "\0".join(names) + "\0"
    simplified = unicodedata.normalize("NFKC", together).casefold().replace(".\0", "\0")
    if simplified == together:
        return
    first_spelling: dict[str, str] = {}
    for name, key in zip(names, simplified.split("\0"), strict=False):
        other = first_spelling.setdefault(key, name)
        if other != name:
            notes.append(f"The labels {quoted(other)} and {quoted(name)} look alike, but were read as two {noun}s.")
            return


def kind_names(values: Column) -> list[str | None]:
    """Return the values as the names of kinds, with None for a blank. Equal numbers get one name.

    >>> kind_names(["5.0", 5, "0,5", "0.50", "", "gap"])
    ['5', '5', '0,5', '0,5', None, 'gap']
    """
    spellings: dict[float, str] = {}
    names: dict[Any, str | None] = {}
    for value in distinct_values(values):
        text = "" if value is None else str(value).strip()
        number = parse_number(text) if re.search(r"\d", text) else None
        if number is not None:
            text = spellings.setdefault(number, re.sub(r"^([-+]?\d+)[.,]0$", r"\1", text))
        names[value] = text or None
    return [names[value] for value in values]
