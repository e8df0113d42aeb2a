"""Writing a file so that it appears whole or not at all."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .errors import InputError
from .protection import require_unprotected


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces ``path`` when the block ends, and vanishes if the block raises.

    The data is on the disk before it takes the old file's place. A symbolic link stays a link, and the file that it
    leads to is replaced. The old file's mode and group carry over. A pipe or a device is written to, not replaced.
    """
    target = Path(path)
    require_unprotected(target)
    try:
        is_stream = target.exists() and not (target.is_file() or target.is_dir())
        with _streaming(target) if is_stream else _replacing(Path(os.path.realpath(target))) as file:
            yield file
    except OSError as error:
        raise _refusal(target, error) from error


def check_writable(folder: str | os.PathLike[str]) -> None:
    """Refuse a folder in which no file can be made, before any work is done for it. Leave nothing behind."""
    try:
        outward = Path(folder), *Path(folder).absolute().parents
        nearest = next(path for path in outward if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise _refusal(Path(folder), error) from error


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    draft = target.parent / f".{uuid.uuid4().hex}.part"
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with draft.open("wb") as owner:
            _copy_permissions(target, draft)
            # The caller may close the file that it is given, so the descriptor belongs to another.
            with open(owner.fileno(), "wb", closefd=False) as file:
                yield file
            os.fsync(owner.fileno())
        draft.replace(target)
        _sync_folder(target.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _streaming(target: Path) -> Iterator[BinaryIO]:
    """Some writers seek, which a pipe cannot do, so the data is gathered first."""
    with tempfile.TemporaryFile() as gathered:
        with open(gathered.fileno(), "wb", closefd=False) as file:
            yield file
        gathered.seek(0)
        with target.open("wb") as stream:
            shutil.copyfileobj(gathered, stream)


def _copy_permissions(old: Path, new: Path) -> None:
    """Do what the system allows: there may be no old file, and some file systems have no owners or modes."""
    with suppress(OSError, AttributeError):
        os.chown(new, -1, old.stat().st_gid)
    with suppress(OSError):
        shutil.copymode(old, new)


def _sync_folder(folder: Path) -> None:
    """Make a renaming last through a power cut. Windows cannot open a folder, and has no need to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _refusal(target: Path, error: OSError) -> InputError:
    blocked = isinstance(error, FileExistsError | NotADirectoryError)
    cause = "a file stands where a folder should be" if blocked else error.strerror or error
    return InputError(f"Cannot write {target}: {cause}.")
