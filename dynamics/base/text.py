"""The text of model and start files, in the encodings and with the spellings of numbers that network files may have.

`symmetry` has its own copy of these rules, since neither package may import the other. A test holds the two together.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable
from typing import Any

_DIGITS = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FORTRAN_EXPONENT = re.compile(r"(?<![\w.])(\d*\.\d+|\d+\.|\d+(?=[dD][-+]))[dD](?=[-+]?\d)")
_DECIMAL_COMMA = r"(?![1-9]\d{0,2},\d{3}(?![\deE]))\d+,\d+(?:[eE][-+]?\d+)?"  # 1,234 could be a thousand
_FRACTION = r"\d{1,18}/[1-9]\d{0,17}"
_NUMBER = re.compile(rf"[-+]?(?:{_FRACTION}|{_DECIMAL_COMMA}|{_DIGITS})")
# Strings and comments are passed over. A comma marks decimals only in the value of a key, where no list can stand.
_BARE_NUMBER = re.compile(
    r'''"""(?s:.*?)"""|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#[^\n]*+'''
    rf"|(?P<before>[=:][ \t]*+)(?P<value>[-+]?{_DECIMAL_COMMA})(?![\w.]|[ \t]*+=)"
    rf"|(?<![\w.+-])(?P<item>[-+]?(?:{_FRACTION}|{_DIGITS}))(?![\w.:-]|[ \t]*+=)"
)
_LOOK_ALIKES = {0x2212: "-", 0xA0: " ", 0x202F: " ", 0xFEFF: None, 0x200B: None, 0x2060: None}
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")  # one that is not UTF-8, as `surrogateescape` leaves it
_SNIFFED_BYTES = 4096


def parse_file(data: bytes, loads: Callable[[str], Any]) -> Any:
    """Return what ``loads`` makes of TOML or JSON, in which numbers may be spelt as people and Fortran spell them.

    >>> import json
    >>> parse_file('{"period": 8,5, "state": [.5, 1/4, 1.0D02]}'.encode("utf-16"), json.loads)
    {'period': 8.5, 'state': [0.5, 0.25, 100.0]}
    """
    text = _FORTRAN_EXPONENT.sub(r"\1e", _decoded(data).translate(_LOOK_ALIKES))
    try:
        return loads(text)
    except ValueError:
        return loads(_BARE_NUMBER.sub(_respelt, text))


def unquoted(value: Any) -> Any:
    """Return nested lists or tables in which each text that spells a number is that number.

    >>> unquoted({"g": "0,5", "start": ["1/4", "v"]})
    {'g': 0.5, 'start': [0.25, 'v']}
    """
    if isinstance(value, dict):
        return {key: unquoted(item) for key, item in value.items()}
    if isinstance(value, list):
        return [unquoted(item) for item in value]
    return _value(value.strip()) if isinstance(value, str) and _NUMBER.fullmatch(value.strip()) else value


def _decoded(data: bytes) -> str:
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = _STRAY_BYTE.sub(_from_windows, data.decode("utf-8", "surrogateescape"))
    return re.sub(r"\r{1,2}\n|\r", "\n", unicodedata.normalize("NFC", text)).removesuffix("\x1a")


def _from_windows(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" not in data[:_SNIFFED_BYTES]:
        return "utf-8"
    return "utf-16-be" if data[:_SNIFFED_BYTES:2].count(0) > data[1:_SNIFFED_BYTES:2].count(0) else "utf-16-le"


def _respelt(found: re.Match[str]) -> str:
    number = found["value"] or found["item"]
    if number is None or re.fullmatch(r"-?(0|[1-9]\d*)", number):
        return found[0]
    return (found["before"] or "") + repr(_value(number))


def _value(number: str) -> float:
    top, _, bottom = number.partition("/")
    return float(top.replace(",", ".")) / float(bottom or 1)
