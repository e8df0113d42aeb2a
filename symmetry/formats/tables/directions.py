"""What the header and the columns of a list say about the direction of its edges."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools
from ...base.wording import quoted
from ..parsing.choosing import plain
from .columns import names_a_sender
from .table import Table, texts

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
