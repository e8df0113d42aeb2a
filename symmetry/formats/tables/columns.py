"""What a column's name or its values say about its part in a table."""

import re
from collections.abc import Sequence

from ...base.arrays import Floats
from ...base.numbers import is_whole, parse_number
from ..parsing.choosing import plain

_AFFIX = (
    "(?:node|vertex|bus|neuron|synaptic|station|user|gene|name|label|index|number|n?id|pt|root|body|cell|skeleton)*"
)
_SOURCE = re.compile(f"{_AFFIX}(?:source|src|from|origin|sender|pre|start|parent|tail|ego|fbus|quelle|von){_AFFIX}")
_TARGET = re.compile(
    f"{_AFFIX}(?:target|tgt|trg|dst|dest|destination|to|receiver|recipient|post|end|child|head|alter|tbus|ziel|nach)"
    f"{_AFFIX}"
)
_SENDER = re.compile(f"{_AFFIX}(?:pre|sender|regulator|tf|driver|upstream|parent|tail){_AFFIX}")
_NODE = re.compile("bus|node|vertex|neuron|station|terminal")
_LONGEST_NAME = 40
_UNIX_TIMES = 6e8, 4e9  # 1989 to 2096, in seconds
MATCHING_SHARE = 0.75  # of row labels found in the header; the rest are then slips, to be reported
_PAIRED_ENDINGS = (("0", "1"), ("1", "2"), ("a", "b"), ("i", "j"), ("u", "v"), ("x", "y"))
_NO_WEIGHT = re.compile(
    "time|date|year|day|stamp|type|kind|class|layer|relation|delay|latency|label|name|colou?r"
    "|^(t|ts|lag|.*id|key|index)$"
)


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns whose names say source and target.

    >>> named_ends(["Id", "To node", "From node"])
    (2, 1)
    """
    names = [plain(name[:_LONGEST_NAME]) for name in header]
    if "source" in names and "target" in names:
        return names.index("source"), names.index("target")
    sources, targets = ([i for i, name in enumerate(names) if end.fullmatch(name)] for end in (_SOURCE, _TARGET))
    return (sources[0], targets[0]) if sources and targets else None


def paired_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """Return two columns whose names differ only as bus0 and bus1 do, or u and v. Names of nodes come first.

    >>> paired_ends(["name", "x1", "x2", "bus0", "bus1"])
    (3, 4)
    """
    positions = {plain(name): position for position, name in reversed(list(enumerate(header)))}
    pairs = [
        (position, positions[name[:-1] + second])
        for position, name in enumerate(map(plain, header))
        for first, second in _PAIRED_ENDINGS
        if name.endswith(first) and name[:-1] + second in positions
    ]
    return min(pairs, key=lambda pair: not names_a_node(header[pair[0]]), default=None)


def names_a_node(name: str) -> bool:
    """Say whether a column's name is like bus0 or node_a."""
    return bool(_NODE.fullmatch(plain(name)[:-1].removesuffix("id")))


def names_a_sender(name: str) -> bool:
    """Say whether a column's name implies a direction. "source" and "from" head undirected lists too."""
    return bool(_SENDER.fullmatch(plain(name[:_LONGEST_NAME])))


def says_rows_send(corner: str) -> bool:
    """Say whether the corner of a matrix calls its rows the senders, as "pre/post" does and "to/from" does not."""
    words = re.findall(r"[^\W_]+", corner[: 2 * _LONGEST_NAME].casefold())
    senders = [place for place, word in enumerate(words) if _SOURCE.fullmatch(word.removesuffix("s"))]
    receivers = [place for place, word in enumerate(words) if _TARGET.fullmatch(word.removesuffix("s"))]
    return bool(senders) and (not receivers or senders[0] < receivers[0])


def could_be_weight(name: str) -> bool:
    """Say whether a column of numbers under this name may be the weights."""
    return not _NO_WEIGHT.search(plain(name))


def is_counter(cells: Sequence[object]) -> bool:
    """Say whether the cells count up from 0 or from 1, as the row names of pandas and R do."""
    start = parse_number(cells[0]) if len(cells) else None
    return start in (0, 1) and all(parse_number(cell) == place + (start or 0) for place, cell in enumerate(cells))


def is_serial(labels: Sequence[str]) -> bool:
    """Say whether the labels only number the columns, as 0, 1, 2 or V1, V2, V3 do."""
    return is_counter([re.sub(r"^(V|X|Var|Column|col)\W?", "", label) for label in labels])


def loose_label(label: str) -> str:
    """Return a label as it survives a change of case, a column of floats, or R's ``make.names``."""
    return re.sub(r"^x(?=\d)", "", plain(label.removesuffix(".0")))


def names_rows(header: Sequence[str], labels: Sequence[str]) -> bool:
    """Say whether a header repeats the labels of the rows, or of the first few."""
    columns = set(map(loose_label, header))
    rows = set(map(loose_label, labels))
    distinct = len(rows) > max(1, len(labels) / 2)
    return distinct and len(header) > 1 and len(rows & columns) >= MATCHING_SHARE * len(rows)


def are_times(values: Floats) -> bool:
    """Say whether the values look like Unix times, in seconds or milliseconds."""
    earliest, latest = _UNIX_TIMES
    if not is_whole(values):
        return False
    return any(earliest < values.min() / unit < values.max() / unit < latest for unit in (1, 1000))
