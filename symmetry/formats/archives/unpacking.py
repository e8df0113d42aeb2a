"""Getting at the bytes of a network, through any compression or archive around them."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import Any

from ...base.errors import InputError
from ...base.limits import check_bytes, check_packing
from ..parsing.choosing import choose_part
from ..parsing.failures import damaged
from ..parsing.request import Request

_CHUNK = 2**22
_MOST_LAYERS = 4  # a gzipped file in a gzipped tar has three
_COMPRESSORS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# What archives ship beside a network: notes, KONECT's tables of attributes, and the litter of macOS.
_COMPANION = re.compile(r"(^|/)(\.[^/.]|__MACOSX|readme|licen[cs]e|(meta|ent|rel)\.)|\.(html?|pdf|md|png|jpg)$", re.I)


@dataclass(frozen=True)
class Unpacked:
    """The innermost file, with the request that is left once ``variable`` has chosen a member of an archive."""

    name: str
    data: bytes
    request: Request

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def read_bounded(stream: Any, packed: Callable[[], int] | None = None) -> bytes:
    """Read to the end, but stop as soon as a limit is passed. ``packed`` gives the bytes that were unpacked so far."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_packing(size, packed() if packed else size)
    return b"".join(chunks)


def unpack(file: Unpacked) -> Unpacked:
    """Remove gzip, bzip2, xz, zip and tar. A workbook or a .npz stays whole."""
    packed = len(file.data)
    for _ in range(_MOST_LAYERS + 1):
        with damaged("compressed file"):
            inner = _decompress(file, packed) or _unzip(file, packed) or _untar(file, packed)
        if inner is None:
            return file
        file = inner
    raise InputError(f"It is packed more deeply than the limit of {_MOST_LAYERS} layers.")


def zip_format(data: bytes) -> str | None:
    """Name the format of a zip file that is itself a document: "xlsx", "npz" or "ods"."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    with damaged("zip file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        check_bytes(sum(member.file_size for member in archive.infolist()))
    if "[Content_Types].xml" in names:
        return "xlsx"
    if "content.xml" in names:
        return "ods"
    return "npz" if all(name.endswith(".npy") for name in names) else None


def _decompress(file: Unpacked, packed: int) -> Unpacked | None:
    opener = next((opener for magic, opener in _COMPRESSORS.items() if re.match(magic, file.data)), None)
    if opener is None:
        return None
    source = io.BytesIO(file.data)
    with opener(source) as stream:
        data = read_bounded(stream, lambda: packed * source.tell() // len(file.data))
    return replace(file, name=re.sub(r"\.(gz|bz2|xz)$", "", file.name, flags=re.I), data=data)


def _unzip(file: Unpacked, packed: int) -> Unpacked | None:
    if not file.data.startswith(b"PK\x03\x04") or zip_format(file.data):
        return None
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
        return _member(names, archive.open, file.request, packed)


def _untar(file: Unpacked, packed: int) -> Unpacked | None:
    if file.data[257:263] not in (b"ustar\0", b"ustar ") or b"\0" not in file.data[:257]:
        return None
    with tarfile.open(fileobj=io.BytesIO(file.data), mode="r:") as archive:
        return _member(
            [member.name for member in archive if member.isfile()], archive.extractfile, file.request, packed
        )


def _member(names: list[str], opener: Callable[[str], Any], request: Request, packed: int) -> Unpacked:
    names = [name for name in names if not _COMPANION.search(name)]
    if not names:
        raise InputError("The archive holds no network.")
    name = names[0]
    if len(names) > 1:
        name, request = names[choose_part(names, "files", request)], replace(request, variable=None)
    with opener(name) as stream:
        return Unpacked(name, read_bounded(stream, lambda: packed), request)
