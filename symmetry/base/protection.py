"""Keeping a job from writing over the files that it reads."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from .errors import InputError

File = str | os.PathLike[str]


@dataclass
class _Job:
    """The outputs that are known beforehand, and the name of each input by its device and inode."""

    outputs: tuple[File, ...]
    inputs: dict[tuple[int, int], str] = field(default_factory=dict)


_jobs: list[_Job] = []


@contextmanager
def protecting_inputs(outputs: Iterable[File]) -> Iterator[None]:
    """Within this block, `atomic_write` refuses every file that is passed to `protect`, under any of its names.

    A clash with one of the ``outputs`` is refused sooner, by `protect` itself, before any work is done.
    """
    _jobs.append(_Job(tuple(outputs)))
    try:
        yield
    finally:
        _jobs.pop()


def protect(source: File | int) -> None:
    """Record that a file, or an open descriptor, is read. Outside `protecting_inputs` this does nothing."""
    if not _jobs or (identity := _identity(source)) is None:
        return
    name = "the standard input" if isinstance(source, int) else f"the input {os.fspath(source)}"
    _jobs[-1].inputs.setdefault(identity, name)
    for output in _jobs[-1].outputs:
        require_unprotected(output)


def require_unprotected(target: File) -> None:
    """Refuse to write a file that is an input."""
    if not _jobs or (identity := _identity(os.path.realpath(target))) is None:
        return
    if name := _jobs[-1].inputs.get(identity):
        raise InputError(f"Writing {os.fspath(target)} would replace {name}. Choose another name for the output.")


def _identity(file: File | int) -> tuple[int, int] | None:
    """What all the links to a regular file have in common, or None if it is no such file."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
