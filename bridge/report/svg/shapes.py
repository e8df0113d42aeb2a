"""The marks of a chart as SVG."""

from collections import defaultdict
from functools import singledispatch
from typing import Any

import numpy as np

from dynamics.interface import Floats

from ...plots.charts import marks
from ...plots.palette import GREY, INK, channels
from .elements import element, png_address, shape_path, stroke, text, through
from .scales import View

_ARROW_HEAD = np.array([0, -4 + 2j, -4 - 2j])  # the corners of one that points along the real axis


@singledispatch
def markup(mark: marks.Mark, view: View) -> str:
    """The elements that show a mark."""
    raise NotImplementedError(type(mark))


@markup.register
def _curve(mark: marks.Curve, view: View) -> str:
    return stroke(through(view.place(mark.x, mark.y)), mark.colour, mark.width)


@markup.register
def _points(mark: marks.Points, view: View) -> str:
    centres = view.place(mark.x, mark.y)
    path = "".join(dict.fromkeys(shape_path(mark.shape, centre, mark.size) for centre in centres))
    return stroke(path, mark.colour, 1.4) if mark.is_hollow else element("path", d=path, fill=mark.colour)


@markup.register
def _band(mark: marks.Band, view: View) -> str:
    outline = np.concatenate([view.place(mark.x, mark.low), view.place(mark.x, mark.high)[::-1]])
    return element("path", d=through(outline), fill=mark.colour)


@markup.register
def _nodes(mark: marks.Nodes, view: View) -> str:
    paths = (shape_path(mark.shape, centre, mark.area**0.5) for centre in view.place(*mark.places.T))
    shapes = (element("path", d=path, fill=fill) for path, fill in zip(paths, mark.fills, strict=True))
    return element("g", "".join(shapes), stroke=INK, stroke_width=marks.OUTLINE)


@markup.register
def _edges(mark: marks.Edges, view: View) -> str:
    return _strokes(mark, [through(view.place(*ends.T)) for ends in mark.ends])


@markup.register
def _arcs(mark: marks.Arcs, view: View) -> str:
    """Each is a parabola, whose points are reckoned as complex numbers."""
    paths = []
    heads = []
    for ends in mark.edges.ends:
        tail, head = view.place(*ends.T) @ [1, 1j]
        control = (tail + head) / 2 + 1j * mark.bend * (head - tail)
        leaving = np.exp(1j * np.angle(control - tail))
        arriving = np.exp(1j * np.angle(head - control))
        start = tail + mark.gap * leaving
        end = head - mark.gap * arriving
        paths.append(through(_pairs(start)) + through(_pairs([control, end])).replace("M", "Q"))
        if mark.have_heads:
            heads.append(through(_pairs(end + arriving * _ARROW_HEAD)) + "Z")
    colour = mark.edges.colour
    return _strokes(mark.edges, paths) + element("path", d="".join(heads), fill=colour, stroke=colour)


def _pairs(numbers: object) -> Floats:
    return np.array(numbers, complex, ndmin=1).view(float).reshape(-1, 2)


def _strokes(edges: marks.Edges, paths: list[str]) -> str:
    """One element for all the edges of each width and kind."""
    alike: defaultdict[tuple[float, bool], list[str]] = defaultdict(list)
    for path, width, is_dashed in zip(paths, edges.widths.round(2).tolist(), edges.are_dashed, strict=True):
        alike[width, is_dashed].append(path)
    strokes = []
    for (width, is_dashed), together in alike.items():
        dashes = f"{3.7 * width:.2f} {1.6 * width:.2f}" if is_dashed else "none"
        strokes.append(stroke("".join(together), edges.colour, width, stroke_dasharray=dashes))
    return "".join(strokes)


@markup.register
def _text(mark: marks.Text, view: View) -> str:
    x, y = view.place(mark.x, mark.y)
    drop = mark.drop + mark.size / 2 if mark.drop else 0
    return text(mark.words, x, y + drop, mark.size, fill=mark.colour)


@markup.register
def _shades(mark: marks.Shades, view: View) -> str:
    scale = np.array([channels(colour) for colour in marks.SHADES])
    colours = [np.interp(mark.values, (-1, 0, 1), channel) for channel in scale.T]
    return markup(marks.Stripes(np.dstack([*colours, np.ones_like(mark.values)])), view)


@markup.register
def _stripes(mark: marks.Stripes, view: View) -> str:
    box = _box(view, -0.5, len(mark.colours))
    style = "image-rendering: pixelated"
    return element("image", href=png_address(mark.colours), preserveAspectRatio="none", style=style, **box)


@markup.register
def _square(mark: marks.Square, view: View) -> str:
    box = _box(view, mark.corner, mark.side)
    return element("rect", fill="none", stroke=mark.colour, stroke_width=mark.width, **box)


def _box(view: View, corner: float, side: float) -> dict[str, Any]:
    span = np.array([corner, corner + side])
    corners = view.place(span, span)
    return dict(zip(("x", "y", "width", "height"), (*corners.min(axis=0), *np.ptp(corners, axis=0)), strict=True))


@markup.register
def _unit_disc(mark: marks.UnitDisc, view: View) -> str:
    x, y = view.place(0, 0)
    radius = view.place(1, 0)[0] - x
    return element("circle", cx=x, cy=y, r=radius, fill=mark.fill, stroke=GREY, stroke_width=0.8, opacity=0.6)
