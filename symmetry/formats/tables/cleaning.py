"""Removing from a table's text whatever is no cell, while each line keeps its number."""

import re

from ...base.errors import InputError
from ...base.numbers import SPREADSHEET_ERRORS
from ...base.wording import counted
from ..parsing.choosing import choose_weight, sorts_layers
from ..parsing.request import Request

_START = 2**16  # characters that show how the text is laid out
_MARK = f"(?!{'|'.join(re.escape(error.upper()) for error in SPREADSHEET_ERRORS)})(?:[#%]|//|```)"
_TRAILING_COMMENT = re.compile(r'^([^"\n]*?[^\s,;"])[ \t]++[#%][ \t](?!\d++[,;\t]|\d++$)[^"\n,;\t]*+$', re.M)
_HASH_IN_SECOND_FIELD = re.compile(r"^(?!#\s)[^\s,;]++[ \t,;]++#[^\W\d]\w*+(?:[,;\t]| +[\d{]|$)", re.M)
_COMMENTED_EDGE = re.compile(r"^#[^\W\d]\w*+[,;\t]", re.M)
_ATTRIBUTE = re.compile(r"'([^'\n]*+)': (?:np\.\w++\()?'?([^,})']*+)")
_TUPLE_EDGE = re.compile(r"^(\([^()\n]*+\))[ \t,]++(\([^()\n]*+\))[ \t,]*+", re.M)
_BRACKETED = re.compile(r"\s*+[\[(][-+\d.eE\s,;\[\]()]*+\Z")


def without_comments(text: str, notes: list[str]) -> tuple[str, list[str]]:
    """Blank the comments, and return also those above the table. Where labels are hashtags, "#word" is no comment."""
    hashtags = bool(_HASH_IN_SECOND_FIELD.search(text[:_START]))
    comment = (r"(?!#\w)" if hashtags else "") + _MARK + r"[^\n]*+"
    leading = re.match(rf"(?:[ \t]*+(?:{comment})?(?:\n|\Z))*+", text)
    above = leading[0] if leading else ""
    body = text[len(above) :]
    if any(mark in body for mark in "#%/`"):
        if not hashtags and (doubtful := len(_COMMENTED_EDGE.findall(body))):
            notes.append(f"Skipped {counted(doubtful, 'line')} beginning with #. If that begins a label, quote it.")
        body = _TRAILING_COMMENT.sub(r"\1", re.sub(rf"(?m)^[ \t]*+{comment}", "", body))
    return "\n" * above.count("\n") + body, [line.strip() for line in above.split("\n") if line.strip()]


def without_brackets(text: str) -> str:
    """Turn ``[[0, 1], [1, 0]]`` or ``[0 1; 1 0]`` into rows, and quote the tuples that name a grid's nodes."""
    if not text.lstrip().startswith(("[", "(")):
        return text
    if _TUPLE_EDGE.match(text.lstrip()) and not re.match(r"\s*+\([^()]*+\), \(", text):
        return _TUPLE_EDGE.sub(r'"\1" "\2" ', text)
    if not _BRACKETED.match(text):
        return text
    if text.count("[") + text.count("(") != text.count("]") + text.count(")"):
        raise InputError("A bracket is never closed. The file seems to be truncated.")
    return re.sub(r"[\[(]", "", re.sub(r"[\]);][\]);, ]*+\n?", "\n", text))


def has_attributes(text: str) -> bool:
    """Say whether the first line ends in a dictionary, as ``networkx.write_edgelist`` writes it."""
    first = text[:_START].lstrip().partition("\n")[0].rstrip()
    return first.endswith("}") and ("{'" in first or first.endswith("{}"))


def attributes_to_weights(text: str, request: Request) -> tuple[str, dict[int, dict[str, str]]]:
    """Replace the dictionary that ends each line by the weight in it, or by 1. Return also what else each line had."""
    if "{'" not in text and request.weight is None:
        return text.replace("{}", "1"), {}
    names = list(dict(_ATTRIBUTE.findall(text)))
    chosen = choose_weight(names, request)
    weight = "" if chosen is None else names[chosen]
    only_weights = not sorts_layers(weight, request)
    lines = []
    others = {}
    for number, line in enumerate(text.split("\n"), 1):
        ends, brace, rest = line.partition("{")
        if brace and rest.rstrip().endswith("}"):
            attributes = dict(_ATTRIBUTE.findall(rest))
            line = ends + attributes.get(weight, "1")
            if only_weights:
                attributes.pop(weight, None)
            if attributes:
                others[number] = attributes
        lines.append(line)
    return "\n".join(lines), others
