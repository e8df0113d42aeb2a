"""Workbooks of every kind."""

import io
import zipfile

import openpyxl
import pytest

from symmetry import InputError
from tests.symmetry.formats.network_files import arcs, open_document, saved, workbook, zipped

PATH = {("a", "b"): 2, ("b", "c"): 0.5, ("c", "d"): 1}
EDGES = [["Links"], [], [None, "Source", "Target", "Weight"], *([None, *ends, w] for ends, w in PATH.items())]
STRICT = {
    b"http://schemas.openxmlformats.org/spreadsheetml/2006/main": b"http://purl.oclc.org/ooxml/spreadsheetml/main",
    b"http://schemas.openxmlformats.org/officeDocument/2006/": b"http://purl.oclc.org/ooxml/officeDocument/",
}


def rewritten(data, replacements):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in replacements.items():
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return zipped(**parts)


def test_a_sheet_of_notes_is_passed_over(read):
    assert arcs(read(workbook(Notes=[["Made in May"]], Empty=[], Data=EDGES))) == PATH


def test_one_of_two_tables_must_be_chosen(read):
    two = workbook(First=EDGES, Second=[[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0]])
    with pytest.raises(InputError, match=r"First, Second. Choose one with --variable"):
        read(two)
    assert arcs(read(two, variable="second")) == arcs(read(two, variable=2)) == {(1, 2): 1, (2, 3): 1, (3, 4): 1}


def test_strict_workbooks_are_read(read):
    assert arcs(read(rewritten(workbook(Data=EDGES), STRICT))) == PATH


@pytest.mark.parametrize(
    ("cell", "message"), [("=A2", "formulas with no stored value"), ("#DIV/0!", "Line 2 has .#DIV")]
)
def test_a_cell_with_no_value_does_not_pass_for_a_zero(read, cell, message):
    rows = [[None, "a", "b", "c"], ["a", None, cell, None], ["b", 1, None, None], ["c", None, None, None]]
    with pytest.raises(InputError, match=message):
        read(workbook(Sheet=rows))


def far_cell(name):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[name] = 1
    return saved(book.save)


def test_the_limits_hold(read):
    cell = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="16000"/>'
    repeated = open_document(f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>')
    entities = rewritten(workbook(Data=EDGES), {b"<worksheet": b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'})
    for content in (far_cell("XFD1048576"), far_cell("CC1000000"), repeated, entities):
        with pytest.raises(InputError, match="limit"):
            read(content)
