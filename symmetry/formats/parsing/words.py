"""Lines of words, held as arrays, for the formats whose nodes are numbered."""

import re
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.errors import InputError
from ...base.numbers import Cells, to_floats
from ...base.runs import ranges
from ...base.wording import counted, quoted

_COUNT = re.compile("[0-9]{1,100}")


@dataclass(frozen=True)
class Words:
    """Row r is ``cells[starts[r] : starts[r] + widths[r]]`` and stands on line ``lines[r]`` of the file."""

    cells: Cells
    starts: Ints
    widths: Ints
    lines: Ints

    @classmethod
    def split(cls, text: str, *, comments: str = "%#", first_line: int = 1, keep_blank: bool = False) -> "Words":
        """Split at white space, and leave out the lines that begin with one of the characters ``comments``."""
        rows = text.removesuffix("\n").split("\n")
        widths = np.fromiter(map(len, map(str.split, rows)), dtype=np.int64, count=len(rows))
        cells = np.array(text.split(), dtype=object)
        words = cls(cells, np.cumsum(widths) - widths, widths, np.arange(len(rows)) + first_line)
        kept = widths > 0
        kept[kept] = ~np.isin(words.cells[words.starts[kept]].astype("U1"), list(comments))
        return words[kept | ((widths == 0) & keep_blank)]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Bools) -> "Words":
        return Words(self.cells, self.starts[rows], self.widths[rows], self.lines[rows])

    def row(self, row: int) -> list[str]:
        return list(self.cells[self.starts[row] : self.starts[row] + self.widths[row]])

    def column(self, column: int) -> "Words":
        """Return one word of each row, and refuse a row that is too short to have it."""
        if (self.widths <= column).any():
            row = int(np.argmax(self.widths <= column))
            raise InputError(
                f"Line {self.lines[row]} has {counted(self.widths[row], 'field')}, but needs at least {column + 1}. "
                "The file may be truncated."
            )
        return Words(self.cells, self.starts + column, np.ones_like(self.widths), self.lines)

    def after(self, skipped: int) -> "Words":
        """Return the rows without their first few words."""
        if skipped:
            self.column(skipped - 1)
        return Words(self.cells, self.starts + skipped, self.widths - skipped, self.lines)

    def flat(self) -> Cells:
        """Return every word, row after row."""
        return np.asarray(self.cells[ranges(self.starts, self.widths)])

    def line_of(self, position: int) -> int:
        """Return the line of a position in `flat`."""
        return int(self.lines[np.searchsorted(np.cumsum(self.widths), position, side="right")])

    def numbers(self) -> Floats:
        return to_floats(self.flat(), self.line_of, decimal_comma=True)

    def nodes(self, size: int) -> Ints:
        """Read every word as the number of a node, from 1 to ``size``, and return positions from 0."""
        values = self.numbers()
        wrong = (values < 1) | (values > size) | (values != np.rint(values))
        if wrong.any():
            position = int(np.argmax(wrong))
            raise InputError(
                f"Line {self.line_of(position)} names node {quoted(self.flat()[position])}, "
                f"but the nodes are numbered from 1 to {size}."
            )
        return values.astype(np.int64) - 1


def counts(words: list[str]) -> list[int] | None:
    """Return the words as integers if each is a count, as in a header."""
    return [int(word) for word in words] if all(map(_COUNT.fullmatch, words)) else None
