"""What the header and the columns of a list say about the direction of its edges."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools
from ...base.errors import InputError
from ...base.wording import quoted
from ..parsing.choosing import plain
from .columns import names_a_sender
from .table import Table, texts

_ARROWS = {"->": True, "-->": True, "\u2192": True, "-|": True, "--|": True, "-": False, "--": False, "<->": False}
_GEPHI_WORDS = {"directed": True, "undirected": False, "mutual": False, "": False}
_TRUTH_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WORDS_BY_COLUMN = {
    "type": _GEPHI_WORDS,
    "direction": _GEPHI_WORDS,
    "directed": _GEPHI_WORDS | _TRUTH_WORDS,
    "isdirected": _TRUTH_WORDS,
}


@dataclass(frozen=True)
class Directions:
    """Which edges are arcs, whether a ``column`` states that, and otherwise any sign that they might be."""

    arcs: Bools | bool = False
    stated: bool = False
    column: int | None = None
    hint: str | None = None


def has_arrows(table: Table) -> bool:
    """Say whether a list is written "a -> b"."""
    return table.width > 2 and table.is_text and table.cells[0, 1] in _ARROWS


def read_arrows(table: Table) -> Directions:
    """Follow the sign between each edge's ends. Where "->" and "-|" mix, that column also tells kinds apart."""
    signs = table.cells[:, 1].tolist()
    for line, sign in zip(table.lines, signs, strict=True):
        if sign not in _ARROWS:
            raise InputError(f"Line {line} does not join its nodes with a sign such as {signs[0]}, as the first does.")
    arcs = np.array([_ARROWS[sign] for sign in signs], dtype=bool)
    has_kinds = len(set(signs)) > 1 and any(sign.endswith("|") for sign in signs)
    return Directions(arcs, stated=True, column=None if has_kinds else 1)


def read_directions(header: list[str] | None, table: Table, ends: tuple[int, int]) -> Directions:
    """Follow a column such as Gephi's Type, which says of each edge whether it is directed."""
    if header is None:
        return Directions()
    hint = None
    for column, name in enumerate(header[: table.width]):
        meanings = _WORDS_BY_COLUMN.get(plain(name))
        if meanings is None or column in ends:
            continue
        cells = texts(table.cells[:, column])
        unknown = [word for word in dict.fromkeys(cells) if word.lower() not in meanings]
        if not unknown:
            arcs = np.array([meanings[cell.lower()] for cell in cells], dtype=bool)
            return Directions(arcs, stated=any(cells), column=column)
        hint = f"The column {quoted(name)} has the unknown word {quoted(unknown[0])}, which could mean a direction."
    source, target = (header[end] for end in ends)
    if names_a_sender(source):
        hint = f"The columns {quoted(source)} and {quoted(target)} suggest a direction."
    return Directions(hint=hint)
