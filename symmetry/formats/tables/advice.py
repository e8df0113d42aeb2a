"""Advice for a table that was taken for a matrix and is not square. It is given only where it leads somewhere."""

import numpy as np

from ...base.numbers import parse_number
from .table import TOP_ROWS, Table, texts

WIDEST_PLAIN_LIST = 6  # columns of bare numbers; a wider table is a matrix, even if a faulty one


def list_advice(table: Table) -> str:
    """Return the sentence that names --format edgelist, if the first two columns could be the ends of edges."""
    if not 2 <= table.width <= WIDEST_PLAIN_LIST:
        return ""
    ends = [[parse_number(cell) for cell in texts(row)] for row in table.cells[:TOP_ROWS, :2]]
    numbers = np.array([end for pair in ends for end in pair if end is not None])
    if len(numbers):
        could_number_nodes = (numbers == np.rint(numbers)).all() and numbers.min() >= 0 and len(set(numbers)) > 2
        has_one_column_of_words = all(tail is None for tail, _ in ends) or all(head is None for _, head in ends)
        has_spare_row = len(table) == table.width + 1 and table.width > 3
        if not could_number_nodes or has_one_column_of_words or has_spare_row:
            return ""
    return " If its rows are edges, pass --format edgelist."
