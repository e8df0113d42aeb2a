"""The rule that no command writes over one of its own inputs."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from symmetry.interface import protect, protecting_inputs

# The parameters that name what a command writes. A file that any other parameter names is an input.
OUTPUTS = ("output", "plot")
STANDARD_INPUT = 0


@contextmanager
def inputs_protected(arguments: Mapping[str, Any]) -> Iterator[None]:
    """Run a command with its parsed arguments. Files that an input names in turn are protected as they are read."""
    outputs = [arguments[name] for name in OUTPUTS if arguments.get(name) is not None]
    with protecting_inputs(outputs):
        for name, value in arguments.items():
            if name not in OUTPUTS:
                for source in _possible_files(value):
                    protect(source)
        yield


def _possible_files(value: Any) -> Iterator[str | int]:
    """An option may be repeated, and may name its file as in ``--model TYPE=FILE``."""
    for item in value if isinstance(value, list | tuple) else [value]:
        if item == "-":
            yield STANDARD_INPUT
        elif isinstance(item, str | os.PathLike):
            text = os.fspath(item)
            yield text
            yield text.strip()
            yield text.partition("=")[2]
