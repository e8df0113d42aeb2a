"""The elements of SVG that charts are made of. Lengths are in points, and y runs down the page."""

import base64
import math
import struct
import zlib
from html import escape

import numpy as np

from dynamics.interface import Floats

_REGULAR = {"^": (3, 0), "v": (3, 0.5), "<": (3, 0.75), ">": (3, 0.25), "p": (5, 0), "h": (6, 0)}  # corners, and turn
_CROSS = [(-1, -2), (0, -1), (1, -2), (2, -1), (1, 0), (2, 1), (1, 2), (0, 1), (-1, 2), (-2, 1), (-1, 0), (-2, -1)]


def element(name: str, content: str = "", /, **attributes: object) -> str:
    """An element round some markup. An underscore in the name of an attribute stands for a hyphen."""
    written = (f' {key.replace("_", "-")}="{_value(value)}"' for key, value in attributes.items())
    return f"<{name}{''.join(written)}>{content}</{name}>"


def _value(value: object) -> str:
    return f"{value:.5g}" if isinstance(value, float) else escape(str(value))


def text(words: str, x: float, y: float, size: float, anchor: str = "middle", **attributes: object) -> str:
    """A line of plain text whose middle is at the height y."""
    return element("text", escape(words), x=x, y=y + 0.35 * size, font_size=size, text_anchor=anchor, **attributes)


def through(points: Floats) -> str:
    """The path through the rows of an array."""
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())


def stroke(path: str, colour: str, width: float, **attributes: object) -> str:
    """A line along a path."""
    return element("path", d=path, fill="none", stroke=colour, stroke_width=width, **attributes)


def shape_path(shape: str, centre: Floats, size: float) -> str:
    """The outline of one of Matplotlib's markers."""
    if shape in "o.":
        radius = size / 2 if shape == "o" else size / 4
        half_turn = f"a{radius:.2f},{radius:.2f} 0 0 0 "
        return f"{through(centre[None] - [radius, 0])}{half_turn}{2 * radius:.2f},0{half_turn}{-2 * radius:.2f},0Z"
    if shape == "x":
        diagonal = np.array([[-size, -size], [size, size]]) / 2
        return through(centre + diagonal) + through(centre + diagonal * [1, -1])
    return through(centre + size / 2 * _corners(shape)) + "Z"


def _corners(shape: str) -> Floats:
    if shape == "X":
        return np.asarray(np.array(_CROSS) / 2)
    if shape in "sD":
        return _polygon(4, 1 / 8 if shape == "s" else 0, math.sqrt(2))
    count, turn = _REGULAR[shape]
    return _polygon(count, turn, 1.25 if count == 3 else 1)


def _polygon(count: int, turn: float, radius: float) -> Floats:
    """Corners on a circle. The first is a share of a turn clockwise from the top."""
    angles = 2 * np.pi * (turn + np.arange(count) / count)
    return np.column_stack([radius * np.sin(angles), -radius * np.cos(angles)])


def png_address(colours: Floats) -> str:
    """A data address for an image whose last axis has red, green, blue and opacity, each from 0 to 1."""
    height, width, _ = colours.shape
    rows = np.round(255 * colours).astype(np.uint8).reshape(height, -1)
    unfiltered = np.insert(rows, 0, 0, axis=1)
    header = struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0)  # eight bits to each of four channels
    data = b"\x89PNG\r\n\x1a\n"
    for kind, body in (b"IHDR", header), (b"IDAT", zlib.compress(unfiltered.tobytes())), (b"IEND", b""):
        data += struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
    return image_address("png", data)


def image_address(subtype: str, data: bytes) -> str:
    """An address that holds an image file itself."""
    return f"data:image/{subtype};base64,{base64.b64encode(data).decode()}"
