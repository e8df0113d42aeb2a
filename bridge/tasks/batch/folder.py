"""The folder in which a scan stores each finished unit, so that it can resume."""

import dataclasses
import hashlib
import json
import os
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from dynamics.interface import Curve, Guess, Mark, Sample
from symmetry.interface import atomic_write

from ...base.errors import UsageError
from ..scans.units import Outcome, Seed

FORMAT_VERSION = 1
MANIFEST, RESULT, TABLE = "scan.json", "result.json", "result.csv"
_STORED = {kind.__name__: kind for kind in (Outcome, Seed, Curve, Guess, Mark, Sample)}


class Folder:
    """A scan's folder. Opening one that holds another scan is refused, and changes nothing."""

    def __init__(self, path: str | os.PathLike[str], inputs: dict[str, Any]) -> None:
        self.path = Path(path)
        # Units are stored as this release's own classes, so another release works them out again.
        self._units = self.path / "units" / version("clustersync")
        manifest = json.loads(json.dumps({"format_version": FORMAT_VERSION, **inputs}))
        if os.path.exists(self.path / MANIFEST):
            held = read_document(self.path / MANIFEST)
            if changed := [key for key in manifest if held.get(key) != manifest[key]]:
                raise UsageError(
                    f"{self.path} holds a different scan (it differs in: {', '.join(changed)}). Choose another folder."
                )
        elif taken := [name for name in (RESULT, TABLE, "units") if os.path.lexists(self.path / name)]:
            raise UsageError(f"{self.path} has a {taken[0]} that is no part of this scan. Choose another folder.")
        else:
            write_document(self.path / MANIFEST, manifest)

    def recall(self, key: str) -> Outcome | None:
        """A stored outcome, or None if there is none or it is damaged."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            outcome = _decode(json.loads((self._units / f"{key}.json").read_bytes()))
            return outcome if isinstance(outcome, Outcome) else None
        return None

    def store(self, key: str, outcome: Outcome) -> None:
        write_document(self._units / f"{key}.json", _encode(outcome))

    def tidy(self) -> None:
        """Remove the drafts that a killed run left."""
        for draft in (*self.path.glob(f".{'?' * 32}.part"), *self._units.glob(".*.part")):
            with suppress(OSError):
                draft.unlink()


def unit_key(*parts: Any) -> str:
    """A file name that depends on everything that a unit's outcome does, within one scan."""
    return hashlib.sha256(json.dumps(_encode(parts)).encode()).hexdigest()[:32]


def write_document(path: str | os.PathLike[str], document: Any) -> None:
    with atomic_write(path) as file:
        file.write(json.dumps(document, separators=(",", ":")).encode())


def read_document(path: Path) -> dict[str, Any]:
    """Read a manifest or a result, refusing one that is damaged or of a newer format."""
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or not isinstance(document.get("format_version"), int):
        raise UsageError(f"{path} is damaged, or was not written by a scan.")
    if document["format_version"] > FORMAT_VERSION:
        raise UsageError(
            f"{path} has format version {document['format_version']}, but this release reads up to {FORMAT_VERSION}. "
            "Upgrade clustersync."
        )
    return document


def _encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {field.name: _encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"type": type(value).__name__, **fields}
    if isinstance(value, np.ndarray):
        numbers = np.ascontiguousarray(value, dtype=complex if np.iscomplexobj(value) else float)
        return {"type": numbers.dtype.name, "shape": value.shape, "values": numbers.ravel().view(float).tolist()}
    if isinstance(value, complex):
        return {"type": "complex", "values": [value.real, value.imag]}
    return [_encode(item) for item in value] if isinstance(value, tuple) else value


def _decode(value: Any) -> Any:
    if not isinstance(value, dict):
        return tuple(map(_decode, value)) if isinstance(value, list) else value
    kind = value.pop("type")
    if kind == "complex":
        return complex(*value["values"])
    if kind in ("float64", "complex128"):
        return np.array(value["values"], dtype=float).view(kind).reshape(value["shape"])
    return _STORED[kind](**{name: _decode(item) for name, item in value.items()})
