"""The partition that a user gives, in any of the ways in which one can be written."""

import csv
import os
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import partitions
from ..base.arrays import Ints
from ..base.decoding import decode
from ..base.errors import InputError
from ..base.numbers import whole_label
from ..groups.group import automorphisms
from ..network.couplings import coarsest_colouring
from ..network.network import Network

_BY_NAME: dict[str, Callable[[Network], Ints]] = {
    "sync": lambda network: np.zeros(len(network), np.int64),
    "coarsest": coarsest_colouring,
    "orbits": lambda network: automorphisms(network).colouring,
    "none": lambda network: np.arange(len(network)),
}


def read_partition(network: Network, clusters: object) -> Ints:
    """The colouring that text, a file, a mapping, groups of labels or colours stand for, flow-invariant or not."""
    if isinstance(clusters, str | os.PathLike):
        return _from_text(network, clusters)
    if isinstance(clusters, Mapping):
        groups: dict[Hashable, list[Hashable]] = {}
        for node, colour in clusters.items():
            groups.setdefault(colour, []).append(node)
        return _from_groups(network, groups.values())
    if not isinstance(clusters, Iterable):
        raise InputError(f"Expected clusters such as [[1, 3, 5], [2, 4]], not {clusters!r}.")
    if isinstance(clusters, np.ndarray) and clusters.ndim == 1 and clusters.dtype != object:
        return _from_colours(network, clusters)
    items = list(clusters)
    nested = [isinstance(item, Iterable) and not isinstance(item, str) for item in items]
    if all(nested):
        return _from_groups(network, items)
    if any(nested):
        raise InputError("The clusters mix collections with single values. Give each cluster as a list of nodes.")
    numbers: dict[Hashable, int] = {}
    return _from_colours(network, np.array([numbers.setdefault(item, len(numbers)) for item in items]))


def _from_colours(network: Network, colours: Any) -> Ints:
    if len(colours) != len(network):
        raise InputError(
            f"A flat sequence gives one colour to each of the {len(network)} nodes, but this has {len(colours)}. "
            "To name clusters, nest them: [[1, 3, 5], [2, 4]]."
        )
    return partitions.normalise(colours)


def _from_groups(network: Network, groups: Iterable[Iterable[Hashable]]) -> Ints:
    colours = np.full(len(network), -1)
    for colour, group in enumerate(groups):
        for label in group:
            node = network.index(label)
            if colours[node] not in (-1, colour):
                raise InputError(f"Node {label} is named in two clusters. A node can be in only one.")
            colours[node] = colour
    alone = np.arange(len(network))
    return partitions.normalise(np.where(colours < 0, alone, len(network) + colours))


def _from_text(network: Network, source: str | os.PathLike[str]) -> Ints:
    text = os.fspath(source).strip()
    if isinstance(source, str) and text.lower() in _BY_NAME:
        return _BY_NAME[text.lower()](network)
    if os.path.exists(text) or not isinstance(source, str):
        text = _read_file(Path(text))
    elif text and not re.search(r"[,;\s]", text) and not _is_node(network, text):
        raise InputError(
            f'"{text}" is no file, node or state. Give clusters such as "1,3,5;2,4", orbits, coarsest, sync, '
            "a catalogue label such as L3, or a file with one cluster per line."
        )
    return _from_groups(network, [group for line in text.splitlines() for group in _groups_in(network, line)])


def _read_file(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read the clusters in {path}: {error.strerror}.") from error
    try:
        text = decode(data, None, [])
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if not text.strip():
        raise InputError(f"{path} is empty. It should have one cluster per line.")
    if re.fullmatch(r"(?:[\s;]*+\d++,0++){2,}+[\s;]*+", text):  # whole numbers with a decimal comma
        text = text.replace(",", ".")
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("# ")]
    # A spreadsheet separates cells with semicolons where the comma is the decimal mark.
    return "\n".join(lines if len(lines) == 1 and "," in text else (_commas(line) for line in lines))


def _commas(line: str) -> str:
    return re.sub(r'("[^"]*")|[;\t]', lambda found: found[1] or ",", line)


def _groups_in(network: Network, line: str) -> list[list[str]]:
    """Split on semicolons, then commas, then spaces. A label that holds one of those goes in double quotes."""
    groups = []
    for part in re.findall(r'(?:"[^"]*"|[^;])+', line):
        try:
            fields = [field.strip() for field in next(csv.reader([part], skipinitialspace=True))]
        except csv.Error:  # a very long cluster that only spaces separate
            fields = [part]
        words = [word for field in fields for word in ([field] if _is_node(network, field) else field.split())]
        groups.append([word if _is_node(network, word) else whole_label(word) for word in words])
    return groups


def _is_node(network: Network, text: str) -> bool:
    try:
        network.index(text)
    except InputError:
        return False
    return True
