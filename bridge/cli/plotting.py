"""The ``--plot`` option."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bridge.base.errors import UsageError
from bridge.cli.output import note
from symmetry.interface import check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUFFIXES = ".png", ".pdf", ".svg"


def _checked(path: Path | None) -> Path | None:
    """Refuse a file that cannot be written before any work is done for it."""
    if path is not None:
        if path.suffix.lower() not in _SUFFIXES:
            raise UsageError(f"--plot writes {', '.join(_SUFFIXES)}, but the file is named {path.name}.")
        check_writable(path.parent)
    return path


Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", callback=_checked, help="Draw the result to a .png, .pdf or .svg file.")
]


def draw(path: Path | None, *panels: Callable[["Axes"], Any]) -> None:
    """If a picture was asked for, draw each panel on its own axes, side by side, and write it."""
    if path is not None:
        from bridge.plots.canvas import figure_of, save

        save(figure_of(*panels), path)
        note(f"Wrote {path}.")
