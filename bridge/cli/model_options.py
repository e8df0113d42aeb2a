"""The options that say which node model a command uses, with the ranges of numbers that go with them."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import dynamics
from bridge.base.errors import UsageError
from bridge.cli.output import announce_compilation

_MODEL = typer.Option(
    metavar="M", help="A built-in model (see `clustersync models`) or a TOML file. TYPE=M gives one type its own."
)
_SIGMA = typer.Option(metavar="S", help="The coupling strength. LAYER=S gives one layer its own, and may be repeated.")
# More grid points along one axis than this can only be a slip.
MOST_POINTS = 1_000_000

Sigma = Annotated[list[str], _SIGMA]
OptionalSigma = Annotated[list[str] | None, _SIGMA]
Start = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help='JSON with a "state", one row per node, and optionally a "period".'),
]
Accuracy = Annotated[
    float | None,
    typer.Option(
        metavar="X",
        help="The relative error allowed in each period. 0 is exact.",
        show_default="exact if small, else 1e-4",
    ),
]
Effort = Annotated[float, typer.Option(help="Scales the number of starts that a search for orbits tries.")]
StateLimit = Annotated[int, typer.Option(min=1, metavar="N", help="The most states of the catalogue to search.")]
_Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Change a model parameter, or one type's as TYPE:NAME. May be repeated."
    ),
]
_Via = Annotated[
    str | None, typer.Option(metavar="X[:Y]", help="Couple the model through its variable X to X, or from X to Y.")
]


@dataclass(frozen=True)
class ModelOptions:
    """The node models that a command line names."""

    model: Annotated[list[str], _MODEL]
    settings: _Settings = None
    via: _Via = None

    @property
    def sources(self) -> dict[str | None, str]:
        """Each model's name or file, by type. The key None has the model of the types that are not named."""
        return dict(_typed_source(text) for text in self.model)

    def load(self) -> Any:
        """Build the node with its parameters set, or a dict of nodes like `sources` if some type has its own."""
        nodes = {kind: dynamics.models.load(source) for kind, source in self.sources.items()}
        if self.via is not None:
            nodes = {kind: node.via(*map(str.strip, self.via.split(":", 1))) for kind, node in nodes.items()}
        values: dict[str | None, dict[str, float]] = {None: {}}
        for kind, name, value in map(_setting, self.settings or ()):
            values.setdefault(kind, {})[name] = value
        for kind in values.keys() - nodes.keys() - {None}:
            if None not in nodes:
                raise UsageError(f'--set changes a parameter of the type "{kind}", but --model gives that type none.')
            nodes[kind] = nodes[None]
        shared = values.pop(None)
        known = {name for node in nodes.values() for name in node.parameters}
        for kind, node in nodes.items():
            # A name that no model has is passed on too, so that the model refuses it and lists its own.
            meant = {name: value for name, value in shared.items() if name in node.parameters or name not in known}
            nodes[kind] = node.with_parameters(**(meant | values.get(kind, {})))
        announce_compilation()
        return nodes[None] if list(nodes) == [None] else nodes

    def load_one(self) -> "dynamics.Node":
        """Build the node of a command that has no network, and so no types."""
        node = self.load()
        if not isinstance(node, dynamics.Node):
            raise UsageError("A lone node has no type, so give --model M and --set NAME=VALUE without one.")
        return node


@dataclass(frozen=True)
class OptionalModelOptions:
    """The same, for a command that can do without a model."""

    model: Annotated[list[str] | None, _MODEL] = None
    settings: _Settings = None
    via: _Via = None

    def load(self) -> Any:
        """Build the node or nodes, if any was named."""
        if not self.model and self.settings:
            raise UsageError("--set changes a parameter of a model, so it needs --model.")
        if not self.model and self.via is not None:
            raise UsageError("--via says how a model is coupled, so it needs --model.")
        return ModelOptions(self.model, self.settings, self.via).load() if self.model else None


def strengths(texts: list[str] | None) -> Any:
    """Read ``--sigma``: None, one number, or a dict by layer in which the key None has that of the other layers."""
    values: dict[str | None, float] = {}
    for text in texts or ():
        layer, equals, value = text.rpartition("=")
        try:
            values[layer.strip() if equals else None] = float(value)
        except ValueError:
            raise UsageError(f'--sigma takes a number, or a layer and a number as in gap=0.1, not "{text}".') from None
    return values.get(None) if values.keys() <= {None} else values


def _typed_source(text: str) -> tuple[str | None, str]:
    kind, equals, source = text.partition("=")
    return (kind.strip(), source) if equals and not os.path.exists(text) else (None, text)


def _setting(text: str) -> tuple[str | None, str, float]:
    """The type, if any, the name and the value."""
    target, _, value = text.rpartition("=")
    kind, colon, name = target.rpartition(":")
    with suppress(ValueError):
        if name.strip():
            return kind.strip() if colon else None, name.strip(), float(value)
    raise UsageError(f'--set takes a name and a number, as in --set g=0.4, not "{text}".')


def parse_range(text: str, option: str) -> tuple[float, float, int | None]:
    """Read ``A:B`` or ``A:B:N``."""
    parts = text.split(":")
    try:
        low = float(parts[0])
        high = float(parts[1])
        count = int(":".join(parts[2:])) if parts[2:] else None
    except (ValueError, IndexError):
        raise UsageError(
            f'{option} takes a range such as -1:2, or -1:2:31 with a number of points, not "{text}".'
        ) from None
    if not math.isfinite(high - low) or not (count is None or 1 <= count <= MOST_POINTS):
        raise UsageError(f'{option} needs finite ends, and from 1 to {MOST_POINTS:,} points, not "{text}".')
    return low, high, count


def parse_ranges(texts: list[str]) -> dict[str, tuple[float, ...]]:
    """Read each ``--vary NAME=A:B`` or ``NAME=A:B:N``."""
    ranges: dict[str, tuple[float, ...]] = {}
    for text in texts:
        name, equals, span = text.partition("=")
        if not equals or name.strip() in ranges:
            raise UsageError(f'--vary takes each name once, with its range, as in --vary sigma=0:0.1, not "{text}".')
        ranges[name.strip()] = tuple(part for part in parse_range(span, "--vary") if part is not None)
    return ranges
