"""Charts side by side in one image, each with its axes, title and legend. Lengths are in points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from ...plots.charts.marks import LONE_SIZE, PANEL_SIZE, Band, Chart, Curve, Labelled, Mark, Text
from ...plots.palette import INK, PALE
from .elements import element, stroke, text, through
from .scales import View, ticks, y_limits
from .shapes import markup

_POINTS_PER_INCH = 72
_FONT = "DejaVu Sans, Verdana, sans-serif"
_TYPE, _SMALL_TYPE = 10.0, 8.3
_LETTER = 0.64  # the width of a digit, over the size of its type
_LINE = 14.0  # the height of a line of text
_PAD = 5.0
_TICK = 3.5
_SAMPLE = 18.0  # the width of what a legend shows of a mark
_KEY_COLUMNS = 3


def svg_of(charts: Sequence[Chart], dpi: float) -> str:
    """The text of an SVG file."""
    width, height = (_POINTS_PER_INCH * inches for inches in (LONE_SIZE if len(charts) == 1 else PANEL_SIZE))
    panels = [
        element("g", _panel(chart, _view(chart, width, height)), transform=f"translate({place * width:g})")
        for place, chart in enumerate(charts)
    ]
    width *= len(charts)
    return element(
        "svg",
        element("rect", width=width, height=height, fill="#FFFFFF") + "".join(panels),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        width=round(width * dpi / _POINTS_PER_INCH),
        height=round(height * dpi / _POINTS_PER_INCH),
        font_family=_FONT,
        stroke_linejoin="round",
    )


def _view(chart: Chart, width: float, height: float) -> View:
    """The room that is left for the marks, once the text around them has its own."""
    limits = y_limits(chart)
    overhang = max((_text_width([mark.words], mark.size) for mark in chart.marks if _hangs(mark)), default=0) / 2
    left = right = _PAD + overhang
    bottom = _PAD
    top = _PAD + (_LINE if chart.title else 0)
    if chart.frame == "axes":
        left += _LINE + _text_width(list(ticks(limits).values()), _TYPE) + 2 * _TICK
        bottom += 2 * _LINE + _TICK
        right += _LINE
    if chart.legend:
        right = _PAD + _entry_width(chart.legend)
    bottom += _LINE * math.ceil(len(chart.key) / _KEY_COLUMNS)
    room = np.array([width - left - right, height - top - bottom])
    size = room
    if chart.is_to_scale:
        spans = np.ptp([chart.x_limits, limits], axis=1)
        size = spans * (room / spans).min()
    corner = np.array([left, top]) + (room - size) / 2
    return View(chart.x_limits, limits, *corner, *size)


def _hangs(mark: Mark) -> TypeGuard[Text]:
    """Whether a mark is a name beneath a node, which may stick out at the side."""
    return isinstance(mark, Text) and mark.drop > 0


def _panel(chart: Chart, view: View) -> str:
    parts = []
    if chart.frame == "box":
        parts.append(
            element("rect", x=view.left, y=view.top, width=view.width, height=view.height, fill="none", stroke=PALE)
        )
    parts += [markup(mark, view) for mark in chart.marks]
    if chart.frame == "axes":
        parts += [*_x_axis(view, chart.x_label), *_y_axis(view, chart.y_label)]
    middle = view.left + view.width / 2
    if chart.title:
        parts.append(text(chart.title, middle, view.top - (_LINE + _PAD) / 2, _TYPE))
    parts += [_entry(mark, view.right + _PAD, view.top + _LINE * row) for row, mark in enumerate(chart.legend)]
    column_width = _entry_width(chart.key)
    key_left = middle - column_width * min(len(chart.key), _KEY_COLUMNS) / 2
    for place, mark in enumerate(chart.key):
        row, column = divmod(place, _KEY_COLUMNS)
        parts.append(_entry(mark, key_left + column_width * column, view.bottom + _LINE * row + _PAD / 2))
    return "".join(parts)


def _x_axis(view: View, label: str) -> list[str]:
    parts = [_rule((view.left, view.bottom), (view.right, view.bottom))]
    for value, words in ticks(view.x_limits).items():
        x = view.place(value, view.y_limits[0])[0]
        parts.append(_rule((x, view.bottom), (x, view.bottom + _TICK)))
        parts.append(text(words, x, view.bottom + _TICK + _LINE / 2, _TYPE))
    return [*parts, text(label, view.left + view.width / 2, view.bottom + _TICK + 1.5 * _LINE, _TYPE)]


def _y_axis(view: View, label: str) -> list[str]:
    parts = [_rule((view.left, view.top), (view.left, view.bottom))]
    shown = ticks(view.y_limits)
    for value, words in shown.items():
        y = view.place(view.x_limits[0], value)[1]
        parts.append(_rule((view.left - _TICK, y), (view.left, y)))
        parts.append(text(words, view.left - 2 * _TICK, y, _TYPE, "end"))
    x = view.left - 2 * _TICK - _text_width(list(shown.values()), _TYPE) - _LINE / 2
    turned = f"translate({x:g} {view.top + view.height / 2:g}) rotate(-90)"
    return [*parts, text(label, 0, 0, _TYPE, transform=turned)]


def _rule(start: tuple[float, float], end: tuple[float, float]) -> str:
    return stroke(through(np.array([start, end])), INK, 0.8)


def _entry(mark: Labelled, left: float, top: float) -> str:
    """A line of a legend: a sample of a mark, and its label."""
    across = np.array([-1.0, 1.0])
    sample: Labelled
    if isinstance(mark, Band):
        sample = replace(mark, x=across, low=np.full(2, -0.5), high=np.full(2, 0.5))
    elif isinstance(mark, Curve):
        sample = replace(mark, x=across, y=np.zeros(2))
    else:
        sample = replace(mark, x=np.zeros(1), y=np.zeros(1))
    drawn = markup(sample, View((-1, 1), (-1, 1), left, top, _SAMPLE, _LINE))
    return drawn + text(mark.label, left + _SAMPLE + _PAD, top + _LINE / 2, _SMALL_TYPE, "start")


def _entry_width(marks: Sequence[Labelled]) -> float:
    return _SAMPLE + 2 * _PAD + _text_width([mark.label for mark in marks], _SMALL_TYPE)


def _text_width(lines: Sequence[str], size: float) -> float:
    return _LETTER * size * max(map(len, lines), default=0)
