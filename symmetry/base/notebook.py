"""The small tables by which results show themselves in a notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

_MOST_ROWS = 12
_LONGEST_CELL = 100


def html_table(subject: object, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """The first few rows under the subject's ``repr``, with every cell escaped and cut to a readable length."""
    shown = list(islice(rows, _MOST_ROWS + 1))
    if len(shown) > _MOST_ROWS:
        shown[-1] = ["..."]
    lines = [_row(header, "th"), *(_row(cells, "td") for cells in shown)]
    table = f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>' if shown else ""
    return f"<div><code>{escape(repr(subject))}</code>{table}</div>"


def _row(cells: Sequence[object], tag: str) -> str:
    texts = (text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "..." for text in map(str, cells))
    return "<tr>" + "".join(f'<{tag} style="text-align: left">{escape(text)}</{tag}>' for text in texts) + "</tr>"
