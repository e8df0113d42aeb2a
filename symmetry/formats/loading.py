"""From the name of a file or of a built-in network to a `Network`."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from ..base.arguments import check_choice
from ..base.errors import InputError
from ..network.content import Entries, Rows
from ..network.network import Couplings, Network, check_options
from ..network.weights import WEIGHT_TOLERANCE
from .assembly import from_layers, from_source
from .components import largest_component
from .network_file import Recipe, Source, is_network_file, read_network_file
from .options import make_request
from .parsing.failures import naming
from .parsing.request import Request
from .sources import source_name


class _Default(str):
    """A default that can be told from the same word when a caller gives it."""


_UNLESS_STATED: Any = _Default("laplacian")  # a network file may state other couplings


def load(
    source: str | os.PathLike[str],
    *,
    coupling: Couplings = _UNLESS_STATED,
    directed: bool = False,
    simple: bool = False,
    types: str | os.PathLike[str] | Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
    layers: str | None = None,
    keep: str | Sequence[Hashable] | None = None,
    component: Literal["all", "largest"] | None = None,
    format: str | None = None,
    variable: str | None = None,
    tolerance: float = WEIGHT_TOLERANCE,
    weight: str | None = None,
    header: bool | None = None,
    ends: str | Sequence[str | int] | None = None,
    rows: Rows | None = None,
    entries: Entries = "auto",
    encoding: str | None = None,
) -> Network:
    """Read a file, standard input ("-") or a built-in network. The result's ``notes`` say what was read.

    ``coupling`` is "laplacian" or "adjacency", or maps layers to those. It is Laplacian unless a network file says
    otherwise. ``directed`` reads a list of edges as arcs, and ``simple`` forgets direction, weights, repeats and
    self-loops. ``types`` names an attribute of the nodes or a file of types, or gives the types as `Network` takes
    them. ``layers`` names the column or attribute that sorts the edges into layers, and ``keep`` the layers to keep.
    ``component="largest"`` keeps the largest connected component.

    The other options are needed only where an error or a note asks for them. Weights within the relative
    ``tolerance`` are equal. ``format`` overrides detection. ``variable`` picks one of several matrices, sheets or
    graphs. ``weight`` names the column or attribute with the weights, or is "none". ``header`` says whether a table's
    first row is a header, and ``ends`` names its two columns of nodes. ``rows`` says whether the rows of a matrix are
    "receivers" or "senders", and ``entries`` whether it holds "weights" or their "laplacian". ``encoding`` names a
    code page. docs/networks.md gives the rules, and docs/formats.md the formats.

    >>> load("ring:6").notes
    ('Read ring:6 as a built-in network: 6 nodes, 6 edges, undirected, unweighted.',)
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Expected a path or a name, but got a {type(source).__name__}. symmetry.Network takes objects."
        )
    check_options(coupling, tolerance, entries)
    options = {
        "format": format, "variable": variable, "encoding": encoding, "header": header, "ends": ends, "rows": rows,
        "entries": entries, "directed": directed, "simple": simple, "weight": weight, "tolerance": tolerance,
        "layers": layers, "keep": keep,
    }  # fmt: skip
    path = os.path.expanduser(source)
    recipe = _recipe(path, options, types)
    components = component or recipe.component or "all"
    check_choice(components, "component", ("all", "largest"))
    network = _build(recipe, path)
    if coupling is not _UNLESS_STATED:
        network = network.with_coupling(coupling)
    return largest_component(network) if components == "largest" else network


def _recipe(path: str, options: Mapping[str, Any], types: object) -> Recipe:
    request = make_request(options)
    if not is_network_file(path):
        return Recipe(Source(path, request), types)
    given = {key: value for key, value in options.items() if getattr(request, key) != getattr(Request(), key)}
    with naming(source_name(path)):
        recipe = read_network_file(path, given)
    return recipe if types is None else replace(recipe, types=types, folder="")


def _build(recipe: Recipe, path: str) -> Network:
    if isinstance(recipe.sources, Source):
        return from_source(recipe.sources, recipe)
    with naming(source_name(path)):
        return from_layers(recipe.sources, recipe, source_name(path))
