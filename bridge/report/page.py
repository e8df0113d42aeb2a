"""The page that every report fills in. Every value in it is escaped by the template."""

import base64
import hashlib
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from importlib.resources import files
from typing import TYPE_CHECKING, Any

import jinja2

import symmetry
from symmetry.interface import atomic_write, short

from ..plots.arrangement import arrange
from ..plots.charts.marks import Chart
from ..plots.palette import lettering_on, state_colour
from .svg.elements import image_address
from .svg.figure import svg_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DPI = 130
_WIDTH, _ROW_HEIGHT, _MARGIN = 760, 58, 60  # of the lattice, in pixels
_MOST_CLUSTERS, _MOST_MEMBERS = 60, 40  # that are written out for one state


@dataclass(frozen=True)
class Picture:
    """An image as a data address, with words for those who cannot see it."""

    source: str
    description: str


@dataclass(frozen=True)
class Table:
    """Rows of plain text. If ``links`` is given, each row's first cell leads to the panel with that label."""

    header: Sequence[str]
    rows: Iterable[Sequence[object]]
    links: Sequence[str | None] = ()


@dataclass(frozen=True)
class Section:
    """A heading with what stands under it. A part is a sentence, a `Picture`, a `Table` or a folded `Section`."""

    heading: str
    parts: Sequence["str | Picture | Table | Section"]


@dataclass(frozen=True)
class Panel:
    """What a click on a state shows."""

    state: "symmetry.ClusterState"
    stable: bool
    sections: Sequence[Section] = field(default_factory=list)

    @property
    def facts(self) -> str:
        """The state in one line."""
        state = self.state
        return (
            f"Kind: {state.kind}. Clusters, lone nodes included: {state.cluster_count:,}. "
            f"Conjugate partitions: {short(state.conjugates)}. Isotropy order: {short(state.isotropy_order)}."
        )

    @property
    def clusters(self) -> list[str]:
        """The largest clusters as text, and a count of the rest."""
        largest = sorted(self.state.clusters, key=len, reverse=True)
        shown = [
            ", ".join(map(str, cluster[:_MOST_MEMBERS]))
            + (f" and {len(cluster) - _MOST_MEMBERS:,} more" if len(cluster) > _MOST_MEMBERS else "")
            for cluster in largest[:_MOST_CLUSTERS]
        ]
        return shown + [f"{len(largest) - len(shown):,} more clusters"] * (len(largest) > len(shown))


def picture(description: str, *panels: Callable[["Axes"], Any]) -> Picture:
    """Draw panels side by side with Matplotlib, for the page to carry."""
    from ..plots.canvas import figure_of, rendered

    data = rendered(figure_of(*panels), "png", dpi=_DPI)
    return Picture(image_address("png", data), description)


def charted(description: str, *charts: Chart) -> Picture:
    """Write charts side by side, for the page to carry."""
    data = svg_of(charts, _DPI).encode()
    return Picture(image_address("svg+xml", data), description)


def render(
    subject: "symmetry.Catalogue | symmetry.Network",
    *,
    answer: str,
    lead: Sequence[Section],
    panels: Sequence[Panel] = (),
    rest: Sequence[Section],
    left_out: Sequence[str],
) -> str:
    """The page: the answer, what was left out, the ``lead`` sections, the lattice with its panels, and the ``rest``.

    Only a catalogue has a lattice.
    """
    states = [panel.state for panel in panels]
    script, style, page = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("page.js", "page.css", "page.html")
    )
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals.update(colour=state_colour, lettering=lettering_on)
    environment.tests["a"] = lambda part, name: type(part).__name__ == name
    return environment.from_string(page).render(
        network=subject.network if isinstance(subject, symmetry.Catalogue) else subject,
        answer=answer,
        lead=lead,
        panels=panels,
        rest=rest,
        left_out=left_out,
        lattice=_lattice(subject, states) if isinstance(subject, symmetry.Catalogue) else None,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=style,
        version=version("clustersync"),
    )


def write(path: str | os.PathLike[str], text: str) -> None:
    """Write a text file, whole or not at all."""
    with atomic_write(path) as file:
        file.write(text.encode(errors="replace"))


def _lattice(catalogue: "symmetry.Catalogue", states: Sequence["symmetry.ClusterState"]) -> dict[str, Any]:
    """The lattice in pixels. An edge that would pass through another state bows to one side."""
    layout = arrange(catalogue, states)
    places = {
        label: (round(_MARGIN + x * (_WIDTH - _MARGIN)), round((row + 0.5) * _ROW_HEIGHT))
        for label, (x, row) in layout.places.items()
    }
    edges = []
    for finer, coarser in layout.edges:
        (x0, y0) = places[finer]
        (x1, y1) = places[coarser]
        bow = (x0 + x1) // 2 + 90 * layout.is_blocked(finer, coarser)
        edges.append({"finer": finer, "coarser": coarser, "path": f"M{x0} {y0}Q{bow} {(y0 + y1) // 2} {x1} {y1}"})
    rows = [(round((row + 0.5) * _ROW_HEIGHT), f"{count:,}") for row, count in enumerate(layout.rows)]
    return {"width": _WIDTH, "height": len(rows) * _ROW_HEIGHT, "places": places, "edges": edges, "rows": rows}
