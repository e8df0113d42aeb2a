"""The network file: TOML that names a source and its reading options for each layer."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base.decoding import decode
from ..base.errors import InputError
from ..base.limits import check_layers
from ..base.versions import check_version
from ..base.wording import quoted
from .options import make_request
from .parsing.request import Request
from .sources import file_bytes, is_built_in

FORMAT_VERSION = 1
_LARGEST_UNMARKED = 2**16  # bytes of a file that is searched for [layer.NAME] though its name does not end in .toml
_LAYER_KEYS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("file", "coupling", "format", "encoding", "rows", "entries"), (str,)),
    **dict.fromkeys(("variable", "weight", "layers"), (str, int)),
    **dict.fromkeys(("ends", "keep"), (str, int, list)),
    **dict.fromkeys(("header", "directed", "simple"), (bool,)),
    "tolerance": (float, int),
}
_FILE_KEYS = _LAYER_KEYS | {"format_version": (int,), "types": (str,), "component": (str,), "layer": (dict,)}
_EXPECTED = {str: "text in quotes", bool: "true or false", float: "a number", int: "a number", dict: "[layer.NAME]"}


@dataclass(frozen=True)
class Source:
    """Where edges come from, and how they are read and coupled."""

    path: str
    request: Request
    coupling: Any = "laplacian"


@dataclass(frozen=True)
class Recipe:
    """What to load: one source, or one for each layer. A file of ``types`` is sought from the ``folder``."""

    sources: Source | dict[str, Source]
    types: Any = None
    folder: str = ""
    component: str | None = None


def is_network_file(path: str) -> bool:
    """Say whether a file on disk is a network file, by its name or else by its content."""
    if not os.path.isfile(path):
        return False
    if path.lower().endswith(".toml"):
        return True
    if os.path.getsize(path) > _LARGEST_UNMARKED:
        return False
    from .detection import NETWORK_FILE  # which imports most readers

    return bool(re.search(NETWORK_FILE.encode(), (file_bytes(path) or b"").replace(b"\0", b""), re.M))


def read_network_file(path: str, overrides: Mapping[str, Any]) -> Recipe:
    """Read the file. Its top-level options apply to every layer, and ``overrides`` replace both."""
    try:
        document = tomllib.loads(decode(file_bytes(path) or b"", None, []))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"It is not valid TOML: {error}.") from None
    check_version(document.get("format_version", FORMAT_VERSION), FORMAT_VERSION, "It")
    _check_keys(document, _FILE_KEYS, "a network file")
    folder = str(Path(path).parent)
    shared = {key: value for key, value in document.items() if key in _LAYER_KEYS}
    tables = document.get("layer", {})
    check_layers(len(tables), 1)
    sources: Source | dict[str, Source]
    if tables:
        sources = _layer_sources(tables, shared, overrides, folder)
    else:
        sources = _source(shared | dict(overrides), folder, "A network file needs a table such as [layer.gap], which")
    return Recipe(sources, document.get("types"), folder, document.get("component"))


def _layer_sources(
    tables: Mapping[str, Any], shared: dict[str, Any], overrides: Mapping[str, Any], folder: str
) -> dict[str, Source]:
    """Here an overriding ``keep`` chooses among the file's own layers."""
    wanted = make_request(overrides).keep or tuple(tables)
    others = {key: value for key, value in overrides.items() if key != "keep"}
    sources = {}
    for name in wanted:
        if name not in tables:
            raise InputError(f"There is no layer {quoted(name)}. The layers are {', '.join(tables)}.")
        if not isinstance(tables[name], dict):
            raise InputError(f"Begin each layer with a line such as [layer.gap], and not with [layer] and {name}.")
        _check_keys(tables[name], _LAYER_KEYS, f"[layer.{name}]")
        sources[name] = _source(shared | tables[name] | others, folder, f"[layer.{name}]")
    return sources


def _source(options: dict[str, Any], folder: str, where: str) -> Source:
    if not options.get("file"):
        raise InputError(f'{where} needs a key such as file = "edges.csv".')
    name = options.pop("file")
    path = os.path.join(folder, os.path.expanduser(name))
    if is_built_in(path) and re.fullmatch(r"[a-z-]{2,}(:[0-9x]+)?", name) and is_built_in(name):
        path = name
    if is_network_file(path):
        raise InputError(f"{name} is a network file too. Name the file that holds the edges.")
    coupling = options.pop("coupling", "laplacian")
    return Source(path, make_request(options), coupling)


def _check_keys(table: Mapping[str, Any], allowed: Mapping[str, tuple[type, ...]], where: str) -> None:
    for key, value in table.items():
        if key not in allowed:
            raise InputError(f"There is an unknown key {quoted(key)} in {where}. The keys are {', '.join(allowed)}.")
        if type(value) not in allowed[key]:
            raise InputError(f"In {where}, {key} must be {_EXPECTED[allowed[key][0]]}, not {quoted(value)}.")
