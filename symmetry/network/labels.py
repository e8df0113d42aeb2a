"""Turning the names that a source gives its nodes into distinct labels."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from ..base.errors import InputError
from ..base.wording import counted, quoted

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


def native(names: Sequence[str]) -> Sequence[Hashable]:
    """Return the names as ints if every one of them would print the same, else as they are.

    >>> native(["1", "20"]), native(["1", "007"])
    ((1, 20), ('1', '007'))
    """
    return tuple(map(int, names)) if all(map(_INTEGER.fullmatch, names)) else tuple(names)


def display_labels(identifiers: Sequence[object], names: Sequence[str | None], notes: list[str]) -> Sequence[Hashable]:
    """Label each node by its name, or by its identifier if it has none. A shared name gains the identifier.

    >>> display_labels([1, 2, 3, 4], ["Ann", "Bo", "Ann", None], [])
    ('Ann#1', 'Bo', 'Ann#3', '4')
    """
    tidied = (" ".join((name or "").split()) for name in names)
    labels = [name or str(key) for key, name in zip(identifiers, tidied, strict=True)]
    uses = Counter(labels)
    shared = [position for position, label in enumerate(labels) if uses[label] > 1]
    for position in shared:
        label = f"{labels[position]}#{identifiers[position]}"
        while label in uses:
            label += "'"
        labels[position] = label
        uses[label] = 1
    if shared:
        example = quoted(labels[shared[0]])
        notes.append(f"{counted(len(shared), 'node')} share labels. Each stays distinct, under a label like {example}.")
    return native(labels)


def checked_labels(nodes: Iterable[Hashable], size: int) -> Sequence[Hashable]:
    """Return one distinct, hashable label for each of ``size`` nodes, with NumPy's scalars made native."""
    try:
        labels = nodes if isinstance(nodes, range) else tuple(nodes)
        kinds = set(map(type, labels)) if isinstance(labels, tuple) else set()
        if any(issubclass(kind, np.generic) for kind in kinds):
            labels = tuple(label.item() if isinstance(label, np.generic) else label for label in labels)
        distinct = len(labels if isinstance(labels, range) else set(labels))
    except TypeError as error:
        raise InputError(f"The nodes must be a sequence of hashable labels: {error}.") from error
    if len(labels) != size:
        raise InputError(f"Got {counted(len(labels), 'label')} for {counted(size, 'node')}.")
    if distinct < size:
        raise InputError(f"Labels must be distinct, but {quoted(Counter(labels).most_common(1)[0][0])} is repeated.")
    return labels
