"""The options that say which node model a command uses, with the ranges of numbers that go with them."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import dynamics
from bridge.base.errors import UsageError
from bridge.cli.output import announce_compilation

_MODEL = typer.Option(metavar="M", help="A built-in model (see `clustersync models`) or a TOML file.")
# More grid points along one axis than this can only be a slip.
MOST_POINTS = 1_000_000

Sigma = Annotated[float, typer.Option(metavar="S", help="The coupling strength.")]
Start = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help='JSON with a "state", one row per node, and optionally a "period".'),
]
Effort = Annotated[float, typer.Option(help="Scales the number of starts that a search for orbits tries.")]
StateLimit = Annotated[int, typer.Option(min=1, metavar="N", help="The most states of the catalogue to search.")]
_Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a model parameter. May be repeated.")
]


@dataclass(frozen=True)
class ModelOptions:
    """A node model as the command line names it."""

    model: Annotated[str, _MODEL]
    settings: _Settings = None

    def load(self) -> "dynamics.Node":
        """Build the node, with its parameters set."""
        values = dict(_setting(text) for text in self.settings or ())
        node = dynamics.models.load(self.model, **values)
        announce_compilation()
        return node


@dataclass(frozen=True)
class OptionalModelOptions:
    """The same, for a command that can do without a model."""

    model: Annotated[str | None, _MODEL] = None
    settings: _Settings = None

    def load(self) -> "dynamics.Node | None":
        """Build the node, if one was named."""
        if self.model is None and self.settings:
            raise UsageError("--set changes a parameter of a model, so it needs --model.")
        return None if self.model is None else ModelOptions(self.model, self.settings).load()


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise UsageError(f'--set takes a name and a number, as in --set g=0.4, not "{text}".') from None


def parse_range(text: str, option: str) -> tuple[float, float, int | None]:
    """Read ``A:B`` or ``A:B:N``."""
    parts = text.split(":")
    try:
        low, high = float(parts[0]), float(parts[1])
        count = int(":".join(parts[2:])) if parts[2:] else None
    except (ValueError, IndexError):
        raise UsageError(
            f'{option} takes a range such as -1:2, or -1:2:31 with a number of points, not "{text}".'
        ) from None
    if not math.isfinite(high - low) or not (count is None or 1 <= count <= MOST_POINTS):
        raise UsageError(f'{option} needs finite ends, and from 1 to {MOST_POINTS:,} points, not "{text}".')
    return low, high, count
