"""A chart and the marks on it. Places are in the chart's coordinates, sizes in points, and shapes are Matplotlib's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from dynamics.interface import Floats

from ..palette import CLUSTERS, INK

PANEL_SIZE, LONE_SIZE = (4.6, 3.8), (7.0, 4.8)  # in inches: of one of several pictures, and of one by itself
SHADES = CLUSTERS[1], "#FFFFFF", CLUSTERS[4]  # the colours of -1, 0 and 1
OUTLINE = 0.6  # the width of the line round a node


@dataclass(frozen=True)
class Curve:
    """A line through some points."""

    x: Floats
    y: Floats
    colour: str
    width: float
    label: str = ""


@dataclass(frozen=True)
class Points:
    """One shape at each of some points, filled unless it ``is_hollow``."""

    x: Floats
    y: Floats
    colour: str
    shape: str
    size: float = 6
    is_hollow: bool = False
    label: str = ""


@dataclass(frozen=True)
class Band:
    """The area between two curves."""

    x: Floats
    low: Floats
    high: Floats
    colour: str
    label: str = ""


@dataclass(frozen=True)
class Nodes:
    """An outlined shape of the given ``area`` at each row of ``places``, each with its own fill."""

    places: Floats
    fills: Sequence[str]
    shape: str
    area: float


@dataclass(frozen=True)
class Edges:
    """Straight lines. ``ends`` has the shape (lines, 2, 2)."""

    ends: Floats
    colour: str
    widths: Floats
    are_dashed: Sequence[bool]


@dataclass(frozen=True)
class Arcs:
    """Edges that bow out by a share ``bend`` of their length, and stop ``gap`` short of each end."""

    edges: Edges
    bend: float
    gap: float
    have_heads: bool


@dataclass(frozen=True)
class Text:
    """Words centred on a point, or hung a distance ``drop`` beneath it."""

    x: float
    y: float
    words: str
    size: float
    colour: str = INK
    drop: float = 0


@dataclass(frozen=True)
class Shades:
    """A square matrix of values from -1 to 1. The entry in row i and column j is centred on x = j, y = i."""

    values: Floats


@dataclass(frozen=True)
class Stripes:
    """The same, with several stripes to each entry. ``colours`` has red, green, blue and opacity on its last axis."""

    colours: Floats


@dataclass(frozen=True)
class Square:
    """The outline of a square whose least x and least y are both ``corner``."""

    corner: float
    side: float
    colour: str
    width: float


@dataclass(frozen=True)
class UnitDisc:
    """The disc of radius 1 about the origin."""

    fill: str


Labelled: TypeAlias = Curve | Points | Band
Mark: TypeAlias = Labelled | Nodes | Edges | Arcs | Text | Shades | Stripes | Square | UnitDisc
Limits: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """Marks, from the back to the front, in a ``frame``: two axes with ticks, a plain box, or none.

    With no ``y_limits``, those are fitted to the curves, points and bands. The ``legend`` stands beside the chart, and
    the ``key`` beneath it.
    """

    marks: Sequence[Mark]
    x_limits: Limits
    y_limits: Limits | None = None
    frame: Literal["axes", "box", "none"] = "axes"
    is_to_scale: bool = False
    title: str = ""
    x_label: str = ""
    y_label: str = ""
    legend: Sequence[Labelled] = ()
    key: Sequence[Labelled] = ()
