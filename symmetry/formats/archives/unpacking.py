"""Getting at the bytes of a network, through any compression or archive around them."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

from ...base.errors import InputError
from ...base.limits import check_bytes, check_packing
from ..parsing.choosing import choose_part
from ..parsing.failures import damaged
from ..parsing.request import Request

_CHUNK = 2**22
_MOST_WRAPPINGS = 4  # a gzipped file in a gzipped tar has three
_COMPRESSORS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# What archives ship beside a network: notes, KONECT's tables of attributes, and the litter of macOS.
_COMPANION = re.compile(r"(^|/)(\.[^/.]|__MACOSX|readme|licen[cs]e|(meta|ent|rel)\.)|\.(html?|pdf|md|png|jpg)$", re.I)


@dataclass(frozen=True)
class Unpacked:
    """A file, with the request that is left once ``variable`` has chosen a member of an archive."""

    name: str
    data: bytes
    request: Request
    depth: int = 0  # the wrappings that were removed
    outer_size: int | None = None  # the bytes of the outermost one

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def packed_size(self) -> int:
        return len(self.data) if self.outer_size is None else self.outer_size

    def inner(self, name: str, data: bytes) -> "Unpacked":
        """Return what was found inside this file."""
        if self.depth == _MOST_WRAPPINGS:
            raise InputError(f"It is packed more deeply than the limit of {_MOST_WRAPPINGS} times.")
        return Unpacked(name, data, self.request, self.depth + 1, self.packed_size)


@dataclass(frozen=True)
class Archive:
    """A zip or tar file. ``names`` leaves out the members that only accompany a network."""

    file: Unpacked
    names: list[str]
    open: Callable[[str], Any]

    @property
    def request(self) -> Request:
        return self.file.request

    def member(self, name: str) -> Unpacked:
        with damaged("compressed file"), self.open(name) as stream:
            return self.file.inner(name, read_bounded(stream, lambda: self.file.packed_size))

    def chosen_member(self) -> Unpacked:
        """Return the only member, or the one that is asked for."""
        if not self.names:
            raise InputError("The archive holds no network.")
        if len(self.names) == 1:
            return self.member(self.names[0])
        chosen = self.member(self.names[choose_part(self.names, "files", self.request)])
        return replace(chosen, request=replace(self.request, variable=None))


def read_bounded(stream: Any, packed: Callable[[], int] | None = None) -> bytes:
    """Read to the end, but stop as soon as a limit is passed. ``packed`` gives the bytes that were unpacked so far."""
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_packing(size, packed() if packed else size)
    return b"".join(chunks)


def unpack(file: Unpacked) -> Unpacked | Archive:
    """Remove gzip, bzip2 and xz, and open zip and tar. A workbook or a .npz stays whole."""
    with damaged("compressed file"):
        while inner := _decompress(file):
            file = inner
        return _unzip(file) or _untar(file) or file


def zip_format(data: bytes) -> str | None:
    """Name the format of a zip file that is itself a document: "npz", or "xlsx" for any workbook."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    with damaged("zip file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        check_bytes(sum(member.file_size for member in archive.infolist()))
    if "[Content_Types].xml" in names or "content.xml" in names:
        return "xlsx"
    return "npz" if all(name.endswith(".npy") for name in names) else None


def _decompress(file: Unpacked) -> Unpacked | None:
    opener = next((opener for magic, opener in _COMPRESSORS.items() if re.match(magic, file.data)), None)
    if opener is None:
        return None
    source = io.BytesIO(file.data)
    with opener(source) as stream:
        data = read_bounded(stream, lambda: file.packed_size * source.tell() // len(file.data))
    return file.inner(re.sub(r"\.(gz|bz2|xz)$", "", file.name, flags=re.I), data)


def _unzip(file: Unpacked) -> Archive | None:
    if not file.data.startswith(b"PK\x03\x04") or zip_format(file.data):
        return None
    archive = zipfile.ZipFile(io.BytesIO(file.data))
    names = [member.filename for member in archive.infolist() if not member.is_dir()]
    return Archive(file, _without_companions(names), archive.open)


def _untar(file: Unpacked) -> Archive | None:
    if file.data[257:263] not in (b"ustar\0", b"ustar ") or b"\0" not in file.data[:257]:
        return None
    archive = tarfile.TarFile(fileobj=io.BytesIO(file.data))
    return Archive(file, _without_companions(member.name for member in archive if member.isfile()), archive.extractfile)


def _without_companions(names: Iterable[str]) -> list[str]:
    return [name for name in names if not _COMPANION.search(name)]
