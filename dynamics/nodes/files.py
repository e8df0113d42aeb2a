"""Reading a node model from a TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from ..base.errors import ModelError
from ..base.text import parse_file, unquoted
from .definition import Region, Reset
from .node import Node

# Version 2 adds field, map, define and input. A file of version 1 is one of version 2 as it stands.
FORMAT_VERSIONS = (1, 2)
_MODEL_KEYS = (
    "name", "description", "variables", "parameters", "define", "field", "map", "region", "reset", "input", "output",
    "H", "start",
)  # fmt: skip


def read_model(path: Path) -> Node:
    """Build the node that a file describes. Every error names the file."""
    try:
        document = parse_file(path.read_bytes(), tomllib.loads)
        numbers = {key: unquoted(document[key]) for key in ("parameters", "start") if key in document}
        return node_from(document | numbers, path.stem)
    except OSError as error:
        raise ModelError(f"Cannot read the model file {path}: {error.strerror}.") from None
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise ModelError(f"{path} is not valid TOML: {error}.") from None


def node_from(document: dict[str, Any], name: str) -> Node:
    """Build a node from the tables of a model file. ``name`` is used if they give none."""
    document = dict(document)
    version = document.pop("format_version", FORMAT_VERSIONS[-1])
    if version not in FORMAT_VERSIONS:
        raise ModelError(f"The file has format version {version!r}, but this release reads 1 to {FORMAT_VERSIONS[-1]}.")
    _check_keys(document, "the file", _MODEL_KEYS, ("variables",))
    regions = [Region(**table) for table in _tables(document, "region", ("where", "field", "A", "c"), ())]
    resets = [Reset(**table) for table in _tables(document, "reset", ("when", "to"), ("when", "to"))]
    inputs = document.pop("input", None)
    return Node(regions=regions or None, resets=resets, inputs=inputs, **{"name": name, **document})


def _tables(document: dict[str, Any], key: str, allowed: tuple[str, ...], needed: tuple[str, ...]) -> list[Any]:
    tables = document.pop(key, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise ModelError(f"Begin each {key} with the line [[{key}]].")
    for number, table in enumerate(tables, 1):
        _check_keys(table, f"{key} {number}", allowed, needed)
    return tables


def _check_keys(table: dict[str, Any], where: str, allowed: tuple[str, ...], needed: tuple[str, ...]) -> None:
    for key in table:
        if key not in allowed:
            raise ModelError(f'There is an unknown key "{key}" in {where}. The keys are {", ".join(allowed)}.')
    for key in needed:
        if key not in table:
            raise ModelError(f'The key "{key}" is missing from {where}.')
