"""The folder in which a long job stores each finished unit, so that it can resume."""

import dataclasses
import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from symmetry.interface import atomic_write, check_version

from ...base.errors import UsageError
from .contract import Storage
from .workers import release

Result = TypeVar("Result")

RESULT, TABLE = "result.json", "result.csv"
# The types in which an array of flags, of whole numbers, of real numbers and of complex ones is stored.
_ARRAY_TYPES = {"b": "bool", "i": "int64", "u": "int64", "f": "float64", "c": "complex128"}


class Folder:
    """A job's folder. Opening one that holds another job is refused, and changes nothing."""

    def __init__(self, path: str | os.PathLike[str], storage: Storage, inputs: dict[str, Any]) -> None:
        self.path = Path(path)
        self._storage = storage
        # Units are stored as this release's own classes, so another release works them out again.
        self._units = self.path / "units" / release()
        manifest = json.loads(json.dumps({"format_version": storage.version, **inputs}))
        if os.path.exists(self.path / storage.manifest):
            held = read_document(self.path / storage.manifest, storage)
            if changed := [key for key in manifest if held.get(key) != manifest[key]]:
                raise UsageError(
                    f"{self.path} holds a different {storage.name} (it differs in: {', '.join(changed)}). "
                    "Choose another folder."
                )
        elif taken := [name for name in (RESULT, TABLE, "units") if os.path.lexists(self.path / name)]:
            raise UsageError(
                f"{self.path} has a {taken[0]} that is no part of this {storage.name}. Choose another folder."
            )
        else:
            write_document(self.path / storage.manifest, manifest)

    def recall(self, key: str) -> Any:
        """A stored outcome, or None if there is none or it is damaged."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            kinds = {kind.__name__: kind for kind in (self._storage.outcome, *self._storage.records)}
            outcome = _decode(json.loads((self._units / f"{key}.json").read_bytes()), kinds)
            return outcome if isinstance(outcome, self._storage.outcome) else None
        return None

    def store(self, key: str, outcome: Any) -> None:
        write_document(self._units / f"{key}.json", _encode(outcome))

    def tidy(self) -> None:
        """Remove the drafts that a killed run left."""
        for draft in (*self.path.glob(f".{'?' * 32}.part"), *self._units.glob(".*.part")):
            with suppress(OSError):
                draft.unlink()


def unit_key(*parts: Any) -> str:
    """A file name that depends on everything that a unit's outcome does, within one job."""
    return hashlib.sha256(json.dumps(_encode(parts)).encode()).hexdigest()[:32]


def write_document(path: str | os.PathLike[str], document: Any) -> None:
    with atomic_write(path) as file:
        file.write(json.dumps(document, separators=(",", ":")).encode())


def read_document(path: Path, storage: Storage) -> dict[str, Any]:
    """Read a manifest or a result, refusing one that is damaged or of a newer format."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or not isinstance(document.get("format_version"), int):
        raise UsageError(f"{path} is damaged, or was not written by a {storage.name}.")
    check_version(document["format_version"], storage.version, path, UsageError)
    return document


def read_result(path: str | os.PathLike[str], storage: Storage, build: Callable[[dict[str, Any]], Result]) -> Result:
    """Build the result of a finished job from its document, given its folder or a file that it saved."""
    file = Path(path) / RESULT if os.path.isdir(path) else Path(path)
    if not os.path.exists(file) and os.path.exists(file.with_name(storage.manifest)) and file.name == RESULT:
        raise UsageError(f"The {storage.name} in {file.parent} has not finished. Run it again to resume it.")
    document = read_document(file, storage)
    try:
        return build(document)
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        raise UsageError(
            f"{file} is damaged, or is not the result of a {storage.name} ({type(error).__name__}: {error})."
        ) from None


def _encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {field.name: _encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"type": type(value).__name__, **fields}
    if isinstance(value, np.ndarray):
        kind = _ARRAY_TYPES[value.dtype.kind]
        numbers = value.astype(kind).ravel()
        if kind == "complex128":
            numbers = numbers.view(float)
        return {"type": kind, "shape": value.shape, "values": numbers.tolist()}
    if isinstance(value, np.generic):
        return _encode(value.item())
    if isinstance(value, complex):
        return {"type": "complex", "values": [value.real, value.imag]}
    return [_encode(item) for item in value] if isinstance(value, tuple) else value


def _decode(value: Any, kinds: dict[str, type]) -> Any:
    if not isinstance(value, dict):
        return tuple(_decode(item, kinds) for item in value) if isinstance(value, list) else value
    kind = value.pop("type")
    if kind == "complex":
        return complex(*value["values"])
    if kind == "complex128":
        return np.array(value["values"], dtype=float).view(kind).reshape(value["shape"])
    if kind in _ARRAY_TYPES.values():
        return np.array(value["values"], dtype=kind).reshape(value["shape"])
    return kinds[kind](**{name: _decode(item, kinds) for name, item in value.items()})
