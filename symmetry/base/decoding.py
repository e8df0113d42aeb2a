"""From bytes to text with one kind of line end, whichever program saved them."""

import codecs
import re
import unicodedata

from .errors import InputError

_MARKS = (  # UTF-32 first, since its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["'](?!utf|ucs|unicode|(?:us-)?ascii)([\w.-]+)""", re.I)
_SNIFFED_BYTES = 4096
# Each byte that is not UTF-8, as `surrogateescape` leaves it, to its meaning in Windows-1252 or else Latin-1.
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(0xE000 + byte) for byte in range(128, 256)}
_INVISIBLE = re.compile("[\ufeff\u200b\u2060]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text in composed Unicode, with ``\\n`` for every line end and no byte-order mark."""
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"Unknown encoding {encoding}.") from error
    except UnicodeError as error:
        if encoding:
            raise InputError(f"The text is truncated, or is not in {encoding}: {error}.") from error
        text = data.decode("utf-8", "surrogateescape").translate(_LEGACY)
        notes.append("The text is not UTF-8, so it was read as Windows-1252. If labels look wrong, pass --encoding.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    if "\0" in text or _CONTROL.search(text, 0, _SNIFFED_BYTES):
        line = line_at(text, next(_CONTROL.finditer(text)).start())
        raise InputError(f"Line {line} holds binary data. The file is damaged, or is in no format that can be read.")
    return text


def line_at(text: str, offset: int) -> int:
    """Return the number of the line in which an offset lies."""
    return text.count("\n", 0, offset) + 1


class LineCounter:
    """Gives the lines of offsets that never decrease, in one pass over the text."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._offset = 0
        self._line = 1

    def at(self, offset: int) -> int:
        self._line += self._text.count("\n", self._offset, offset)
        self._offset = offset
        return self._line


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SNIFFED_BYTES]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(start)
    return declared[1].decode("ascii") if declared else None
