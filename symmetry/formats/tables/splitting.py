"""Splitting text into cells at the separator that it turns out to use."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from ...base.errors import InputError
from ...base.numbers import Cells, is_number, is_whole
from .table import TOP_ROWS, Row, Sheet, Table

_SEPARATORS = "\t;,|"  # in order of preference; None stands for white space
_DECLARED = re.compile(r'\s*+"?sep=(.)"?[ \t]*+$', re.I | re.M)
_QUOTED = re.compile(r'"[^"\n]*+"')
_WORD = re.compile(r'"((?:[^"\\]++|\\.|"")*+)"(?!\S)|\'([^\']*+)\'(?!\S)|(\S++)')
_SAMPLED_CHARACTERS = 2000  # of each line, in choosing the separator


def split_sheet(text: str, comment: str = "") -> Sheet:
    """Find the separator and split the top of the text. ``comment`` is the last one above the table."""
    if declared := _DECLARED.match(text):
        separator = declared[1].strip(" ") or None
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = _separator(text)
    if separator is not None and "'" in text:
        text = _with_double_quotes(text, separator)
    top = list(islice(_rows(text, separator, 1), TOP_ROWS))
    commented = [cell.strip(' "') for cell in comment.lstrip("#%/ ").split(separator)]
    return Sheet(top, partial(_table, text, separator), commented)


def split_lines(text: str, separator: str | None) -> list[Row]:
    """Split every line that is not empty at a separator, or at white space if that is None."""
    return list(_rows(text, separator, 1))


def _with_double_quotes(text: str, separator: str) -> str:
    """Take single quotes for double ones if only that makes the top a rectangle, as in tables of power lines."""
    top = list(islice(filter(str.strip, _lines(text)), TOP_ROWS))
    if len({_QUOTED.sub("", line).count(separator) for line in top}) == 1:
        return text
    mark = re.escape(separator)
    field = re.compile(rf"(?<![^{mark}\n])'([^'\n]*+)'(?![^{mark}\n])")
    if len({field.sub("", line).count(separator) for line in top}) > 1:
        return text
    return field.sub(lambda found: '"' + found[1].replace('"', '""') + '"', text)


def _separator(text: str) -> str | None:
    filled = (match[0] for match in re.finditer(r"\S[^\n]*+", text))
    lines = [_QUOTED.sub("q", line)[:_SAMPLED_CHARACTERS].rstrip() for line in islice(filled, TOP_ROWS)]
    lines = [line for line in lines if re.search(r"[\s;,|]", line)]  # a lone node or a short title says nothing
    for separator in _SEPARATORS:
        using = [line for line in lines if separator in line]
        in_most = 2 * len(using) > len(lines)
        in_later_half = 2 * len(using) == len(lines) > 0 and separator in lines[-1]
        if (in_most or in_later_half) and not _spaced_instead(using, separator):
            return separator
    return None


def _spaced_instead(lines: list[str], separator: str) -> bool:
    """Say whether this is not the real separator: a tab in "1 2<tab>5" or "a,<tab>b", or the comma in "a b 0,5"."""
    if separator == "\t":
        mixed = sum(bool(re.search(r"\S +\S", line)) and all(map(is_number, line.split())) for line in lines)
        return 2 * mixed > len(lines) or all(re.search(r"[,;]\t", line) for line in lines)
    if separator == "|":
        return all(re.search(r"\s--?\|\s", line) for line in lines)  # "a -| b" says that a represses b
    return separator == "," and all(_has_decimal_commas(line.split()) for line in lines)


def _has_decimal_commas(words: list[str]) -> bool:
    spaced = len(words) > 2 or (len(words) == 2 and is_number(words[0]))
    return spaced and all(is_number(word) and word.strip(",") == word for word in words if "," in word)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\n]*+\n|[^\n]++", text))


def _rows(text: str, separator: str | None, first_line: int) -> Iterator[Row]:
    rows = _spaced_rows(text, first_line) if separator is None else _separated_rows(text, separator, first_line)
    return (row for row in rows if any(row.cells))


def _spaced_rows(text: str, first_line: int) -> Iterator[Row]:
    return (Row(number, _words(line, number)) for number, line in enumerate(_lines(text), first_line))


def _words(line: str, number: int) -> list[str]:
    if '"' not in line and "'" not in line:
        return line.split()
    words = _WORD.findall(line)
    if any(bare.startswith('"') for _, _, bare in words):
        raise InputError(f"A quotation mark on line {number} is never closed. The file may be truncated.")
    return [(_unescaped(double) or single or bare).strip() for double, single, bare in words]


def _unescaped(text: str) -> str:
    return text.replace('\\"', '"').replace('""', '"')


def _separated_rows(text: str, separator: str, first_line: int) -> Iterator[Row]:
    ending = "\0"  # no text has this, so a field that does has swallowed the end
    reader = csv.reader(chain(_lines(text), [ending]), delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if cells == [ending]:
                return
            if cells and ending in cells[-1]:
                raise InputError(f"A quotation mark on line {line} is never closed. The file may be truncated.")
            yield Row(line, [cell.strip() for cell in cells])
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be split into fields, perhaps for an unclosed quote: {error}.") from error


def _table(text: str, separator: str | None, first_line: int) -> Table:
    body = text.split("\n", first_line - 1)[-1] if text.count("\n") >= first_line - 1 else ""
    cells = _regular_cells(body, separator)
    if cells is None:
        table = Table.of_rows(list(_rows(body, separator, first_line)))
    else:
        lines = np.arange(len(cells))
        if body.rstrip().count("\n") >= len(cells):
            lines = np.flatnonzero([bool(line.strip()) for line in body.split("\n")])
        table = Table(cells, np.full(len(cells), cells.shape[1]), lines + first_line)
    return replace(table, decimal_comma=separator == ";", cut_short=not text.rstrip(" \t").endswith("\n"))


def _regular_cells(body: str, separator: str | None) -> Cells | None:
    """Split a plain rectangle in compiled code, or return None if it needs the care of `_rows`."""
    if not body or body.isspace() or '"' in body or "'" in body:
        return None
    if is_number(re.split(r"[\s,;|]", body[:_SAMPLED_CHARACTERS].lstrip())[0]) and _numbers_lose_nothing(body):
        spaced = separator == "\t" and not any(gap in f"\n{body}" for gap in ("\t\t", "\n\t"))  # so no cell is blank
        for kind in (np.float64,) if "." in body else (np.int64, np.float64):
            cells = _load(body, None if spaced else separator, kind)
            # Labels such as 1.10, or of twenty digits, must stay text.
            if cells is not None and (kind is np.int64 or len(cells) == cells.shape[1] or _keeps_labels(cells)):
                return cells
    cells = _load(body, separator, object)
    if cells is None or separator is None:
        return cells
    if not body.isascii() or any(space in body for space in " \t\v\f" if space != separator):
        cells = np.array(list(map(str.strip, cells.flat)), dtype=object).reshape(cells.shape)
    return cells if (cells[:, 0] != "").all() else None


def _keeps_labels(cells: Cells) -> bool:
    """The first two columns are the likeliest ends, but long identifiers may stand in any."""
    return is_whole(cells[:, :2]) and not (np.abs(cells) >= 2**53).any()


def _load(body: str, separator: str | None, kind: type) -> Cells | None:
    try:
        with warnings.catch_warnings():
            # Before NumPy 2.3 a field that is no integer, such as 1e-3 or NaN, is cast to one with only this warning.
            warnings.simplefilter("error", DeprecationWarning)
            return np.loadtxt(io.StringIO(body), dtype=kind, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None


def _numbers_lose_nothing(body: str) -> bool:
    """Say whether no field is like 007, +7 or 2E1, which as a label must stay text."""
    if not body.isascii():
        return False
    codes = np.frombuffer(f" {body} ".encode("ascii"), dtype=np.uint8)
    digits = (codes >= ord("0")) & (codes <= ord("9"))
    is_e = codes | 32 == ord("e")
    if digits[np.flatnonzero(is_e) + 1].any():
        return False
    could_pad = (codes == ord("0")) | (codes == ord("+"))
    before_padding = np.flatnonzero(~digits[:-2] & could_pad[1:-1] & digits[2:])
    in_exponent = is_e[before_padding] | is_e[before_padding - 1]
    in_decimals = codes[before_padding] == ord(".")
    return bool((in_exponent | in_decimals).all())
